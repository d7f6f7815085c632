"""A hidden control keeps its old value in the browser, which must not pass for a change."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import carried, close_popover, settle
from tests.support.cases import write_csv

TRIPS = [
    ("who", "where", "firm", "day", "by"),
    ("Ann Ames", "Oslo", "Acme", "2020-01-05", "rail"),
    ("Ann Ames", "Rome", "Acme", "2020-02-05", "air"),
    ("Bob Birch", "Oslo", "Brio", "2020-03-05", "rail"),
    ("Bob Birch", "Rome", "Brio", "2020-04-05", "air"),
    ("Cy Cole", "Lima", "Acme", "2021-01-05", "air"),
]
# For each page: what hides the control, and the control's role and label.
CONTROLS = {
    "bundles": ("Options", "combobox", "Order the lists by"),
    "chronology": ("Lanes", "combobox", "Type of entity"),
    "flows": ("Options", "spinbutton", "Number of clusters"),
    "forage": ("Options", "switch", "Follow shared names"),
    "grid": ("Options", "switch", "Labels"),
    "leads?leads.kind=chain": ("Choose the lists", "combobox", "Three lists or more"),
    "matrix": ("Options", "spinbutton", "Most names"),
    "network": ("Options", "slider", "Dates, for every page"),
    "projection": ("Options", "combobox", "Leave out"),
    "query": ("Limits", "spinbutton", "Most rows"),
    "search": ("Filter by attribute", "combobox", "Is any of"),  # the sidebar's
}


@pytest.fixture(scope="module", autouse=True)
def _loaded(case, tmp_path_factory):
    table = write_csv(tmp_path_factory.mktemp("controls") / "trips.csv", *TRIPS)
    entities = ["who:Person", "where:Location", "firm:Organization"]
    case.ingest(table, entity=entities, date="day", model=None, workers=1)


def press(page, name):
    name = re.compile(name)  # a string would match in any case
    button = page.get_by_role("button", name=name).or_(page.get_by_role("tab", name=name))
    button.locator("visible=true").first.click()


def change(page, role, label):
    control = page.get_by_role(role, name=label).first
    control.wait_for(state="attached")
    settle(page)
    if role == "combobox":
        control.click()
        page.get_by_role("option").last.click()
    elif role == "spinbutton":
        control.fill("2")
        control.press("Enter")
    else:
        control.press("Space" if role == "switch" else "ArrowRight")


def click_elsewhere(page):
    """It changes no setting, but sends every control's value."""
    press(page, "Sets")


@pytest.mark.parametrize("path", CONTROLS)
def test_a_hidden_control_does_not_bring_back_what_back_took_away(page, path):
    cover, role, label = CONTROLS[path]
    page.goto(f"/{path}")
    press(page, cover)
    before = carried(page)
    change(page, role, label)
    changed = carried(page)
    assert changed != before
    if cover == "Limits":
        press(page, "Examples")
    else:
        close_popover(page)

    page.go_back()
    assert carried(page) == before
    click_elsewhere(page)
    assert carried(page) == before

    press(page, cover)  # the same value is still a change when the user chooses it
    change(page, role, label)
    assert carried(page) == changed


def test_a_map_that_was_opened_or_brought_back_outlasts_the_next_click(page):
    page.goto("/projection")
    press(page, "Maps")
    page.get_by_role("textbox", name="Name of this map").fill("Trips")
    press(page, "Save map")
    expect(page.get_by_text("Saved as Trips.")).to_be_visible()
    press(page, "Options")
    change(page, "combobox", "Leave out")
    changed = carried(page)
    close_popover(page)

    press(page, "Maps")
    press(page, "Open this map")
    opened = carried(page)
    assert opened["projection.source"] != changed["projection.source"]
    click_elsewhere(page)
    assert carried(page) == opened

    press(page, "Options")  # so that the browser holds the opened map's value
    close_popover(page)
    press(page, "Undo")
    click_elsewhere(page)
    assert carried(page) == changed
