"""Maps of a table's rows under weighted attributes, and the weights that explain a map."""

from mining.projection.clusters import cluster, hulls
from mining.projection.forward import Layout, align, fit, layout, warm_up, weighted_mds
from mining.projection.inverse import inverse_mds

__all__ = [
    "Layout",
    "align",
    "cluster",
    "fit",
    "hulls",
    "inverse_mds",
    "layout",
    "warm_up",
    "weighted_mds",
]
