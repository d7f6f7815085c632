"""Both pages on a case small enough to check by eye."""

import csv
import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.support.browser import carried, close_popover, group, mark, turn_to

BUNDLES = "/bundles?bundles.lists=Person&bundles.lists=Location"
TRIPS = [
    ("Ann Ames", "Oslo", "Acme", "2020-01-05", "rail"),
    ("Ann Ames", "Rome", "Acme", "2020-02-05", "air"),
    ("Bob Birch", "Oslo", "Brio", "2020-03-05", "rail"),
    ("Bob Birch", "Rome", "Brio", "2020-04-05", "air"),
    ("Ann Ames", "Lima", "Acme", "2021-01-05", "air"),
    ("Cy Cole", "Quito", "Cord", "2021-02-05", "air"),
]


@pytest.fixture(scope="module", autouse=True)
def trips(case, tmp_path_factory):
    path = tmp_path_factory.mktemp("trips") / "trips.csv"
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([("who", "where", "firm", "day", "by"), *TRIPS])
    entities = ["who:Person", "where:Location", "firm:Organization"]
    case.ingest([path], entity=entities, date="day", model="none")


def expect_lit(page, names):
    labels = page.locator(".lit .entity.near text:not(.figure)")
    expect(labels).to_have_count(len(names))
    assert set(labels.all_text_contents()) == names


def expect_rows(page, rows):
    for row in rows:
        expect(page.locator("figcaption", has_text=TRIPS[row][3])).to_have_count(1)
    expect(page.locator("figcaption")).to_have_count(len(rows))


def fill(page, label, text):
    page.get_by_role("textbox", name=label).fill(text)
    page.keyboard.press("Enter")


def test_hovering_highlights_what_is_connected_without_asking_the_server(page):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.goto(BUNDLES)
    expect_rows(page, [0, 1, 2, 3])  # the first group's, before anything is touched
    sent.clear()
    group(page).hover()
    expect_lit(page, {"Ann Ames", "Bob Birch", "Oslo", "Rome"})
    mark(page, "Ann Ames").hover()
    expect_lit(page, {"Ann Ames", "Oslo", "Rome", "Lima"})
    expect(page.locator(".tooltip")).to_contain_text("in 3 documents")
    page.mouse.move(0, 0)
    expect_lit(page, set())
    assert sent == []


def test_a_click_shows_evidence_that_opens_in_its_document(page):
    page.goto(BUNDLES)
    mark(page, "Ann Ames").click()
    expect_rows(page, [0, 1, 4])
    expect(page.locator("blockquote mark")).to_have_text(["Ann Ames"] * 3)
    mark(page, "Lima").click(modifiers=["Shift"])
    expect_rows(page, [4])
    page.locator("figcaption button").click()
    expect(page.locator("article mark")).to_have_text(["Ann Ames", "Lima", "Acme"])
    page.get_by_role("button", name="Close").click()
    assert "read.document" not in carried(page)
    mark(page, "Cy Cole").press("Enter")
    expect_rows(page, [5])
    mark(page, "Bob Birch").press("ArrowUp")
    expect(mark(page, "Ann Ames")).to_be_focused()


def test_scope_selection_and_settings_survive_other_pages_a_reload_and_back(page):
    page.goto(BUNDLES)
    mark(page, "Ann Ames").click()
    expect_rows(page, [0, 1, 4])
    fill(page, "Until", "2020")
    expect_rows(page, [0, 1])
    page.go_back()
    expect_rows(page, [0, 1, 4])
    page.go_forward()
    expect_rows(page, [0, 1])
    page.get_by_role("link", name="Overview").click()
    expect(page.get_by_text("Names per type")).to_be_visible()
    assert carried(page)["scope.until"] == ["2020"]
    expect(page).to_have_url(re.compile(r"/\?view="))
    page.reload()
    expect_rows(page, [0, 1])
    expect(page.get_by_role("textbox", name="Until")).to_have_value("2020")
    turn_to(page, "Bundles")
    expect(page.locator(".head .heading")).to_have_text(["Person", "Location"])
    expect_lit(page, {"Ann Ames", "Oslo", "Rome"})


def test_filters_narrow_the_page_and_a_bad_one_is_explained(page):
    page.goto("/")
    expect(page.get_by_text("All 6 documents")).to_be_visible()
    page.get_by_role("button", name="Filter by attribute").click()
    page.get_by_role("combobox", name="Is any of").fill("rail")
    page.get_by_role("option", name="rail (2)", exact=True).click()
    close_popover(page)
    expect(page.get_by_text("2 of 6 documents")).to_be_visible()
    fill(page, "Search", "Quito")
    expect(page.get_by_text("No document is in this scope")).to_be_visible()
    fill(page, "From", "soon")
    expect(page.get_by_test_id("stMain")).to_contain_text("soon")
    page.get_by_role("button", name="Clear scope").click()
    mark(page, "Bob Birch").click()
    page.get_by_role("button", name="Use as scope").click()
    expect(mark(page, "Ann Ames")).to_have_count(0)
    expect(page.get_by_text("2 of 6 documents")).to_be_visible()


def test_a_third_list_gets_bundles_of_its_own_and_fits_the_window(page):
    page.goto(BUNDLES)
    page.get_by_role("combobox", name="Lists").fill("Organization")
    page.get_by_role("option", name="Organization").click()
    page.keyboard.press("Escape")
    expect(page.locator(".head .heading")).to_have_text(["Person", "Location", "Organization"])
    expect(page.locator(".base .bundle")).to_have_count(2)
    expect(page.get_by_role("button", name="Save PNG")).to_be_in_viewport(ratio=1)
    expect(mark(page, "Cord")).to_be_in_viewport(ratio=1)


def test_settings_in_the_popover_show_their_values_and_take_effect(page):
    page.goto(f"{BUNDLES}&bundles.min_right=3")
    mark(page, "Cy Cole").click()
    expect_rows(page, [5])
    expect(group(page)).to_have_count(0)
    page.get_by_role("button", name="Options").click()
    expect(page.get_by_role("spinbutton", name="Fewest on the right")).to_have_value("3")
    left = page.get_by_role("spinbutton", name="Fewest on the left")
    expect(left).to_have_value("2")
    left.fill("1")
    left.press("Enter")
    expect(group(page)).to_have_attribute("aria-label", re.compile("Person: 1 · Location: 3"))


def test_an_emptied_box_of_lists_takes_a_new_choice(page):
    page.goto(f"{BUNDLES}&bundles.lists=Organization")
    expect(group(page)).to_be_visible()
    page.get_by_test_id("stMain").get_by_role("button", name="Clear all").click()
    expect(page.locator(".head .heading")).to_have_text(["Person", "Location"])  # the defaults
    page.get_by_role("combobox", name="Lists").fill("Location")
    page.get_by_role("option", name="Location").click()
    expect(page.get_by_text("Add another under Lists")).to_be_visible()


def test_the_picture_is_saved_with_its_legend(page):
    page.goto(BUNDLES)
    saved = {}
    for kind in ("SVG", "PNG"):
        with page.expect_download() as download:
            page.get_by_role("button", name=f"Save {kind}").click()
        saved[kind] = download.value.path().read_bytes()
    assert {"Ann Ames", "Quito", "Documents"} <= set(ElementTree.XML(saved["SVG"]).itertext())
    assert saved["PNG"].startswith(b"\x89PNG")
