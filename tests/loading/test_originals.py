"""No load loses an original, whatever comes to stand at a file's path."""

import hashlib
import shutil
import zipfile

import pytest

from clew.backup import back_up
from clew.core.citations import citations
from clew.core.findings import load_findings
from clew.loading import originals, uploads
from graph.db.schema import prepare
from graph.model.errors import ClewError
from graph.model.findings import Finding
from graph.read.sources import read_sources
from graph.saved.findings import save_finding
from tests.support.cases import write, write_csv

FIRST, SECOND = "The first stick's words.", "What the second stick says."


def digest(text):
    return hashlib.sha256(text.encode()).hexdigest()


def kept(workspace):
    return {path.read_bytes() for path in (workspace.path / "originals").glob("*/*")}


def held(store):
    query = "MATCH (s:Source)-->(d:Document) RETURN s.collection AS name, d.text AS text"
    return sorted((row["name"], row["text"]) for row in store.read(query))


def pin(store, text):
    (row,) = store.read("MATCH (d:Document {text: $text}) RETURN d.id AS id", text=text)
    save_finding(store, Finding("Seen", quotes=citations(store, [row["id"]])))


@pytest.fixture
def load(workspace):
    return lambda *paths, **options: workspace.ingest(*paths, model=None, workers=1, **options)


def test_a_load_deletes_no_original_that_the_database_does_not_know(load, workspace, tmp_path):
    load(write(tmp_path / "first.txt", "Pairs them."))
    stranger = originals.original(workspace.path, digest(FIRST))
    write(stranger, FIRST)
    load(write(tmp_path / "a.txt", SECOND))
    assert kept(workspace) == {b"Pairs them.", FIRST.encode(), SECOND.encode()}


def test_a_second_stick_in_another_collection_takes_nothing_from_the_first(
    load, workspace, store, tmp_path
):
    write(tmp_path / "about.txt", "On both.")
    write(tmp_path / "scan001.txt", FIRST)
    load(tmp_path, collection="one")
    pin(store, FIRST)
    write(tmp_path / "scan001.txt", SECOND)
    load(tmp_path, collection="two")
    both = [("one", "On both."), ("one", FIRST), ("two", "On both."), ("two", SECOND)]
    assert held(store) == both
    assert load_findings(store)[0].quotes[0].state == "same"

    for text in (FIRST, SECOND):  # with no collection named, each is known by its bytes
        write(tmp_path / "scan001.txt", text)
        assert load(tmp_path).unchanged == 2
    write(tmp_path / "scan001.txt", "A third.")
    load(tmp_path, collection="two")
    assert held(store) == [*both[:2], ("two", "A third."), both[2]]

    workspace.remove("two")
    assert held(store) == both[:2]
    assert kept(workspace) == {b"On both.", FIRST.encode()}


def test_a_stick_that_only_shares_a_file_does_not_move_it(load, store, tmp_path):
    write(tmp_path / "about.txt", "On both.")
    first = write(tmp_path / "first.txt", FIRST)
    load(tmp_path, collection="one")
    first.unlink()
    load(tmp_path)
    load(tmp_path, collection="two")
    assert held(store) == [("one", "On both."), ("one", FIRST), ("two", "On both.")]


def test_tables_at_one_path_keep_their_own_rows(load, store, tmp_path):
    for name in ("one", "two", "three"):
        path = write_csv(tmp_path / "pay.csv", ("id", "payer"), ("1", f"Firm {name}"))
        assert load(path, collection=name, id="id", entity="payer:Organization").added == 1
    assert all(f"Firm {name}" in text for name, text in held(store))


def test_a_replaced_file_is_kept_for_the_findings_that_cite_it(load, workspace, store, tmp_path):
    path = write(tmp_path / "usb" / "scan001.txt", FIRST)
    load(path.parent)
    pin(store, FIRST)
    for text in (SECOND, FIRST, SECOND):
        load(write(path, text).parent)
    load(write(tmp_path / "other.txt", "Other words."))
    workspace.remove("other")

    (source,) = read_sources(store).values()
    assert source.digests == (digest(SECOND), digest(FIRST))
    assert kept(workspace) == {FIRST.encode(), SECOND.encode()}
    (quote,) = load_findings(store)[0].quotes
    assert (quote.state, quote.kept) == ("changed", True)
    name = f"originals/{quote.hash[:2]}/{quote.hash}"
    assert name in workspace.export(tmp_path / "report.md").path.read_text()
    with zipfile.ZipFile(workspace.backup(tmp_path / "case.clew").path) as backup:
        assert backup.read(name) == FIRST.encode()

    load(path.parent, collection="renamed")
    assert read_sources(store)[str(path), "renamed"].earlier == (digest(FIRST),)
    workspace.remove("renamed")
    assert kept(workspace) == set()


def test_an_upload_that_replaces_its_namesake_leaves_the_original(load, workspace, tmp_path):
    for text in (FIRST, SECOND):
        file = uploads.Staged("a.txt", write(tmp_path / "a.txt", text), digest(text))
        load(uploads.place(workspace.path, "mail", [file], replace=True), collection="mail")
    shutil.rmtree(uploads.collection_folder(workspace.path, "mail"))
    assert kept(workspace) == {FIRST.encode(), SECOND.encode()}


def test_a_database_with_one_file_to_a_path_is_migrated(load, store, tmp_path):
    path = write(tmp_path / "a.txt", FIRST)
    load(path, collection="one")
    store.write("DROP CONSTRAINT clew_unique_source_collection")
    store.write("CREATE CONSTRAINT clew_unique_source FOR (n:Source) REQUIRE n.path IS UNIQUE")
    store.write("MATCH (m:Clew {id: 'clew'}) SET m._schema = 'earlier'")
    prepare(store)
    load(write(path, SECOND), collection="two")
    assert held(store) == [("one", FIRST), ("two", SECOND)]


@pytest.mark.parametrize("damage", [FIRST[:5], FIRST.upper()])
def test_a_damaged_original_is_not_handed_out_and_a_load_repairs_it(
    load, workspace, tmp_path, damage
):
    path = write(tmp_path / "a.txt", FIRST)
    load(path)
    originals.original(workspace.path, digest(FIRST)).write_text(damage)
    with pytest.raises(ClewError, match="damaged"):
        originals.checked(workspace.path, digest(FIRST))
    warnings = []
    back_up(workspace.path, tmp_path / "case.clew", warn=warnings.append)
    assert len(warnings) == 1 and "a.txt is missing or damaged" in warnings[0]
    with zipfile.ZipFile(tmp_path / "case.clew") as backup:
        assert not [name for name in backup.namelist() if name.startswith("originals/")]
    assert load(path).unchanged == 1
    assert originals.checked(workspace.path, digest(FIRST)).read_text() == FIRST


def test_links_out_and_recycle_bins_are_skipped_and_reported(load, store, tmp_path, caplog):
    leak, secret = tmp_path / "leak", write(tmp_path / "leak-private" / "key.txt", "A secret.")
    write(leak / "a.txt", FIRST)
    write(leak / "$RECYCLE.BIN" / "old.txt", SECOND)
    (leak / "file.txt").symlink_to(secret)
    (leak / "folder").symlink_to("../leak-private")
    with zipfile.ZipFile(leak / "more.zip", "w") as archive:
        link = zipfile.ZipInfo("link.txt")
        link.external_attr = 0o120777 << 16
        archive.writestr(link, str(secret))
        archive.writestr(".Trashes/501/old.txt", SECOND)
        archive.writestr("a.txt", FIRST)

    with caplog.at_level("INFO", "clew"):
        rows = load(leak, dry_run=True)
    said = list(caplog.messages)
    result = load(leak)
    assert sorted(result.warnings) == sorted(said) and not result.failed
    names = ["$RECYCLE.BIN", "file.txt", "folder", "more.zip", "more.zip"]
    assert [one.partition(": ")[0] for one in result.warnings] == [str(leak / n) for n in names]
    assert "link" in result.warnings[3] and "recycle bin" in result.warnings[4]
    texts = {FIRST, f"a.txt ({len(FIRST)} bytes)"}
    assert set(rows["text"]) == {text for _, text in held(store)} == texts
    assert load(leak / "$RECYCLE.BIN", leak / "file.txt").added == 2
