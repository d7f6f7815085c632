"""A layout is designed, saved, mended and opened again in the Grid page."""

import tomllib

from playwright.sync_api import expect

from clew.features.grid.analysis import file
from graph.saved import library
from graph.saved.sets import list_sets
from tests.support.browser import carried, close_popover
from tests.support.cases import write_csv

START = """nodes = "documents"
links = "cites"
[[regions]]
name = "Café"
x = { attribute = "pages", bins = [0, 50, 100] }
"""
PAPERS = [
    ("id", "title", "venue", "pages", "author", "refs"),
    ("a", "Ants", "journal", 1, "Ann Lee", ""),
    ("b", "Bees", "journal", 2, "Ann Lee", "a"),
    ("c", "Cats", "journal", 3, "Bob Ray", "a"),
    ("d", "Dogs", "journal", 90, "Bob Ray", "b"),
    ("e", "Eels", "talk", 4, "Ann Lee", "a"),
    ("f", "Flies", "talk", "", "Bob Ray", "e"),
]


def cell(page, *words):
    found = page.locator(".spoken")
    for word in words:
        found = found.and_(page.locator(f'[aria-label*="{word}"]'))
    return found


def choose(page, label, option):
    page.get_by_role("combobox", name=label).fill(option)
    page.get_by_role("option", name=option, exact=True).click()


def test_a_layout_is_designed_saved_and_mended(case, served_store, page, tmp_path):
    table = write_csv(tmp_path / "papers.csv", *PAPERS)
    case.ingest([table], id="id", title="title", entity=["author:Person"], cites="refs", model=None)
    titles = page.locator(".grid .title")

    def press(name, role="button"):
        page.get_by_role(role, name=name).click()

    page.goto("/grid")
    expect(page.locator(".spoken").first).to_be_attached()  # the proposal

    press("Layouts")
    saved_on_windows = START.replace("\n", "\r\n").encode("cp1252")
    upload = {"name": "start.toml", "mimeType": "text/plain", "buffer": saved_on_windows}
    page.locator("input[type=file]").set_input_files(upload)
    expect(titles).to_have_text(["Café · 6"])
    close_popover(page)

    page.get_by_text("Design", exact=True).click()
    press("Across", "tab")
    expect(page.get_by_text("The fullest cell holds 4 of 6.")).to_be_visible()
    edges = page.get_by_role("textbox", name="Edges on the x axis")
    edges.fill("5, 1")
    edges.press("Enter")
    expect(page.get_by_text("each above the one before it")).to_be_visible()
    press("Even out crowded cells")
    expect(page.get_by_text("The fullest cell holds 3 of 6.")).to_be_visible()

    press("Holds", "tab")
    choose(page, "Narrow or split by", "venue")
    press("Make one region per value")
    expect(titles).to_have_text(["journal · 4", "talk · 2"])
    press("Move region down")
    expect(titles).to_have_text(["talk · 2", "journal · 4"])
    press("Remove this region")
    expect(titles).to_have_text(["talk · 2", "Elsewhere · 4"])
    press("Undo design")
    expect(titles).to_have_text(["talk · 2", "journal · 4"])

    press("Place and colour", "tab")
    page.get_by_role("slider", name="From left to right").last.focus()
    for width in ("0.99", "0.98"):  # the slider keeps the focus
        page.keyboard.press("ArrowLeft")
        assert width in carried(page)["grid.substrate"][0]

    press("Nodes and links", "tab")
    choose(page, "Nodes", "People")
    page.keyboard.press("Escape")
    expect(titles).to_have_text(["talk · 2", "journal · 4", "People · 2"])

    press("Text", "tab")
    text = page.get_by_role("textbox", name="The layout as TOML")
    good = text.input_value().replace('name = "talk"', 'name = "Talks"  # short ones')
    misspelt = good.replace('name = "Talks"', 'colur = 1\nname = "Talks"')
    text.fill(misspelt)
    press("Apply text")
    expect(page.get_by_text('Did you mean "colour"?')).to_be_visible()
    expect(text).to_have_value(misspelt)
    text.fill(good)
    press("Apply text")
    expect(titles.first).to_have_text("Talks · 2")

    press("Layouts")
    for name, button, outcome in (
        ("One", "Save layout", "Saved as One."),
        ("Two", "Rename", "to Two."),
    ):
        page.get_by_role("textbox", name="Name of this layout").fill(name)
        press(button)
        expect(page.get_by_text(outcome)).to_be_visible()
    assert library.LAYOUTS.texts(served_store) == {"Two": good}
    with page.expect_download() as download:
        press("Download as TOML")
    written = download.value.path().read_text("utf-8")
    assert tomllib.loads(written)["nodes"] == ["documents", "Person"]
    assert file.parse(written) == file.parse(good)
    press("Delete this layout")
    expect(page.get_by_text("Deleted: Two")).to_be_visible()
    assert library.LAYOUTS.texts(served_store) == {}
    press("Restore it")
    expect(page.get_by_role("button", name="Open this layout")).to_be_visible()

    page.goto("/grid?grid.saved=Two")
    cell(page, "People").click(force=True)
    expect(page.get_by_text("2 members")).to_be_visible()
    expect(page.get_by_test_id("stDataFrame").locator("td", has_text="Bob Ray")).to_be_attached()
    page.get_by_role("button", name="Keep").first.click()
    page.get_by_role("textbox", name="Name of the set").fill("Authors")
    press("Keep as a set")
    expect(page.get_by_text("Kept 2 members as the set Authors.")).to_be_visible()
    assert list_sets(served_store) == {"Authors": 2}
    close_popover(page)
    page.get_by_test_id("stDataFrame").click(position={"x": 18, "y": 53}, delay=100)
    expect(page.locator(".profile h2")).to_have_text("Ann Lee")
