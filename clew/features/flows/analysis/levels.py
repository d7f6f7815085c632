"""Clusters a flow table, and clusters afresh at each step of a path of drill-downs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

import numpy as np
from scipy import sparse

from clew.core.cache import remember
from clew.features.flows.analysis.table import (
    EVERYTHING,
    SIDES,
    Filter,
    FlowTable,
    SideName,
    add_up,
    kept_times,
    opposite,
    passing,
)
from graph.model.errors import RefusedError
from mining.coclustering import (
    MAX_AUTOMATIC_K,
    Coclustering,
    cluster_series,
    cocluster,
    cocluster_series,
    connect,
    find_groups,
    modularity,
)

OTHER = -1  # the label of the entities outside the cluster that was opened
METHODS = ("links", "series", "cutoff")
MAX_K = 100
_SLIGHT = 0.02  # of a side's size: less may be too small to draw
_DEEPEST = 24
_COVERED = 0.97  # of the size: the groups after those that hold this much go to the remainder
_WHOLE = 0.9  # of a cluster's size is connected, or else it is groups packed together
_SHUFFLED = range(100, 200_001)  # rows. Fewer prove nothing, and more take long to cluster twice
_LUCK = 1.15  # times a shuffle's modularity, which itself varies by about 5%


@dataclass(frozen=True)
class Clustering:
    """`method` is by who is linked, by like time series, or the paper's Cut-Off: no clusters.

    `filter` is the one that was set when clustering was last asked for. What is drawn has a
    filter of its own, so that changing it moves no entity to another cluster.
    """

    method: str = "links"
    k: int | None = None
    seed: int = 0
    filter: Filter = EVERYTHING


@dataclass(frozen=True)
class DrillDown:
    """Opens a cluster. With a `filter`, its inside is clustered under that one from here down."""

    cluster: int
    side: Literal["both", "left", "right"] = "both"
    filter: Filter | None = None

    @property
    def sides(self) -> tuple[SideName, ...]:
        return SIDES if self.side == "both" else (self.side,)


Path = tuple[DrillDown, ...]


@dataclass(frozen=True, eq=False)
class Division:
    """One side of a level. Its *remainder* is no cluster: it holds whoever is in none of them.

    The groups in a remainder are numbered on from it, so that a step can open one directly.
    """

    labels: np.ndarray  # by entity of the table: its cluster, the remainder's number, or OTHER
    remainder: int | None = None  # which comes after every cluster
    groups: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=int))  # or empty

    def members(self, number: int) -> np.ndarray:
        grouped = len(self.groups) and self.remainder is not None and number > self.remainder
        return (self.groups if grouped else self.labels) == number

    @property
    def finest(self) -> np.ndarray:
        """By entity: its group in the remainder, or else its label."""
        return self.groups if len(self.groups) else self.labels

    @property
    def left_over(self) -> int:
        """How many groups the remainder holds."""
        if self.remainder is None:
            return 0
        return len(np.unique(self.groups[self.groups > self.remainder]))


@dataclass(frozen=True, eq=False)
class Level:
    """`rows` are all of the level above that touch the opened cluster, whatever the filter."""

    path: Path
    clustering: Clustering
    rows: np.ndarray
    sides: Mapping[str, Division]
    modularity: float  # of the rows between clustered entities, under the clustering's filter
    notes: tuple[str, ...] = ()

    @property
    def k(self) -> int:
        """The clusters and any remainder."""
        return max(int(self.labels(side).max(initial=-1)) for side in SIDES) + 1

    @property
    def facing(self) -> bool:
        """Whether the clusters with one number on either side are one group."""
        return self.clustering.method == "links" and (not self.path or self.path[-1].side == "both")

    def labels(self, side: str) -> np.ndarray:
        return self.sides[side].labels


def descend(table: FlowTable, clustering: Clustering, path: Path = ()) -> tuple[Level, ...]:
    """The top level, and one for each step. It stops at a step whose cluster does not exist."""
    if clustering.method not in METHODS:
        raise RefusedError(f'The method is links, series or cutoff, not "{clustering.method}".')
    k = clustering.k
    if k is not None and not (_is_whole(k) and 1 <= k <= MAX_K):
        raise RefusedError(
            f"The number of clusters must be a whole number from 1 to {MAX_K}, not {k!r}."
        )
    if not (_is_whole(clustering.seed) and clustering.seed >= 0):
        raise RefusedError(f"The seed must be a whole number from 0, not {clustering.seed!r}.")
    levels = [remember((table.key, clustering, ()), partial(_top, table, clustering))]
    for depth, step in enumerate(path, 1):
        above = levels[-1]
        if step.cluster < 0 or not any(
            above.sides[s].members(step.cluster).any() for s in step.sides
        ):
            gone = "The cluster that was open is not there with these data and settings."
            return (*levels[:-1], replace(above, notes=(*above.notes, gone)))
        key = (table.key, clustering, tuple(path[:depth]))
        levels.append(remember(key, partial(_open, table, above, step)))
    return tuple(levels)


def is_chance(table: FlowTable, level: Level) -> bool:
    """Whether the level's rows cluster about as well once their partners are shuffled.

    Only rows of like size swap partners, so every name keeps its rows and roughly its total.
    """

    def score(table: FlowTable, sides: Mapping[str, Division], rows: np.ndarray) -> float:
        """With the remainder's groups apart, since how much is left over is itself luck."""
        matrix, active = _matrix(table, rows)
        return modularity(matrix, *(sides[side].finest[active[side]] for side in SIDES))

    def make() -> bool:
        inside = {side: level.labels(side) != OTHER for side in SIDES}
        rows = _between(table, _weighty(table, level.clustering, level.rows), inside)
        if len(rows) not in _SHUFFLED:
            return False
        size = np.floor(np.log2(np.abs(table.weight[rows])))
        luck = np.random.default_rng(level.clustering.seed).random(len(rows))
        entity = table.right.entity.copy()
        entity[rows[np.argsort(size, kind="stable")]] = entity[rows[np.lexsort((luck, size))]]
        mixed = replace(table, right=replace(table.right, entity=entity))
        sides = _cluster_both(mixed, level.clustering, rows, inside)
        return score(table, level.sides, rows) <= _LUCK * score(mixed, sides, rows)

    return remember((table.key, "chance", level.clustering, level.path), make)


def _is_whole(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def _top(table: FlowTable, clustering: Clustering) -> Level:
    notes: tuple[str, ...] = ()
    if clustering.method == "series" and len(table.times) < 3:
        notes = ("Time series need at least three periods, so these clusters go by links.",)
        clustering = replace(clustering, method="links")
    rows = np.arange(len(table), dtype=np.int32)
    inside = {side: np.ones(len(table.end(side)), dtype=bool) for side in SIDES}
    return _level(
        table, (), clustering, rows, _cluster_both(table, clustering, rows, inside), notes
    )


def _open(table: FlowTable, above: Level, step: DrillDown) -> Level:
    clustering = replace(above.clustering, filter=step.filter or above.clustering.filter)
    inside = {side: above.sides[side].members(step.cluster) for side in step.sides}
    touched = [inside[side][table.end(side).entity[above.rows]] for side in step.sides]
    rows = above.rows[np.logical_or.reduce(touched)]
    if step.side == "both":
        sides = _cluster_both(table, clustering, rows, inside)
    else:
        sides = _cluster_one(table, clustering, rows, above, step.side, inside[step.side])
    notes: tuple[str, ...] = ()
    if all(len(np.unique(sides[side].labels[inside[side]])) < 2 for side in step.sides):
        sides |= {side: _split_by_size(table, rows, side, sides[side]) for side in step.sides}
        split = any(sides[side].remainder for side in step.sides)
        how = "its smaller members are set apart" if split else "it stays whole"
        notes = (f"Nothing divides this cluster further, so {how}.",)
    return _level(table, (*above.path, step), clustering, rows, sides, notes)


def _level(
    table: FlowTable,
    path: Path,
    clustering: Clustering,
    rows: np.ndarray,
    sides: Mapping[str, Division],
    notes: tuple[str, ...],
) -> Level:
    left, right = (sides[side].labels for side in SIDES)
    used = passing(table, clustering.filter, rows)
    lefts, rights = left[table.left.entity[used]], right[table.right.entity[used]]
    k = int(max(left.max(initial=0), right.max(initial=0))) + 2
    cells = add_up((lefts + 1) * k + rights + 1, np.abs(table.weight[used]), k * k)
    score = modularity(cells.reshape(k, k)[1:, 1:], np.arange(k - 1), np.arange(k - 1))
    return Level(path, clustering, rows, sides, score, notes)


def _cluster_both(
    table: FlowTable, clustering: Clustering, rows: np.ndarray, inside: dict[SideName, np.ndarray]
) -> dict[str, Division]:
    used = _weighty(table, clustering, rows)
    between = _between(table, used, inside)
    if clustering.method == "cutoff" or not len(between):
        return {side: Division(np.where(inside[side], 0, OTHER)) for side in SIDES}
    matrix, active = _matrix(table, between)
    if clustering.method == "series":
        series = (_series(table, clustering, used, side, active[side]) for side in SIDES)
        found = cocluster_series(matrix, *series, k=clustering.k)
        shown = found.k
    else:
        found, shown = _by_links(matrix, clustering)
    unplaced = {side: _unplaced(table, rows, side, inside[side], active[side]) for side in SIDES}
    shown -= shown == clustering.k and any(one.any() for one in unplaced.values())
    return {
        side: _divide(inside[side], active[side], own, unplaced[side], shown)
        for side, own in zip(SIDES, (found.row_labels, found.col_labels), strict=True)
    }


def _cluster_one(
    table: FlowTable,
    clustering: Clustering,
    rows: np.ndarray,
    above: Level,
    side: SideName,
    inside: np.ndarray,
) -> dict[str, Division]:
    """The other side keeps its clusters, and the new ones are ordered to face their partners."""
    other = opposite(side)
    linked = np.bincount(table.end(other).entity[rows], minlength=len(table.end(other))) > 0
    kept = Division(np.where(linked, above.labels(other), OTHER), above.sides[other].remainder)
    used = _weighty(table, clustering, rows)
    if clustering.method == "cutoff" or not len(used):
        return {side: Division(np.where(inside, 0, OTHER)), other: kept}
    matrix, active = _matrix(table, used)
    if clustering.method == "series":
        own = cluster_series(_series(table, clustering, used, side, active[side]), k=clustering.k)
        shown = int(own.max()) + 1
    else:
        found, shown = _by_links(matrix, clustering)
        own = found.row_labels if side == "left" else found.col_labels
    unplaced = _unplaced(table, rows, side, inside, active[side])
    shown -= shown == clustering.k and bool(unplaced.any())
    k, size = int(own.max()) + 1, np.abs(table.weight[used])
    cluster = own[np.searchsorted(active[side], table.end(side).entity[used])]
    facing = kept.labels[table.end(other).entity[used]]
    facing = np.where(facing == OTHER, above.k, facing)
    centres = add_up(cluster, size * facing, k) / add_up(cluster, size, k)
    place = np.r_[np.argsort(np.argsort(centres[:shown], kind="stable")), shown:k]
    return {side: _divide(inside, active[side], place[own], unplaced, shown), other: kept}


def _by_links(matrix: sparse.csr_array, clustering: Clustering) -> tuple[Coclustering, int]:
    """Groups, heaviest first, and how many are shown as clusters. Two or more are left, or none.

    A `k` that is given divides everything into that many, unless that packs unconnected groups.
    """
    sent = matrix.sum(axis=1)
    if clustering.k:
        found = cocluster(matrix, k=clustering.k, seed=clustering.seed)
        parts = connect(matrix, found.row_labels, found.col_labels).row_labels
        largest = np.zeros(found.k)
        np.maximum.at(largest, found.row_labels, np.bincount(parts, sent)[parts])
        if (largest >= _WHOLE * np.bincount(found.row_labels, sent)).all():
            return found, found.k
    found = find_groups(matrix, seed=clustering.seed)
    most = clustering.k or MAX_AUTOMATIC_K
    covered = np.cumsum(np.bincount(found.row_labels, sent)) / sent.sum()
    wanted = clustering.k or int(np.searchsorted(covered, _COVERED)) + 1
    return found, found.k if found.k <= min(wanted + 1, most) else min(wanted, most - 1)


def _unplaced(
    table: FlowTable, rows: np.ndarray, side: SideName, inside: np.ndarray, active: np.ndarray
) -> np.ndarray:
    """By entity: whether it has weight under some filter, but no link to cluster by."""
    end = table.end(side)
    found = inside & (add_up(end.entity[rows], np.abs(table.weight[rows]), len(end)) > 0)
    found[active] = False
    return found


def _divide(
    inside: np.ndarray, active: np.ndarray, own: np.ndarray, unplaced: np.ndarray, shown: int
) -> Division:
    """`own` labels the `active` entities. Those that weigh nothing are listed last."""
    has_remainder = bool(unplaced.any() or (own >= shown).any())
    groups = np.where(inside, shown if has_remainder else shown - 1, OTHER)
    groups[active] = own + (own >= shown)
    return Division(np.minimum(groups, shown), shown, groups) if has_remainder else Division(groups)


def _split_by_size(table: FlowTable, rows: np.ndarray, side: SideName, whole: Division) -> Division:
    """Moves slight entities to a remainder, so that drilling down can reach them."""
    labels = whole.labels.copy()
    size = add_up(table.end(side).entity[rows], np.abs(table.weight[rows]), len(labels))
    inside = np.flatnonzero(labels != OTHER)
    inside = inside[np.argsort(-size[inside], kind="stable")]
    large = int((size[inside] >= _SLIGHT * size[inside].sum()).sum()) or len(inside) // 2
    if not 0 < large < len(inside):
        return whole
    labels[inside] = np.arange(len(inside)) >= large
    return Division(labels, remainder=1)


def _weighty(table: FlowTable, clustering: Clustering, rows: np.ndarray) -> np.ndarray:
    rows = passing(table, clustering.filter, rows)
    return rows[table.weight[rows] != 0]


def _between(table: FlowTable, rows: np.ndarray, inside: dict[SideName, np.ndarray]) -> np.ndarray:
    for side in SIDES:
        rows = rows[inside[side][table.end(side).entity[rows]]]
    return rows


def _matrix(
    table: FlowTable, rows: np.ndarray
) -> tuple[sparse.csr_array, dict[SideName, np.ndarray]]:
    """The rows' sizes between the entities that they touch, and which those are."""
    active, places = {}, []
    for side in SIDES:
        entity = table.end(side).entity[rows]
        held = np.bincount(entity) > 0
        active[side] = np.flatnonzero(held)
        places.append((np.cumsum(held) - 1)[entity])
    return sparse.csr_array((np.abs(table.weight[rows]), tuple(places))), active


def _series(
    table: FlowTable, clustering: Clustering, rows: np.ndarray, side: SideName, active: np.ndarray
) -> np.ndarray:
    """Only the bins in the filter: zeros around them would make all series look alike."""
    end = table.end(side)
    series = table.series(end.entity[rows], rows, len(end))
    return series[active][:, kept_times(table, clustering.filter)[:-1]]


def path_to(
    table: FlowTable,
    clustering: Clustering,
    side: SideName,
    id: str,
    filter: Filter = EVERYTHING,
    *,
    least: float = 12 / 500,
) -> Path:
    """Opens the entity's cluster, and goes on until it has the share `least`, enough for a label.

    Every level on the way holds all of its rows. The path is empty if it has none.
    """
    end = table.end(side)
    entity = np.flatnonzero(end.ids == id)
    level = descend(table, clustering)[-1]
    while len(entity) and clustering.method != "cutoff" and len(level.path) < _DEEPEST:
        rows = passing(table, filter, level.rows)
        size = add_up(end.entity[rows], np.abs(table.weight[rows]), len(end))
        if not size[entity[0]] or (level.path and size[entity[0]] >= least * size.sum()):
            break
        cluster = int(level.sides[side].finest[entity[0]])
        one_sided = clustering.method == "series"  # facing clusters may share little weight
        for step in (DrillDown(cluster), DrillDown(cluster, side))[one_sided:]:
            below = descend(table, clustering, (*level.path, step))[-1]
            if _around(below, side, entity[0]) < _around(level, side, entity[0]):
                break
        else:
            break
        level = below
    return level.path


def _around(level: Level, side: SideName, entity: int) -> tuple[int, int]:
    """The level's rows and the members of the entity's cluster. A useful step leaves fewer."""
    labels = level.labels(side)
    return len(level.rows), int((labels == labels[entity]).sum())
