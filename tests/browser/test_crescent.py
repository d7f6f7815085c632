"""The main job on real input: a folder of reports, to a bundle, to its sentences."""

from playwright.sync_api import expect

from clew.core.corpus import load_corpus
from clew.features.bundles.view import VIEW, BundleSettings
from tests.support.browser import group, mark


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


def rank_of_group(store, *names):
    """The number that the page gives to the first group of people and places with these names."""
    data = VIEW.build(load_corpus(store), BundleSettings(lists=("Person", "Location"))).data
    people, places = (listing["names"] for listing in data["lists"])
    ranks = (
        one["rank"]
        for one in data["gaps"][0]["bundles"]
        if set(names) <= {*(people[i] for i in one["left"]), *(places[i] for i in one["right"])}
    )
    return min(ranks, default=None)


def test_merging_the_stated_aliases_joins_their_bundles(shared, case, served_store, page):
    case.ingest([shared / "data" / "crescent" / "text"])
    # An alias that one report gives is not among the names that a list shows at first.
    bundles = "/bundles?bundles.lists=Person&bundles.lists=Location&bundles.names=60"
    # Only as Pakes is he connected to the cell in Virginia.
    cell = ("Mukhtar Galab", "Charlottesville")
    assert rank_of_group(served_store, "Hans Pakes", *cell)
    before = case.biclusters("Person", "Location")
    own = [row.right for row in before.itertuples() if "Abu al Masri" in row.left]
    assert own
    assert not any("Charlottesville" in places for places in own)
    page.goto(bundles)
    for name in ("Hans Pakes", "Abu al Masri", "Mark Davis", "Hamid Alwan"):
        expect(mark(page, name)).to_have_count(1)

    page.goto("/identity?identity.kind=alias")
    for kept, alias in [
        ("Abu al Masri", "Hans Pakes"),
        ("Mark Davis", "Hamid Alwan"),
        ("Muhammed bin Harazi", "Abdul Ramazi"),
        ("Ziad al Shibh", "Faysal Goba"),
        ("Sahim Albakri", "Bagwant Dhaliwal"),
    ]:
        page.locator(".queue li", has_text=kept).filter(has_text=alias).locator("button").click()
        expect(page.locator(".sides h2")).to_have_text([kept, alias])
        stated = page.locator(".why")
        for name in (kept, alias):
            expect(stated.locator("blockquote", has_text=name.split()[-1]).first).to_be_visible()
        page.keyboard.press("s")
        expect(page.locator(".review [role=status]")).to_contain_text(f'as "{kept}"')

    assert len(case.biclusters("Person", "Location")) < len(before)
    page.goto(bundles)
    group(page, rank_of_group(served_store, "Abu al Masri", *cell)).click()
    expect(page.locator(".side mark", has_text="Abu al Masri")).to_be_visible()
    expect(page.locator("blockquote mark", has_text="Pakes").first).to_be_visible()
    expect(mark(page, "Mark Davis")).to_have_count(1)
    for retired in ("Hans Pakes", "Hamid Alwan"):
        expect(mark(page, retired)).to_have_count(0)
