"""Copies passages out of the graph, each with its file, its page or row, and the file's hash."""

from collections.abc import Iterable
from pathlib import PurePath
from typing import NamedTuple

import pandas as pd

from clew.core.corpus import Corpus
from clew.core.quotations import Quote
from graph.db.store import Store
from graph.model import quoting
from graph.model.findings import Citation, Named
from graph.model.quoting import Words
from graph.model.structure import Span
from graph.read.citations import Cited, read_cited
from graph.read.documents import Layout, read_laid_out
from graph.saved.annotations import successors

MAX_QUOTE = 5_000


class Passage(NamedTuple):
    """A stretch of a document in code points. An empty one stands for the document's opening."""

    document: str
    start: int = 0
    end: int = 0
    marks: tuple[tuple[int, int], ...] = ()  # names, counted from `start`, or else in `words`
    words: Words | None = None  # if it was quoted already


def citations(store: Store, passages: Iterable[Passage | Quote | str]) -> tuple[Citation, ...]:
    """Cite passages, quotes from `find_evidence`, or documents by id. Each comes once, in order.

    A passage of a document that is gone is left out.
    """
    wanted = [_passage(one) for one in passages]
    current = successors(store, [one.document for one in wanted if isinstance(one, Passage)])
    found = {index: one for index, one in enumerate(wanted) if isinstance(one, Citation)}
    own: dict[str, list[tuple[int, Passage]]] = {}
    for index, one in enumerate(wanted):
        if isinstance(one, Passage):
            id = current[one.document]
            # Offsets mean nothing in a document that took another's place.
            own.setdefault(id, []).append((index, one if id == one.document else Passage(id)))
    described = read_cited(store, own)
    for id, text, layout in read_laid_out(store, list(described)):
        found |= {index: _cite(one, text, layout, described[id]) for index, one in own[id]}
    return tuple({one.key: one for _, one in sorted(found.items())}.values())


def name_members(corpus: Corpus, ids: Iterable[str]) -> tuple[Named, ...]:
    """The name and type of each entity or attribute's value. Other ids are left out."""
    ids = list(dict.fromkeys(ids))
    index = corpus.remember("entity index", lambda: pd.Index(corpus.entities["id"]))
    names, types = corpus.entities["name"], corpus.entities["type"]
    found = []
    for id, row in zip(ids, index.get_indexer(pd.Index(ids)), strict=True):
        if row >= 0:
            found.append(Named(id, names.iloc[row], types.iloc[row]))
        elif id.startswith("attribute:"):
            attribute, _, value = id.removeprefix("attribute:").partition("=")
            found.append(Named(id, value, attribute))
    return tuple(found)


def _passage(one: Passage | Quote | str) -> Passage | Citation:
    if isinstance(one, str):
        one = Passage(one)
    if isinstance(one, Passage):
        return one._replace(document=one.document.removeprefix("document:"))
    marks = tuple((int(mark.start), int(mark.end)) for mark in one.marks)
    if not one.document:
        return Citation("", one.title, one.text, date=one.date, marks=marks)
    return Passage(one.document, one.start, one.end, marks, one.words)


def _words(passage: Passage, text: str, layout: Layout) -> tuple[Words, list[Span]]:
    """Its words as the document has them now, and the names in those."""
    if (words := passage.words) and words.runs:
        if all(words.text.startswith(text[a:b] or "\0", at) for a, b, at in words.runs):
            return words, list(passage.marks)
        passage = Passage(passage.document)  # a row that has changed under its id
    start, end = max(int(passage.start), 0), min(int(passage.end), len(text))
    if start >= end:
        return quoting.take(text, layout, (), [quoting.opening(text, layout)]), []
    words = quoting.take_exactly(text, layout, (start, min(end, start + MAX_QUOTE)), (start, end))
    marks = (words.quoted(start + int(first), start + int(last)) for first, last in passage.marks)
    return words, [mark for mark in marks if mark]


def _cite(passage: Passage, text: str, layout: Layout, cited: Cited) -> Citation:
    words, named = _words(passage, text, layout)
    marks: list[Span] = []
    for first, last in sorted(named):
        if (marks[-1][1] if marks else 0) <= first < last <= len(words.text):
            marks.append((first, last))
    holder, (start, end) = cited.holder, words.span
    at = words.original(*marks[0])[0] if marks else None
    return Citation(
        document=passage.document,
        title=cited.title,
        text=words.text,
        start=start,
        end=end,
        date=cited.date,
        file=PurePath(holder.path).name if holder else "",
        path=holder.path if holder else "",
        member=holder.member if holder else None,
        collection=holder.collection if holder else "",
        page=layout.page_at(start if at is None else at),
        row=holder.row if holder else None,
        hash=holder.hash if holder else "",
        marks=tuple(marks),
        pages=layout.pages_of(words),
        sheet=layout.sheet,
        zone=quoting.name_zone(layout, words, at),
    )
