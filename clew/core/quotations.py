"""Quotes documents and rows, with the names in them marked and the place where they stand."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.cypher.corpus import row_text
from clew.core.instants import local_times
from clew.core.runs import find_neighbours
from graph.model import quoting
from graph.model.chats import ARROW
from graph.model.errors import RefusedError
from graph.model.periods import say_time
from graph.model.quoting import Run, Words
from graph.model.structure import Span, Zone
from graph.model.wording import say_place, shorten
from graph.read.documents import Layout, follow_redirect, read_laid_out, read_layouts, read_spans

MAX_READ = 200_000  # characters of one document
_NEIGHBOUR = 200  # and of a message beside a quoted one
WHEREABOUTS = ("page", "sheet", "row", "place")  # the keys that place a quote in a command's result

Piece = tuple[str, str | None]  # a run of text, and the type of entity that it names


class Mark(NamedTuple):
    start: int  # in code points of the quote's text, or of the document's until it is quoted
    end: int
    id: str
    type: str


@dataclass(frozen=True)
class Quote:
    document: str
    title: str
    date: str | None
    page: int | None  # of what it is quoted for
    row: int | None
    start: int  # where the text begins in its document
    text: str  # as `graph.model.quoting` takes it, so not always a slice of the document's
    marks: tuple[Mark, ...]
    length: int = 0  # of the whole document
    listing: bool = False  # whether its line breaks mean something
    runs: tuple[Run, ...] = ()
    pages: tuple[int, ...] = ()  # all that it has words from
    sheet: str | None = None
    zone: str = ""  # such as "note"; empty for the author's running text
    weight: float = field(default=np.nan, compare=False)  # of its document
    # Around a chat's message, its neighbours, each as "Ann Lee: Did it go out?".
    before: tuple[str, ...] = ()
    after: tuple[str, ...] = ()

    @property
    def amount_line(self) -> int | None:
        """Of a row, the first line with the digits of its weight, however they are grouped."""
        if not (self.listing and np.isfinite(self.weight)):
            return None
        cells = [line.rpartition(": ")[2] for line in self.text.split("\n")]
        written = (np.format_float_positional(abs(self.weight), precision=8), *cells)
        own, *digits = (re.sub(r"\D", "", one).strip("0") for one in written)
        return digits.index(own) if own and own in digits else None

    @property
    def words(self) -> Words:
        return Words(self.text, self.runs)

    @property
    def end(self) -> int:
        return self.runs[-1].end if self.runs else self.start + len(self.text)

    @property
    def place(self) -> str:
        pages = self.pages or ((self.page,) if self.page else ())
        return say_place(pages, self.sheet, self.row, self.zone)

    @property
    def source(self) -> str:
        date = self.date and say_time(self.date)
        return " · ".join(filter(None, (self.title or "Untitled", date, self.place)))

    @property
    def whereabouts(self) -> dict[str, object]:
        return {key: getattr(self, key) or None for key in WHEREABOUTS}

    def marking(self, marks: Iterable[Mark]) -> "Quote":
        """With those of these marks, given in the document's text, that it has the words of."""
        return replace(self, marks=_placed(self.words, marks))


class Wanted(NamedTuple):
    """The sentences of some marks, the most important first, and some spans besides.

    With neither, the document's opening.
    """

    document: int  # its row
    marks: Sequence[Mark] = ()
    spans: Sequence[Span] = ()
    own_words: bool = False  # whether a message is also quoted by how its sender begins


def quote_each(corpus: Corpus, wanted: Sequence[Wanted]) -> list[Quote | None]:
    """One quotation for each, or None where a load has just removed the document.

    A document is read once, however often it is quoted.
    """
    quotes: list[Quote | None] = [None] * len(wanted)
    own: dict[int, list[int]] = {}
    for index, one in enumerate(wanted):
        own.setdefault(one.document, []).append(index)
    described = dict(zip(own, _describe(corpus, list(own)), strict=True))
    weights = corpus.documents["weight"].to_numpy(dtype=float)
    rows = {about[0]: row for row, about in described.items()}
    around = read_neighbours(corpus, list(own))
    for id, text, layout in read_laid_out(corpus.store, list(rows)):
        for index in own[rows[id]]:
            row, marks, spans, own_words = wanted[index]
            spans = [*spans, *quoting.own_opening(text, layout)] if own_words else spans
            marks = [mark for mark in marks if 0 <= mark.start < mark.end <= len(text)]
            spans = spans if marks or spans else [quoting.opening(text, layout)]
            if row in around:
                spans = _with_speaker(text, layout, marks, spans)
            words = quoting.take(text, layout, [mark[:2] for mark in marks], spans)
            quote = _quote(described[row], layout, words, marks)
            before, after = around.get(row, ((), ()))
            quotes[index] = replace(quote, weight=weights[row], before=before, after=after)
    return quotes


def quote_words(
    corpus: Corpus, document: int, layout: Layout, words: Words, marks: Sequence[Mark]
) -> Quote:
    """Of words that are taken already."""
    return _quote(next(_describe(corpus, [document])), layout, words, marks)


def quote_hits(corpus: Corpus, hits: pd.DataFrame) -> list[Quote]:
    """A quotation for each run of identified mentions with one number in the column `quote`."""
    listed = zip(hits["quote"].tolist(), hits["document"].tolist(), marks_of(hits), strict=True)
    wanted = [
        Wanted(row, _new_names_first([mark for *_, mark in own]))
        for (_, row), own in groupby(listed, lambda hit: hit[:2])
    ]
    return [quote for quote in quote_each(corpus, wanted) if quote]


def quote_names(
    corpus: Corpus, mentions: pd.DataFrame, entities: Sequence[int]
) -> list[Quote | None]:
    """A sentence for each entity's row, from these mentions: running text first, then surest."""
    own = mentions[mentions["entity"].isin(entities)]
    order = np.lexsort((-own["confidence"], own["zone"] != Zone.BODY, own["start"] < 0))
    best = own.iloc[order].drop_duplicates("entity")
    quotes = dict(zip(best["entity"].tolist(), quote_mentions(corpus, best), strict=True))
    return [quotes.get(row) for row in entities]


def quote_mentions(corpus: Corpus, mentions: pd.DataFrame) -> list[Quote | None]:
    """The sentence of each."""
    marks = zip(mentions["document"].tolist(), marks_of(identified(corpus, mentions)), strict=True)
    return list(quote_each(corpus, [Wanted(row, [mark]) for row, mark in marks]))


def with_quotes(table: pd.DataFrame, quotes: Sequence[Quote | None]) -> pd.DataFrame:
    """A command's result with a quotation for each row, and its place."""
    rows = [
        {"quote": one.text, "document": one.document, **one.whereabouts} if one else {}
        for one in quotes
    ]
    added = pd.DataFrame(rows, table.index, ["quote", "document", *WHEREABOUTS])
    return table.join(added.astype({"page": "Int64", "row": "Int64"}))


def quote_meeting(corpus: Corpus, document: int, left: int, right: int) -> Quote | None:
    """Where two entities come closest in a document: a sentence with both, or else one for each.

    All three are rows of the corpus's tables.
    """
    for counted in (True, False):
        own = mentions_in(corpus, document, counted=counted)
        own = own[own["entity"].isin([left, right])]
        if own["entity"].nunique() == len({left, right}):
            break
    placed = own[own["start"] >= 0].sort_values(["sentence", "start"])
    turns = np.flatnonzero(np.diff(placed["entity"]))
    apart = [np.abs(np.diff(placed[name]))[turns] for name in ("start", "sentence", "passage")]
    best = turns[np.lexsort(apart)[0]] if len(turns) else 0
    chosen = identified(corpus, placed[best : best + 1 + bool(len(turns))])
    return quote_each(corpus, [Wanted(document, marks_of(chosen))])[0]


def quote_rows(corpus: Corpus, hits: pd.DataFrame) -> list[Quote]:
    """A query's rows that name no document are their own evidence, and have no document's id."""
    return [
        quote_row(corpus, int(row), set(marks["id"]))
        for row, marks in hits.groupby("document", sort=False)
    ]


def quote_row(corpus: Corpus, row: int, ids: set[str]) -> Quote:
    assert corpus.result
    window = int(np.searchsorted(corpus.result.mentions["document"], row))
    text, named = row_text(
        corpus.result, corpus.result.mentions["sentence"].iloc[window], corpus.entities
    )
    layout = Layout(length=len(text), row=None, paged=False, listing=True)
    marks = marks_of(named[named["id"].isin(ids)])
    return replace(quote_words(corpus, row, layout, _verbatim(text, 0), marks), document="")


def read_document(corpus: Corpus, id: str, *, around: int = 0) -> Quote:
    """A document with its entities marked. Of a very long one, the stretch `around` an offset."""
    id = follow_redirect(corpus.store, id.removeprefix("document:"))
    row = int(corpus.document_rows([id])[0])
    layout = read_layouts(corpus.store, [id]).get(id)
    if row < 0 or layout is None:
        raise RefusedError("That document is no longer in this workspace.")
    start = max(0, min(around - MAX_READ // 2, layout.length - MAX_READ))
    span = (start, min(layout.length, start + MAX_READ))
    words = _verbatim(read_spans(corpus.store, {id: [span]})[id][0], start)
    quote = quote_words(corpus, row, layout, words, marks_in(corpus, row, span))
    return replace(quote, page=layout.page_at(around), pages=(), zone="")


def mentions_in(corpus: Corpus, document: int, *, counted: bool = False) -> pd.DataFrame:
    """Those of one document's row, in the order of its text: all, or those that count here."""
    mentions = corpus.mentions if counted and not corpus.result else corpus.snapshot.mentions
    column = mentions["document"].to_numpy()
    # Bounds of a wider type would have the whole column converted.
    first, after = np.searchsorted(column, np.array([document, document + 1], column.dtype))
    return mentions[first:after]


def marks_in(corpus: Corpus, document: int, span: Span) -> list[Mark]:
    """Every name in a span of a document."""
    own = mentions_in(corpus, document)
    own = own[slice(*np.searchsorted(own["start"].to_numpy(), span))]
    return marks_of(identified(corpus, own[own["end"] <= span[1]]))


def identified(corpus: Corpus, mentions: pd.DataFrame) -> pd.DataFrame:
    """The mentions with each entity's id and type in place of its row."""
    entities = corpus.entities.iloc[mentions["entity"]]
    return mentions.drop(columns=["entity", "role"]).assign(
        id=entities["id"].to_numpy(), type=entities["type"].to_numpy()
    )


def marks_of(mentions: pd.DataFrame) -> list[Mark]:
    """As tuples, since a pandas call for each quote would cost more than all the rest."""
    return list(map(Mark, *(mentions[name].tolist() for name in Mark._fields)))


def _with_speaker(
    text: str, layout: Layout, marks: Sequence[Mark], spans: Sequence[Span]
) -> list[Span]:
    """A short message whole. Of a long one, who said it, and its opening if nothing else is."""
    if len(text) <= quoting.OPENING or not layout.zones:
        return [(0, len(text))]
    end = layout.zones[0].end
    is_bare = all(last <= end for _, last in (*(mark[:2] for mark in marks), *spans))
    return [quoting.sentence_span(text, layout, 0, end + 2) if is_bare else (0, end), *spans]


def read_neighbours(corpus: Corpus, rows: list[int]) -> dict[int, list[tuple[str, ...]]]:
    """For those that are a chat's messages, the lines before and after."""
    around = find_neighbours(corpus, rows)
    wanted = sorted({row for sides in around.values() for side in sides for row in side})
    known = dict(zip(corpus.documents["id"].iloc[wanted].tolist(), wanted, strict=True))
    lines = {}
    for id, text, _ in read_laid_out(corpus.store, list(known)):
        header, _, body = text.partition("\n")
        speaker = header.removesuffix(":").partition(ARROW)[0].partition(" <")[0]
        lines[known[id]] = f"{speaker}: {shorten(' '.join(body.split()), _NEIGHBOUR)}"
    return {
        row: [tuple(lines[one] for one in side if one in lines) for side in sides]
        for row, sides in around.items()
    }


def _new_names_first(marks: list[Mark]) -> list[Mark]:
    first = {mark.id: mark for mark in reversed(marks)}
    return sorted(marks, key=lambda mark: mark is not first[mark.id])


def _verbatim(text: str, start: int) -> Words:
    return Words(text, (Run(start, start + len(text), 0),))


def _describe(corpus: Corpus, rows: list[int]) -> Iterator[tuple[str, str, str | None]]:
    table = corpus.documents.iloc[rows]
    return zip(table["id"].tolist(), table["title"].tolist(), local_times(table), strict=True)


def _placed(words: Words, marks: Iterable[Mark]) -> tuple[Mark, ...]:
    placed: list[Mark] = []
    for mark in sorted(marks, key=lambda mark: (mark.start, -mark.end)):
        span = words.quoted(mark.start, mark.end)
        if span and span[0] >= (placed[-1].end if placed else 0):
            placed.append(Mark(*span, mark.id, mark.type))
    return tuple(placed)


def _quote(
    described: tuple[str, str, str | None], layout: Layout, words: Words, marks: Sequence[Mark]
) -> Quote:
    start = words.span[0]
    at = next((mark.start for mark in marks if words.quoted(mark.start, mark.end)), None)
    return Quote(
        *described,
        page=layout.page_at(start if at is None else at),
        row=layout.row,
        start=start,
        text=words.text,
        marks=_placed(words, marks),
        length=layout.length,
        listing=layout.listing,
        runs=words.runs,
        pages=layout.pages_of(words),
        sheet=layout.sheet,
        zone=quoting.name_zone(layout, words, at),
    )
