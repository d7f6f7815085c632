"""Closed biclusters of a binary relation."""

from mining.closed.miner import closed_biclusters, strongest_biclusters, warm_up
from mining.closed.result import Bicluster, Biclusters

__all__ = ["Bicluster", "Biclusters", "closed_biclusters", "strongest_biclusters", "warm_up"]
