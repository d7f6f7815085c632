"""The compiled steps of clustering.

For amounts, `|a - b| = a + b - 2 min(a, b)`, so a distance needs only the two totals and the
columns that both vectors use. There is no table of distances: each cluster remembers its nearest
*older* cluster. Older ones only ever disappear, so when that neighbour is gone the remembered
distance is still a lower bound, and is worked out again only once it is the least of all.
"""

from typing import NamedTuple

import numpy as np

from mining.concepts.inputs import Lists
from mining.jit import kernel

_GRAIN = 1e12  # distances are rounded, so that the order of a sum does not decide a tie


class Forest(NamedTuple):
    """The clusters so far. Arrays are by node, unless noted."""

    rows: Lists
    columns: Lists  # the living clusters' centroids, oldest first in each column
    column_stop: np.ndarray  # by column; a merge removes one or two cells and adds one
    size: np.ndarray  # 0 once merged
    total: np.ndarray  # of the centroid
    head: np.ndarray  # the members are a linked list
    tail: np.ndarray
    following: np.ndarray  # by item
    nearest: np.ndarray
    bound: np.ndarray
    shared: np.ndarray  # scratch, zero between uses
    sums: np.ndarray  # scratch by column, zero between uses
    used: np.ndarray  # scratch: the columns in `sums`

    @classmethod
    def of(cls, rows: Lists, columns: Lists) -> "Forest":
        n, width = len(rows[0]) - 1, len(columns[0]) - 1
        nodes = 2 * n - 1
        return cls(
            rows=rows,
            columns=columns,
            column_stop=columns[0][1:].copy(),
            size=np.ones(nodes, np.int64),
            total=np.zeros(nodes),
            head=np.arange(nodes),
            tail=np.arange(nodes),
            following=np.zeros(n, np.int64),
            nearest=np.zeros(nodes, np.int64),
            bound=np.full(nodes, np.inf),
            shared=np.zeros(nodes),
            sums=np.zeros(width),
            used=np.zeros(width, np.int64),
        )


@kernel
def grow(forest: Forest, linkage: np.ndarray, first: int, stop: int) -> None:
    """Add these nodes: an item as it is, any other by merging the nearest pair."""
    n, size, bound = len(linkage) + 1, forest.size, forest.bound
    for node in range(first, stop):
        while node >= n:
            b = 0
            least = np.inf
            for other in range(node):
                if bound[other] < least:
                    b, least = other, bound[other]
            a = forest.nearest[b]
            if size[a] == 0:
                _find_nearest(forest, b, b, b)
                continue
            size[node] = size[a] + size[b]
            size[a] = size[b] = 0
            bound[a] = bound[b] = np.inf
            forest.following[forest.tail[a]] = forest.head[b]
            forest.head[node], forest.tail[node] = forest.head[a], forest.tail[b]
            merge = linkage[node - n]
            merge[0], merge[1], merge[2], merge[3] = a, b, least, size[node]
            _find_nearest(forest, node, a, b)
            break
        else:
            _find_nearest(forest, node, node, node)


@kernel
def _find_nearest(forest: Forest, node: int, a: int, b: int) -> None:
    """Among older clusters. Unless `a` is the node itself, it replaces a and b in the columns."""
    start, owner, value = forest.columns
    shared, size, totals = forest.shared, forest.size, forest.total
    total = 0.0
    for k in range(_add_up_members(forest, node)):
        column = forest.used[k]
        mean = forest.sums[column] / size[node]
        forest.sums[column] = 0.0
        total += mean
        if a == node:
            cell = start[column]
            while owner[cell] != node:
                shared[np.uint32(owner[cell])] += min(mean, value[cell])
                cell += 1
            continue
        kept = start[column]
        for cell in range(start[column], forest.column_stop[column]):
            other, amount = owner[cell], value[cell]
            if other != a and other != b:
                shared[np.uint32(other)] += min(mean, amount)
                owner[kept], value[kept] = other, amount
                kept += 1
        owner[kept], value[kept] = node, mean
        forest.column_stop[column] = kept + 1
    totals[node] = total
    least = np.inf
    for other in range(node):
        if size[other]:
            distance = _distance(shared[other], total + totals[other])
            shared[other] = 0.0
            if distance < least:
                least, forest.nearest[node] = distance, other
    forest.bound[node] = least


@kernel
def _add_up_members(forest: Forest, node: int) -> int:
    """Into `sums`; returns how many columns are `used`."""
    start, columns, value = forest.rows
    sums, used = forest.sums, forest.used
    count, item = 0, forest.head[node]
    for _ in range(forest.size[node]):
        for cell in range(start[item], start[item + 1]):
            column = np.uint32(columns[cell])
            if sums[column] == 0:
                used[count] = column
                count += 1
            sums[column] += value[cell]
        item = forest.following[item]
    return count


@kernel
def _distance(shared: float, total: float) -> float:
    if shared == 0:
        return 1.0
    return max(0.0, float(np.rint((1 - 2 * shared / total) * _GRAIN)) / _GRAIN)


@kernel
def choose_flips(rows: Lists, linkage: np.ndarray) -> np.ndarray:
    """For each node, whether it is reversed as it joins its parent.

    Ties go to no flip, then to flipping the second cluster, then the first, then both.
    """
    n = len(linkage) + 1
    flips = np.zeros(2 * n - 1, np.bool_)
    ends = np.empty((2 * n - 1, 2), np.int64)
    for item in range(n):
        ends[item, 0] = ends[item, 1] = item
    for k in range(n - 1):
        a, b = int(linkage[k, 0]), int(linkage[k, 1])
        least = np.inf
        for flip_a in range(2):
            for flip_b in range(2):
                distance = _between_rows(rows, ends[a, 1 - flip_a], ends[b, flip_b])
                if distance < least:
                    least, flips[a], flips[b] = distance, flip_a == 1, flip_b == 1
                    ends[n + k, 0], ends[n + k, 1] = ends[a, flip_a], ends[b, 1 - flip_b]
    return flips


@kernel
def _between_rows(rows: Lists, a: int, b: int) -> float:
    start, column, value = rows
    shared = total = 0.0
    j = start[b]
    for i in range(start[a], start[a + 1]):
        total += value[i]
        while j < start[b + 1] and column[j] < column[i]:
            j += 1
        if j < start[b + 1] and column[j] == column[i]:
            shared += min(value[i], value[j])
    for j in range(start[b], start[b + 1]):
        total += value[j]
    return float(_distance(shared, total))


@kernel
def links_across(
    links: Lists, order: np.ndarray, place: np.ndarray, sides: np.ndarray
) -> np.ndarray:
    """For each `[start, stop, start, stop]` in the order, the sum of the cells between the two.

    Reads the rows of the first range only, so give the shorter one first.
    """
    start, column, value = links
    across = np.zeros(len(sides))
    for k in range(len(sides)):
        for at in range(sides[k, 0], sides[k, 1]):
            for cell in range(start[order[at]], start[order[at] + 1]):
                if sides[k, 2] <= place[column[cell]] < sides[k, 3]:
                    across[k] += value[cell]
    return across
