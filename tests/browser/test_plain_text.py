"""Names that look like markup stay text. Their links lead only to the app under test."""

import csv

from playwright.sync_api import expect

from tests.support.browser import group, mark

HTML = "<img src=/fetched onerror=alert(1)>"
MARKDOWN = "![a](/fetched) **b** :smile: $c$"
PLACES = ["<b>Oslo</b>", "😀 Rome &amp; 'co'"]


def test_markup_in_names_shows_as_text_everywhere(case, page, tmp_path):
    path = tmp_path / "odd.csv"
    rows = [(who, where, who) for who in (HTML, MARKDOWN) for where in PLACES]
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("who", "where", "title"), *rows])
    entities = ["who:Person", "where:Location"]
    case.ingest([path], entity=entities, title="title", collection=MARKDOWN, model="none")
    requests = []
    page.on("request", lambda request: requests.append(request.url))

    page.goto("/bundles")
    group(page).click()
    sidebar = page.get_by_test_id("stSidebar")
    for name in (HTML, MARKDOWN, *PLACES):
        expect(sidebar).to_contain_text(name)
    assert set(page.locator("blockquote mark").all_text_contents()) == {HTML, MARKDOWN, *PLACES}
    mark(page, HTML).hover()
    expect(page.locator(".tooltip")).to_contain_text(HTML)
    page.locator("figcaption button", has_text=MARKDOWN).first.click()
    expect(page.locator(".reader h2")).to_contain_text(MARKDOWN)
    expect(page.locator("article")).to_contain_text(MARKDOWN)
    page.get_by_role("button", name="Close").click()

    page.get_by_role("link", name="Overview").click()
    expect(page.get_by_text("Names per type")).to_be_visible()
    page.get_by_role("combobox", name="Collections").click()
    page.get_by_role("option", name=MARKDOWN).click()
    page.keyboard.press("Escape")
    expect(page.get_by_text("4 of 4 documents")).to_be_visible()
    page.get_by_role("textbox", name="From").fill(MARKDOWN)
    page.keyboard.press("Enter")
    expect(page.get_by_test_id("stMain").get_by_test_id("stText")).to_contain_text(MARKDOWN)

    assert not [url for url in requests if url.endswith("/fetched")]
