import csv

import pytest
from playwright.sync_api import expect

from clew.core.corpus import load_corpus
from clew.core.documents import highlight, open_document, write_note
from tests.support.browser import carried
from tests.support.cases import write_tagged

HOSTILE = '<b>Ann</b> ![x](http://127.0.0.1:9/x) "a:b^2" \'}) //'
LONG = "A needle of Gregor Ashdown. " + "Some hay.\n" * 8_000 + "Another needle of Gregor Ashdown."


@pytest.fixture(scope="module", autouse=True)
def loaded(case, tmp_path_factory):
    reports = {
        HOSTILE: {"text": f"😀 {HOSTILE} paid Bob in cash, only cash.", "date": "2024-01-05"},
        "Loan": {"text": "Bob asked for a loan and got cash instead.", "date": "2024-01-09"},
        "Hay": LONG,
    }
    path = tmp_path_factory.mktemp("search") / "case.jsonl"
    case.ingest(write_tagged(path, reports, Person=[HOSTILE, "Bob"]), model=None, workers=1)


def button(page, name):
    return page.get_by_role("main").get_by_role("button", name=name, exact=True)


def test_a_search_is_narrowed_read_noted_and_made_the_scope(page):
    page.goto("/search")
    expect(page.locator(".result")).to_have_count(3)
    page.get_by_role("textbox", name="Search the documents").fill("CASH")
    page.keyboard.press("Enter")
    expect(page.locator(".result .title")).to_have_text([HOSTILE, "Loan"])
    expect(page.locator(".result .hit")).to_have_text(["cash"] * 3)
    button(page, "2024-01-09: 1").hover()
    page.mouse.down()
    page.mouse.up()
    expect(page.locator(".result .title")).to_have_text(["Loan"])
    button(page, "Clear filters").click()
    page.locator(".value", has_text=HOSTILE).click()
    expect(page.locator(".chip")).to_have_text([HOSTILE])

    page.locator(".result .title").click()
    expect(page.locator(".reading h1")).to_have_text(HOSTILE)
    expect(page.locator("article mark")).to_have_text([HOSTILE, "Bob"])
    button(page, "Next hit").click()
    expect(page.get_by_text("Hit 2 of 2")).to_be_visible()
    page.locator("article span", has_text="paid").dblclick()
    page.get_by_role("menuitem", name="Add a note").click()
    page.get_by_role("textbox", name="Note", exact=True).fill(HOSTILE)
    button(page, "Save").click()
    expect(page.locator(".remark")).to_have_text(HOSTILE)
    button(page, "Rename").click()
    page.get_by_role("textbox", name="Title").fill("*Payment*")
    page.keyboard.press("Enter")
    expect(page.locator(".reading h1")).to_have_text("*Payment*")
    page.reload()
    expect(page.locator("article .highlight")).to_have_text(["paid"])
    expect(page.locator(".remark")).to_have_text(HOSTILE)

    page.get_by_role("link", name="Search").click()
    expect(page.locator(".result.read .title")).to_have_text(["*Payment*"])
    button(page, "Use as scope").click()
    expect(page.get_by_text("1 of 3 documents")).to_be_visible()
    page.locator(".result .title").click()
    page.locator("article mark", has_text="Bob").click()
    assert "entity.id" in carried(page) and "/entity?" in page.url
    expect(page.locator(".st-key-line-selected-0")).to_contain_text("Bob")
    page.get_by_role("link", name="Search").click()
    button(page, "Search within the selection").click()
    expect(page.locator(".chip")).to_have_text(["Bob"])


def test_a_note_is_listed_and_leads_to_its_place(page, case, served_store):
    corpus = load_corpus(served_store)
    document = open_document(corpus, case.search("loan")["id"][0])
    write_note(corpus, highlight(corpus, document, 16, 20), "Whose guarantee?")
    page.goto("/search?search.mode=notes&search.query=guarantee")
    expect(page.locator(".noted blockquote")).to_have_text("loan")
    expect(page.locator(".noted button")).to_be_in_viewport()
    page.locator(".noted button").click()
    expect(page.locator("article .highlight")).to_have_text(["loan"])


def test_two_clicks_in_one_moment_each_count_once(page):
    page.goto("/search")
    expect(page.locator(".value", has_text="Bob")).to_be_visible()
    both = page.locator(".value", has_text="Bob").or_(page.locator(".value", has_text=HOSTILE))
    both.evaluate_all("values => values.forEach((value) => value.click())")
    expect(page.locator(".chip")).to_have_count(2)


def test_an_uploaded_list_is_reviewed_by_key_downloaded_and_read(page):
    page.goto("/search?search.mode=list&search.match=near&search.names=Zed+Quorn")
    expect(page.locator(".screening h2")).to_have_text("0 of 1 name found")
    assert "Quorn" not in str(carried(page))
    names = "id;Name\r\n1;=Gregor Ashdown\r\n2;Zoë Quillon\r\n".encode("utf-16")
    file = {"name": "list.csv", "mimeType": "text/csv", "buffer": names}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.locator(".screened h3")).to_have_text(["=Gregor Ashdown"])
    page.keyboard.press("d")
    expect(button(page, "Dismissed (1)")).to_be_visible()
    page.keyboard.press("u")
    expect(button(page, "To review (1)")).to_be_visible()
    page.keyboard.press("c")
    button(page, "Confirmed (1)").click()
    expect(page.locator(".screened")).to_contain_text("Confirmed by")
    page.reload()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the hits").click()
    rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [(row["listed"], row["status"]) for row in rows] == [
        ("'=Gregor Ashdown", "confirmed"),
        ("Zoë Quillon", "no hit"),
    ]
    page.locator(".screened button").click()
    expect(page.get_by_text("Hit 1 of 2")).to_be_visible()
    button(page, "Next hit").click()
    expect(page.get_by_text("Hit 2 of 2")).to_be_visible()
    expect(page.locator("article .current")).to_be_in_viewport()
