"""What one level shows under a filter: groups, their bars, and the flows between the bars.

A mark's id is `SIDE:ENTITY` for an entity, `SIDE#CLUSTER` for a group and `SIDE#CLUSTER+` for
the small entities gathered in it. `weight` is a net total, in which a record counts once. `size`,
by which marks are drawn, is the sum over pairs without signs, so bars add up to their group.
"""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pandas as pd

from clew.features.flows.analysis.levels import OTHER, Level
from clew.features.flows.analysis.names import concentration, name_clusters
from clew.features.flows.analysis.table import (
    EVERYTHING,
    Filter,
    FlowTable,
    SideName,
    add_up,
    passing,
)
from mining.coclustering import series_band
from mining.grouping import group_entries, membership

_SHARED = {"shared": True}


@dataclass(frozen=True, eq=False)
class Stack:
    """One side, from the top down. Entities and clusters with no row under the filter are absent.

    groups: id, cluster (`OTHER` comes last), name, weight, size, count (of entities), divisible
        (whether it has several entities to cluster afresh), and by bin of time: series (the
        total), mean, low, high (of an entity, with the 95% interval)
    bars: id, cluster, entity (-1 if gathered), name, weight, size, count
    """

    groups: pd.DataFrame
    bars: pd.DataFrame
    bar: np.ndarray  # by entity of the table: its row of `bars`, or -1
    weight: np.ndarray  # by entity


@dataclass(frozen=True, eq=False)
class Picture:
    """`flows` has left and right (rows of the stacks' `bars`), weight, size and rows (a count)."""

    table: FlowTable = field(metadata=_SHARED)
    level: Level = field(metadata=_SHARED)
    filter: Filter
    rows: np.ndarray  # of the table: the level's, that pass the filter
    flow: np.ndarray  # for each of `rows`: its row of `flows`
    left: Stack
    right: Stack
    flows: pd.DataFrame
    total: float
    by_time: np.ndarray  # the level's weight by bin, under the filter on category alone
    by_category: np.ndarray  # and by category, under the filter on time alone
    notes: tuple[str, ...]

    def stack(self, side: str) -> Stack:
        return self.left if side == "left" else self.right


@dataclass(frozen=True)
class Context:
    """A level above the one shown. Its `total` is what was `opened` and the rest."""

    depth: int  # the length of the path that leads back to it
    name: str  # of the cluster that was opened
    side: str  # "both", "left" or "right"
    total: float
    opened: float


def picture_of(
    table: FlowTable, level: Level, filter: Filter = EVERYTHING, *, least: float = 2 / 500
) -> Picture:
    """Entities under the share `least` of the size are gathered: h / H in the paper's equation 1.

    A group's largest entity is never gathered unless it is under a tenth of that, nor is one
    that would be alone there.
    """
    rows = passing(table, filter, level.rows)
    weight = table.weight[rows]
    left, right = (_stack(table, level, side, rows, least) for side in ("left", "right"))
    lefts, rights = left.bar[table.left.entity[rows]], right.bar[table.right.entity[rows]]
    each = [np.arange(len(stack.bars)) for stack in (left, right)]
    grouped = group_entries(
        lefts, rights, *(membership(bars, bars, items=len(bars), groups=len(bars)) for bars in each)
    )
    flows = {
        "left": grouped.rows,
        "right": grouped.cols,
        "weight": grouped.totals(table.once(rows, grouped.pair)),
        "size": grouped.totals(np.abs(weight)),
        "rows": grouped.totals(),
    }
    timed = passing(table, Filter(categories=filter.categories), level.rows)
    sorted_ = passing(table, Filter(filter.since, filter.until), level.rows)
    return Picture(
        table=table,
        level=level,
        filter=filter,
        rows=rows,
        flow=grouped.pair,
        left=left,
        right=right,
        flows=pd.DataFrame(flows),
        total=table.total(rows),
        by_time=table.totals(table.time[timed], timed, len(table.times)),
        by_category=table.totals(table.category[sorted_], sorted_, len(table.categories)),
        notes=(*table.notes, *level.notes, *concentration(table, rows)),
    )


def context_of(
    table: FlowTable, levels: tuple[Level, ...], filter: Filter = EVERYTHING
) -> list[Context]:
    """The way back from the last of `levels`, outermost first."""
    totals = [table.total(passing(table, filter, level.rows)) for level in levels]
    found = []
    for depth, (above, below) in enumerate(pairwise(levels)):
        step = below.path[-1]
        names = (name_clusters(table, above, side).get(step.cluster) for side in step.sides)
        name = " → ".join(name for name in names if name) or "one of the smaller groups"
        if all(step.cluster == above.sides[side].remainder for side in step.sides):
            name = "the rest"
        found.append(Context(depth, name, step.side, totals[depth], totals[depth + 1]))
    return found


def _stack(table: FlowTable, level: Level, side: SideName, rows: np.ndarray, least: float) -> Stack:
    end, labels = table.end(side), level.labels(side)
    entity, weights = end.entity[rows], table.weight[rows]
    weight, size = table.totals(entity, rows, len(end)), add_up(entity, np.abs(weights), len(end))
    present = np.flatnonzero(np.bincount(entity, minlength=len(end)))
    present = present[np.argsort(-size[present], kind="stable")]
    series = table.series(entity, rows, len(end))
    place = labels[entity] - OTHER  # of each row's group
    group_weight = table.totals(place, rows, level.k - OTHER)
    group_series = table.series(place, rows, level.k - OTHER)
    names = name_clusters(table, level, side)
    floor = least * size.sum()
    bar = np.full(len(end), -1, dtype=np.int32)
    groups = []
    bars: list[tuple[object, ...]] = []
    for cluster in sorted(np.unique(labels[present]).tolist(), key=lambda c: (c == OTHER, c)):
        inside = present[labels[present] == cluster]
        id = f"{side}#{cluster}"
        shown = int(((size[inside] >= floor) & (size[inside] > 0)).sum())
        shown = max(shown, int(size[inside[0]] > floor / 10))
        shown += len(inside) == shown + 1
        bar[inside] = len(bars) + np.minimum(np.arange(len(inside)), shown)
        for one in inside[:shown].tolist():
            own = (one, end.names[one], size[one], 1)
            bars.append((f"{side}:{end.ids[one]}", cluster, *own))
        if len(small := inside[shown:]):
            name = f"{len(small):,} smaller"
            bars.append((f"{id}+", cluster, -1, name, size[small].sum(), len(small)))
        divisible = cluster != OTHER and np.count_nonzero(labels == cluster) > 1
        sums = (group_weight[cluster - OTHER], size[inside].sum(), len(inside))
        band = series_band(series[inside])
        over_time = (group_series[cluster - OTHER], band.mean, band.low, band.high)
        groups.append((id, cluster, names[cluster], *sums, divisible, *over_time))
    totals, over = ["weight", "size", "count"], ["series", "mean", "low", "high"]
    return Stack(
        pd.DataFrame(groups, columns=["id", "cluster", "name", *totals, "divisible", *over]),
        pd.DataFrame(bars, columns=["id", "cluster", "entity", "name", "size", "count"]).assign(
            weight=table.totals(bar[entity], rows, len(bars))
        ),
        bar,
        weight,
    )
