"""Which lists and groups the Bundles scene shows, merging by hand, and its evidence."""

from dataclasses import replace

import numpy as np
import pytest

from clew.app.views import codec
from clew.app.views.quotes import build_panel
from clew.app.views.selection import Part, Pick
from clew.core.biclusters import mine_around, mine_relation
from clew.core.corpus import load_corpus
from clew.core.domains import find_domain
from clew.core.scope import Scope
from clew.features.bundles.view import VIEW, BundleSettings
from clew.features.bundles.view.edits import apply_edit
from clew.features.bundles.view.settings import Merger
from tests.support.cases import write_csv, write_tagged
from tests.support.database import empty

DOCUMENTS = {
    **{f"crew {n}": f"Ann Bob Cyd Oslo Rome Bern {n}" for n in range(4)},
    "visit": "Ann Bob Lima",
    "pair": "Dee Eve Kiev Nice",
    "firms": "Kiev Nice Acme Brio",
    **{f"banks {n}": f"Oslo Rome Cord Dyne {n}" for n in range(2)},
    "alone": "Fay Lima",
}
TYPES = {
    "Person": ["Ann", "Bob", "Cyd", "Dee", "Eve", "Fay"],
    "Location": ["Oslo", "Rome", "Bern", "Lima", "Kiev", "Nice"],
    "Organization": ["Acme", "Brio", "Cord", "Dyne"],
}
TOLD = "Gus overslept. It rained all day. Hal flew to Graz. Nothing else happened."
LISTS = ("Person", "Location")
CREW, VISIT, PAIR = "Ann Bern Bob Cyd Oslo Rome", "Ann Bern Bob Lima Oslo Rome", "Dee Eve Kiev Nice"


@pytest.fixture(scope="module")
def corpora(served_store, tmp_path_factory):
    from clew import Workspace

    empty(served_store)
    folder, case = tmp_path_factory.mktemp("choice"), Workspace(served_store.folder)
    case.ingest(write_tagged(folder / "a.jsonl", DOCUMENTS, **TYPES), collection="a", model="none")
    told = write_tagged(folder / "b.jsonl", {"b": TOLD}, Person=["Gus", "Hal"], Location=["Graz"])
    case.ingest(told, collection="told", model="none")
    gifts = [(who, f"{who}s", to) for who in ("Lark", "Wren") for to in ("Mill", "Pier")]
    table = write_csv(folder / "gifts.csv", ("owner", "team", "taker"), *gifts)
    columns = ["owner:Party", "team:Party", "taker:Party"]
    case.ingest(table, entity=columns, collection="gifts", model="none")
    return lambda name="a": load_corpus(served_store, Scope(collections=(name,)))


@pytest.fixture(scope="module")
def ids(corpora):
    return dict(zip(corpora().entities["name"], corpora().entities["id"], strict=True))


@pytest.fixture
def build(corpora):
    return lambda lists=LISTS, **more: VIEW.build(corpora(), BundleSettings(lists=lists, **more))


def drawn(scene, gap=0):
    left, right = (one["names"] for one in scene.data["lists"][gap : gap + 2])
    return {
        " ".join(sorted([*(left[i] for i in b["left"]), *(right[i] for i in b["right"])]))
        for b in scene.data["gaps"][gap]["bundles"]
    }


def test_a_near_repeat_gives_way_to_another_group_and_comes_last(build):
    scene = build(groups=2)
    assert drawn(scene) == {VISIT, PAIR}
    assert "Near-repeats are passed over." in scene.notes
    assert drawn(build(groups=3)) == {CREW, PAIR, VISIT}


def test_a_found_or_selected_name_brings_its_groups_and_their_chains(build, ids):
    lists = (*LISTS, "Organization")
    usual = build(lists, groups=1)
    assert (drawn(usual), drawn(usual, 1)) == ({VISIT}, {"Cord Dyne Oslo Rome"})
    for asked in ({"find": "dee"}, {"selected": (ids["Dee"],)}):
        scene = build(lists, groups=1, **asked)
        assert (drawn(scene), drawn(scene, 1)) == ({PAIR}, {"Acme Brio Kiev Nice"})
        assert scene.notes[0] == "Showing every group with Dee."


def test_each_of_several_names_gets_a_group(build, ids):
    assert drawn(build(groups=2, selected=(ids["Cyd"], ids["Eve"]))) == {CREW, PAIR}


def test_a_name_in_no_group_leaves_the_groups_and_is_said_to_have_none(build):
    scene = build(groups=1, find="fay")
    assert drawn(scene) == {VISIT}
    assert "No group of 2 by 2 has Fay." in scene.notes


def test_a_names_groups_are_found_though_the_search_was_cut_short(corpora):
    corpus = corpora()
    whole = mine_relation(corpus, *(find_domain(corpus, key) for key in LISTS), 2, 2, "auto")
    cut = replace(
        whole, rows=whole.rows[:1], cols=whole.cols[:1], surprise=whole.surprise[:1], truncated=True
    )
    dee = np.flatnonzero(whole.relation.left.names == "Dee")
    oslo = np.flatnonzero(whole.relation.right.names == "Oslo")
    again = mine_around(corpus, cut, dee, oslo, 2, 2)
    assert again.surprise.tolist() == whole.surprise.tolist()
    assert (again.rows != whole.rows).nnz == (again.cols != whole.cols).nnz == 0


def test_two_chosen_groups_merge_and_split_again(corpora, build):
    merger = Merger(tuple(build(groups=2).groups.values()))
    settings = BundleSettings(lists=LISTS, groups=2, mergers=(merger,))
    assert codec.decode(BundleSettings, codec.encode(settings)) == settings
    (whole,) = VIEW.build(corpora(), settings).data["gaps"][0]["bundles"]
    assert (whole["id"], whole["sizes"], whole["missingTotal"]) == (merger.id, [4, 6], 12)
    split = apply_edit(settings, {"action": "split", "ids": whole["merged"]})
    assert split == BundleSettings(lists=LISTS, groups=2)


def test_the_opening_lists_are_two_that_have_a_group(corpora):
    def lists(name):
        return [one["domain"] for one in VIEW.build(corpora(name), BundleSettings()).data["lists"]]

    assert lists("gifts") == ["role:owner", "role:taker"]
    assert lists("a") == ["Person", "Location"]


def test_the_evidence_leads_with_the_sentence_that_has_both_sides(corpora, ids):
    def panel(*people):
        parts = Part("Person", tuple(ids[one] for one in people)), Part("Location", (ids["Graz"],))
        return build_panel(corpora("told"), "", Pick("", parts), limit=5, sentences_first=True)

    first, second = ("".join(t for t, _ in one["pieces"]) for one in panel("Gus", "Hal").quotes)
    assert first == "Hal flew to Graz."
    assert second.startswith("Gus overslept.")
    assert panel("Gus").summary.endswith("No single sentence names both sides.")


def test_a_long_chain_is_drawn_alone_with_each_step_in_its_own_place(build, ids):
    lists, names = LISTS * 2, ("Fay", "Lima", "Ann", "Oslo")
    parts = [Part(domain, (ids[name],)) for domain, name in zip(lists, names, strict=True)]
    focus = tuple(Pick(f"step {n}", tuple(parts[n : n + 2])) for n in range(3))
    scene = build(lists, focus=focus)
    assert [one["names"] for one in scene.data["lists"]] == [[name] for name in names]
    assert [drawn(scene, n) for n in range(3)] == [{"Fay Lima"}, {"Ann Lima"}, {"Ann Oslo"}]
    assert PAIR in drawn(build(lists, focus=focus, find="Dee"))
