"""What the address gives away, and whether it tells the truth about the page."""

import shutil
from urllib.parse import unquote

import pytest
from playwright.sync_api import expect

from clew.storage.cases import cases_folder
from tests.support.browser import address, carried, patience, settle, turn_to
from tests.support.cases import write_tagged

# Holds back what the server sends until `release()`, as a slow network or a busy browser does.
SLOW_LINE = """
window.WebSocket = class extends WebSocket {
    constructor(...given) {
        super(...given);
        this.addEventListener("message", (event) => {
            if (!window.held) return;
            event.stopImmediatePropagation();
            held.push(event.data);
        }, true);
        window.release = () => {
            const all = held;
            window.held = null;
            for (const data of all) this.dispatchEvent(new MessageEvent("message", { data }));
        };
    }
};
"""
HAS_COME = "(part) => held.some((data) => new TextDecoder().decode(data).includes(part))"


@pytest.fixture(scope="module", autouse=True)
def _loaded(case, tmp_path_factory):
    texts = {"Bribe": "Gordon Vickers paid Paula Renner.", "Lunch": "Paula Renner ate."}
    file = tmp_path_factory.mktemp("address") / "memos.jsonl"
    write_tagged(file, texts, Person=["Gordon Vickers", "Paula Renner"])
    case.ingest(file, model="none", workers=1)


def search(page, words):
    page.get_by_role("textbox", name="Search the documents").fill(words)
    page.keyboard.press("Enter")
    settle(page)


def test_history_spells_nothing_and_still_leads_back(page):
    page.goto("/search")
    search(page, "paid")
    link = page.url
    page.locator(".result .title").click()
    settle(page)
    page.locator("article mark", has_text="Vickers").click()
    assert "entity.id" in carried(page)
    entity = page.url
    turn_to(page, "Overview")

    history = page.context.new_cdp_session(page).send("Page.getNavigationHistory")["entries"]
    told = unquote(" ".join(f"{one['url']} {one['title']}" for one in history)).lower()
    assert not [word for word in ("paid", "vickers", "gordon", "bribe") if word in told]

    page.go_back()
    settle(page)
    assert page.url == entity
    page.reload()
    expect(page.get_by_test_id("stMain")).to_contain_text("Gordon Vickers")
    page.goto(link)
    expect(page.locator(".result .title")).to_have_text(["Bribe"])


def test_an_address_in_plain_words_opens_and_loses_them(page):
    page.goto(address("search", scope={"matching": "ate"}))
    assert carried(page) == {"scope.matching": ["ate"]} and "matching" not in page.url
    expect(page.locator(".result .title")).to_have_text(["Lunch"])
    page.goto(page.url[:-3])
    expect(page.get_by_text("Part of this address is not known")).to_be_visible()
    expect(page.locator(".result")).to_have_count(2)


@pytest.fixture
def other_case(case):
    """Another name for the served folder, so that it needs no server of its own."""
    folder = cases_folder(case.path)
    folder.mkdir(exist_ok=True)
    (folder / "Harbour").symlink_to(case.path)
    yield "Harbour"
    shutil.rmtree(folder)


def test_a_click_that_outruns_the_new_address_stays_in_the_chosen_case(page, other_case):
    page.add_init_script(SLOW_LINE)
    page.goto("/search")
    settle(page)
    box = page.get_by_role("combobox", name="Case")
    box.click()
    page.evaluate("window.held = []")
    with patience(False):
        page.get_by_role("option", name=other_case).click()
        page.wait_for_function(HAS_COME, arg="case=")
        page.get_by_role("link", name="Search").click()  # sends the address of the case before
    page.evaluate("release()")
    settle(page)
    assert box.input_value() == other_case
    assert "?case=" in page.url and other_case not in page.url
    page.reload()
    expect(box).to_have_value(other_case)
    page.go_back()
    expect(box).not_to_have_value(other_case)


def test_a_second_click_in_the_navigation_stays_in_the_case_of_the_address(page, other_case):
    page.add_init_script(SLOW_LINE)
    page.goto(address("", case={"name": other_case}))
    settle(page)
    page.evaluate("window.held = []")
    with patience(False):
        page.get_by_role("link", name="Search").click()
        page.wait_for_function(HAS_COME, arg="Search the documents")
        page.get_by_role("link", name="Search").click()  # sends no address
    page.evaluate("release()")
    settle(page)
    assert page.get_by_role("combobox", name="Case").input_value() == other_case
    assert "/search?case=" in page.url
