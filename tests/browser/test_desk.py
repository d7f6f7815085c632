"""The investigator's desk as a whole: from page to page, sets and history, and hostile text."""

import csv
import io
import re

import pytest
from playwright.sync_api import expect

from graph.saved.bundles import list_kept, remove_kept
from graph.saved.library import QUERIES
from tests.support.browser import address, carried, close_popover, group, mark, settle, turn_to
from tests.support.cases import write_csv, write_tagged
from tests.support.hostile import HOSTILE, load_hostile

REPORTS = {
    "Lunch": "Ann Ames had lunch with Bob Birch in Oslo.",
    "Dinner": "Ann Ames had dinner with Bob Birch in Rome.",
    "Call": "Bob Birch called Cy Cole from Lima.",
}
VISITS = """MATCH (a:Person)<-[:MENTIONS]-(d)-[:MENTIONS]->(b:Location)
RETURN a AS left, b AS right, d.id AS document"""


@pytest.fixture(scope="module", autouse=True)
def loaded(case, tmp_path_factory):
    folder = tmp_path_factory.mktemp("desk")
    people, places = ["Ann Ames", "Bob Birch", "Cy Cole"], ["Oslo", "Rome", "Lima"]
    reports = write_tagged(folder / "reports.jsonl", REPORTS, Person=people, Location=places)
    case.ingest(reports, model=None)
    load_hostile(case, folder)
    tickets = [(f"Session {n}", f"row {n}", n) for n in range(1, 301)]
    table = write_csv(folder / "tickets.csv", ("ticket", "seat", "price"), *tickets)
    case.ingest(table, entity="ticket:Session", model=None)


def press(page, name):
    page.get_by_role("button", name=name).locator("visible=true").first.click()


def enter(page, label, text):
    page.get_by_role("textbox", name=label).fill(text)
    page.keyboard.press("Enter")


def run(page, query):
    page.get_by_role("textbox", name="Cypher").fill(query)
    page.get_by_test_id("stForm").get_by_role("button", name="Run").click()


def test_from_a_name_to_a_path_and_a_query_that_feeds_the_bundles(page, served_store):
    main, sidebar = page.get_by_test_id("stMain"), page.get_by_test_id("stSidebar")
    page.goto("/search")
    enter(page, "Search the documents", "ann ames")
    expect(page.locator(".result")).to_have_count(2)
    page.get_by_role("button", name="Lunch", exact=True).click()
    page.locator("article").get_by_text("Ames", exact=True).click()
    expect(page).to_have_url(re.compile("/entity"))
    page.get_by_role("combobox", name="Connect to…", exact=True).fill("cy co")
    page.get_by_role("option", name="Cy Cole").click()
    path = page.locator(".paths .card").first
    expect(path.locator(".heading")).to_have_text("Ann Ames → Bob Birch → Cy Cole")
    expect(path).to_contain_text(REPORTS["Call"])
    path.get_by_role("button", name="Keep").click()
    settle(page)
    [kept] = list_kept(served_store)
    assert (kept.name, len(kept.bundles)) == ("Ann Ames – Bob Birch – Cy Cole", 2)
    remove_kept(served_store, kept.id)

    turn_to(page, "Query")
    run(page, VISITS)
    expect(main).to_contain_text("6 rows, as the lists left, right")
    press(page, "Open in Bundles")
    expect(page.locator(".head .heading")).to_have_text(["left (column)", "right (column)"])
    group(page).click()
    assert "selection.picks" in carried(page)
    page.reload()
    expect(page.locator("blockquote")).to_have_text([REPORTS["Dinner"], REPORTS["Lunch"]])
    expect(sidebar).to_contain_text("6 rows of the query")
    press(page, "Open the entity's page")
    expect(page).to_have_url(re.compile("/entity"))
    press(page, "Remove this filter")
    expect(sidebar).to_contain_text("All 307 documents")


def test_sets_ranges_history_and_a_large_selection_in_a_short_address(page):
    sidebar = page.get_by_test_id("stSidebar")
    page.goto(address("query", query={"text": "MATCH (t:Session) RETURN t"}))
    press(page, "Select all")
    assert list(carried(page)) == ["more"]
    assert len(page.url) < 200
    page.reload()
    expect(sidebar).to_contain_text("All 300 selected")
    press(page, "Sets")
    enter(page, "Name the selection", HOSTILE[1])
    expect(page.get_by_text(f"Saved 300 members as {HOSTILE[1]}.")).to_be_visible()
    press(page, "Scope to it")
    expect(sidebar).to_contain_text(f"Set: {HOSTILE[1]}")
    page.get_by_role("tab", name="Combine").click()
    press(page, "Difference")
    expect(page.get_by_text("The difference is empty")).to_be_visible()
    close_popover(page)

    press(page, "Filter by attribute")
    page.get_by_role("combobox", name="Attribute").fill("price")
    page.get_by_role("option", name="price").click()
    enter(page, "At least", "91")
    expect(sidebar).to_contain_text("210 of 307 documents")
    enter(page, "Find a value", "99")
    page.get_by_role("combobox", name="Is any of").click()
    page.get_by_role("option", name="299 (1)").click()
    expect(sidebar).to_contain_text("1 of 307 documents")
    close_popover(page)
    press(page, "Step back")
    expect(sidebar).to_contain_text("210 of 307 documents")
    press(page, "Step back")
    expect(sidebar).to_contain_text("300 of 307 documents")


def test_a_typed_query_outlasts_a_reload_and_ticks_follow_the_selection(page):
    query = "MATCH (p:Person) RETURN p ORDER BY p.name"
    box, sidebar = page.get_by_role("textbox", name="Cypher"), page.get_by_test_id("stSidebar")

    def type_and_reload(text):
        box.fill(text)
        # The module that keeps it may arrive after the box does.
        page.wait_for_function("(t) => sessionStorage['clew.draft']?.includes(t)", arg=text)
        page.reload()

    page.goto("/query")
    expect(page.get_by_test_id("stDataFrame")).to_be_visible()
    type_and_reload(query)
    expect(box).to_have_value(query)
    page.get_by_test_id("stForm").get_by_role("button", name="Run").click()
    expect(page.get_by_test_id("stMain")).to_contain_text("3 rows.")
    for _ in range(2):  # a tick that had stayed would be taken off by the second click
        settle(page)
        page.locator(".dvn-scroller").click(position={"x": 17, "y": 52}, delay=100)
        expect(sidebar).to_contain_text("Ann Ames")
        press(page, "Deselect")
        expect(sidebar).not_to_contain_text("Ann Ames")
    type_and_reload("RETURN 1")
    expect(box).to_have_value("RETURN 1")
    press(page, "Run this example")
    expect(box).to_have_value(re.compile("ORDER BY documents"))


def test_a_result_is_not_shown_as_current_after_work_that_makes_no_revision(page, served_store):
    main, query = page.get_by_test_id("stMain"), "MATCH (q:SavedQuery {name: 'Later'}) RETURN q"
    page.goto(address("query", query={"text": query}))
    expect(main).to_contain_text("no rows")
    QUERIES.save(served_store, "Later", "RETURN 1")
    page.get_by_role("tab", name="Limits").click()
    # Which of the two depends on how long the first run took.
    expect(main).to_contain_text(re.compile(r"1 row\.|The graph has changed"))
    QUERIES.delete(served_store, "Later")


def test_a_query_in_an_address_cannot_write_and_downloads_hold_no_formula(case, page):
    main, wipe = page.get_by_test_id("stMain"), "MATCH (n) DETACH DELETE n"
    page.goto(address("query", query={"text": wipe}, scope={"cypher": wipe}))
    expect(main).to_contain_text("can only read")
    expect(page.get_by_text("This scope cannot be used")).to_be_visible()
    assert case.stats().documents == 307
    run(page, "MATCH (e:Item)<-[m]-() RETURN e, m ORDER BY e.name")
    expect(mark(page, HOSTILE[2])).to_be_attached()
    with page.expect_download() as download:
        page.get_by_test_id("stDownloadButton").get_by_role("button", name="CSV").click()
    rows = csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig")))
    assert next(rows)["e"] == f"'{HOSTILE[2]}"
    page.get_by_role("tab", name="Saved").click()
    enter(page, "Name the query", HOSTILE[0])
    expect(main).to_contain_text(f"Saved as {HOSTILE[0]}")
    (saved,) = case.cypher("MATCH (q:SavedQuery) RETURN q.name AS name")["name"]
    assert saved == HOSTILE[0]
    page.get_by_role("tab", name="Schema").click()
    expect(main).to_contain_text("(:Document) 307")
