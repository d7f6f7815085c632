"""Every total that Flows shows equals a plain sum of the rows behind it."""

from collections import Counter

from hypothesis import example, given
from hypothesis import strategies as st

from clew.features.flows.analysis.details import bar_series, flow_series
from clew.features.flows.analysis.levels import METHODS, OTHER, Clustering, DrillDown, descend
from clew.features.flows.analysis.picture import context_of, picture_of
from clew.features.flows.analysis.table import SIDES, Filter
from tests.support.flows import make_table

YEARS = ["2020", "2021", "2022", "2023"]
NAMES = st.sampled_from("ABCDEFGH")  # a name may be on both sides, and pay itself
ROW = st.tuples(
    NAMES,
    NAMES,
    st.sampled_from([1, 0, 2, 7, 500, -3, -7]),
    st.sampled_from([*YEARS, None]),
    st.sampled_from("abc"),
)
FILTERS = st.builds(
    Filter,
    st.sampled_from([None, "2020", "2021"]),
    st.sampled_from([None, "2021", "2022"]),
    st.sampled_from([(), ("a",), ("a", "b")]),
)
# Which cluster, on which sides, and the filter under which it is clustered again.
STEP = st.tuples(st.integers(0, 9), st.sampled_from(["both", *SIDES]), st.none() | FILTERS)


def passing(rows, filter):
    return [
        (*row, date, category)
        for *row, date, category in rows
        if (not filter.since or (date and date >= filter.since))
        and (not filter.until or (date and date <= filter.until))
        and (not filter.categories or category in filter.categories)
    ]


def total(rows):
    return sum(row[2] for row in rows)


def over_time(table, rows):
    return [total(row for row in rows if row[3] and row[3] == start[:4]) for start in table.starts]


def check_side(picture, at, side, kept):
    """Gives each name's bar."""
    table, stack = picture.table, picture.stack(side)
    bar = dict(zip(table.end(side).names, stack.bar.tolist(), strict=True))
    cluster = dict(zip(table.end(side).names, picture.level.labels(side).tolist(), strict=True))
    assert stack.groups["weight"].sum() == stack.bars["weight"].sum() == total(kept)
    for one, series in zip(stack.bars.itertuples(), bar_series(picture, side), strict=True):
        own = [row for row in kept if bar[row[at]] == one.Index]
        assert (one.weight, list(series)) == (total(own), over_time(table, own))
        assert one.count == len({row[at] for row in own})
        assert {cluster[row[at]] for row in own} == {one.cluster}
        assert one.entity < 0 or {row[at] for row in own} == {one.name}
    for group in stack.groups.itertuples():
        own = [row for row in kept if cluster[row[at]] == group.cluster]
        assert (group.weight, list(group.series)) == (total(own), over_time(table, own))
        assert group.size == sum(abs(row[2]) for row in own)
    return bar


def check_picture(picture, rows):
    table, filter = picture.table, picture.filter
    kept = passing(rows, filter)
    assert picture.total == total(kept)
    left, right = (check_side(picture, at, side, kept) for at, side in enumerate(SIDES))
    assert picture.flows["rows"].sum() == len(kept)
    for flow, series in zip(picture.flows.itertuples(), flow_series(picture), strict=True):
        own = [row for row in kept if (left[row[0]], right[row[1]]) == (flow.left, flow.right)]
        assert (flow.weight, flow.rows) == (total(own), len(own))
        assert list(series) == over_time(table, own)
        assert flow.size == sum(abs(row[2]) for row in own)
    # Each chart obeys the other's filter and not its own.
    timed = passing(rows, Filter(categories=filter.categories))
    assert list(picture.by_time) == over_time(table, timed)
    by_category = Counter()
    for row in passing(rows, Filter(filter.since, filter.until)):
        by_category[row[4]] += row[2]
    assert list(picture.by_category) == [by_category[name] for name in table.categories]


@given(
    rows=st.lists(ROW, min_size=12, max_size=40),
    clustering=st.builds(
        Clustering, st.sampled_from(METHODS), st.sampled_from([None, 1, 3]), st.just(0), FILTERS
    ),
    filter=FILTERS,
    least=st.sampled_from([0, 0.1, 0.6]),
    steps=st.lists(STEP, min_size=1, max_size=3),
)
@example([("A", "A", 0, None, "a")], Clustering(), Filter("2021"), 0.1, [(0, "left", None)])
@example(
    [(name, "H", 2, year, "a") for name in "ABC" for year in YEARS],  # constant series
    Clustering("series"),
    Filter(),
    0.6,
    [(0, "left", None), (0, "both", None)],
)
def test_weight_is_conserved_at_every_level_and_under_every_filter(
    rows, clustering, filter, least, steps
):
    table, path, totals = make_table(rows), (), []
    for step in (*steps, None):
        levels = descend(table, clustering, path)
        level = levels[-1]
        assert level.path == path
        check_picture(picture_of(table, level, filter, least=least), rows)
        totals.append(total(passing(rows, filter)))
        context = context_of(table, levels, filter)
        assert [one.total for one in context] == totals[:-1]
        assert [one.opened for one in context] == totals[1:]
        if step:
            sides = DrillDown(0, step[1]).sides
            there = sorted({c for side in sides for c in level.labels(side).tolist()} - {OTHER})
            if not there:
                break
            cluster = there[step[0] % len(there)]
            inside = {(s, n) for s in sides for n in table.end(s).names[level.labels(s) == cluster]}
            rows = [row for row in rows if inside & {("left", row[0]), ("right", row[1])}]
            path += (DrillDown(cluster, *step[1:]),)
