"""The one matcher of names: how alike two are and why, and which among many are alike."""

from graph.names.comparison import CLOSE, MATCH, Match, compare
from graph.names.index import NameIndex

__all__ = ["CLOSE", "MATCH", "Match", "NameIndex", "compare"]
