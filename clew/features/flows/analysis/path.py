"""Finds the path that drills down to an entity."""

import numpy as np

from clew.features.flows.analysis.levels import Clustering, Level, Path, Step, descend
from clew.features.flows.analysis.table import (
    EVERYTHING,
    Filter,
    FlowTable,
    SideName,
    add_up,
    passing,
)

_DEEPEST = 24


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
        for step in (Step(cluster), Step(cluster, side))[one_sided:]:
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
