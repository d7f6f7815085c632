"""Clew's algorithms, for NumPy and SciPy input and without a workspace."""

from mining.closed import closed_biclusters

__all__ = ["closed_biclusters"]
