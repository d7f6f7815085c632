"""ConceptMap's clustering: a tree of items, an order for them, and how far each cluster holds."""

from mining.concepts.clustering import foil_cluster
from mining.concepts.cohesion import KINDS, Cohesion, measure_cohesion
from mining.concepts.tree import ConceptTree, cut_tree, node_heights, node_ranges

__all__ = [
    "KINDS",
    "Cohesion",
    "ConceptTree",
    "cut_tree",
    "foil_cluster",
    "measure_cohesion",
    "node_heights",
    "node_ranges",
    "warm_up",
]


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    links = [[2, 1, 0], [1, 2, 1], [0, 1, 1]]
    measure_cohesion(foil_cluster(links), links)
