"""Reads the text that counts, passage by passage."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from graph.db.store import Store
from graph.model.structure import COUNTED, Span, Zone
from graph.read.stored import Divided, read_divided

_BATCH = 1_000  # passages

Repeated = Mapping[str, Sequence[Span]]  # by the documents' ids


class Passage(NamedTuple):
    """`text` is the document's from `start` on, with what does not count blanked out."""

    document: Divided
    number: int
    start: int
    text: str


def scope_passages(corpus: Corpus, rows: np.ndarray) -> Iterator[tuple[int, Passage]]:
    """The passages of these documents that are in the scope, each after its document's row."""
    documents = corpus.documents.iloc[rows]
    row_of = dict(zip(documents["id"].tolist(), rows.tolist(), strict=True))
    repeated = repeats_by_id(corpus, corpus.repeats.table)
    left_out = set(corpus.left_out.tolist())
    for one in read_passages(corpus.store, documents, repeated, all_zones=corpus.scope.all_zones):
        row = row_of[one.document.id]
        if (row << 32) + one.number not in left_out:
            yield row, one


def repeats_by_id(corpus: Corpus, repeats: pd.DataFrame) -> dict[str, list[Span]]:
    """From some rows of `Repeats.table`."""
    spans = defaultdict(list)
    ids = corpus.documents["id"].iloc[repeats["document"]].tolist()
    for id, start, end in zip(ids, repeats["start"].tolist(), repeats["end"].tolist(), strict=True):
        spans[id].append((start, end))
    return dict(spans)


def read_passages(
    store: Store, documents: pd.DataFrame, repeated: Repeated, *, all_zones: bool = False
) -> Iterator[Passage]:
    """`documents` has ids, and how many `passages`. One that was just removed is left out."""
    ids, batches = documents["id"].tolist(), documents["passages"].to_numpy().cumsum() // _BATCH
    edges = np.flatnonzero(np.diff(batches, prepend=-1, append=-1)).tolist() if ids else []
    for first, after in pairwise(edges):
        for one in read_divided(store, ids[first:after]):
            text = one.text if all_zones else _counted(one, repeated.get(one.id, ()))
            for number in range(len(one.structure.passages) + 1):
                start, end = one.structure.passage_span(number, len(text))
                yield Passage(one, number, start, text[start:end])


def _counted(document: Divided, repeated: Sequence[Span]) -> str:
    """A full stop keeps a phrase from running across a gap, unless that is a note's number."""
    gaps = [
        (start, end, " " if zone == Zone.MARK else ".")
        for start, end, zone in document.structure.zones
        if zone not in COUNTED
    ]
    gaps += [(start, end, ".") for start, end in repeated]
    pieces, done = [], 0
    for start, end, stop in sorted(gaps):
        if end > (start := max(start, done)):
            pieces += [document.text[done:start], stop.ljust(end - start)]
            done = end
    return "".join([*pieces, document.text[done:]])
