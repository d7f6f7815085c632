"""Maps of a table's rows under weighted attributes, and the weights that explain a map."""

from mining.projection.clusters import cluster, hulls
from mining.projection.contrast import (
    Group,
    contrast,
    describe_group,
    find_groups,
    neighbour_agreement,
)
from mining.projection.forward import Layout, align, fit, layout, warm_up, weighted_mds
from mining.projection.inverse import inverse_mds, is_gathered

__all__ = [
    "Group",
    "Layout",
    "align",
    "cluster",
    "contrast",
    "describe_group",
    "find_groups",
    "fit",
    "hulls",
    "inverse_mds",
    "is_gathered",
    "layout",
    "neighbour_agreement",
    "warm_up",
    "weighted_mds",
]
