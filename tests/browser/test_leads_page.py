import pytest
from playwright.sync_api import expect

from graph.saved.bundles import list_kept
from graph.saved.sets import list_sets
from tests.support.browser import download, mark, settle, turn_to
from tests.support.cases import write_tagged

HOSTILE = "<b>Ann</b> ![x](http://127.0.0.1:9/x)"


@pytest.fixture(scope="module", autouse=True)
def loaded(case, tmp_path_factory):
    reports = {f"r{n}": f"Report {n}: {HOSTILE} and Bob met Acme and Brio." for n in range(3)}
    reports |= {f"s{n}": f"Note {n}: {HOSTILE} and Bob left Oslo for Rome." for n in range(3)}
    reports |= {"lease": "Cyd gave 555-0147 as her number.", "bill": "Dee pays for 555-0147."}
    names = {
        "Person": [HOSTILE, "Bob", "Cyd", "Dee"],
        "Organization": ["Acme", "Brio"],
        "Location": ["Oslo", "Rome"],
        "Phone": ["555-0147"],
    }
    path = tmp_path_factory.mktemp("leads") / "case.jsonl"
    case.ingest(write_tagged(path, reports, **names), model=None)


def test_a_lead_opens_its_sentences_and_then_its_bundle(page, served_store):
    page.goto("/leads")
    expect(page.locator(".card").first).to_contain_text(HOSTILE)
    clue = page.locator(".card", has_text="the phone 555-0147")
    clue.locator(".number").click()
    expect(page.locator(".evidence blockquote")).to_have_text(
        ["Cyd gave 555-0147 as her number.", "Dee pays for 555-0147."]
    )
    saved = download(page, page.get_by_role("button", name="Save SVG")).decode()
    assert "555-0147" in saved and "Acme" not in saved and "Open in Bundles" not in saved
    clue.get_by_role("button", name="Keep").click()
    page.locator(".card", has_text="Acme").first.get_by_role("button", name="Keep").click()
    settle(page)
    assert list(list_sets(served_store).values()) == [3]
    [kept] = list_kept(served_store)
    sides = [set(side.names) for one in kept.bundles for side in (one.left, one.right)]
    assert {"Acme", "Brio"} in sides and {HOSTILE, "Bob"} in sides
    clue.get_by_role("button", name="Open in Bundles").click()
    expect(page.get_by_role("heading", name="Bundles")).to_be_visible()
    expect(page.locator(".stage")).to_contain_text("555-0147")
    expect(page.locator(".evidence blockquote")).to_have_count(2)
    mark(page, "Cyd").click()
    expect(page.locator(".evidence blockquote")).to_have_count(1)
    turn_to(page, "Leads")
    expect(page.locator(".card.holds")).to_contain_text(["the phone 555-0147"])
    expect(page.locator(".card.holds")).to_have_count(1)
    turn_to(page, "Reader")
    page.get_by_role("button", name="Read about the selection").click()
    expect(page.locator(".reading article")).to_contain_text("555-0147")
    turn_to(page, "Forage")
    page.get_by_role("button", name="Start from the selection").click()
    expect(page.locator(".opened article")).to_contain_text("555-0147")


def test_chains_can_be_asked_for_through_chosen_lists(page):
    through = "".join(f"&leads.through={name}" for name in ("Location", "Person", "Organization"))
    page.goto(f"/leads?leads.kind=chain{through}")
    expect(page.locator(".card .says")).to_have_text(
        [
            f"Oslo and Rome each appear with {HOSTILE} and Bob; "
            "those each also appear with Acme and Brio."
        ]
    )
    expect(page.locator(".evidence blockquote")).to_have_count(6)
