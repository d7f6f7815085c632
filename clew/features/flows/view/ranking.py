"""The ranked lists: a side's entities, and the partners of the other side's marks."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from clew.features.flows.analysis.picture import Picture
from clew.features.flows.analysis.table import FlowTable, add_up, opposite
from graph.model.types.folding import fold

MOST_LISTED = 5_000
_MOST_MATCHES = 200


class Partners(NamedTuple):
    entities: np.ndarray  # of the other side, largest first
    weights: np.ndarray
    total: int  # how many there are, listed or not


def numbers(values: Any) -> list[Any]:
    """For JSON, without the long tails that sums of decimals leave."""
    values = np.asarray(values, dtype=float)
    return np.where(np.abs(values) >= 1, values.round(4), values).tolist()


def partners_of(picture: Picture, side: str, group: np.ndarray, top: int) -> list[Partners]:
    """For each of the groups into which `group`, by bar, puts a side's bars."""
    table, rows = picture.table, picture.rows
    own = group[picture.stack(side).bar[table.end(side).entity[rows]]]
    return partners_in(table, side, rows, own, top)


def partners_in(
    table: FlowTable, side: str, rows: np.ndarray, own: np.ndarray, top: int
) -> list[Partners]:
    """For each of the groups into which `own` puts these rows."""
    if not len(rows):
        return []
    far = table.end(opposite(side))
    # By columns first: adding up repeats sorts each line, and a group's row is very long.
    shared = sparse.csc_array((table.weight[rows], (own, far.entity[rows]))).tocsr()
    found = []
    for first, after in pairwise(shared.indptr):
        order = first + np.argsort(-np.abs(shared.data[first:after]), kind="stable")[:top]
        found.append(Partners(shared.indices[order], shared.data[order], int(after - first)))
    return found


def rank(
    picture: Picture, side: str, wanted: np.ndarray, search: str
) -> tuple[dict[str, Any], np.ndarray]:
    """A side's list, and each entity's place in it or -1.

    Entities outside the picture come last, so that a search finds them too. Past `MOST_LISTED`,
    it holds only the entities in `wanted` and those whose names match `search`.
    """
    table, stack = picture.table, picture.stack(side)
    end = table.end(side)
    overall = add_up(end.entity, np.abs(table.weight), len(end))
    order = np.lexsort((-overall, -np.abs(stack.weight), stack.bar < 0))
    kept = np.isin(order, wanted)
    kept[:MOST_LISTED] = True
    if words := fold(search).split():
        names = map(fold, end.names[order])
        matches = np.flatnonzero([all(word in name for word in words) for name in names] & ~kept)
        kept[matches[:_MOST_MATCHES]] = True
    order = order[kept]
    place = np.full(len(end), -1)
    place[order] = np.arange(len(order))
    listed = {
        "ids": end.ids[order].tolist(),
        "names": end.names[order].tolist(),
        "weights": numbers(stack.weight[order]),
        "bars": stack.bar[order].tolist(),
        "present": int((stack.bar >= 0).sum()),
        "cut": len(order) < len(end),
        "search": search,
    }
    return listed, place
