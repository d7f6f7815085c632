"""Clew's algorithms, for NumPy and SciPy input and without a workspace."""

from mining.closed import closed_biclusters
from mining.projection import inverse_mds, weighted_mds

__all__ = ["closed_biclusters", "inverse_mds", "weighted_mds"]
