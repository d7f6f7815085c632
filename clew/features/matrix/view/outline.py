"""A matrix's tree as the picture needs it, and the cut that is shown before a slider is moved."""

from dataclasses import dataclass

import numpy as np

from clew.core.cache import remember
from clew.features.matrix.analysis.model import Matrix
from mining.concepts import (
    KINDS,
    Cohesion,
    ConceptTree,
    measure_cohesion,
    node_heights,
    node_ranges,
)

_STEPS = 1_000  # of the slider for distance


@dataclass(frozen=True, eq=False)
class Outline:
    """Everything is by node."""

    tree: ConceptTree
    heights: np.ndarray
    ranges: np.ndarray
    cohesion: Cohesion

    def items(self, node: int) -> np.ndarray:
        start, stop = self.ranges[node]
        return self.tree.order[start:stop]


def outline_of(matrix: Matrix) -> Outline:
    def make() -> Outline:
        tree = ConceptTree(matrix.linkage, matrix.order)
        cohesion = measure_cohesion(tree, matrix.vectors)
        return Outline(tree, node_heights(tree), node_ranges(tree), cohesion)

    return remember((matrix.key, "outline"), make)


def suggest_cut(outline: Outline) -> tuple[int, float]:
    """The size and distance that put the most items in cohesive clusters.

    A cluster scores its cohesion for each member but one, so splitting it must pay its way.
    """
    n, size = len(outline.tree.order), np.diff(outline.ranges)[:, 0]
    children = outline.tree.linkage[:, :2].astype(np.int64)
    steps = np.minimum(np.ceil(outline.heights[n:] * _STEPS).astype(np.int64), _STEPS)
    real = outline.cohesion.kinds != KINDS.index("noise")
    for least in (3, 2) if n >= 12 else (2,):
        score = (size - 1) * outline.cohesion.values * (real & (size >= least))
        gains = score[n:] - score[children].sum(axis=1)
        totals = np.bincount(steps, gains, _STEPS + 1).cumsum()
        if totals.max() > 0:
            break
    # Midway to the next merge, so that the line in the tree does not lie on a branch.
    best = int(totals.argmax())
    following = int(steps[steps > best].min(initial=best + 1))
    return least, (best + following - 1) // 2 / _STEPS
