"""The textbook rankers, and the dissertation's. Each gives scores of documents and of terms."""

import numpy as np

from mining.forage.ranking.collection import Collection, Evidence, Floats, graded, spread, unit

K1, B = 1.2, 0.75
# Rocchio's weights for relevant documents and for the others, where the query's is 1.
TOWARDS, AWAY = 4.0, 2.0


def stated(collection: Collection, evidence: Evidence) -> Floats:
    """The weights that the reader gave to terms directly."""
    size = collection.n_terms
    return spread(evidence.query, size) + spread(evidence.terms, size)


def bm25(collection: Collection, evidence: Evidence) -> tuple[Floats, Floats]:
    """Okapi BM25, with Lucene's IDF. It learns nothing from marks."""
    size, frequency = collection.n_documents, collection.frequency
    rarity = np.log1p((size - frequency + 0.5) / (frequency + 0.5))
    weights = stated(collection, evidence) * rarity
    terms = np.flatnonzero(weights)
    found = collection.counts[:, terms].tocoo()
    if not found.nnz:
        return np.zeros(size), weights
    relative = collection.lengths[found.row] / (collection.lengths.mean() or 1)
    gains = found.data * (K1 + 1) / (found.data + K1 * (1 - B + B * relative))
    return np.asarray(np.bincount(found.row, gains * weights[terms][found.col], size)), weights


def rocchio(
    collection: Collection, evidence: Evidence, *, towards: float = TOWARDS, away: float = AWAY
) -> tuple[Floats, Floats]:
    """The query, plus the mean relevant document, less the mean of the others."""
    weights = unit(stated(collection, evidence) * collection.idf)
    documents, grades = graded(evidence.marks)
    good = grades > 0
    shares = grades * np.where(good, towards / max(good.sum(), 1), away / max((~good).sum(), 1))
    weights = weights + collection.vectors[documents].T @ shares
    return collection.match(weights), weights


def centaurus(collection: Collection, evidence: Evidence) -> tuple[Floats, Floats]:
    """Equations 7.1 and 7.2: documents weigh as their terms do, and terms as their documents.

    Only documents on display pass weight to terms. Here those are the marked ones, less those
    marked down, which count as deleted. A term that is marked down loses that share of its weight.
    """
    asked = unit(np.maximum(stated(collection, evidence), 0))
    documents, grades = graded(evidence.marks)
    weights = asked + unit(collection.vectors[documents].T @ np.maximum(grades, 0))
    weights *= 1 + np.clip(spread(evidence.terms, collection.n_terms), -1, 0)
    return collection.match(weights), weights


def cosmos(collection: Collection, evidence: Evidence) -> tuple[Floats, Floats]:
    """Equation 6.4: each mark in turn moves the weights until its document has that relevance.

    The paper prints R - R', which moves away from the relevance asked for; this uses R' - R.
    Weights start at 0 but for the query: from the paper's 1, long documents always win.
    """
    weights = stated(collection, evidence)
    for document, grade in zip(*graded(evidence.marks), strict=True):
        terms, values = collection.row(document)  # of length 1, so there is nothing to divide by
        weights[terms] += values * (max(grade, 0) - values @ weights[terms])
    return collection.match(weights), weights
