"""The Projection page: steering an uploaded table in an empty case, and then documents."""

import csv
import io
import re
from math import dist

import pytest
from playwright.sync_api import expect

from tests.support.browser import close_popover, drag_point, places, settle
from tests.support.cases import write_csv, write_tagged

ANIMALS = (
    ("name", "Water", "Size", "Fur", "Speed", "Legs", "Planet"),
    ("Otter", 90, 10, 80, 40, 40, "Earth"),
    ("Whale", 95, 99, 1, 30, 1, "Earth"),
    ("Seal", 85, 40, 40, 20, 10, "Earth"),
    ("Mouse", 5, 2, 85, 35, 60, "Earth"),
    ("Elephant", 10, 90, 5, 25, 70, "Earth"),
    ("Horse", 2, 60, 45, 90, 95, "Earth"),
    ("Cat", 1, 12, 90, 65, 75, "Earth"),
)
REPORTS = {
    "Lunch": "Ann Ames had lunch with Bob Birch in Oslo.",
    "Dinner": "Ann Ames had dinner with Cy Cole in Rome.",
    "Call": "Bob Birch called Cy Cole from Lima.",
}


def press(page, name):
    page.get_by_role("button", name=re.compile(name)).locator("visible=true").first.click()


def moved(before, after):
    return max(dist(before[name], after[name]) for name in before)


@pytest.fixture
def animals(case, page, tmp_path):
    page.goto("/projection")
    press(page, "Upload")
    page.locator("input[type=file]").set_input_files(write_csv(tmp_path / "zoo.csv", *ANIMALS))
    expect(page.get_by_text("Opened zoo.csv")).to_be_visible()
    close_popover(page)


def test_a_drag_changes_both_maps_and_can_be_undone_saved_and_downloaded(animals, page):
    sentence = page.locator(".sentence")
    expect(page.locator(".notes")).to_contain_text("Planet")
    items, attributes = places(page, "items"), places(page, "attributes")
    drag_point(page, items["Otter"], items["Whale"])
    drag_point(page, items["Mouse"], items["Elephant"])
    page.mouse.click(*items["Whale"])
    page.mouse.click(*items["Elephant"])
    expect(page.locator(".map-head").first).to_contain_text("2 moved, 2 anchors")
    press(page, "Update items")
    expect(sentence).to_contain_text(re.compile("^Water .* gained"))
    after = places(page, "items")
    assert dist(after["Otter"], after["Whale"]) < dist(items["Otter"], items["Whale"]) / 2
    assert moved(attributes, places(page, "attributes")) > 10

    press(page, "Maps")
    page.get_by_role("textbox", name="Name of this map").fill("Swimmers")
    press(page, "Save map")
    expect(page.get_by_text("Saved as Swimmers.")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_test_id("stDownloadButton").get_by_role("button", name="Attributes").click()
    rows = list(csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig"))))
    assert rows[0]["name"] == "Water"
    assert sum(float(row["weight"]) for row in rows) == pytest.approx(1)
    close_popover(page)

    press(page, "Reset")
    expect(sentence).not_to_contain_text("gained")
    press(page, "Undo")
    expect(sentence).to_contain_text("gained")
    press(page, "Undo")
    expect(sentence).not_to_contain_text("gained")
    press(page, "Maps")
    press(page, "Open this map")
    expect(sentence).to_contain_text(re.compile("^Water .* gained"))
    press(page, "Delete this map")
    expect(page.get_by_text("Deleted: Swimmers")).to_be_visible()
    press(page, "Restore it")
    expect(page.get_by_role("button", name="Open this map").first).to_be_visible()
    close_popover(page)

    page.locator(".map").first.focus()
    for key in ("+", "+", "+", "+", "ArrowRight", *["ArrowLeft"] * len(items), "Shift+ArrowUp"):
        page.keyboard.press(key)
    expect(page.locator("[data-map=items] [aria-pressed=true]")).to_have_count(1)  # in sight
    press(page, "^All$")
    expect(page.locator("[data-map=items] circle")).to_have_count(len(items))

    press(page, "Linked maps")
    page.get_by_test_id("stRadio").get_by_text("One map with sliders").click()
    slider = page.get_by_role("slider", name="Importance of Speed")
    expect(slider).to_be_attached()
    close_popover(page)
    slider.fill("0.9")
    expect(sentence).to_contain_text(re.compile(r"^Speed \(\d+% to 81%\) gained"))
    items = places(page, "items")
    for name in ("Horse", "Whale"):
        page.mouse.click(*items[name])
        settle(page)
    expect(page.locator(".values .compared")).to_have_text("AHorseBWhale")
    expect(page.locator(".values li", has_text="Legs")).to_contain_text("95 · 1")
    expect(page.locator(".slider", has_text="Legs").locator(".chip")).to_have_text(["B", "A"])

    press(page, "Maps")
    page.get_by_role("textbox", name="Name of this map").fill("Fast")
    press(page, "Save map")
    expect(page.get_by_text("Fast (open)")).to_be_visible()
    close_popover(page)
    press(page, "Reset")
    press(page, "Maps")
    expect(page.get_by_text("Fast (saved before")).to_be_visible()
    page.get_by_role("textbox", name="Name of this map").fill("Fast")
    press(page, "Save map")
    expect(page.get_by_text("Fast (open)")).to_be_visible()


def test_documents_are_mapped_by_their_entities_and_lead_to_evidence(case, page, tmp_path):
    people, towns = ["Ann Ames", "Bob Birch", "Cy Cole"], ["Oslo", "Rome", "Lima"]
    reports = write_tagged(tmp_path / "reports.jsonl", REPORTS, Person=people, Location=towns)
    case.ingest(reports, model=None)
    page.goto("/projection")
    assert set(places(page, "items")) == set(REPORTS)
    page.mouse.click(*places(page, "attributes")["Oslo"])
    expect(page.locator("blockquote")).to_have_text([REPORTS["Lunch"]])


def test_an_upload_can_be_deleted(case, page, tmp_path):
    page.goto("/projection")
    press(page, "Upload")
    table = write_csv(tmp_path / "zoo.csv", *ANIMALS[:-1])  # not the one that a saved map needs
    page.locator("input[type=file]").set_input_files(table)
    expect(page.get_by_text("Opened zoo.csv")).to_be_visible()
    press(page, "Delete the open table")
    expect(page.get_by_text("Deleted zoo.csv")).to_be_visible()
    expect(page.get_by_text("Otter")).to_have_count(0)
