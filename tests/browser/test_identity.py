"""The Who is who page: reviewing by key, the table, splitting, and the history."""

import json

from playwright.sync_api import expect

from tests.support.browser import mark
from tests.support.cases import write_tagged
from tests.support.database import empty
from tests.support.guesses import load_guesses

REPORTS = {
    "one": "Ann Lee, also known as Mara Voss, met Omar Said in Kronos. Regards.",
    "two": "Mara Voss paid Ivo Teller for the Sea Wren. Regards.",
    "three": "Omar Said flew to Kronos.",
}
PEOPLE = ["Ann Lee", "Mara Voss", "Omar Said", "Ivo Teller", "Kronos", "Regards"]


def names(case):
    return sorted(f"{row.type}:{row.name}" for row in case.entities().itertuples())


def test_names_are_reviewed_edited_split_and_restored(case, served_store, page, tmp_path):
    empty(served_store)
    case.ingest(write_tagged(tmp_path / "r.jsonl", REPORTS, Person=PEOPLE), model=None)
    page.goto("/")
    for name in ("Ann Lee", "Mara Voss"):
        mark(page, name).click(modifiers=["Shift"])
    selected = page.locator("[class*=st-key-line-selected-]")
    page.get_by_role("button", name="Correct names").click()
    table = page.locator(".roster")
    said = table.get_by_role("status")
    table.get_by_label("Type of Kronos").select_option("Location")
    expect(said).to_contain_text("Changed the type")
    table.get_by_label("Name of Ivo Teller").fill("![Ivo](http://127.0.0.1:1/x)")
    page.keyboard.press("Enter")
    expect(said).to_contain_text("Renamed")
    for name in ("Regards", "Omar Said"):
        table.get_by_label(f"Tick {name}").check()
    table.get_by_role("button", name="Hide").click()
    expect(table.locator("tbody tr")).to_have_count(4)
    table.get_by_role("button", name="Undo").click()
    expect(table.locator("tbody tr")).to_have_count(6)

    omar = table.locator("tr", has=page.get_by_label("Tick Omar Said"))
    omar.get_by_role("button", name="Split").click()
    page.locator(".split label", has_text="flew to Kronos").click()
    page.get_by_label("Name of the new entity").fill("The pilot")
    page.get_by_role("button", name="Split off 1").click()
    expect(table.get_by_label("Name of The pilot")).to_be_visible()
    page.get_by_role("button", name="Add a name").click()
    page.get_by_label("Name, as the documents write it").fill("Sea Wren")
    page.get_by_role("button", name="Add everywhere").click()
    expect(table.get_by_label("Name of Sea Wren")).to_be_visible()

    page.get_by_text("Suggestions", exact=True).click()
    review = page.locator(".review")
    expect(review.locator(".why blockquote")).to_contain_text("also known as Mara Voss")
    page.get_by_placeholder("Find a name").fill("voss")
    page.keyboard.press("Enter")
    review.get_by_label("Tick Ann Lee and Mara Voss").check()
    review.get_by_role("button", name="Merge 1 ticked").click()
    expect(review.get_by_role("status")).to_contain_text("Merged")
    page.keyboard.press("u")
    expect(review.get_by_role("status")).to_contain_text("Undone")
    for key, outcome in [("d", "as different"), ("u", "Undone"), ("k", "Skipped"), ("s", "Merged")]:
        page.keyboard.press(key)
        expect(review.get_by_role("status")).to_contain_text(outcome)
    assert len({"Person:Ann Lee", "Person:Mara Voss"} & set(names(case))) == 1
    expect(selected).to_have_count(1)

    page.get_by_text("History", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Export").click()
    saved = download.value.path()
    kinds = [one["kind"] for one in json.loads(saved.read_bytes())["decisions"]]
    assert kinds == ["retype", "rename", "split", "add", "merge"]
    page.get_by_role("button", name="Undo").first.click()
    expect(page.get_by_text("Undone: Merged")).to_be_visible()
    expect(selected).to_have_count(2)
    assert {"Person:Ann Lee", "Person:Mara Voss", "Location:Kronos"} <= set(names(case))
    page.get_by_role("button", name="Import").click()
    page.locator("input[type=file]").set_input_files(saved)
    expect(page.get_by_text("1 imported, 4 already in force")).to_be_visible()


def test_doubtful_names_are_decided_by_key_and_a_hide_teaches(case, served_store, page):
    empty(served_store)
    load_guesses(
        served_store,
        "[Ann Lee|P] met [Ivo Teller|P.8] in [Kronos|P.8] to sign the [Loan Documents|O.8].",
        "The [Credit Documents|O] came late. The [Security Documents|O] never did.",
    )
    page.goto("/")
    page.get_by_role("button", name="3 doubtful names left out").click()
    doubts, alike = page.locator(".doubts"), page.locator(".alike")
    expect(doubts.locator("[aria-current=true] mark")).to_have_text("Ivo Teller")
    for key, outcome in [("c", "Confirmed"), ("l", '"Kronos" to Location'), ("h", "Hid")]:
        page.keyboard.press(key)
        expect(doubts.get_by_role("status")).to_contain_text(outcome)
    expect(alike.get_by_label("Credit Documents")).to_contain_text('It ends in "Documents"')
    alike.get_by_role("button", name="Hide all 2").click()
    expect(alike).to_have_count(0)
    assert names(case) == ["Location:Kronos", "Person:Ann Lee", "Person:Ivo Teller"]
    page.keyboard.press("u")
    expect(alike.get_by_role("listitem")).to_have_count(2)

    credit = case.entities().set_index("name")["id"]["Credit Documents"]
    page.goto(f"/entity?entity.id={credit}")
    page.get_by_role("button", name="Correct").click()
    page.get_by_role("button", name="Hide").click()
    alike.get_by_label("Security Documents").get_by_role("button", name="Hide").click()
    expect(page.get_by_text('Hid "Security Documents".')).to_be_visible()


def test_a_mention_is_given_to_one_of_two_namesakes(case, served_store, page, tmp_path):
    empty(served_store)
    (tmp_path / "list.csv").write_text("name,dob\nIvo Teller,1953-01-31\nIvo Teller,1980-10-23\n")
    (tmp_path / "note.txt").write_text("Someone saw Ivo Teller at the pier.")
    case.ingest(tmp_path / "list.csv", tmp_path / "note.txt", model=None)
    page.goto("/")
    page.get_by_role("button", name="Correct names").click()
    page.get_by_text("Namesakes", exact=True).click()
    listed = page.locator(".doubts")
    expect(listed).to_contain_text("at the pier")
    listed.get_by_role("button", name="Ivo Teller (born 1980)").dblclick()
    expect(listed).to_contain_text("No mention here is undecided.")
    assert list(case.decisions()["kind"]) == ["assign"]
    listed.get_by_role("button", name="Undo").click()
    listed.get_by_role("button", name="Someone else").click()
    expect(listed.get_by_role("status")).to_contain_text("Split")
    assert "Person:Ivo Teller" in names(case)
