"""Finds documents through the full-text index."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from graph.model.errors import ClewError, RefusedError
from graph.search.lucene import phrase_query
from graph.search.syntax import to_lucene

if TYPE_CHECKING:
    from graph.store import Store

# One collected list reaches Python several times as fast as a record for each document.
_IDS = """
CALL db.index.fulltext.queryNodes('clew_search', $lucene) YIELD node
RETURN collect(node.id) AS ids
"""


def matching_documents(store: "Store", query: str) -> list[str]:
    """Return the ids of all documents that match a user's search, best first."""
    try:
        return _find(store, to_lucene(query))
    except ClewError as error:
        if "TooComplexToDeterminize" not in str(error.__cause__):
            raise
        raise RefusedError("A word in the search has too many wildcards. Use fewer.") from error


def documents_naming(store: "Store", names: Iterable[str]) -> list[str]:
    """Return the sorted ids of the documents that hold any of the names.

    Case, accents and punctuation are ignored, so these are candidates for a stricter matcher.
    """
    return sorted({found for query in phrase_query(names) for found in _find(store, query)})


def _find(store: "Store", lucene: str) -> list[str]:
    return store.read(_IDS, lucene=lucene)[0]["ids"]
