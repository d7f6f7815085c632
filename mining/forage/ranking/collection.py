"""What a ranker is given: the documents, and what the reader has said of them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from mining.forage.ranking.meanings import Description

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_BLOCK = 20_000  # documents weighted at once, so that no step copies the whole matrix


class Collection:
    """Documents by terms, weighted once for every ranking that follows. Make one and keep it.

    `counts` says how often each document holds each term, and `entities` is true for the terms
    that are entities rather than words. `vectors` is sublinear TF-IDF, with rows of length 1.
    `namesakes` gives the entities whose name a word only repeats, as "taliban" does "Taliban".
    `quantities` is true for entities such as dates, which count in a ranking but lead nowhere.
    `vague` is true for words such as "said", which count too, but tell a reader nothing.
    """

    def __init__(
        self,
        counts: sparse.sparray,
        *,
        entities: ArrayLike | None = None,
        quantities: ArrayLike = False,
        vague: ArrayLike = False,
        namesakes: Callable[[int], Sequence[int]] = lambda _: (),
    ) -> None:
        self.namesakes = namesakes
        self.counts = sparse.csr_array(counts, dtype=np.float32)
        if not self.counts.has_canonical_format or not self.counts.data.all():
            self.counts = self.counts.copy()  # the caller's arrays may be shared
            self.counts.sum_duplicates()
            self.counts.eliminate_zeros()
        if not np.isfinite(self.counts.data).all() or (self.counts.data < 0).any():
            raise ValueError("Counts of terms must be finite, and not negative.")
        self.n_documents: int = self.counts.shape[0]
        self.n_terms: int = self.counts.shape[1]
        self.entities = np.asarray(np.zeros(self.n_terms) if entities is None else entities, bool)
        if self.entities.shape != (self.n_terms,):
            raise ValueError(f"`entities` must hold one flag for each of {self.n_terms} terms.")
        self.quantities = np.broadcast_to(np.asarray(quantities, bool), self.n_terms)
        self.vague = np.broadcast_to(np.asarray(vague, bool), self.n_terms)
        # How many documents hold each term.
        self.frequency: Indices = column_sizes(self.counts)
        self.idf: Floats = np.log((1 + self.n_documents) / (1 + self.frequency)) + 1
        self.vectors = self._weighted()

    def _weighted(self) -> sparse.csr_array:
        counts, idf = self.counts, self.idf.astype(np.float32)
        weighted, ones = np.empty_like(counts.data), np.ones(self.n_terms, np.float32)
        for first in range(0, self.n_documents, _BLOCK):
            block = counts[first : first + _BLOCK]
            data = np.minimum(block.data, 1) + np.log(np.maximum(block.data, 1))
            data *= idf[block.indices]
            squares = sparse.csr_array((data**2, block.indices, block.indptr), shape=block.shape)
            data /= np.repeat(np.sqrt(squares @ ones), np.diff(block.indptr))
            weighted[counts.indptr[first] :][: len(data)] = data
        return sparse.csr_array((weighted, counts.indices, counts.indptr), shape=counts.shape)

    @cached_property
    def lengths(self) -> Floats:
        """How many words each document has."""
        return np.asarray(self.counts @ (~self.entities).astype(np.float32), np.float64)

    @cached_property
    def postings(self) -> tuple[Indices, Indices]:
        """Where each term's documents start, and those documents."""
        counts = self.counts
        parts = np.ones(counts.nnz, bool), counts.indices, counts.indptr
        by_term = sparse.csr_array(parts, shape=counts.shape).tocsc()
        return by_term.indptr, by_term.indices

    def holders(self, term: int) -> Indices:
        """The documents that have a term, in rising order."""
        starts, documents = self.postings
        return documents[starts[term] : starts[term + 1]]

    def row(self, document: int) -> tuple[Indices, Floats]:
        """The terms of a document, and their values in `vectors`."""
        span = slice(*self.vectors.indptr[document : document + 2])
        return self.vectors.indices[span], self.vectors.data[span].astype(np.float64)

    def match(self, weights: Floats) -> Floats:
        """Each document's dot product with one weight for each term."""
        # Weights of another type would make SciPy convert the whole matrix.
        return np.asarray(self.vectors @ weights.astype(np.float32), np.float64)


@dataclass(frozen=True)
class Evidence:
    """What the reader has said so far, by index.

    `query` holds the terms searched for, highlighted or noted, each with a strength (1 for a
    search). `marks` grades documents from -1 (not relevant) to 1 (relevant), oldest first.
    `terms` grades terms likewise, as a slider or a drag does. A grade of 0 says nothing.
    `described` has the searches whose meaning counts, each with a strength from 0 to 1.
    """

    query: Mapping[int, float] = field(default_factory=dict)
    marks: Mapping[int, float] = field(default_factory=dict)
    terms: Mapping[int, float] = field(default_factory=dict)
    described: Mapping[Description, float] = field(default_factory=dict)

    def check(self, collection: Collection) -> None:
        """Raises ValueError if it names what the collection lacks, or holds no number."""
        for kind, grades, size in (
            ("term", self.query, collection.n_terms),
            ("document", self.marks, collection.n_documents),
            ("term", self.terms, collection.n_terms),
        ):
            for index, grade in grades.items():
                if not 0 <= index < size:
                    raise ValueError(f"There is no {kind} {index}: the collection has {size}.")
                if not math.isfinite(grade):
                    raise ValueError(f"The grade of {kind} {index} is {grade}, not a number.")


def column_sizes(matrix: sparse.csr_array) -> Indices:
    """How many entries each column has. `np.bincount` would copy the indices at twice the size."""
    sizes = np.zeros(matrix.shape[1], np.intp)
    np.add.at(sizes, matrix.indices, 1)
    return sizes


def graded(grades: Mapping[int, float]) -> tuple[Indices, Floats]:
    """The indices whose grade is not 0, and those grades."""
    indices = np.fromiter(grades.keys(), np.intp, len(grades))
    values = np.fromiter(grades.values(), np.float64, len(grades))
    return indices[values != 0], values[values != 0]


def spread(grades: Mapping[int, float], size: int) -> Floats:
    """The grades as a dense vector."""
    vector = np.zeros(size)
    indices, values = graded(grades)
    vector[indices] = values
    return vector


def unit(vector: Floats) -> Floats:
    length = np.linalg.norm(vector)
    return vector / length if length else vector
