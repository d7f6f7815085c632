"""A matrix's tree, the cut that suits it, and how the clusters of a cut stand to each other."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from clew.core.cache import remember
from clew.core.windows import ones
from clew.features.matrix.analysis.model import Matrix
from mining.concepts import (
    KINDS,
    Cohesion,
    ConceptTree,
    cut_tree,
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

    def clusters(self, size: int, distance: float) -> np.ndarray:
        """From left to right. Noise is no cluster, though there may be some within it."""
        noise = self.cohesion.kinds == KINDS.index("noise")
        return cut_tree(self.tree, min_size=size, max_distance=distance, skip=noise)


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


def between_clusters(matrix: Matrix, nodes: np.ndarray) -> np.ndarray:
    """Clusters by clusters: the share of pairs that have a cell, or their mean rate of agreement.

    A pair has a member of each, so the diagonal is each cluster's cohesion.
    """
    if not len(nodes):
        return np.zeros((0, 0))
    items = [outline_of(matrix).items(node) for node in nodes]
    sizes = np.array([len(own) for own in items])
    cluster = np.repeat(np.arange(len(nodes)), sizes)
    holds = ones(cluster, np.concatenate(items), (len(nodes), len(matrix)))
    links = matrix.vectors.astype(float).minimum(1)
    links = links - sparse.diags_array(links.diagonal())
    return np.asarray(
        (holds @ links @ holds.T).toarray() / (np.outer(sizes, sizes) - np.diag(sizes))
    )
