"""Clew: who is connected to whom, with the sentence that proves it."""

from clew.workspace import Workspace
from graph.model.errors import ClewError, RefusedError

__all__ = ["ClewError", "RefusedError", "Workspace"]
