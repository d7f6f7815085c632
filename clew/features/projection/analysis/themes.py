"""The themes of the passages in a scope: groups that are alike in meaning, named by their words.

The numbers of a vector say nothing to a reader, so they would make poor sliders.
"""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import softmax

from clew.core.conversations import party_mentions
from clew.core.corpus import Corpus
from clew.core.meaning.index import Index, read_index
from clew.core.meaning.readiness import say_progress
from clew.core.terms.words import WordMatrix, split_words, stem_words, word_matrix
from clew.core.units import unit_name
from clew.features.projection.analysis.topics import Topics, name_topics
from graph.model.errors import RefusedError

_FITTED = 3_000  # passages, at most, from which the themes are found
_SHARPNESS = 10.0  # a theme that is nearer by 0.1 in cosine has e times the share


def find_themes(corpus: Corpus, *, count: int | None = None) -> Topics:
    """By default there are 2 to 20. It builds nothing, and refuses while the index is not whole."""
    if len((index := read_index(corpus)).missing):
        said = say_progress(*index.progress)
        raise RefusedError(f"{said} This table needs them all. Come back, or choose another.")
    return corpus.remember(("themes", count), lambda: _find(corpus, index, count))


def _find(corpus: Corpus, index: Index, count: int | None) -> Topics:
    matrix = word_matrix(corpus, addresses=False)
    vectors = index.mean_vectors(index.firsts[matrix.documents] + matrix.passages)
    # A passage that is all repeated text has a vector, but no words that count.
    rows = np.flatnonzero(vectors.any(axis=1) & (np.diff(matrix.counts.indptr) > 0))
    notes = matrix.notes
    if wordless := len(vectors) - len(rows):
        units = f"{unit_name(corpus).capitalize()}s"
        notes += (f"{units} left out, since they have no prose that counts: {wordless:,}.",)
    count = count or int(np.clip(round(len(rows) ** 0.5 * 0.6), 2, 20))
    shares = _share(vectors[rows], count)
    members = sparse.csr_array(shares == shares.max(axis=1, keepdims=True), dtype=float)
    holders = (members.T @ _without_writers(corpus, matrix)[rows]).toarray() + 1e-9
    names = name_topics(matrix.words, holders / holders.sum(axis=1, keepdims=True), shares)
    return Topics(matrix.documents[rows], matrix.passages[rows], names, shares, notes)


def _without_writers(corpus: Corpus, matrix: WordMatrix) -> sparse.csr_array:
    """Which passages have which words, but for writers' names: those say nothing of a subject."""
    parties = party_mentions(corpus)
    writers = corpus.entities.iloc[parties["entity"][parties["role"] == "sender name"].unique()]
    names = writers["name"][writers["type"] == "Person"].astype(object)
    stems = names.map(lambda name: stem_words(split_words(name))).explode().rename("stem")
    found = corpus.mentions[["document", "passage", "entity"]].join(stems, on="entity", how="inner")
    units = pd.MultiIndex.from_arrays([matrix.documents, matrix.passages])
    rows = units.get_indexer(
        pd.MultiIndex.from_arrays([found["document"], found["passage"].clip(0)])
    )
    columns = pd.Index(matrix.stems).get_indexer(found["stem"])
    known = (rows >= 0) & (columns >= 0)
    pieces = np.ones(known.sum()), (rows[known], columns[known])
    return matrix.counts.sign() > sparse.csr_array(pieces, matrix.counts.shape)


def _share(vectors: np.ndarray, count: int) -> np.ndarray:
    """Passages by themes, the largest first, by k-means on what tells these passages apart."""
    from sklearn.cluster import KMeans
    from sklearn.preprocessing import normalize

    if len(np.unique(vectors[:: len(vectors) // _FITTED + 1], axis=0)) < 2:
        raise RefusedError("These documents say too little to have themes. Widen the scope.")
    vectors = normalize(vectors - vectors.mean(axis=0))
    sample = vectors[:: len(vectors) // _FITTED + 1]
    count = min(count, len(np.unique(sample, axis=0)))
    fitted = KMeans(count, n_init=4, random_state=0).fit(sample.astype(np.float64))
    centres = fitted.cluster_centers_.astype(np.float32)  # so the order of threads' sums is lost
    cosines = (vectors @ normalize(centres).T).astype(np.float64)
    sizes = np.bincount(cosines.argmax(axis=1), minlength=count)
    order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
    return np.asarray(softmax(_SHARPNESS * cosines[:, order], axis=1))
