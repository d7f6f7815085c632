"""The Findings page: order, group, edit, delete and undo, and the report's download."""

from playwright.sync_api import expect

from graph.model.findings import Citation, Finding
from graph.saved.findings import read_findings, save_finding, set_note

ODD = "![a](b.png) **B** :smile:"


def test_findings_are_arranged_edited_and_reported(case, served_store, page):
    store = served_store
    quotes = tuple(Citation("gone", "Memo", text, file="a.txt") for text in ("Paid.", "Sailed."))
    first = save_finding(store, Finding("A", quotes=quotes))
    save_finding(store, Finding(ODD))
    save_finding(store, Finding("C", group="Money"))
    titles, headings = page.locator(".outline .title span"), page.locator(".outline h2")

    def press(name):
        page.get_by_role("button", name=name).locator("visible=true").first.click()

    page.goto("/findings")
    expect(titles).to_have_text(["A", ODD, "C"])
    expect(page.locator(".cited .warning").first).to_contain_text("has been removed")
    press("Drop")
    expect(page.locator(".cited blockquote")).to_have_text(["Sailed."])

    note = page.get_by_role("textbox", name="Note")
    note.fill("Mine")
    set_note(store, first, "Theirs", was="")
    note.blur()
    expect(note).to_have_value("Theirs\n\nMine")
    page.get_by_text("Confirmed", exact=True).click()
    expect(page.locator(".outline small").first).to_contain_text("Confirmed")

    press("Move the finding down")
    expect(titles).to_have_text([ODD, "A", "C"])
    titles.nth(0).drag_to(titles.nth(2))
    expect(titles).to_have_text(["A", ODD, "C"])
    page.get_by_role("button", name="Rename").last.click()
    page.get_by_label("Name of the group").fill("Cash")
    page.keyboard.press("Enter")
    expect(headings).to_have_text(["No group", "Cash"])
    page.get_by_role("combobox", name="Group").press_sequentially("Ships")
    page.keyboard.press("Enter")
    expect(headings).to_have_text(["Cash", "Ships"])

    press("Delete")
    expect(titles).to_have_text([ODD, "C"])
    press("Undo delete")
    expect(titles).to_have_text([ODD, "C", "A"])
    assert [one.group for one in read_findings(store)] == ["Cash", "Cash", "Ships"]

    press("Download the report")
    page.get_by_test_id("stPopoverBody").get_by_text("Open", exact=True).click()
    expect(page.get_by_text("1 of 3 included")).to_be_visible()
    with page.expect_download() as download:
        press("Web page (HTML)")
    report = download.value.path().read_text("utf-8")
    assert [text in report for text in ("Sailed.", "Paid.", ":smile:")] == [True, False, False]
