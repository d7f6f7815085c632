"""Clew's algorithms, for NumPy and SciPy input and without a workspace."""

from mining.closed import closed_biclusters
from mining.coclustering import cocluster
from mining.concepts import foil_cluster
from mining.projection import inverse_mds, weighted_mds

__all__ = ["closed_biclusters", "cocluster", "foil_cluster", "inverse_mds", "weighted_mds"]
