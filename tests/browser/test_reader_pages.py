from playwright.sync_api import expect

from tests.support.pages import pdf, shown


def test_a_passage_opens_at_its_page_and_on_the_original(workspace, page, tmp_path):
    texts = ["They paid in cash.", "Nothing happened.", "The cash was gone."]
    (tmp_path / "audit.pdf").write_bytes(pdf(*(shown((100, 600, text)) for text in texts)))
    workspace.ingest(tmp_path / "audit.pdf", model=None, workers=1)

    def button(name):
        return page.get_by_role("main").get_by_role("button", name=name, exact=True)

    def expect_picture(number):
        expect(page.get_by_role("img", name=f"Page {number} of the original")).to_be_visible()

    page.goto("/search?search.query=cash")
    expect(page.locator(".result .where")).to_have_text(["Page 1", "Page 3"])
    button("Page 3").click()
    expect(page.get_by_text("Hit 2 of 2")).to_be_visible()
    button("Original page").click()
    expect_picture(3)
    expect(page.locator(".found.current")).to_be_in_viewport()
    button("Previous hit").click()
    expect_picture(1)
    button("Next page").click()
    expect_picture(2)
    expect(page.locator(".found")).to_have_count(0)
    page.get_by_role("spinbutton", name="Page").fill("1")
    button("Text").click()
    expect(page.locator("article .hit")).to_have_text(["cash", "cash"])
    expect(page.get_by_text("Hit 1 of 2")).to_be_visible()
