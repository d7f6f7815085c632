"""The main job on real input: a folder of reports, to a bundle, to its sentences."""

from playwright.sync_api import expect

from tests.support.browser import group


def test_a_click_on_a_bundle_shows_its_sentences(shared, case, page):
    folder = shared / "data" / "crescent" / "text"
    case.ingest([folder])
    reports = [" ".join(path.read_text("utf-8").split()) for path in folder.iterdir()]

    page.goto("/bundles")
    group(page, 2).click()
    expect(page.get_by_role("heading", name="Why these are a group")).to_be_visible()

    members = page.locator(".side mark").all_text_contents()
    assert len(members) >= 4
    quotes = page.locator("blockquote").all()
    assert quotes
    for quote in quotes:
        words = " ".join(quote.text_content().split()).strip("… ")
        assert any(words in report for report in reports)
        assert quote.locator("mark").count() > 0
    assert set(members) & set(page.locator("blockquote mark").all_text_contents())
