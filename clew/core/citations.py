"""Copies passages out of the graph, each with its file, its page or row, and the file's hash."""

from collections.abc import Iterable
from pathlib import PurePath
from typing import NamedTuple

import pandas as pd

from clew.core.corpus import Corpus
from clew.core.quotations import Quote
from graph.db.store import Store
from graph.model.findings import Citation, Named
from graph.read.citations import Cited, read_cited
from graph.read.documents import Layout, read_layouts, read_spans
from graph.saved.annotations import successors

OPENING = 700  # characters by which a document is quoted when no passage is given
MAX_QUOTE = 5_000


class Passage(NamedTuple):
    """A stretch of a document in code points. An empty one stands for the document's opening."""

    document: str
    start: int = 0
    end: int = 0
    marks: tuple[tuple[int, int], ...] = ()  # names, counted from `start`


def citations(store: Store, passages: Iterable[Passage | Quote | str]) -> tuple[Citation, ...]:
    """Cite passages, quotes from `find_evidence`, or documents by id. Each comes once, in order.

    The words are read from the graph, so a passage of a document that is gone is left out.
    """
    wanted = [_passage(one) for one in passages]
    current = successors(store, [one.document for one in wanted if isinstance(one, Passage)])
    ids = list(set(current.values()))
    layouts, described = read_layouts(store, ids), read_cited(store, ids)
    placed: list[Passage | Citation] = []
    spans: dict[str, list[tuple[int, int]]] = {}
    for one in wanted:
        if isinstance(one, Citation):
            placed.append(one)
        elif (id := current[one.document]) in layouts and id in described:
            # Offsets mean nothing in a document that took another's place.
            one = _bounded(one if id == one.document else Passage(id), layouts[id])
            spans.setdefault(id, []).append((one.start, one.end))
            placed.append(one)
    texts = {id: iter(pieces) for id, pieces in read_spans(store, spans).items()}
    found = [
        one
        if isinstance(one, Citation)
        else _cite(one, next(texts[one.document]), layouts[one.document], described[one.document])
        for one in placed
        if isinstance(one, Citation) or one.document in texts
    ]
    return tuple({one.key: one for one in found}.values())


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
    return Passage(one.document, one.start, one.start + len(one.text), marks)


def _bounded(passage: Passage, layout: Layout) -> Passage:
    start, end = max(int(passage.start), 0), min(int(passage.end), layout.length)
    if start < end:
        return passage._replace(start=start, end=min(end, start + MAX_QUOTE))
    end = layout.length
    if end > OPENING:  # whole sentences, if any end in time
        end = max((at for at in layout.sentences if OPENING // 4 < at <= OPENING), default=OPENING)
    return Passage(passage.document, 0, end)


def _cite(passage: Passage, text: str, layout: Layout, cited: Cited) -> Citation:
    lead = len(text) - len(text.lstrip())
    start, text = passage.start + lead, text.strip()
    marks: list[tuple[int, int]] = []
    for first, last in sorted(passage.marks):
        if (marks[-1][1] if marks else 0) <= first - lead < last - lead <= len(text):
            marks.append((int(first - lead), int(last - lead)))
    holder, at = cited.holder, start + (marks[0][0] if marks else 0)
    return Citation(
        document=passage.document,
        title=cited.title,
        text=text,
        start=start,
        end=start + len(text),
        date=cited.date,
        file=PurePath(holder.path).name if holder else "",
        path=holder.path if holder else "",
        member=holder.member if holder else None,
        collection=holder.collection if holder else "",
        page=layout.page_at(at),
        row=holder.row if holder else None,
        hash=holder.hash if holder else "",
        marks=tuple(marks),
    )
