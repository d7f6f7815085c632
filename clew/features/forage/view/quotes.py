"""Chooses what a finding quotes from an inquiry."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from clew.app.views.quotes import describe_quote
from clew.core.corpus import Corpus
from clew.core.documents import open_document, place_notes
from clew.core.domains import QUANTITIES
from clew.core.quotations import mentions_in, quote_meeting
from clew.features.forage.analysis.index import Index
from graph.model.quoting import OPENING


def quote_relevant(corpus: Corpus, index: Index, places: Sequence[int]) -> list[Mapping[str, Any]]:
    """A passage of a long document is quoted by its highlights, or else whole."""
    whole = index.ids("documents", (at for at in places if at not in index.parts))
    quotes = quote_documents(corpus, whole)
    for part in (index.parts[at] for at in places if at in index.parts):
        notes = place_notes(corpus, open_document(corpus, part.document))
        spans = [span for _, span in notes if span and part.start <= span[0] < part.end]
        quotes += (
            {"document": part.document, "start": start, "end": end}
            for start, end in spans or [(part.start, part.end)]
        )
    return quotes


def quote_documents(corpus: Corpus, ids: Sequence[str]) -> list[Mapping[str, Any]]:
    """Each one's highlights. A long one with none is quoted where it has the rarest names that it
    shares with the others, and any other by its opening."""
    documents = [open_document(corpus, id) for id in ids]
    named = [np.unique(mentions_in(corpus, one.row)["entity"]) for one in documents]
    holders = np.zeros(len(corpus.entities), dtype=int)
    for own in named:
        holders[own] += 1
    shared = (holders > 1) & ~corpus.entities["type"].isin(QUANTITIES).to_numpy()
    frequency = np.bincount(corpus.snapshot.mentions["entity"], minlength=len(shared))
    quotes: list[Mapping[str, Any]] = []
    for document, own in zip(documents, named, strict=True):
        spans = [span for _, span in place_notes(corpus, document) if span]
        rarest = sorted(own[shared[own]].tolist(), key=frequency.__getitem__)[:2]
        if not spans and rarest and document.layout.length > OPENING:
            quote = quote_meeting(corpus, document.row, rarest[0], rarest[-1])
            quotes += [describe_quote(quote)] if quote else []
        else:
            quotes += (
                {"document": document.id, "start": a, "end": b} for a, b in spans or [(0, 0)]
            )
    return quotes
