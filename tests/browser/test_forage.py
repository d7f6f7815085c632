"""The Forage page, on the demo's reports."""

from pathlib import Path
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

import clew.demo
from graph.saved.sets import save_set
from tests.support.browser import close_popover, turn_to

REPORTS = Path(clew.demo.__file__).with_name("case") / "reports"
TEXTS = {int(path.name[:2]): path.read_text("utf-8") for path in REPORTS.iterdir()}
NUMBERS = {text.splitlines()[0].removeprefix("TITLE: "): n for n, text in TEXTS.items()}
# The clues of docs/tutorial.md, and the other reports on the people and firms of its solution.
CLUES = {
    "the rivals share a bookkeeper": {5, 11, 15, 18, 21, 25, 30, 34, 38},
    "and an address": {5, 9, 24, 40},
    "Sayer is Kessler": {48},
    "Larkfield pays for the boat and the fees": {8, 32, 50},
    "they meet in private": {28, 45},
}
PLOT = set().union(*CLUES.values(), {4, 14, 36, 42, 46, 53, 55, 56, 59})
NAME = "Martin Sayer"


@pytest.fixture(scope="module", autouse=True)
def loaded(case):
    case.ingest(REPORTS)


def press(page, name):
    page.get_by_role("button", name=name).locator("visible=true").first.click()


def listed(page):
    return page.locator(".entry.documents .title")


def add_note(page, note):
    text = page.locator(".opened article span", has_text="TITLE").first
    text.dblclick(position={"x": 10, "y": 8})
    page.get_by_role("menuitem", name="Add a note").click()
    page.get_by_role("textbox", name="Note", exact=True).fill(note)
    page.get_by_role("button", name="Save", exact=True).click()


def test_one_name_and_two_keys_uncover_the_plot(page):
    page.goto("/forage")
    page.get_by_placeholder("Start with a name").fill(NAME)
    page.keyboard.press("Enter")
    expect(page.locator(".opened .why")).to_contain_text(f"Has {NAME}")
    read = []
    while not all(clue & set(read) for clue in CLUES.values()):
        assert len(read) < len(TEXTS) / 2, read
        read.append(NUMBERS[page.locator(".opened h2").inner_text()])
        shown = page.locator(".picture").element_handle()
        page.keyboard.press("y" if read[-1] in PLOT else "n")
        # By the frame, since `expect` waits ever longer between its looks.
        page.wait_for_function(
            "(root) => root.querySelector('.opened[aria-busy=false]')", arg=shown
        )
    found = [n for n in read if n in PLOT]
    assert len(set(read)) == len(read)
    assert len(found) >= 0.7 * len(read)  # by chance, under half
    assert sum("Sayer" not in TEXTS[n] for n in found) > len(found) / 2


def test_an_inquiry_is_undone_annotated_saved_resumed_and_deleted(page):
    page.goto("/search?search.query=Sayer")
    press(page, "Forage from here")
    expect(page.locator(".opened")).to_contain_text("Sayer")
    first, title = listed(page).all_inner_texts(), page.locator(".opened h2").inner_text()
    page.get_by_role("tab", name="Preview").click()
    expect(page.locator(".offer")).to_have_count(5)
    offered = page.locator(".offer .title").all_inner_texts()
    press(page, "Fetch these 5")
    expect(listed(page)).to_have_count(len(first) + 5)
    assert {*listed(page).all_inner_texts()} == {*first, *offered}
    expect(page.locator(".point-label")).to_have_count(len(first) + 5)
    press(page, "Undo")
    expect(listed(page)).to_have_text(first)

    add_note(page, "pumpkin")
    expect(listed(page).filter(has_text="pumpkin")).to_have_count(1)
    noted = listed(page).count()
    notes, highlights = page.locator(".opened .remark"), page.locator(".opened .kept figure")
    press(page, "Undo")
    expect(notes).to_have_count(0)
    expect(highlights).to_have_count(1)
    press(page, "Undo")
    expect(highlights).to_have_count(0)
    expect(listed(page)).to_have_text(first)
    add_note(page, "pumpkin")
    expect(listed(page)).to_have_count(noted)

    press(page, "Options")
    page.get_by_text("Arrange by topics").click()
    expect(page.get_by_role("tab", name="Topics")).to_be_attached()
    close_popover(page)
    press(page, "Inquiries")
    page.get_by_label("Name of this inquiry").fill("**Sayer**")
    press(page, "Save inquiry")
    expect(page.get_by_text("Saved as **Sayer**.")).to_be_visible()

    page.goto("/search?search.query=Sayer&search.reading=read")  # a new session
    page.locator(".result .title", has_text=title).click()
    expect(page.locator(".remark")).to_have_text("pumpkin")
    turn_to(page, "Forage")
    press(page, "Inquiries")
    press(page, "Resume this inquiry")
    expect(listed(page)).to_have_count(noted)
    expect(page.get_by_role("tab", name="Topics")).to_be_attached()
    press(page, "Delete this inquiry")
    expect(page.get_by_text("No inquiry is saved")).to_be_visible()


def test_it_starts_from_a_query_a_set_and_a_lead(case, served_store, page):
    save_set(served_store, "Suspects", list(case.entities().set_index("name")["id"][[NAME]]))
    query = "MATCH (d:Document) WHERE d.title CONTAINS 'Florida' RETURN d"
    page.goto("/query?" + urlencode({"query.text": query}))
    press(page, "Forage from here")
    expect(page.locator(".opened h2")).to_contain_text("Florida")
    page.get_by_placeholder("Add a name").fill("Vikers")
    page.keyboard.press("Enter")
    expect(page.get_by_text('No document in this scope has "Vikers". Did you')).to_be_visible()

    press(page, "Sets")
    press(page.get_by_test_id("stPopoverBody"), "Forage from here")
    expect(page.locator(".opened .why")).to_contain_text("Sayer")
    page.keyboard.press("Escape")

    turn_to(page, "Leads")
    press(page.get_by_test_id("stMain"), "Forage from here")
    expect(page.locator(".opened .why")).to_contain_text("You started from it")
