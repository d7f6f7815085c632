"""What is fetched is a short document, under its own id, or a passage of a long one.

A passage's id is `DOCUMENT@PAGE.OFFSET`, and names a point inside it by its place on the page. So
it finds the same words after the document is divided anew, or read again with slight changes.
"""

import re
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from clew.core.corpus import Corpus
from clew.core.search.hits import read_searched
from clew.core.terms.texts import Passage
from graph.model.structure import Structure
from graph.model.wording import say_place, shorten
from graph.search.syntax import wanted_terms

Point = tuple[int, int]  # a page, and an offset in it

_ID = re.compile(r"(.+)@(\d{1,9})\.(\d{1,9})")
_WORD = re.compile(r"[^\s.]")
_OPENING = 100  # characters


class Part(NamedTuple):
    """A passage of a long document."""

    document: str
    number: int
    start: int
    end: int
    page: int | None  # on which its counted text starts
    opening: str
    first: Point
    middle: Point
    after: Point

    @property
    def id(self) -> str:
        return make_id(self.document, self.middle)

    @property
    def place(self) -> str:
        return say_place([self.page]) if self.page else f"passage {self.number + 1:,}"


def describe(passage: Passage) -> Part:
    document, number, start, text = passage
    structure, skipped = document.structure, found.start() if (found := _WORD.search(text)) else 0
    page = _point(structure, start + skipped)[0] if document.paged else None
    words = " ".join(word for word in text[skipped:].split(maxsplit=40)[:40] if word != ".")
    end = start + len(text)
    points = (_point(structure, at) for at in (start, (start + end) // 2, end))
    return Part(document.id, number, start, end, page, shorten(words, _OPENING), *points)


def make_id(document: str, point: Sequence[int]) -> str:
    return f"{document}@{point[0]}.{point[1]}"


def split_id(id: str) -> tuple[str, Point | None]:
    found = _ID.fullmatch(id)
    return (found[1], (int(found[2]), int(found[3]))) if found else (id, None)


def hit_ids(corpus: Corpus, rows: Sequence[int], query: str) -> list[str]:
    """These documents, with a long one as the passages in which a search hits, most hits first."""
    documents = corpus.documents.iloc[list(rows)]
    found = {row: [id] for row, id in documents["id"].items()}
    long = documents[(documents["passages"] > 1) & bool(query)]
    for row, one in read_searched(corpus.store, corpus.edition, long):
        starts: dict[int, list[int]] = {}
        for hit in one.find(wanted_terms(query)):
            starts.setdefault(one.layout.place_at(hit.start).passage, []).append(hit.start)
        inside = (own for number, own in starts.items() if corpus.includes(row, number))
        points = [_point(one.layout, own[0]) for own in sorted(inside, key=len, reverse=True)]
        found[row] = [make_id(found[row][0], point) for point in points] or found[row]
    # Each document's best comes before any document's second.
    turns = [(turn, id) for own in found.values() for turn, id in enumerate(own)]
    return [id for _, id in sorted(turns, key=lambda pair: pair[0])]


def _point(structure: Structure, offset: int) -> Point:
    page = bisect_right(structure.pages, offset)
    return page + 1, offset - (structure.pages[page - 1] if page else 0)
