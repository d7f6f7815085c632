"""Puts clusters into words, and says when a few rows hold much of the total."""

import numpy as np

from clew.core.cache import remember
from clew.features.flows.analysis.levels import OTHER, Level
from clew.features.flows.analysis.table import (
    SIDES,
    FlowTable,
    SideName,
    add_up,
    kept_times,
    passing,
)

OTHERS = " and others"
_FEW, _MUCH = 10, 0.25


def name_clusters(table: FlowTable, level: Level, side: SideName) -> dict[int, str]:
    """A cluster's leading members, after its course in time if that is what they share.

    Names go by the rows that were clustered, so that filtering the picture keeps them.
    """

    def make() -> dict[int, str]:
        end, division = table.end(side), level.sides[side]
        rows = passing(table, level.clustering.filter, level.rows)
        by_series = level.clustering.method == "series"
        if by_series:
            series = table.series(division.labels[end.entity[rows]] + 1, rows, level.k + 1)[1:]
            kept = kept_times(table, level.clustering.filter)[:-1]
        names = {OTHER: "Other clusters"}
        for cluster, leaders in _leaders(table, level, side).items():
            mark = _course(series[cluster, kept], np.array(table.times)[kept]) if by_series else ""
            named = end.names[leaders[: 1 if mark else None]]
            between = "; " if any("," in name for name in named) else ", "
            more = OTHERS if np.count_nonzero(division.labels == cluster) > len(named) else ""
            names[cluster] = (f"{mark}: " if mark else "") + between.join(named) + more
        if division.remainder is not None:
            groups = division.left_over
            names[division.remainder] = "The rest" + f", in {groups:,} groups" * (groups > 1)
        return names

    return remember((table.key, "names", level.clustering, level.path, side), make)


def _leaders(table: FlowTable, level: Level, side: SideName) -> dict[int, np.ndarray]:
    """The one or two largest of each cluster.

    Facing names are read as "A deals with B". So where clusters face each other only the flow
    inside them counts, and on the right only that from the first name on the left.
    """

    def make() -> dict[int, np.ndarray]:
        end, labels = table.end(side), level.labels(side)
        rows = passing(table, level.clustering.filter, level.rows)
        if level.facing:
            left, right = (level.labels(s)[table.end(s).entity[rows]] for s in SIDES)
            rows = rows[left == right]
        if level.facing and side == "right":
            leading = [own[0] for own in _leaders(table, level, "left").values()]
            rows = rows[np.isin(table.left.entity[rows], leading)]
        size = add_up(end.entity[rows], np.abs(table.weight[rows]), len(end))
        inside = np.flatnonzero(labels != OTHER)
        inside = inside[np.argsort(-size[inside], kind="stable")]
        found = {}
        for cluster in np.unique(labels[inside]).tolist():
            own = inside[labels[inside] == cluster]
            found[cluster] = own[: 1 if len(own) > 2 and 2 * size[own[0]] >= size[own].sum() else 2]
        return found

    return remember((table.key, "leaders", level.clustering, level.path, side), make)


def _course(series: np.ndarray, times: np.ndarray) -> str:
    size = np.abs(series)
    if len(size) < 2 or not size.any():
        return ""
    if not np.ptp(size):
        return "Steady"
    trend = np.corrcoef(np.arange(len(size)), size)[0, 1]
    if abs(trend) > 0.7:
        return "Rising" if trend > 0 else "Falling"
    return f"Peak in {times[size.argmax()]}"


def concentration(table: FlowTable, rows: np.ndarray) -> tuple[str, ...]:
    """A note if ten rows or fewer, and under 1% of all, hold a quarter of the size or more."""
    size = np.abs(table.weight[rows])
    few = min(_FEW, len(rows) // 100)
    if not few or not size.any():
        return ()
    top = np.argpartition(-size, few)[:few]
    top = top[np.argsort(-size[top], kind="stable")]
    top = top[size[top] >= size[top[0]] / 10]
    share = size[top].sum() / size.sum()
    if share < _MUCH:
        return ()
    first, holds = rows[top[0]], "holds" if len(top) == 1 else "hold"
    pair = " → ".join(end.names[end.entity[first]] for end in (table.left, table.right))
    note = f"{len(top)} of {len(rows):,} rows {holds} {share:.0%} of the total, led by {pair}."
    kinds = np.unique(table.category[rows[top]])
    if len(kinds) == 1 and (table.category[rows] != kinds[0]).any():
        which = "It has" if len(top) == 1 else "All have"
        note += f" {which} {table.category_name} {table.categories[kinds[0]]}."
    return (note,)
