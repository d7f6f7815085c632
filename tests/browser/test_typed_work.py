"""What is typed without Enter is kept, a double click deletes once, and saved work keeps up."""

import re

import pytest
from playwright.sync_api import expect

from clew.features.forage.analysis.saved import open_inquiry
from clew.features.projection.analysis.saved import open_map
from graph.model.findings import Finding
from graph.saved.annotations import read_notes
from graph.saved.findings import read_findings, save_finding
from graph.saved.library import QUERIES
from graph.saved.links import read_links
from graph.saved.sets import read_set, save_set
from tests.support.browser import close_popover, download, drag_point, places, settle
from tests.support.cases import write_tagged

TEXTS = {
    "Wedding": "Gordon Vickers thanked Paula Renner. Rain. Harbour. Cake.",
    "Lunch": "Elaine Vickers had lunch with Gordon Vickers. Harbour.",
    "Call": "Paula Renner called Elaine Vickers. Harbour.",
    "Walk": "Ida Moss walked with Paula Renner. Harbour.",
}
NOTES = "MATCH (n:ClewNote) RETURN n.text"
PEOPLE = ["Gordon Vickers", "Paula Renner", "Elaine Vickers", "Ida Moss"]


@pytest.fixture(scope="module", autouse=True)
def wedding(case, tmp_path_factory):
    file = write_tagged(tmp_path_factory.mktemp("typed") / "case.jsonl", TEXTS, Person=PEOPLE)
    case.ingest(file, model=None)
    return case.search("cake")["id"][0]


def button(page, name):
    return page.get_by_role("button", name=name).locator("visible=true").first


def select(page, word, choice):
    """Double-clicks a word of the text, and chooses from the menu."""
    place = page.locator("article span", has_text=word).evaluate(
        """(span, word) => {
            const range = new Range(), at = span.textContent.indexOf(word);
            range.setStart(span.firstChild, at);
            range.setEnd(span.firstChild, at + word.length);
            const { x, y, width, height } = range.getBoundingClientRect();
            return [x + width / 2, y + height / 2];
        }""",
        word,
    )
    page.mouse.dblclick(*place)
    page.get_by_role("menuitem", name=choice).click()
    settle(page)


def test_a_note_is_saved_by_whatever_follows_and_its_removal_is_undone(page, served_store, wedding):
    def notes():
        return {one.quote: one.text for one in read_notes(served_store, wedding)}

    box = page.get_by_role("textbox", name="Note", exact=True)
    page.goto("/search?search.query=cake OR lunch")
    page.locator(".result .title", has_text="Wedding").click()
    settle(page)
    for word in ("Rain", "Harbour", "Cake"):
        select(page, word, "Add a note")
        expect(box).to_be_focused()
        page.keyboard.type(f"On {word}")
    page.locator("button:enabled", has_text=" result").click()
    expect(page.locator(".reading h1")).to_have_text("Lunch")
    assert notes() == {"Rain": "On Rain", "Harbour": "On Harbour", "Cake": "On Cake"}

    button(page, "Rename").click()
    page.keyboard.type("Luncheon")
    page.go_back()
    expect(page.locator(".reading h1")).to_have_text("Wedding")
    settle(page)
    button(page, "Remove").dblclick()
    settle(page)
    assert len(notes()) == 3
    button(page, "Remove it and its note?").click()
    expect(page.locator(".remark")).to_have_count(2)
    button(page, "Undo").click()
    expect(page.locator(".remark")).to_have_text(["On Rain", "On Harbour", "On Cake"])

    button(page, "Edit").click()
    box.fill("Changed")
    page.locator("article mark", has_text="Paula Renner").click()
    expect(page).to_have_title("Entity · Clew")
    assert notes()["Rain"] == "Changed"
    assert served_store.read("MATCH (d:Document {title: 'Luncheon'}) RETURN d._title AS was") == [
        {"was": "Lunch"}
    ]


def test_the_link_form_saves_what_was_typed_without_enter(page, served_store, wedding):
    page.goto(f"/reader?reader.document={wedding}")
    settle(page)
    select(page, "thanked", "Record a link")
    form = page.get_by_role("dialog")
    form.get_by_role("combobox", name="Kind of link").fill("married to")
    page.keyboard.press("Tab")
    page.mouse.click(5, 400)  # beside the dialog, which stays
    settle(page)
    form.get_by_role("combobox", name="Whom or what").fill("Elaine Vickers")
    page.get_by_text("Save link").click()  # an open list hides the rest from roles
    expect(page.locator(".claim")).to_have_text("Gordon Vickers married to → Elaine Vickers")
    assert len(read_links(served_store)) == 1


def test_a_report_takes_its_title_and_a_double_click_deletes_one_finding(page, served_store):
    for title in "AB":
        save_finding(served_store, Finding(title))
    page.goto("/findings")
    settle(page)
    button(page, "Download the report").click()
    page.get_by_label("Title of the report").fill("Harbour affair")
    assert b"Harbour affair" in download(page, button(page, "Markdown"))
    page.reload()
    button(page, "Download the report").click()
    expect(page.get_by_label("Title of the report")).to_have_value("Harbour affair")
    close_popover(page)

    button(page, "Delete").hover()
    for count in (1, 2):  # slowly, so that the second lands on the next finding's button
        page.mouse.down(click_count=count)
        page.mouse.up(click_count=count)
        settle(page)
    assert [one.title for one in read_findings(served_store)] == ["B"]


def test_a_double_click_restores_one_deleted_query_which_runs_again(page, served_store):
    queries = {"One": "RETURN 1 AS one", "Two": "RETURN 2 AS two"}
    for name, text in queries.items():
        QUERIES.save(served_store, name, text)
    page.goto("/query")
    page.get_by_role("tab", name="Saved").click()
    for name in queries:
        settle(page)
        button(page, "Delete this query").click()
        expect(page.get_by_text(f"Deleted: {name}")).to_be_visible()
    assert QUERIES.texts(served_store) == {}
    settle(page)
    button(page, "Restore it").hover()
    for count in (1, 2):  # slowly, so that the second lands on whatever has taken its place
        page.mouse.down(click_count=count)
        page.mouse.up(click_count=count)
        settle(page)
    assert QUERIES.texts(served_store) == {"One": queries["One"]}
    page.mouse.move(0, 0)  # the tooltip covers the line above
    button(page, "Run this query").click()
    expect(page.get_by_role("textbox", name="Cypher")).to_have_value(queries["One"])

    QUERIES.save(served_store, "two", "RETURN 3")
    button(page, "Restore it").click()
    expect(page.get_by_text('Another query has since been saved as "Two"')).to_be_visible()
    assert QUERIES.read(served_store, "Two").text == "RETURN 3"


def test_a_deleted_set_is_restored(page, served_store, wedding):
    save_set(served_store, "Guests", [f"document:{wedding}"])
    page.goto("/search")
    settle(page)
    button(page, "Sets").click()
    button(page, "Delete").click()
    expect(page.get_by_text("Deleted: Guests")).to_be_visible()
    assert read_set(served_store, "Guests") is None
    button(page, "Restore it").click()
    expect(page.get_by_text("Deleted: Guests")).to_have_count(0)
    assert read_set(served_store, "Guests") == (f"document:{wedding}",)


def save_as(page, library, noun):
    button(page, library).click()
    page.get_by_label(f"Name of this {noun}").fill("Mine")
    button(page, f"Save {noun}").click()
    expect(page.get_by_text("Saved as Mine.")).to_be_visible()
    close_popover(page)
    settle(page)


def test_marks_and_notes_after_a_save_are_in_the_inquiry(page, served_store):
    def kinds():
        settle(page)
        return [step.kind for step in open_inquiry(served_store, "Mine").steps]

    page.goto("/forage")
    page.get_by_placeholder("Start with a name").fill("Ida Moss")
    page.keyboard.press("Enter")
    expect(page.locator(".opened h2")).to_have_text("Walk")
    save_as(page, "Inquiries", "inquiry")
    select(page, "walked", "Add a note")
    expect(page.get_by_role("textbox", name="Note", exact=True)).to_be_focused()
    page.keyboard.type("Where to?")
    page.locator(".opened .commands button").first.click()
    assert kinds() == ["search", "highlight", "note", "mark"]
    button(page, "Undo").hover()
    for count in (1, 2):  # a double click takes back one step
        page.mouse.down(click_count=count)
        page.mouse.up(click_count=count)
        assert kinds() == ["search", "highlight", "note"]
    button(page, "Undo").click()
    assert kinds() == ["search", "highlight"]
    assert "Where to?" not in {row["n.text"] for row in served_store.read(NOTES)}


def test_a_drag_after_a_save_is_in_the_map(page, served_store):
    page.goto("/projection")
    settle(page)
    save_as(page, re.compile("Maps"), "map")
    first, second, third, *_ = places(page, "items").values()
    drag_point(page, first, second)
    page.mouse.click(*second)
    page.mouse.click(*third)
    button(page, "Update items").click()
    settle(page)
    assert [step.kind for step in open_map(served_store, "Mine").steps] == ["drag"]
    button(page, "Undo").click()
    settle(page)
    assert open_map(served_store, "Mine").steps == ()
