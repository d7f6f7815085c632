"""The passage that a link rests on: taken from a document, and found there again."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from clew.core.corpus import Corpus
from clew.core.documents import MAX_QUOTE, Opened, find_place, open_document
from clew.core.quotations import Mark, Quote, mentions_in
from graph.model.errors import RefusedError
from graph.saved.annotations import Note
from graph.saved.links import Link, Proof

_CONTEXT = 60  # characters kept on each side
_SENTENCES = 700  # characters, up to which a selection grows to whole sentences


@dataclass(frozen=True, eq=False)
class Passage:
    proof: Proof
    written: Mapping[str, list[str]]  # the entities that it names, in order, and its spellings
    nearby: tuple[str, ...]  # the other entities of its document


def take_passage(corpus: Corpus, document: Opened, start: int, end: int) -> Passage:
    """The sentences that a selection touches. In a table's row, all of it."""
    text = document.text.text
    start, end = _trimmed(text, max(start, 0), end)
    if start >= end:
        raise RefusedError("Select the words that state the link.")
    bounds = [0, *document.layout.sentences, len(text)]
    whole = bounds[bisect_right(bounds, start) - 1], bounds[bisect_left(bounds, end)]
    if whole[1] - whole[0] <= _SENTENCES:
        start, end = _trimmed(text, *whole)
    if end - start > MAX_QUOTE:
        raise RefusedError(
            f"The passage has {end - start:,} characters and the limit is {MAX_QUOTE:,}. "
            "Select the sentence that states the link."
        )
    quote = _quote(corpus, document, start, end)
    written: dict[str, list[str]] = {}
    for mark in quote.marks:
        written.setdefault(mark.id, []).append(quote.text[mark.start : mark.end])
    named = corpus.entities["id"].iloc[_mentions(corpus, document)["entity"].unique()]
    place = f"row {quote.row:,}" if quote.row else f"page {quote.page:,}" if quote.page else None
    source = " · ".join(filter(None, (quote.title or "Untitled", quote.date, place)))
    before, after = text[max(0, start - _CONTEXT) : start], text[end : end + _CONTEXT]
    proof = Proof(document.id, source, start, quote.text, before, after)
    return Passage(proof, written, tuple(id for id in named if id not in written))


def locate(document: Opened, proof: Proof) -> tuple[int, int] | None:
    """Where the words stand today."""
    note = Note("", document.id, proof.start, proof.quote, proof.before, proof.after)
    return find_place(document.text.text, note) if proof.quote else None


def quote_link(corpus: Corpus, link: Link) -> Quote | None:
    """A link's evidence. If its words or its document are gone, it has no document."""
    proof = link.proof
    if not proof.quote:
        return None
    try:
        document = open_document(corpus, proof.document)
    except RefusedError:
        lost = "no longer in this case"
    else:
        if span := locate(document, proof):
            quote = _quote(corpus, document, *span)
            ends = {corpus.followed.get(end.now, end.now) for end in (link.left, link.right)}
            return replace(quote, marks=tuple(mark for mark in quote.marks if mark.id in ends))
        lost = "no longer has these words"
    return Quote("", f"{proof.source} ({lost})", None, None, None, 0, proof.quote, ())


def _quote(corpus: Corpus, document: Opened, start: int, end: int) -> Quote:
    inside = _mentions(corpus, document).query("start >= @start and end <= @end")
    entities = corpus.entities.iloc[inside["entity"]]
    places = (inside["start"] - start).tolist(), (inside["end"] - start).tolist()
    described, layout = corpus.documents.iloc[document.row], document.layout
    return Quote(
        document=document.id,
        title=described["title"],
        date=None if pd.isna(described["date"]) else described["date"],
        page=layout.page_at(start),
        row=layout.row,
        start=start,
        text=document.text.text[start:end],
        marks=tuple(map(Mark, *places, entities["id"], entities["type"])),
        length=layout.length,
        listing=layout.listing,
    )


def _mentions(corpus: Corpus, document: Opened) -> pd.DataFrame:
    return mentions_in(corpus, document.row)


def _trimmed(text: str, start: int, end: int) -> tuple[int, int]:
    words = text[start:end]
    start += len(words) - len(words.lstrip())
    return start, start + len(words.strip())
