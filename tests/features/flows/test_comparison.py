"""Two periods compared: changes, partners that moved, and renamings."""

import numpy as np
import pandas as pd
import pytest

from clew.features.flows.analysis.comparison import compare_periods, default_periods
from clew.features.flows.analysis.table import SIDES
from graph.model.errors import RefusedError
from tests.support.flows import make_table

OLD, NEW = "Ministry of Science and Research", "Ministry of Science, Research and Trade"


def compare(*links, earlier=(0, 0), later=(2, 2), documents=None):
    rows = pd.DataFrame(links, columns=["left", "right", "bin", "weight"])
    if documents:
        rows["document"] = list(documents)
    names = {}
    for side in SIDES:
        rows[side], found = pd.factorize(rows[side])
        names[side] = found.to_numpy()
    result = compare_periods(rows, names, earlier, later)
    left = result.entities["left"]
    return result, left.set_axis(names["left"][left["left"]])


def pays(who, bin, papers=("Post", "Times", "Star")):
    return [(who, paper, bin, 10.0) for paper in papers]


def test_what_appeared_vanished_and_moved():
    result, left = compare(
        *[("Ann", "Post", 0, 30), ("Ann", "Post", 2, 10), ("Ann", "Star", 2, 30)],
        *[("Bob", "Post", 0, 5), ("Cy", "Star", 2, 70), ("Di", "Post", 1, 9)],
        ("Di", "Post", -1, 9),
    )
    assert list(left["status"].items()) == [
        ("Cy", "appeared"),
        ("Ann", "grew"),
        ("Bob", "vanished"),
    ]
    assert left["moved"].dropna().to_dict() == {"Ann": 0.75}
    assert list(result.flows["change"]) == [70, 30, -20, -5]
    assert result.notes == (
        "Rows with no date are in neither period: 1.",
        "Rows outside both periods: 1, with a total of 9.",
    )


def test_a_likely_renaming_changes_no_figure():
    result, left = compare(*pays(OLD, 0), *pays(NEW, 2))
    assert result.renamings[["old", "new", "shared"]].to_numpy().tolist() == [[0, 1, 3]]
    assert left["status"].to_dict() == {OLD: "vanished", NEW: "appeared"}
    assert sorted(result.flows["change"]) == [-10] * 3 + [10] * 3


def test_a_passing_misspelling_does_not_hide_a_renaming():
    misspelt = NEW.replace("Research", "Reseach")
    result, _ = compare(*pays(OLD, 0), *pays(misspelt, 1), *pays(NEW, 2), earlier=(0, 1))
    assert sorted(result.renamings[["old", "new"]].to_numpy().tolist()) == [[0, 2], [1, 2]]


def test_a_renaming_within_a_period_is_found():
    result, _ = compare(*pays(OLD, 0), *pays(OLD, 2), *pays(NEW, 3), later=(2, 3))
    assert result.renamings[["before", "after"]].to_numpy().tolist() == [[30, 60]]


@pytest.mark.parametrize(
    ("old", "new", "renamed"),
    [
        ("I", "II", 0),
        ("I, L.P.", "II, L.P.", 0),
        ("XIV Feeder", "XV Feeder", 0),
        ("", "II", 0),
        ("One", "Two", 0),
        ("A", "B", 0),
        ("II", "2 Limited", 1),
        ("", "e.V.", 1),
    ],
)
def test_fund_one_is_not_fund_two(old, new, renamed):
    old, new = (f"Harbour Growth Capital Partners Fund {end}".strip() for end in (old, new))
    assert len(compare(*pays(old, 0), *pays(new, 2))[0].renamings) == renamed


@pytest.mark.parametrize(("years", "halves"), [(5, ((0, 1), (2, 4))), (2, ((0, 0), (1, 1)))])
def test_the_first_periods_leave_no_time_out(years, halves):
    table = make_table([("Ann", "Post", 1, str(2016 + n), "ad") for n in range(years)])
    assert default_periods(table) == halves


@pytest.mark.parametrize(
    "links",
    [
        [*pays(OLD, 0), *pays(NEW, 3, ["Sun", "Mail"])],
        [*pays(OLD, 0), *pays("Tourist Board", 3)],
        [*pays("Regional Savings Bank account 1", 0), *pays("Regional Savings Bank account 2", 3)],
        [row for n in range(3) for row in (*pays(OLD, n), *pays(NEW, n + 1))],
    ],
    ids=["other partners", "unlike names", "numbered", "side by side"],
)
def test_these_are_no_renamings(links):
    assert compare(*links, later=(3, 3))[0].renamings.empty


@pytest.mark.parametrize(
    ("documents", "renamed"),
    [("abcdefghijk", 1), ("aaaaabbbbbc", 0), ("abcdeeghijk", 0)],
    ids=["a row each", "one document each", "a document in common"],
)
def test_partners_count_once_a_document_and_names_must_not_share_one(documents, renamed):
    links = [*pays("Strain tensor", 1, "VWXYZ"), *pays("Stress tensor", 1, "V")]
    links += [*pays("Stress tensor", 2, "WXYZ"), ("Other", "U", 0, 1)]
    assert len(compare(*links, earlier=(0, 1), documents=documents)[0].renamings) == renamed


@pytest.mark.parametrize("seed", range(5))
def test_every_table_adds_up_to_the_periods(seed):
    random = np.random.default_rng(seed)
    links = [(f"l{a}", f"r{b}", c % 4 - 1, d - 3) for a, b, c, d in random.integers(0, 20, (80, 4))]
    links += [*pays(OLD, 0), *pays(NEW, 2)]
    result, _ = compare(*links)
    assert len(result.renamings) == 1
    totals = [sum(link[3] for link in links if link[2] == bin) for bin in (0, 2)]
    for table in (result.flows, *result.entities.values()):
        assert list(table[["before", "after"]].sum()) == totals == [result.before, result.after]


def test_empty_periods_are_compared_and_overlapping_ones_refused():
    assert compare(*pays(OLD, 5))[0].flows.empty
    with pytest.raises(RefusedError, match="must end before"):
        compare(*pays(OLD, 0), earlier=(0, 2))


def test_a_refund_does_not_make_a_payer_vanish():
    _, left = compare(("Ann", "Post", 0, 5), ("Ann", "Post", 2, 5), ("Ann", "Post", 2, -5))
    assert left.loc["Ann", ["status", "after"]].tolist() == ["shrank", 0]


def test_a_record_with_several_pairs_counts_once_in_each_total():
    rows = pd.DataFrame(
        {"left": 0, "right": [0, 1, 0, 1, 0], "bin": [0, 0, 1, 1, 1], "record": [0, 0, 1, 1, 2]}
    )
    names = {"left": np.array(["Ann"]), "right": np.array(["Bo", "Cy"])}
    found = compare_periods(rows.assign(weight=1.0), names, (0, 0), (1, 1))
    assert (found.before, found.after) == (1, 2)
    assert found.entities["left"][["before", "after"]].to_numpy().tolist() == [[1, 2]]
    assert found.entities["right"][["before", "after"]].to_numpy().tolist() == [[1, 2], [1, 1]]
