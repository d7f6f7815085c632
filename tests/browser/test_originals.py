"""A replaced original opens from its finding, and a damaged one is never handed over."""

import zipfile

from playwright.sync_api import expect

from clew.core.citations import citations
from clew.loading.originals import hash_file, original
from graph.model.findings import Finding
from graph.saved.findings import save_finding
from tests.support.browser import address, download, settle
from tests.support.cases import write


def test_replaced_and_damaged_originals(workspace, store, page, tmp_path):
    def load(text):
        with zipfile.ZipFile(tmp_path / "scans.zip", "w") as archive:
            archive.writestr("scan001.txt", text)
        workspace.ingest(tmp_path / "scans.zip", model=None, workers=1)
        return store.read("MATCH (d:Document {text: $text}) RETURN d.id AS id", text=text)[0]["id"]

    def button(name):
        return page.get_by_role("button", name=name).filter(visible=True)

    save_finding(store, Finding("Seen", quotes=citations(store, [load("The first words.")])))
    first = (tmp_path / "scans.zip").read_bytes()
    document = load("The second words.")
    page.goto("/findings")
    settle(page)
    button("Files as pinned").click()
    assert download(page, button("Download the original")) == b"The first words."

    original(store.folder, hash_file(tmp_path / "scans.zip")).write_bytes(first[:9])
    page.goto(address("reader", reader={"document": document}))
    settle(page)
    button("Original").click()
    expect(page.get_by_text("copy of the original is damaged")).to_be_visible()
    expect(button("Download the original")).to_have_count(0)
    assert download(page, button("Download the earlier file")) == first

    page.goto("/export")
    settle(page)
    button("Prepare a backup").click()
    expect(button("Download backup-")).to_be_visible()
    expect(page.get_by_text("scans.zip is missing or damaged")).to_be_visible()


def test_the_load_page_names_an_upload_from_a_recycle_bin(store, page, tmp_path):
    write(tmp_path / "usb" / "a.txt", "Plain words.")
    write(tmp_path / "usb" / "$RECYCLE.BIN" / "old.txt", "Thrown away.")
    page.goto("/load")
    page.locator("input[type=file]").last.set_input_files(tmp_path / "usb")
    expect(page.get_by_text("recycle bin: usb/$RECYCLE.BIN/old.txt")).to_be_visible()
    expect(page.get_by_role("button", name="Load 1 file")).to_be_visible()
