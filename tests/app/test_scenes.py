"""Scenes built from a real store."""

import json

import pandas as pd
import pytest

from clew.app.views.quotes import build_panel, build_reader
from clew.app.views.selection import Pick
from clew.core.bins.periods import count_by_period
from clew.core.corpus import load_corpus
from clew.core.scope import Scope
from clew.features.bundles import view
from clew.features.bundles.view import BundleSettings
from clew.features.overview import view as overview
from tests.support.cases import write_csv
from tests.support.database import empty

SQUARE = [(who, where) for who in ("Ann Ames", "Bob Birch") for where in ("Oslo", "Rome")]
CROWD = [(f"Guest {n}", where) for n in range(45) for where in ("Nice", "Bern")]
LISTS = ("Person", "Location")


@pytest.fixture(scope="module")
def corpora(served_store, tmp_path_factory):
    from clew import Workspace

    empty(served_store)
    for name, rows in {"small": [*SQUARE, ("Ann Ames", "Lima")], "crowd": CROWD}.items():
        path = tmp_path_factory.mktemp(name) / f"{name}.csv"
        pd.DataFrame(rows, columns=["who", "where"]).to_csv(path, index=False)
        entities = ["who:Person", "where:Location"]
        Workspace(served_store.folder).ingest(
            [path], entity=entities, collection=name, model="none"
        )
    return lambda *names: load_corpus(served_store, Scope(collections=names))


def test_a_link_is_either_in_a_bundle_or_loose(corpora):
    scene = view.VIEW.build(corpora("small"), BundleSettings(lists=LISTS, order="name"))
    people, places = scene.data["lists"]
    assert (people["names"], people["documents"]) == (["Ann Ames", "Bob Birch"], [3, 2])
    assert places["names"] == ["Lima", "Oslo", "Rome"]
    (gap,) = json.loads(json.dumps(scene.data["gaps"]))
    assert [(b["left"], b["right"], b["extent"]) for b in gap["bundles"]] == [
        ([0, 1], [1, 2], "4 documents")
    ]
    assert (gap["links"], gap["drawLinks"], scene.notes) == ([[0], [0]], False, ())


def test_without_bundles_single_links_are_drawn(corpora):
    scene = view.VIEW.build(corpora("small"), BundleSettings(lists=LISTS, min_left=3))
    (gap,) = scene.data["gaps"]
    assert (len(gap["links"][0]), gap["drawLinks"]) == (5, True)
    assert "no group of 3 by 2" in scene.notes[0]


def test_a_cap_on_groups_is_stated(corpora):
    scene = view.VIEW.build(corpora(), BundleSettings(lists=LISTS, groups=1))
    assert scene.notes[0] == "Showing 1 of 2 groups, most surprising first."


def test_a_large_group_is_drawn_in_part_and_selected_whole(corpora):
    scene = view.VIEW.build(corpora("crowd"), BundleSettings(lists=LISTS))
    (bundle,) = scene.data["gaps"][0]["bundles"]
    assert (len(bundle["left"]), bundle["sizes"]) == (40, [45, 2])
    assert len(scene.groups[bundle["id"]].members) == 47
    assert "40 most frequent" in scene.notes[0]


def test_one_list_asks_for_another_and_a_missing_one_is_named(corpora):
    assert "Add another" in view.VIEW.build(corpora(), BundleSettings(lists=("Person",))).empty
    scene = view.VIEW.build(corpora("small"), BundleSettings(lists=(*LISTS, "Ship")))
    assert "Ship" in scene.notes[0]


def test_the_overview_lists_the_most_frequent_of_each_type(corpora):
    scene = overview.build(corpora("small"), overview.OverviewSettings(top=1))
    tops = [(each["label"], each["names"], each["total"]) for each in scene.data["lists"]]
    assert tops == [("Person", ["Ann Ames"], 2), ("Location", ["Oslo"], 3)]


def test_evidence_says_what_it_left_out_and_opens_at_the_quote(corpora):
    corpus = corpora("small")
    _, pick = view.VIEW.build(corpus, BundleSettings(lists=LISTS)).start
    panel = build_panel(corpus, "", pick, limit=3)
    assert (panel.summary, panel.more) == ("Showing 3 of 4 passages in 4 documents.", True)
    quote = panel.quotes[0]
    reader = build_reader(corpus, quote["document"], quote["start"], quote["end"])
    assert reader["quoted"] == quote["pieces"]


@pytest.mark.parametrize("pick", [Pick.member("Person", "gone"), Pick.member("Ship", "gone")])
def test_a_selection_that_is_gone_has_no_evidence(corpora, pick):
    assert "Nothing in this scope" in build_panel(corpora(), "", pick, limit=3).summary


@pytest.mark.parametrize(
    ("last", "period", "bars"),
    [("2020-01-20", "day", 3), ("2021-01-20", "week", 2), ("9999-01-01", "year", 2)],
)
def test_documents_are_counted_by_the_finest_readable_period(last, period, bars):
    dates = pd.Series(["2020-01-01", "2020-01-02", last], dtype="datetime64[s]")
    name, counts = count_by_period(pd.DataFrame({"date": dates, "documents": [1, 2, 4]}))
    assert (name, len(counts), counts["documents"].sum()) == (period, bars, 7)


def test_quarterly_dates_are_charted_by_the_quarter():
    dated = pd.DataFrame(
        {"date": pd.date_range("2020-01-01", periods=12, freq="QS"), "documents": 2}
    )
    period, counts = count_by_period(dated)
    assert period == "quarter"
    assert counts.iloc[1].tolist() == ["2020-04-01", "2020-07-01", "2020 Q2", 2]


def test_the_overview_leads_with_who_and_leaves_out_dates_that_occur_once(corpora, tmp_path):
    from clew import Workspace

    rows = [("Ava", "Elm Fund", "2020-01-02", "$5"), ("Ava", "Oak Fund", "2020-01-02", "$6")]
    rows += [("Ava", "Elm Fund", "2021-03-04", "$7")]
    path = write_csv(tmp_path / "gifts.csv", ("giver", "taker", "day", "sum"), *rows)
    case = Workspace(corpora().store.folder)
    entities = ["giver:Party", "taker:Party", "day:Date", "sum:Money"]
    case.ingest(path, entity=entities, collection="gifts", model="none")
    scene = overview.build(corpora("gifts"), overview.OverviewSettings())
    assert [(one["domain"], one["names"], one["most"]) for one in scene.data["lists"]] == [
        ("role:giver", ["Ava"], 3),
        ("role:taker", ["Elm Fund", "Oak Fund"], 3),
        ("Date", ["2020-01-02"], 3),
    ]
    assert scene.notes[-1] == "No amount is in more than one document."
