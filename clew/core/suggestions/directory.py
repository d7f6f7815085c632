"""The entities of a corpus as plain lists, for looking many up one by one."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from clew.core.corpus import Corpus
from graph.cache.snapshot import read_spellings
from graph.db.schema import read_marker


@dataclass(frozen=True)
class Directory:
    """Each list has an item for each row of the corpus's entities."""

    ids: list[str]
    names: list[str]
    types: list[str]
    counts: list[int]  # of documents in the scope
    rows: dict[str, int]  # of each spelling whose entity is in the scope
    starts: list[int]
    held: np.ndarray

    def documents(self, row: int, limit: int | None = None) -> list[int]:
        start = self.starts[row]
        return self.held[start : start + min(self.counts[row], limit or len(self.held))].tolist()

    def shared(self, left: int, right: int) -> list[int]:
        """The documents that name both."""
        return sorted(set(self.documents(left)).intersection(self.documents(right)))


def make_directory(corpus: Corpus) -> Directory:
    entities, mentions = corpus.entities, corpus.mentions
    matrix = sparse.csr_array(
        (np.ones(len(mentions), dtype=bool), (mentions["entity"], mentions["document"])),
        shape=(len(entities), len(corpus.documents)),
    )
    counts = np.diff(matrix.indptr).tolist()
    spellings = read_spellings(corpus.store, read_marker(corpus.store))
    # A spelling that was split by document stands for the entity that kept the rest, which is last.
    spellings = spellings.sort_by([("document", "descending")])
    rows = pd.Index(entities["id"]).get_indexer(spellings["id"].to_pandas()).tolist()
    spelt = zip(spellings["spelling"].to_pylist(), rows, strict=True)
    return Directory(
        entities["id"].tolist(),
        entities["name"].tolist(),
        entities["type"].tolist(),
        counts,
        {spelling: row for spelling, row in spelt if row >= 0 and counts[row]},
        matrix.indptr.tolist(),
        matrix.indices,
    )
