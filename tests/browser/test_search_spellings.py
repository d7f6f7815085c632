from playwright.sync_api import expect

from tests.support.cases import write_tagged

TEXTS = {"A": "Gaddafi spoke.", "B": "Qaddafi left.", "C": "Гаддафи приехал."}


def test_other_spellings_are_named_and_one_that_is_offered_can_be_added(case, page, tmp_path):
    path = write_tagged(tmp_path / "case.jsonl", TEXTS, Person=["Gaddafi", "Qaddafi"])
    case.ingest(path, model=None, workers=1)
    page.goto("/search")
    box = page.get_by_role("textbox", name="Search the documents")
    box.fill("Gaddafi")
    page.keyboard.press("Enter")
    expect(page.locator(".result .hit")).to_have_text(["Gaddafi", "Гаддафи"])
    expect(page.get_by_text("Also written: Гаддафи")).to_be_visible()
    page.get_by_role("button", name="Qaddafi +1").click()
    expect(box).to_have_value('Gaddafi OR "Qaddafi"')
    expect(page.locator(".result")).to_have_count(3)
