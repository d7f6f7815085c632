"""Clustering, drilling down and filtering, on tables that need no database."""

import numpy as np
import pytest

from clew.features.flows.analysis.details import bar_series, ranked, rows_of
from clew.features.flows.analysis.levels import OTHER, Clustering, DrillDown, descend, path_to
from clew.features.flows.analysis.picture import context_of, picture_of
from clew.features.flows.analysis.results import flow_results
from clew.features.flows.analysis.table import Filter
from graph.model.errors import RefusedError
from tests.support.flows import make_table

ROWS = [
    ("Ann", "Post", 50, "2020", "ad"),
    ("Ann", "Times", 40, "2021", "ad"),
    ("Bob", "Post", 30, "2022", "grant"),
    ("Bob", "Times", 20, None, "ad"),
    ("Cy", "Radio", 25, "2020", "grant"),
    ("Di", "Radio", 15, "2021", "ad"),
    ("Ann", "Radio", 2, "2022", "ad"),
]


def show(table, path=(), filter=None, least=0.004):
    level = descend(table, Clustering(), path)[-1]
    return picture_of(table, level, filter or Filter(), least=least)


def members(picture, side):
    return ranked(picture, side).groupby("cluster")["name"].agg(list).to_dict()


def test_opening_a_cluster_keeps_its_outside_partners_as_other_clusters():
    table = make_table(ROWS)
    assert members(show(table), "left") == {0: ["Ann", "Bob"], 1: ["Cy", "Di"]}
    opened = show(table, (DrillDown(0),))
    assert opened.total == 142
    assert members(opened, "right")[OTHER] == ["Radio"]
    assert opened.right.groups.iloc[-1][["name", "weight"]].tolist() == ["Other clusters", 2]
    (context,) = context_of(table, descend(table, Clustering(), (DrillDown(0),)))
    assert (context.name, context.total) == ("Ann, Bob → Post, Times", 182)


def test_opening_one_side_keeps_the_clusters_of_the_other():
    opened = show(make_table(ROWS), (DrillDown(0, "left"),))
    assert members(opened, "right") == {0: ["Post", "Times"], 1: ["Radio"]}
    assert list(ranked(opened, "left")["name"]) == ["Ann", "Bob"]


def test_a_filter_keeps_the_clusters_until_they_are_made_again():
    table, late = make_table(ROWS), Filter(since="2022")
    picture = show(table, filter=late)
    assert members(picture, "left") == {0: ["Bob", "Ann"]}
    assert list(picture.by_time) == [75, 55, 32]
    assert dict(zip(table.categories, picture.by_category, strict=True)) == {"ad": 2, "grant": 30}
    again = picture_of(table, descend(table, Clustering(filter=late))[-1], late)
    assert members(again, "left") == {0: ["Bob"], 1: ["Ann"]}


def test_a_mark_has_totals_partners_and_a_series():
    picture = show(make_table(ROWS))
    partners = ranked(picture, "right", ["left:Ann"])
    assert list(partners["name"]) == ["Post", "Times", "Radio"]
    assert list(partners["weight"]) == [50, 40, 2]
    assert list(bar_series(picture, "left")[0]) == [50, 40, 2]
    assert list(rows_of(picture, ["left#0", "right:Radio"])) == [6]
    assert len(rows_of(picture, ["left:Nobody"])) == 0


def test_drilling_reaches_an_entity_that_was_gathered():
    table = make_table([("City", f"paper {n}", 0.7**n, "2020", "ad") for n in range(40)])
    assert show(table).right.bars["id"].iloc[-1] == "right#0+"
    path = path_to(table, Clustering(), "right", "paper 33")
    found = show(table, path)
    assert "right:paper 33" in set(found.right.bars["id"])
    assert found.level.labels("right")[33] != OTHER
    assert path_to(table, Clustering(), "right", "nobody") == ()


def test_clusters_are_named_after_their_largest_members_and_their_course_in_time():
    rows = [
        (f"{body} of {land}", f"{land} Post", weight, str(year), "ad")
        for land, weights in (("Tyrol", (1, 2, 3, 4)), ("Styria", (1, 1, 5, 1)))
        for body in ("Bank", "Museum", "Chamber")
        for year, weight in enumerate(weights, 2020)
    ]
    table = make_table(rows)
    assert show(table).left.groups["name"][0] == "Bank of Tyrol, Museum of Tyrol and others"
    by_series = picture_of(table, descend(table, Clustering("series"))[-1])
    assert list(by_series.right.groups["name"]) == [
        "Rising: Tyrol Post",
        "Peak in 2022: Styria Post",
    ]
    assert np.allclose(by_series.left.groups["mean"][0], [1, 2, 3, 4])


def test_facing_names_deal_with_each_other():
    rows = [("Ann", "Post", 60), ("Ann", "Star", 1), *((who, "Star", 15) for who in "BCDEF")]
    table = make_table([(*row, "2020", "ad") for row in (*rows, ("Ann", "Sun", 30))])
    name = flow_results(table, Clustering(k=1)).clusters["name"][0]
    assert name == "Ann and others → Post and others"  # though Star gets the most


def owners(count):
    """Each has a team of its own, and gives less than the one before."""
    return [(f"owner {n}", f"team {n}", 2 * count - n, "2020", "ad") for n in range(count)]


@pytest.mark.parametrize(("k", "clusters"), [(None, 9), (4, 3), (1, 0)])
def test_unconnected_pairs_are_not_packed_into_clusters(k, clusters):
    found = flow_results(make_table(owners(40)), Clustering(k=k))
    *shown, rest = found.clusters.to_dict("records")
    assert [(one["left"], one["remainder"]) for one in shown] == [
        ([f"owner {n}"], False) for n in range(clusters)
    ]
    assert rest["remainder"]
    assert rest["name"] == f"The rest, in {40 - clusters} groups (not a cluster)"
    assert found.members["remainder"].sum() == 2 * (40 - clusters)
    assert found.clusters["left_weight"].sum() == found.total == 2420


def test_groups_that_barely_touch_are_not_packed_either():
    thread = [(f"owner {n}", f"team {n + 1}", 1, "2020", "ad") for n in range(39)]
    clusters = flow_results(make_table(owners(40) + thread), Clustering()).clusters
    assert list(clusters["left"].map(len)) == [1] * 9 + [31]


def test_the_rest_opens_into_the_next_groups_and_any_of_them_is_one_step_away():
    table = make_table(owners(400))
    assert flow_results(table, Clustering(), 10).clusters["name"][0] == "owner 9 → team 9"
    path = path_to(table, Clustering(), "left", "owner 399")
    assert len(path) == 1
    assert members(show(table, path), "right") == {0: ["team 399"]}
    with pytest.raises(RefusedError, match="no cluster 12"):
        flow_results(table, Clustering(), 12)


@pytest.mark.parametrize(
    ("across", "strength", "said"),
    [
        (0, 1, "Strong clusters: 100% of their flow stays inside them, against 50% if evenly"),
        (3, 0.4, "Moderate clusters: 70% of their flow"),
        (4, 0.2, "Weak clusters: 60% of their flow"),
        (5, 0, "No clusters"),
    ],
)
def test_the_strength_of_the_clusters_is_given(across, strength, said):
    weights = {"AX": 10 - across, "BY": 10 - across, "AY": across, "BX": across}
    table = make_table([(*pair, weight, "2020", "ad") for pair, weight in weights.items()])
    found = flow_results(table, Clustering())
    assert found.strength == pytest.approx(strength)
    assert found.notes[-1].startswith(said)


@pytest.mark.parametrize(("groups", "said"), [(1, "Near chance"), (4, "Strong clusters")])
def test_clusters_that_shuffled_rows_would_give_are_called_chance(groups, said):
    payers, payees = np.random.default_rng(0).integers(0, 200 // groups, (2, 400 * groups))
    rows = [
        (f"{n % groups} {payer}", f"{n % groups} {payee}", 1 + n % 7, "2020", "ad")
        for n, (payer, payee) in enumerate(zip(payers, payees, strict=True))
    ]
    assert flow_results(make_table(rows), Clustering()).notes[-1].startswith(said)


def test_time_series_clusters_are_as_strong_as_their_members_are_alike():
    courses = {"A": (1, 2, 3), "B": (2, 4, 6), "C": (3, 2, 1), "D": (9, 6, 3)}
    rows = [
        (who, "X", w, str(y), "ad") for who in courses for y, w in enumerate(courses[who], 2020)
    ]
    assert flow_results(make_table(rows), Clustering("series")).strength == pytest.approx(1)


def test_numpy_numbers_open_a_cluster():
    assert flow_results(make_table(ROWS), Clustering(k=np.int64(2)), np.int64(1)).total == 142


def test_a_note_says_when_few_rows_hold_much():
    rows = [(f"payer {n}", "Post", 1, "2020", "ad") for n in range(200)]
    assert show(make_table(rows)).notes == ()
    (note,) = show(make_table([*rows, ("State", "Radio", 200, "2020", "fee")])).notes
    assert note == "1 of 201 rows holds 50% of the total, led by State → Radio. It has kind fee."


def test_a_path_that_no_longer_exists_stops_with_a_note():
    level = descend(make_table(ROWS), Clustering(), (DrillDown(0), DrillDown(7)))[-1]
    assert level.path == (DrillDown(0),)
    assert "not there" in level.notes[-1]


@pytest.mark.parametrize("method", ["links", "series"])
def test_an_empty_table_has_no_clusters(method):
    found = flow_results(make_table([]), Clustering(method))
    assert (found.k, found.total, len(found.members)) == (0, 0, 0)


@pytest.mark.parametrize(
    ("clustering", "opened", "message"),
    [
        (Clustering(k=0), (), "from 1 to 100"),
        (Clustering(k="3"), (), "not '3'"),
        (Clustering(k=True), (), "not True"),
        (Clustering(), 1.5, 'not "1.5"'),
        (Clustering("cutoff"), (), "links or series"),
        (Clustering("magic"), (), "magic"),
        (Clustering(seed=-1), (), "seed"),
        (Clustering(), 9, "no cluster 9"),
        (Clustering(), "up:1", "left:2"),
    ],
)
def test_bad_settings_are_refused(clustering, opened, message):
    with pytest.raises(RefusedError, match=message):
        flow_results(make_table(ROWS), clustering, opened)
