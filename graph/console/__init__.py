"""Cypher written by users: read-only, with limits on time, rows and bytes."""

from graph.console.run import run_read_only
from graph.console.values import Link, Node, Path, QueryResult

__all__ = ["Link", "Node", "Path", "QueryResult", "run_read_only"]
