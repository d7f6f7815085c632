"""The Map page, on four trips."""

import json

import pytest
from playwright.sync_api import expect

from tests.support.browser import box_of, carried, download, settle, turn_to
from tests.support.cases import write_csv
from tests.support.hostile import HOSTILE

NOWHERE = HOSTILE[0]  # markup, which must stay text
TRIPS = [
    ("Ann Ames", "Oslo, Norway", "2020-01-01"),
    ("Ann Ames", "Madrid, Spain", "2020-06-01"),
    ("Bob Birch", "Athens, Greece", "2020-12-01"),
    ("Bob Birch", NOWHERE, "2020-12-01"),
]


def drag(page, start, end):
    settle(page)
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def zoom(page):
    settle(page)
    view = page.locator(".world[aria-busy=false]").get_attribute("data-view")
    return [float(number) for number in view.split()]


def test_a_click_a_brush_an_area_a_pin_and_a_correction(case, page, tmp_path):
    trips = write_csv(tmp_path / "trips.csv", ("who", "where", "day"), *TRIPS)
    case.ingest(trips, entity=["who:Person", "where:Location"], date="day", model="none")
    page.goto("/places")
    marks = page.locator(".world[aria-busy=false]").get_by_role("button")
    expect(marks).to_have_count(3)
    settle(page)
    box = box_of(marks.and_(page.get_by_label("Madrid")))
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.click(x, y)
    expect(page.get_by_role("heading", name="Where it is named")).to_be_visible()
    expect(page.locator(".evidence blockquote mark")).to_have_text(["Madrid, Spain"])

    strip = box_of(page.locator(".periods"))
    drag(page, *((strip["x"] + share * strip["width"], strip["y"] + 15) for share in (0.01, 0.7)))
    expect(page.get_by_role("button", name="Clear the dates")).to_be_visible()
    saved = json.loads(download(page, page.get_by_role("button", name="GeoJSON")))
    assert {one["properties"]["name"] for one in saved["features"]} == {"Oslo", "Madrid"}

    page.get_by_role("button", name="Draw an area").click()
    drag(page, (x - 60, y - 25), (x + 60, y + 25))
    expect(page.get_by_text("1 of 4 documents")).to_be_visible()
    assert carried(page)["scope.within"][0].startswith("area:")

    page.get_by_role("button", name="Zoom in").click()
    page.get_by_role("button", name="Pin as finding").click()
    page.get_by_role("dialog").get_by_role("button", name="Pin", exact=True).click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    pinned = zoom(page)
    page.get_by_role("button", name="Zoom in").click()
    turn_to(page, "Findings")
    page.get_by_role("button", name="Reopen the view").click()
    expect(page.get_by_text("1 of 4 documents")).to_be_visible()
    assert zoom(page) == pytest.approx(pinned, rel=0.05)
    page.get_by_role("button", name="Clear scope").click()

    page.get_by_text("Off the map", exact=True).click()
    page.locator(".stage").get_by_role("button", name=NOWHERE).click()
    page.get_by_role("textbox", name="Look up a name").fill("70, 20")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Put it there").click()
    expect(page.get_by_text("No name in this scope is off the map.")).to_be_visible()
    expect(page.get_by_test_id("stMain")).to_contain_text(NOWHERE)
    page.locator(".st-key-icon-placed-undo button:visible").click()
    expect(page.locator(".stage").get_by_role("button", name=NOWHERE)).to_be_visible()
