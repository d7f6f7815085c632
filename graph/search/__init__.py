"""Full-text search: the indexed form of a text, the query language, and the look-ups."""

from graph.search.documents import documents_naming, matching_documents
from graph.search.folding import searchable
from graph.search.lucene import phrase_query
from graph.search.syntax import to_lucene

__all__ = ["documents_naming", "matching_documents", "phrase_query", "searchable", "to_lucene"]
