"""A finding is pinned in every view, and reaches the report. A new page is walked too."""

import csv
import io
import re
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from PIL import Image
from playwright.sync_api import expect

import clew.demo
from graph.findings import read_findings
from streamlit_app import PAGES
from tests.support.browser import mark, turn_to

REPORTS = Path(clew.demo.__file__).with_name("case") / "reports"
NAME = "Gordon Vickers"
VIEWS = {
    name: title
    for menu, pages in PAGES.items()
    for name, title, _ in pages
    if menu != "Report" and name != "load"
}


@pytest.fixture(scope="module", autouse=True)
def loaded(case):
    case.ingest(REPORTS)


def button(page, name):
    return page.get_by_role("button", name=name).locator("visible=true").first


def download(page, control):
    with page.expect_download() as started:
        control.click()
    return started.value.path().read_bytes()


def enter(page, placeholder):
    page.get_by_placeholder(placeholder).fill(NAME)
    page.keyboard.press("Enter")


def visit(page, name):
    """Turn to a view, and give it something to show where it starts with nothing."""
    if name == "reader":
        page.locator(".search .title").first.click()
        expect(page.locator(".reading")).to_contain_text("Vickers")
        return
    turn_to(page, VIEWS[name])
    if name == "search":
        enter(page, "cash OR cheque")
        expect(page.locator(".search mark").first).to_be_visible()
    elif name == "forage":
        enter(page, "Start with a name")
        expect(page.locator(".opened")).to_contain_text("Vickers")
    else:
        expect(page.get_by_role("heading", name=VIEWS[name], level=1)).to_be_visible()
    page.locator(".stApp[data-test-script-state=notRunning]").wait_for()


def pin(page, note):
    button(page, "Pin as finding").click()
    dialog = page.get_by_role("dialog")
    expect(dialog.get_by_role("img", name="The finding's picture")).to_be_visible()
    dialog.get_by_role("textbox", name="Note").fill(note)
    dialog.get_by_role("button", name="Pin", exact=True).click()
    expect(dialog).to_have_count(0)


def test_a_finding_from_each_view_reopens_and_reaches_the_report(page, served_store):
    page.goto("/?overview.top=7")
    mark(page, NAME).click()
    expect(page.locator(".side")).to_have_text(NAME)
    for name in VIEWS:
        visit(page, name)
        pin(page, f"Seen on the {name} page")

    findings = read_findings(served_store)
    assert [one.page for one in findings] == list(VIEWS)
    for one in findings:
        assert one.title and one.method and one.quotes, one.page
        assert len(Image.open(io.BytesIO(one.png)).convert("L").getcolors()) > 20, one.page
        assert ElementTree.XML(one.svg).tag.endswith("svg")
        for quote in one.quotes:
            source = (REPORTS / quote.file).read_text("utf-8")
            assert " ".join(quote.text.split()) in " ".join(source.split()), one.page
    assert [entity.name for entity in findings[0].entities] == [NAME]
    assert "top: 7" in findings[0].method

    page.goto("/findings")  # with none of the settings
    button(page, "Download the report").click()
    report = download(page, button(page, "Web page")).decode()
    assert re.findall(r"Seen on the (\w+) page", report) == list(VIEWS)
    page.keyboard.press("Escape")
    button(page, "Reopen the view").click()
    expect(page.get_by_role("spinbutton", name="Names per type")).to_have_value("7")
    expect(page.locator(".side")).to_have_text(NAME)


def test_tables_and_charts_download_in_both_formats(page):
    page.goto("/")
    chart = page.locator(".st-key-chart-collections")
    expect(chart.locator("svg.marks")).to_be_visible()
    assert "reports" in ElementTree.XML(download(page, button(chart, "SVG"))).itertext()
    assert download(page, button(chart, "PNG")).startswith(b"\x89PNG")

    button(page, "Tables").click()
    row = page.get_by_test_id("stHorizontalBlock").filter(has_text="Names on show")
    rows = list(csv.reader(download(page, button(row, "CSV")).decode("utf-8-sig").splitlines()))
    sheet = openpyxl.load_workbook(io.BytesIO(download(page, button(row, "XLSX")))).active
    assert [[str(cell) for cell in cells] for cells in sheet.values] == rows
    assert ["Person", NAME] in [cells[:2] for cells in rows]
