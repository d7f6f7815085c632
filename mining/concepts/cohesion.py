"""Measures how well each cluster of a tree holds together, and names its shape."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mining.arrays import Matrix
from mining.concepts.inputs import Lists, as_amounts, as_lists, rescaled
from mining.concepts.tree import ConceptTree, node_ranges

KINDS = ("strong", "two-part", "weak", "noise")
_STRONG, _TWO_PART, _WEAK, _NOISE = range(4)

_SOLID = 0.7  # cohesion from which a block looks filled
_SPARSE = 0.1  # and under which it looks empty
_WAIST = 2 / 3  # the most cohesion between two parts, as a share of that in the looser one
_PART = 0.2  # the least share of a cluster that counts as a part of it
_CONTRAST = 1.05  # how much heavier than the links leading out those inside must be


@dataclass(frozen=True, eq=False)
class Cohesion:
    """By node, items included: `values` from 0 to 1, and `kinds` as indices into KINDS."""

    values: NDArray[np.float64]
    kinds: NDArray[np.int8]


def measure_cohesion(tree: ConceptTree, links: Matrix) -> Cohesion:
    """Judge every node by a symmetric matrix of items by items, in the items' original order.

    Cohesion is the mean over pairs of members of `min(link, 1)`: for counts, the share of pairs
    that ever meet; for rates, the mean rate. The diagonal is ignored. A single item has no pairs,
    and is noise with cohesion 0.
    """
    n, matrix = len(tree.order), as_amounts(links, "links")
    if matrix.shape != (n, n):
        raise ValueError(f"links must be {n} by {n}, like the tree, not {matrix.shape}.")
    if n < 2:
        return Cohesion(np.zeros(n), np.full(n, _NOISE, np.int8))
    start, column, amounts = as_lists(matrix)
    row = np.repeat(np.arange(n, dtype=np.int32), np.diff(start))
    amounts[row == column] = 0
    weights = rescaled(amounts)
    children, ranges = tree.linkage[:, :2].astype(np.int64), node_ranges(tree)
    size = ranges[:, 1] - ranges[:, 0]
    pairs = np.maximum(size * (size - 1) / 2, 1)

    across = _across(tree, ranges, (start, column, np.minimum(amounts, 1)))
    values = _add_up(children, np.zeros(n), across) / pairs
    inside = _add_up(children, np.zeros(n), _across(tree, ranges, (start, column, weights)))
    leaving = _add_up(children, np.bincount(row, weights, n), np.zeros(n - 1)) - 2 * inside
    background = np.where(size < n, leaving / np.maximum(size * (n - size), 1), 0)

    kinds = np.where(values >= _SOLID, _STRONG, _WEAK).astype(np.int8)
    kinds[_two_part(children, size, values, across)] = _TWO_PART
    kinds[(values < _SPARSE) | (inside / pairs <= _CONTRAST * background)] = _NOISE
    return Cohesion(values, kinds)


def _across(tree: ConceptTree, ranges: np.ndarray, links: Lists) -> np.ndarray:
    """For each merge, the sum of the links between its two children."""
    from mining.concepts import kernels  # here, since it loads Numba

    sides = ranges[tree.linkage[:, :2].astype(np.int64)]
    longer_first = sides[:, 0, 1] - sides[:, 0, 0] > sides[:, 1, 1] - sides[:, 1, 0]
    sides[longer_first] = sides[longer_first, ::-1]
    order = np.array(tree.order, np.int64)
    return np.asarray(kernels.links_across(links, order, np.argsort(order), sides.reshape(-1, 4)))


def _add_up(children: np.ndarray, of_items: np.ndarray, of_merges: np.ndarray) -> np.ndarray:
    sums = of_items.tolist()
    for (left, right), own in zip(children.tolist(), of_merges.tolist(), strict=True):
        sums.append(sums[left] + sums[right] + own)
    return np.array(sums, np.float64)


def _two_part(
    children: np.ndarray, size: np.ndarray, values: np.ndarray, across: np.ndarray
) -> np.ndarray:
    """Two solid blocks with a thin waist, perhaps with a few stragglers merged on later."""
    n = len(children) + 1
    looser = values[children].min(axis=1)
    found = (
        (looser >= _SOLID)
        & (across / size[children].prod(axis=1) <= _WAIST * looser)
        & (size[children].min(axis=1) >= _PART * size[n:])
    )
    core = [0] * n + np.where(found, size[n:], 0).tolist()
    for node, (left, right) in enumerate(children.tolist(), n):
        core[node] = max(core[node], core[left], core[right])
    return np.asarray(np.array(core) > (1 - _PART) * size)
