"""Clusters both sides of a weighted relation: by who is linked, or by their time series."""

from mining.coclustering.blocks import MAX_AUTOMATIC_K, cocluster, connect, find_groups, warm_up
from mining.coclustering.result import Coclustering, modularity
from mining.coclustering.series import Band, cluster_series, cocluster_series, series_band

__all__ = [
    "MAX_AUTOMATIC_K",
    "Band",
    "Coclustering",
    "cluster_series",
    "cocluster",
    "cocluster_series",
    "connect",
    "find_groups",
    "modularity",
    "series_band",
    "warm_up",
]
