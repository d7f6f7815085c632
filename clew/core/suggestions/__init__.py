"""Entities that may be one, each pair with its reason."""

from clew.core.suggestions.acceptance import accept, is_about, naming
from clew.core.suggestions.ranking import suggest, suggestion_table
from clew.core.suggestions.suggestion import KINDS, Suggestion, Suggestions

__all__ = [
    "KINDS",
    "Suggestion",
    "Suggestions",
    "accept",
    "is_about",
    "naming",
    "suggest",
    "suggestion_table",
]
