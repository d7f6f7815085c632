"""BiSet's tasks T1 to T8 (Sun et al., 2016, table 1), and what a user can change in the picture.

Three chains run through Person, Location and Organization: A to X, B to Y and C to Z. A and B
share Bob, and Fay's one link is in no bundle.
"""

import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from clew.core.corpus import load_corpus
from clew.features.bundles.view import VIEW, BundleSettings
from graph.saved.bundles import list_kept
from tests.support.browser import box_of, carried, close_popover, group, mark, settle
from tests.support.cases import write_tagged

LISTS = ("Person", "Location", "Organization")
BUNDLES = {
    "A": "Ann Bob Oslo Rome",
    "B": "Bob Cyd Lima Kiev",
    "C": "Dee Eve Bern Nice",
    "X": "Oslo Rome Acme Brio",
    "Y": "Lima Kiev Cord Dyne",
    "Z": "Bern Nice Echo Flux",
}
OTHERS = {
    "loose": "Fay Oslo",
    "fleet": "Auk Gull Tern Tea Wool",
    "pair": "Auk Gull Zinc",
    **{f"lot {n}": f"i{n:03}a i{n:03}b t{n:03}a t{n:03}b" for n in range(120)},
}
TYPES = {
    "Person": ["Ann", "Bob", "Cyd", "Dee", "Eve", "Fay"],
    "Location": ["Oslo", "Rome", "Lima", "Kiev", "Bern", "Nice"],
    "Organization": ["Acme", "Brio", "Cord", "Dyne", "Echo", "Flux"],
    "Ship": ["Auk", "Gull", "Tern"],
    "Cargo": ["Tea", "Wool", "Zinc"],
    "Item": [f"i{n:03}{end}" for n in range(120) for end in "ab"],
    "Tag": [f"t{n:03}{end}" for n in range(120) for end in "ab"],
}


def address(*lists, **settings):
    fields = [*(("lists", key) for key in lists or LISTS), *settings.items()]
    return "/bundles?" + "&".join(f"bundles.{name}={value}" for name, value in fields)


@pytest.fixture(scope="module", autouse=True)
def ranks(case, served_store, tmp_path_factory):
    """The number that the page gives to each lettered bundle."""
    path = tmp_path_factory.mktemp("chains") / "chains.jsonl"
    case.ingest([write_tagged(path, BUNDLES | OTHERS, **TYPES)], model="none")
    data = VIEW.build(load_corpus(served_store), BundleSettings(lists=LISTS)).data
    letters = {frozenset(text.split()): letter for letter, text in BUNDLES.items()}
    found = {}
    for n, gap in enumerate(data["gaps"]):
        left, right = (listing["names"] for listing in data["lists"][n : n + 2])
        for bundle in gap["bundles"]:
            names = [*(left[i] for i in bundle["left"]), *(right[i] for i in bundle["right"])]
            found[letters[frozenset(names)]] = bundle["rank"]
    return found


class Picture:
    """Calls entities by their names and bundles by their letters."""

    def __init__(self, page, ranks):
        self.page, self.ranks = page, ranks

    def __getitem__(self, name):
        return group(self.page, self.ranks[name]) if name in self.ranks else mark(self.page, name)

    def select(self, *names):
        for n, name in enumerate(names, 1):
            self[name].click(modifiers=["Shift"])
            expect(self.page.locator(".lit .picked")).to_have_count(n)

    def expect_lit(self, kind, names):
        labels = self.page.locator(f".lit g{kind} text:not(.figure)")
        expect(labels).to_have_count(len(names.split()))
        wanted = {str(self.ranks.get(name, name)) for name in names.split()}
        assert set(labels.all_text_contents()) == wanted

    def shade(self, name):
        outline = self.page.locator(".lit g", has_text=name).locator(".related")
        return float(outline.get_attribute("fill-opacity"))

    def choose(self, name, label):
        self[name].click(button="right")
        self.page.get_by_role("menu").get_by_text(label, exact=True).click()

    def expect_list(self, names, start=0):
        names = names.split()
        for n, name in enumerate(names, start):
            expect(self.page.locator(".base .entity").nth(n)).to_have_attribute("aria-label", name)

    def expect_curves(self, kind, n):
        paths = self.page.locator(f".base path.{kind}")
        expect(paths).to_have_count(min(n, 1))
        if n:
            expect(paths).to_have_attribute("d", re.compile(f"^(M[^M]+){{{n}}}$"))

    def drag(self, name, onto, release=True):
        self[name].hover()
        box = box_of(self[onto])
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + 20, box["y"] + box["height"] / 2, steps=3)
        if release:
            self.page.mouse.up()


@pytest.fixture
def blank(page, ranks):
    return Picture(page, ranks)


@pytest.fixture
def picture(page, blank):
    page.goto(address())
    return blank


def test_t1_an_entity_shows_related_entities_in_every_list(picture):
    picture["Ann"].hover()
    picture.expect_lit(".entity.near", "Ann Oslo Rome")
    picture.expect_lit(".entity.far", "Bob Acme Brio")


def test_t2_several_entities_show_what_any_and_all_of_them_are_related_to(picture):
    picture.select("Ann", "Fay")
    picture.expect_lit(":has(.picked)", "Ann Fay")
    picture.expect_lit(".entity.near:has(.related)", "Oslo Rome")
    picture.expect_lit(".common", "Oslo")
    assert picture.shade("Oslo") > picture.shade("Rome") > picture.shade("Acme")


def test_t3_an_entity_shows_its_bundles_and_those_along_chains(picture):
    picture["Bob"].hover()
    picture.expect_lit(".bundle.near", "A B")
    picture.expect_lit(".bundle.far", "X Y")


def test_t4_several_entities_show_the_bundles_of_any_and_of_all(picture):
    picture.select("Bob", "Cord")
    picture.expect_lit(".bundle", "A B X Y")
    picture.expect_lit(".bundle.common", "B Y")


def test_t5_a_bundle_shows_the_bundles_that_share_its_entities(page, picture):
    picture.select("A")
    picture.expect_lit(".bundle:has(.related)", "B X")
    picture["X"].hover()
    expect(page.locator(".tooltip")).to_contain_text("Shares 2 members with the selection")


def test_t6_several_bundles_show_the_bundles_that_join_any_and_all(picture):
    picture.select("A", "Y")
    picture.expect_lit(".bundle:has(.related)", "B X")
    picture.expect_lit(".bundle.common", "B")


def test_t7_a_bundle_shows_its_entities(picture):
    picture["Z"].hover()
    picture.expect_lit(".entity.near", "Bern Nice Echo Flux")


def test_t8_several_bundles_show_the_entities_of_any_and_all_and_along_chains(picture):
    picture.select("A", "B")
    picture.expect_lit(".entity.near", "Ann Bob Cyd Oslo Rome Lima Kiev")
    picture.expect_lit(".entity.far", "Acme Brio Cord Dyne")
    picture.expect_lit(".entity.common", "Bob")


def test_each_gap_has_its_own_mode_and_each_list_its_own_order_and_place(page, picture):
    picture.expect_curves("link", 0)
    picture.choose("Between Person and Location", "Groups and other links")
    picture.expect_curves("link", 1)
    picture.choose("Between Location and Organization", "Links only")
    picture.expect_curves("link", 13)
    expect(page.locator(".base .bundle")).to_have_count(3)
    picture.choose("Location list", "Name")
    picture.expect_list("Bern Kiev Lima Nice Oslo Rome", start=6)
    picture.choose("Location list", "Move left")
    expect(page.locator(".head .heading")).to_have_text(["Location", "Person", "Organization"])


def test_dragging_moves_an_entity_or_a_bundle_with_its_members_and_survives_a_reload(page, blank):
    page.goto(address(order="name"))
    blank.drag("Eve", onto="Ann")
    blank.expect_list("Eve Ann Bob Cyd Dee Fay")
    assert len(carried(page)["bundles.moves"]) == 1
    page.reload()
    blank.drag("A", onto="Fay")
    blank.expect_list("Eve Cyd Dee Fay Ann Bob")
    assert len(carried(page)["bundles.moves"]) == 2
    assert "selection.picks" not in carried(page)
    page.reload()
    blank.choose("Ann", "Undo all dragging")
    blank.expect_list("Ann Bob Cyd Dee Eve Fay")


def test_a_drag_outlasts_the_answer_to_the_one_before_and_the_menu_moves_marks_too(page, blank):
    page.goto(address(order="name"))
    blank.drag("Eve", onto="Ann")
    blank.drag("Fay", onto="Ann", release=False)
    settle(page)
    page.mouse.up()
    assert len(carried(page)["bundles.moves"]) == 2
    blank.expect_list("Eve Fay Ann Bob Cyd Dee")
    blank.choose("Cyd", "Move to the top")
    blank.expect_list("Cyd Eve Fay Ann Bob Dee")
    blank.choose("C", "Move to the top")
    blank.expect_list("Eve Dee Cyd Fay Ann Bob")


def test_a_drag_outlasts_a_resize_before_its_answer(page, blank):
    page.goto(address(order="name"))
    blank.expect_list("Ann")
    settle(page)
    page.evaluate("() => void (WebSocket.prototype.send = () => {})")  # so no answer comes
    blank.drag("Eve", onto="Ann")
    width = page.locator(".base").get_attribute("width")
    page.set_viewport_size({"width": 1250, "height": 768})
    expect(page.locator(".base")).not_to_have_attribute("width", width)
    blank.expect_list("Eve Ann Bob Cyd Dee Fay")


def test_a_name_brings_its_groups_which_stay_to_be_clicked_merged_and_split(page):
    page.goto(address("Person", "Location", groups=2, find="bob"))
    bundles = page.locator(".base .bundle")
    expect(page.locator(".lit .bundle.near")).to_have_count(2)
    group(page, 1).click()
    group(page, 2).click(button="right")
    short = box_of(group(page).locator(".row"))["width"]
    page.get_by_role("menuitem", name="Merge these 2 groups").click()
    expect(page.locator(".lit g:has(.picked) .rank")).to_have_text(["≈1"])
    assert box_of(group(page).locator(".row"))["width"] > 1.5 * short
    group(page).click(button="right")
    page.get_by_role("menuitem", name="Split into 2 groups").click()
    expect(bundles).to_have_count(2)

    page.goto(address("Person", "Location", groups=1, order="name"))
    expect(bundles).to_have_count(1)
    name = "Dee" if "Dee" not in page.locator(".side").first.text_content() else "Ann"
    mark(page, name).click()
    expect(page.locator(".notes")).to_contain_text(f"Showing every group with {name}.")
    group(page).click()
    expect(page.get_by_role("heading", name="Why these are a group")).to_be_visible()
    expect(page.locator(".lit .bundle .picked")).to_have_count(1)
    expect(page.locator(".side").first).to_contain_text(name)


def test_the_context_menu_hides_edges_and_opens_documents(page, picture):
    picture.choose("A", "Hide its edges")
    picture.expect_curves("edge", 20)
    picture.choose("B", "Hide all other edges")
    picture.expect_curves("edge", 4)
    picture.choose("B", "Show all edges")
    picture.expect_curves("edge", 24)
    picture.choose("C", "Open documents")
    expect(page.locator("article")).to_have_text(BUNDLES["C"])


def test_similar_bundles_merge_with_their_missing_link_shown_and_split_again(page, blank):
    page.goto(address("Ship", "Cargo", similarity=70))
    expect(page.locator(".base .bundle")).to_have_count(2)
    page.get_by_role("button", name="Options").click()
    page.get_by_role("slider").press("ArrowLeft")
    expect(page.locator(".base .rank")).to_have_text(["≈1"])
    page.keyboard.press("Escape")
    blank.expect_curves("partial", 2)
    group(page).hover()
    expect(page.locator(".tooltip")).to_contain_text("Missing 1 of 9 links:Tern – Zinc")
    expect(page.locator(".lit .missing")).to_have_count(1)
    mark(page, "Tern").hover()
    blank.expect_lit(".entity.near", "Tern Tea Wool")
    group(page).click(button="right")
    page.get_by_role("menuitem", name="Split into 2 groups").click()
    expect(page.locator(".base .bundle")).to_have_count(2)


def test_a_kept_chain_is_in_the_graph_opens_in_focus_and_is_restored(page, picture, served_store):
    query = "MATCH (:Chain)-[:HAS]->(:Bundle)-[:HAS]->(e) RETURN DISTINCT e.name AS n ORDER BY n"
    picture.select("X", "A")
    picture.choose("A", "Keep the chain of 2 groups")
    expect(page.get_by_role("button", name="Kept (1)")).to_be_visible()
    expect(page.locator(".base .rank", has_text="★")).to_have_count(2)
    assert " ".join(row["n"] for row in served_store.read(query)) == "Acme Ann Bob Brio Oslo Rome"
    page.goto(address("Ship", "Cargo", min_left=9))
    page.get_by_role("button", name="Kept (1)").click()
    page.get_by_test_id("stPopoverBody").get_by_role("button", name="Open").click()
    expect(page.locator(".lit g:has(.picked) .rank")).to_have_text(["◆★", "◆★"])
    expect(page.get_by_test_id("stPopoverBody")).to_have_count(0)
    page.get_by_role("button", name="Kept (1)").click()
    page.get_by_label("Chain of 2 groups").fill("Ours")
    page.keyboard.press("Enter")
    settle(page)
    kept = list_kept(served_store)
    assert [one.name for one in kept] == ["Ours"]
    page.get_by_role("button", name="Remove", exact=True).click()
    expect(page.get_by_text("Removed: Ours")).to_be_visible()
    page.get_by_role("button", name="Restore it").click()
    expect(page.get_by_label("Chain of 2 groups")).to_have_value("Ours")
    assert list_kept(served_store) == kept
    assert len(served_store.read(query)) == 6
    page.get_by_role("button", name="Remove", exact=True).click()
    expect(page.get_by_role("button", name="Kept (1)")).to_have_count(0)
    assert served_store.read(query) == []
    close_popover(page)
    page.get_by_role("button", name="Drop focus").click()
    expect(page.locator(".base .bundle")).to_have_count(0)


def test_a_long_list_is_searched_crossed_by_its_overview_and_saved_whole(page):
    page.goto(address("Item", "Tag", groups=200, order="name"))
    expect(mark(page, "i000a")).to_be_in_viewport()
    assert page.locator("[data-mark]").count() < 200
    page.get_by_role("textbox", name="Find a name").fill("I100B")
    page.keyboard.press("Enter")
    expect(mark(page, "i100b").locator(".found")).to_be_in_viewport()
    expect(page.locator(".head")).to_be_in_viewport()
    page.locator(".strip").click(position={"x": 5, "y": 1})
    expect(mark(page, "i000a")).to_be_in_viewport()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save SVG").click()
    assert set(TYPES["Item"]) <= set(ElementTree.XML(download.value.path().read_bytes()).itertext())
