"""One walk over every page: hostile names stay text, and each view's pin reaches the report."""

import csv
import io
import re
from xml.etree import ElementTree

import openpyxl
import pytest
from PIL import Image
from playwright.sync_api import expect

from clew.app.views.codec import encode
from clew.features import pages
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.forage.view import ForageSettings
from graph.model import quoting
from graph.saved.findings import read_findings
from tests.support.browser import address, download, mark, settle, turn_to
from tests.support.hostile import HOSTILE, load_hostile

NAME = HOSTILE[0]
TITLES = {name: one.title for name, one in pages().items()}
EMPTY = ("conversations",)  # the case has no mail
VIEWS = [name for name in TITLES if name not in ("load", "findings", "export", *EMPTY)]
# Whether nothing scrolls sideways, in the page or in a component.
FITS = """() => {
    const within = (root) => [...root.querySelectorAll("*")].flatMap(
        (one) => [one, ...(one.shadowRoot ? within(one.shadowRoot) : [])]);
    const scrolls = (one) => /auto|scroll/.test(getComputedStyle(one).overflowX);
    const main = document.querySelector("[data-testid=stMain]");
    return [document.documentElement, main, ...within(main).filter(scrolls)].every(
        (one) => one.scrollWidth <= one.clientWidth + 1);
}"""


@pytest.fixture(scope="module", autouse=True)
def loaded(case, tmp_path_factory):
    load_hostile(case, tmp_path_factory.mktemp("findings"))


def button(page, name):
    return page.get_by_role("button", name=name).locator("visible=true").first


def start(case):
    """An address that gives every view something hostile to show."""
    query = "MATCH (d:Document)-[:MENTIONS]->(:Guest) RETURN d.id AS id ORDER BY d.title"
    return address(
        "",
        overview={"top": 7},
        scope={"collections": HOSTILE[1]},
        search={"query": HOSTILE[2]},
        reader={"document": case.cypher(query)["id"][0]},
        entity={"id": case.entities().set_index("name")["id"][HOSTILE[1]]},
        bundles={"lists": ["Guest", "Item"]},
        identity={"show": "entities"},
        forage={"steps": encode(ForageSettings((InquiryStep.search(HOSTILE[1]),)))["steps"]},
        query={"text": f"MATCH (g:Guest)<-[m]-(d) RETURN d, m, g AS `{HOSTILE[1]}`"},
    )


def expect_plain_text(page, holder="stMain"):
    settle(page)
    expect(page.get_by_test_id(holder)).to_contain_text(HOSTILE[1])
    expect(page.get_by_test_id("stMain")).not_to_contain_text("hit a fault")
    expect(page.locator("img[src*=fetched], .katex")).to_have_count(0)


def pin(page, note):
    button(page, "Pin as finding").click()
    dialog = page.get_by_role("dialog")
    expect(dialog.get_by_role("img", name="The finding's picture")).to_be_visible()
    dialog.get_by_role("textbox", name="Note").fill(note)
    dialog.get_by_role("button", name="Pin", exact=True).click()
    expect(dialog).to_have_count(0)


def test_hostile_names_stay_text_on_every_page_and_every_view_is_pinned(case, page, served_store):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.on("dialog", lambda dialog: requests.append("/fetched"))
    page.emulate_media(color_scheme="dark")  # yet the report is for paper
    page.goto(start(case))
    mark(page, NAME).click()
    expect(page.locator(".side")).to_have_text(NAME)
    expect(page.get_by_test_id("stSidebar")).to_contain_text(NAME)
    for name, title in TITLES.items():
        turn_to(page, title)
        heading = page.get_by_role("heading", name=title, level=1)
        expect(page.locator(".reading") if name == "reader" else heading).to_be_visible()
        expect_plain_text(page, "stSidebar" if name in ("export", *EMPTY) else "stMain")
        if name == "search":  # the rows of a table share its title
            expect(page.locator(".result").first).to_contain_text(re.compile(r" · row \d"))
        if name in VIEWS:
            pin(page, f"Seen on the {name} page")
        if name == "query":  # Neo4j's error repeats the name
            page.get_by_role("textbox", name="Cypher").fill(f"RETURN `{HOSTILE[1]}`")
            page.get_by_test_id("stForm").get_by_role("button", name="Run").click()
            expect(page.get_by_test_id("stMain")).to_contain_text("not defined")
            expect_plain_text(page)

    findings = read_findings(served_store)
    assert [one.page for one in findings] == VIEWS
    texts = dict(case.cypher("MATCH (d:Document) RETURN d.id, d.text").values)
    for one in findings:
        assert one.title and one.method and one.quotes, one.page
        greys = Image.open(io.BytesIO(one.png)).convert("L").getcolors()
        assert len(greys) > 20 and max(greys)[1] > 235 and greys[0][1] < 60, one.page
        assert ElementTree.XML(one.svg).tag.endswith("svg")
        for quote in filter(lambda quote: quote.document, one.quotes):
            assert quote.file == "odd.csv"
            # A quotation may have gaps, so it is no plain slice of the text.
            span, parts = texts[quote.document][quote.start : quote.end], quoting.parts(quote.text)
            assert re.fullmatch(".*".join(map(re.escape, parts)), span, re.DOTALL), one.page
    assert [entity.name for entity in findings[0].entities] == [NAME]
    assert findings[VIEWS.index("matrix")].address["matrix.v"] == ["2"]  # though all is default
    assert "top: 7" not in findings[0].method  # yet it is kept, to reopen the view

    page.goto("/findings")  # with none of the settings
    picture = page.get_by_test_id("stMain").get_by_test_id("stImage").locator("img")
    expect(picture).to_have_attribute("src", re.compile("^data:image/png"))  # no file to expire
    button(page, "Download the report").click()
    report = download(page, button(page, "Web page")).decode()
    assert re.findall(r"Seen on the (\w+) page", report) == VIEWS
    assert NAME not in report and "&lt;img src=/fetched" in report
    page.keyboard.press("Escape")
    button(page, "Reopen the view").click()
    expect(page.get_by_role("spinbutton", name="Names per type")).to_have_value("7")
    expect(page.locator(".side")).to_have_text(NAME)
    assert not [url for url in requests if url.endswith("/fetched")]

    page.set_viewport_size({"width": 390, "height": 800})
    for name, content in {"search": ".result", "reader": ".reading", "findings": ".line"}.items():
        page.goto(f"/{name}{start(case)[1:]}")
        expect(page.locator(content).first).to_be_visible()
        settle(page)
        page.wait_for_function(FITS)


def test_tables_and_charts_download_in_both_formats(page):
    page.goto("/")
    chart = page.locator(".st-key-chart-collections")
    expect(chart.locator("svg.marks")).to_be_visible()
    label = chart.locator("svg.marks text", has_text="![a](/fetched)").text_content()  # cut to fit
    assert label in ElementTree.XML(download(page, button(chart, "SVG"))).itertext()
    assert download(page, button(chart, "PNG")).startswith(b"\x89PNG")

    button(page, "Tables").click()
    row = page.get_by_test_id("stHorizontalBlock").filter(has_text="Names on show")
    rows = list(csv.reader(download(page, button(row, "CSV")).decode("utf-8-sig").splitlines()))
    sheet = openpyxl.load_workbook(io.BytesIO(download(page, button(row, "XLSX")))).active
    guarded = {HOSTILE[2]: f"'{HOSTILE[2]}"}  # a CSV file has no other way to say "no formula"
    assert [[guarded.get(cell, str(cell)) for cell in cells] for cells in sheet.values] == rows
    assert {cell.data_type for cell in sheet["B"]} == {"s"}
    assert ["Guest", NAME] in [cells[:2] for cells in rows]
