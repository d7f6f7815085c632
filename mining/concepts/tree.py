"""A tree of merges, with what it takes to draw it and to cut it into clusters."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class ConceptTree:
    """Nodes are numbered as in SciPy: items are 0 to n - 1, and merge k makes node n + k.

    `linkage` has a row `[left, right, distance, size]` for each merge. `order` lists the items
    from left to right, and equals SciPy's `leaves_list(linkage)`.
    """

    linkage: NDArray[np.float64]
    order: NDArray[np.int64]


def node_heights(tree: ConceptTree) -> NDArray[np.float64]:
    """For each node, the greatest merge distance at or below it, so that no branch runs down."""
    heights = [0.0] * len(tree.order)
    for left, right, distance, _ in tree.linkage.tolist():
        heights.append(max(distance, heights[int(left)], heights[int(right)]))
    return np.array(heights, np.float64)


def node_ranges(tree: ConceptTree) -> NDArray[np.int64]:
    """For each node `[start, stop]`, such that its members are `tree.order[start:stop]`."""
    ranges = [(place, place + 1) for place in np.argsort(tree.order).tolist()]
    for left, right in tree.linkage[:, :2].astype(np.int64).tolist():
        ranges.append((ranges[left][0], ranges[right][1]))
    return np.array(ranges, np.int64).reshape(-1, 2)


def cut_tree(
    tree: ConceptTree, *, min_size: int, max_distance: float, skip: NDArray[np.bool_] | None = None
) -> NDArray[np.int64]:
    """The largest nodes no higher than `max_distance`, if big enough, from left to right.

    A node that is marked in `skip` is passed over for those below it.
    """
    heights, (start, stop) = node_heights(tree), node_ranges(tree).T
    low = (heights <= max_distance) & (True if skip is None else ~skip)
    is_below = np.zeros(len(low), dtype=bool)
    children = tree.linkage[:, :2].astype(np.int64).tolist()
    for node, (a, b) in reversed(list(enumerate(children, len(tree.order)))):
        is_below[a] = is_below[b] = low[node] or is_below[node]
    top = low & ~is_below
    nodes = np.flatnonzero(top & (stop - start >= min_size))
    return nodes[np.argsort(start[nodes])]
