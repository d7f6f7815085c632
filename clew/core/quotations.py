"""Cuts quotations from documents and rows, and marks the names in them."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.cypher.corpus import row_text
from graph.model.errors import RefusedError
from graph.read.documents import Layout, follow_redirect, read_layouts, read_spans

MAX_READ = 200_000  # characters of one document
_MAX_QUOTE = 700
_LEAD_IN = 150


class Mark(NamedTuple):
    start: int  # in code points of the quote's text
    end: int
    id: str
    type: str


@dataclass(frozen=True)
class Quote:
    document: str
    title: str
    date: str | None
    page: int | None
    row: int | None
    start: int  # where the text begins in its document
    text: str
    marks: tuple[Mark, ...]
    length: int = 0  # of the whole document
    listing: bool = False  # whether its line breaks mean something


def mentions_in(corpus: Corpus, document: int) -> pd.DataFrame:
    """Those of one document's row, in any scope, in the order of its text."""
    mentions = corpus.snapshot.mentions
    column = mentions["document"].to_numpy()
    # Bounds of a wider type would have the whole column converted.
    first, after = np.searchsorted(column, np.array([document, document + 1], column.dtype))
    return mentions[first:after]


def quote_meeting(corpus: Corpus, document: int, left: int, right: int) -> tuple[Quote, ...]:
    """Where two entities come closest in a document: one sentence, or else one for each.

    All three are rows of the corpus's tables.
    """
    own = mentions_in(corpus, document)
    own = own[own["entity"].isin([left, right])]
    placed = own[own["start"] >= 0]  # in the order of the text
    entity, sentence, start = (placed[name].to_numpy() for name in ("entity", "sentence", "start"))
    turns = np.flatnonzero(np.diff(entity))
    if len(turns):
        best = turns[np.lexsort((np.diff(start)[turns], np.diff(sentence)[turns]))[0]]
        chosen = placed[best : best + 2]
    else:
        chosen = (placed if len(placed) else own)[:1]
    return tuple(quote_hits(corpus, identified(corpus, chosen)))


def read_document(corpus: Corpus, id: str, *, around: int = 0) -> Quote:
    """A document with its entities marked. Of a very long one, the stretch `around` an offset."""
    id = follow_redirect(corpus.store, id.removeprefix("document:"))
    row = int(corpus.document_rows([id])[0])
    layout = read_layouts(corpus.store, [id]).get(id)
    if row < 0 or layout is None:
        raise RefusedError("That document is no longer in this workspace.")
    start = max(0, min(around - MAX_READ // 2, layout.length - MAX_READ))
    span = (start, min(layout.length, start + MAX_READ))
    text = read_spans(corpus.store, {id: [span]})[id][0]
    return _marked(corpus, row, layout, start, text, identified(corpus, mentions_in(corpus, row)))


def identified(corpus: Corpus, mentions: pd.DataFrame) -> pd.DataFrame:
    """The mentions with each entity's id and type in place of its row."""
    entities = corpus.entities.iloc[mentions["entity"]]
    return mentions.drop(columns=["entity", "role"]).assign(
        id=entities["id"].to_numpy(), type=entities["type"].to_numpy()
    )


def quote_rows(corpus: Corpus, hits: pd.DataFrame) -> list[Quote]:
    """A query's rows that name no document are their own evidence, and have no document's id."""
    quotes = []
    for row, marks in hits.groupby("document", sort=False):
        assert corpus.result
        window = int(np.searchsorted(corpus.result.mentions["document"], row))
        window = corpus.result.mentions["sentence"].iloc[window]
        text, named = row_text(corpus.result, window, corpus.entities)
        quote = _marked(corpus, row, None, 0, text, named[named["id"].isin(marks["id"])])
        quotes.append(replace(quote, document=""))
    return quotes


def quote_hits(corpus: Corpus, hits: pd.DataFrame) -> list[Quote]:
    """A quotation for each sentence that holds some of these identified mentions."""
    ids = corpus.documents["id"]
    layouts = read_layouts(corpus.store, list(ids.iloc[hits["document"].unique()]))
    spans: dict[str, list[tuple[int, int]]] = {id: [] for id in layouts}
    wanted = []
    sentences: dict[tuple[int, int], list[Mark]] = {}
    for row, sentence, mark in zip(hits["document"], hits["sentence"], _marks(hits), strict=True):
        sentences.setdefault((row, sentence), []).append(mark)
    for (row, sentence), marks in sentences.items():
        id = ids.iloc[row]
        if id in layouts:  # else a load has just removed it
            wanted.append((row, id, len(spans[id]), marks))
            spans[id].append(_span(layouts[id], sentence, marks))
    texts = read_spans(corpus.store, spans)
    quotes = []
    for row, id, index, marks in wanted:
        if id in texts:
            text = texts[id][index]
            start = spans[id][index][0] + len(text) - len(text.lstrip())
            quotes.append(_marked(corpus, row, layouts[id], start, text.strip(), marks))
    return quotes


def _span(layout: Layout, sentence: int, marks: list[Mark]) -> tuple[int, int]:
    """The sentence, or the part around its marks if it runs on."""
    if sentence < 0:
        return 0, min(layout.length, _MAX_QUOTE)
    first, last = min(mark.start for mark in marks), max(mark.end for mark in marks)
    bounds = [0, *layout.sentences, layout.length]
    index = min(bisect_right(layout.sentences, first), len(bounds) - 2)
    start, end = bounds[index], max(bounds[index + 1], last)
    if end - start > _MAX_QUOTE:
        start = max(start, first - _LEAD_IN)
        end = min(end, max(start + _MAX_QUOTE, min(last + _LEAD_IN, start + 3 * _MAX_QUOTE)))
    return min(start, layout.length), min(end, layout.length)


def _marks(mentions: pd.DataFrame) -> list[Mark]:
    """As tuples, since a pandas call for each quote would cost more than all the rest."""
    return list(map(Mark, *(mentions[name].tolist() for name in Mark._fields)))


def _marked(
    corpus: Corpus,
    row: int,
    layout: Layout | None,
    start: int,
    text: str,
    mentions: pd.DataFrame | list[Mark],
) -> Quote:
    marks: list[Mark] = []
    listed = mentions if isinstance(mentions, list) else _marks(mentions)
    for first, last, id, type in sorted(listed, key=lambda mark: (mark.start, -mark.end)):
        first, last = int(first) - start, int(last) - start
        if (marks[-1].end if marks else 0) <= first < last <= len(text):
            marks.append(Mark(first, last, id, type))
    document = corpus.documents.iloc[row]
    at = start + (marks[0].start if marks else 0)
    return Quote(
        document=document["id"],
        title=document["title"],
        date=None if pd.isna(document["date"]) else document["date"],
        page=layout.page_at(at) if layout else None,
        row=layout.row if layout else None,
        start=start,
        text=text,
        marks=tuple(marks),
        length=layout.length if layout else len(text),
        listing=layout.listing if layout else True,
    )


Piece = tuple[str, str | None]  # a run of text, and the type of entity that it names
