"""Clusters a flow table, and clusters afresh at each step of a path of drill-downs."""

from dataclasses import dataclass, replace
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
from mining.coclustering import cluster_series, cocluster, cocluster_series, modularity

OTHER = -1  # the label of the entities outside the cluster that was opened
METHODS = ("links", "series", "cutoff")
MAX_K = 100
_SLIGHT = 0.02  # of a side's size: less may be too small to draw
_DEEPEST = 24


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
class Level:
    """`rows` are all of the level above that touch the opened cluster, whatever the filter."""

    path: Path
    clustering: Clustering
    rows: np.ndarray
    left: np.ndarray  # by entity of the table: its cluster, or OTHER
    right: np.ndarray
    modularity: float  # of the rows between clustered entities, under the clustering's filter
    notes: tuple[str, ...] = ()

    @property
    def k(self) -> int:
        return int(max(self.left.max(initial=-1), self.right.max(initial=-1))) + 1

    def labels(self, side: str) -> np.ndarray:
        return self.left if side == "left" else self.right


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
        if step.cluster < 0 or not any((above.labels(s) == step.cluster).any() for s in step.sides):
            gone = "The cluster that was open is not there with these data and settings."
            return (*levels[:-1], replace(above, notes=(*above.notes, gone)))
        key = (table.key, clustering, tuple(path[:depth]))
        levels.append(remember(key, partial(_open, table, above, step)))
    return tuple(levels)


def _is_whole(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def _top(table: FlowTable, clustering: Clustering) -> Level:
    notes: tuple[str, ...] = ()
    if clustering.method == "series" and len(table.times) < 3:
        notes = ("Time series need at least three periods, so these clusters go by links.",)
        clustering = replace(clustering, method="links")
    rows = np.arange(len(table), dtype=np.int32)
    inside = {side: np.ones(len(table.end(side)), dtype=bool) for side in SIDES}
    labels = _cluster_both(table, clustering, rows, inside)
    return _level(table, (), clustering, rows, labels, notes)


def _open(table: FlowTable, above: Level, step: DrillDown) -> Level:
    clustering = replace(above.clustering, filter=step.filter or above.clustering.filter)
    inside = {side: above.labels(side) == step.cluster for side in step.sides}
    touched = [inside[side][table.end(side).entity[above.rows]] for side in step.sides]
    rows = above.rows[np.logical_or.reduce(touched)]
    if step.side == "both":
        labels = _cluster_both(table, clustering, rows, inside)
    else:
        labels = _cluster_one(table, clustering, rows, above, step.side, inside[step.side])
    notes: tuple[str, ...] = ()
    if all(len(np.unique(labels[side][inside[side]])) < 2 for side in step.sides):
        split = [_split_by_size(table, rows, side, labels[side]) for side in step.sides]
        how = "it is split into its larger and smaller members" if any(split) else "it stays whole"
        notes = (f"Nothing divides this cluster further, so {how}.",)
    return _level(table, (*above.path, step), clustering, rows, labels, notes)


def _level(
    table: FlowTable,
    path: Path,
    clustering: Clustering,
    rows: np.ndarray,
    labels: dict[SideName, np.ndarray],
    notes: tuple[str, ...],
) -> Level:
    left, right = labels["left"], labels["right"]
    used = passing(table, clustering.filter, rows)
    lefts, rights = left[table.left.entity[used]], right[table.right.entity[used]]
    k = int(max(left.max(initial=0), right.max(initial=0))) + 2
    cells = add_up((lefts + 1) * k + rights + 1, np.abs(table.weight[used]), k * k)
    score = modularity(cells.reshape(k, k)[1:, 1:], np.arange(k - 1), np.arange(k - 1))
    return Level(path, clustering, rows, left, right, score, notes)


def _cluster_both(
    table: FlowTable, clustering: Clustering, rows: np.ndarray, inside: dict[SideName, np.ndarray]
) -> dict[SideName, np.ndarray]:
    labels = {side: np.where(inside[side], 0, OTHER) for side in SIDES}
    used = _weighty(table, clustering, rows)
    between = used
    for side in SIDES:
        between = between[inside[side][table.end(side).entity[between]]]
    if clustering.method == "cutoff" or not len(between):
        return labels
    matrix, active = _matrix(table, between)
    if clustering.method == "series":
        series = (_series(table, clustering, used, side, active[side]) for side in SIDES)
        found = cocluster_series(matrix, *series, k=clustering.k)
    else:
        found = cocluster(matrix, k=clustering.k, seed=clustering.seed)
    for side, own in zip(SIDES, (found.row_labels, found.col_labels), strict=True):
        labels[side][inside[side]] = _spare(table, clustering, rows, side, found.k)[inside[side]]
        labels[side][active[side]] = own
    return labels


def _cluster_one(
    table: FlowTable,
    clustering: Clustering,
    rows: np.ndarray,
    above: Level,
    side: SideName,
    inside: np.ndarray,
) -> dict[SideName, np.ndarray]:
    """The other side keeps its clusters, and the new ones are ordered to face their partners."""
    other = opposite(side)
    linked = np.bincount(table.end(other).entity[rows], minlength=len(table.end(other))) > 0
    labels = {side: np.where(inside, 0, OTHER), other: np.where(linked, above.labels(other), OTHER)}
    used = _weighty(table, clustering, rows)
    if clustering.method == "cutoff" or not len(used):
        return labels
    matrix, active = _matrix(table, used)
    if clustering.method == "series":
        own = cluster_series(_series(table, clustering, used, side, active[side]), k=clustering.k)
    else:
        found = cocluster(matrix, k=clustering.k, seed=clustering.seed)
        own = found.row_labels if side == "left" else found.col_labels
    own = np.unique(own, return_inverse=True)[1]
    k, size = int(own.max()) + 1, np.abs(table.weight[used])
    labels[side][active[side]] = own
    cluster = labels[side][table.end(side).entity[used]]
    facing = labels[other][table.end(other).entity[used]]
    facing = np.where(facing == OTHER, above.k, facing)
    centres = add_up(cluster, size * facing, k) / add_up(cluster, size, k)
    labels[side][inside] = _spare(table, clustering, rows, side, k)[inside]
    labels[side][active[side]] = np.argsort(np.argsort(centres, kind="stable"))[own]
    return labels


def _spare(
    table: FlowTable, clustering: Clustering, rows: np.ndarray, side: SideName, k: int
) -> np.ndarray:
    """By entity: its label if nothing places it in one of `k` clusters.

    That is a new one, unless it weighs nothing under any filter or no more were asked for.
    """
    end = table.end(side)
    size = add_up(end.entity[rows], np.abs(table.weight[rows]), len(end))
    return k - ((size == 0) | (k == clustering.k))


def _split_by_size(table: FlowTable, rows: np.ndarray, side: SideName, labels: np.ndarray) -> bool:
    """Moves slight entities to a second cluster, so that drilling down can reach them."""
    size = add_up(table.end(side).entity[rows], np.abs(table.weight[rows]), len(labels))
    inside = np.flatnonzero(labels != OTHER)
    inside = inside[np.argsort(-size[inside], kind="stable")]
    large = int((size[inside] >= _SLIGHT * size[inside].sum()).sum()) or len(inside) // 2
    labels[inside] = np.arange(len(inside)) >= large
    return large < len(inside)


def _weighty(table: FlowTable, clustering: Clustering, rows: np.ndarray) -> np.ndarray:
    rows = passing(table, clustering.filter, rows)
    return rows[table.weight[rows] != 0]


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
        cluster = int(level.labels(side)[entity[0]])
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
