"""Entities that may be one, each pair with its reason."""

from itertools import combinations

from clew.analysis.corpus import Corpus
from clew.analysis.suggestions.suggestion import KINDS, Suggestion, Suggestions

__all__ = ["KINDS", "Suggestion", "Suggestions", "suggest"]


def suggest(corpus: Corpus) -> Suggestions:
    """The suggestions for the entities in the scope, best first."""
    entities = corpus.entities.iloc[corpus.mentions["entity"].unique()]
    entities = entities[entities["name"].duplicated(keep=False)]
    return Suggestions(
        tuple(
            Suggestion(a.id, b.id, a.name, b.name, "type", "One name has two types.", 0.7)
            for _, group in entities.groupby("name")
            for a, b in combinations(group.itertuples(), 2)
        )
    )
