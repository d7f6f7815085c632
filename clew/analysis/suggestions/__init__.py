"""Entities that may be one, each pair with its reason."""

from clew.analysis.suggestions.accepting import accept, is_about, naming
from clew.analysis.suggestions.ranking import suggest, suggestion_table
from clew.analysis.suggestions.suggestion import KINDS, Suggestion, Suggestions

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
