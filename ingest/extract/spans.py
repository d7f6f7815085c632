"""Typed stretches of text, and the record of which characters are already spoken for."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ingest.recognisers.interface import LOCATION, ORGANIZATION, OTHER, PERSON

__all__ = ["LOCATION", "NAMES", "ORGANIZATION", "OTHER", "PERSON", "UPPER", "Claims", "Span"]

NAMES = (PERSON, ORGANIZATION, LOCATION)
BY_RULE = 0.95  # the confidence of a name that its wording gives away, or that no model rated
SECTION = 3_000  # characters, after which a reader has forgotten who was named last
_STOP = re.compile(r"[a-z]{3}[.!?][\"')]? |\n")
_WORD_BEFORE = re.compile(r"\b([A-Za-z]+)\.? +$")

# For character classes: `re` has no class of capital letters.
UPPER = "".join(c for c in map(chr, [*range(0x530), *range(0x1E00, 0x1F00)]) if c.isupper())


class Span(NamedTuple):
    start: int
    end: int
    type: str
    confidence: float = BY_RULE

    def read(self, text: str) -> str:
        """The span's words, singly spaced."""
        return " ".join(text[self.start : self.end].split())


def word_before(text: str, span: Span) -> str:
    """In lower case, and empty if a mark other than a full stop lies between."""
    found = _WORD_BEFORE.search(text[max(0, span.start - 20) : span.start])
    return found[1].lower() if found else ""


def find_gaps(some: Iterable[Span], others: Iterable[Span]) -> Iterator[tuple[int, int]]:
    """The stretches that lie between one of each, with no other of them in between."""
    marked = sorted([*((span, 0) for span in some), *((span, 1) for span in others)])
    for (one, side), (following, other) in pairwise(marked):
        if side != other:
            yield one.end, following.start


def in_one_sentence(text: str, end: int, start: int) -> bool:
    """Whether no sentence ends between the end of one name and the start of a later one."""
    return not _STOP.search(text, max(0, end - 3), start)


def opens_sentence(text: str, span: Span) -> bool:
    before = text[max(0, span.start - 8) : span.start].rstrip(' "(')
    return not before or before[-1] in ".!?:\n\t*-"


class Claims:
    """Keeps mentions from overlapping: the first to ask for a character gets it."""

    def __init__(self, size: int) -> None:
        self._taken = bytearray(size)

    def copy(self) -> "Claims":
        other = Claims(0)
        other._taken = self._taken.copy()
        return other

    def is_free(self, start: int, end: int) -> bool:
        return self._taken.find(1, start, end) < 0

    def reserve(self, start: int, end: int) -> None:
        self._taken[start:end] = b"\1" * len(self._taken[start:end])

    def take(self, span: Span) -> bool:
        """Reserves the span if all of it is free, and says whether it was."""
        if free := self.is_free(span.start, span.end):
            self.reserve(span.start, span.end)
        return free

    def free_part(self, span: Span) -> Span | None:
        """The first free stretch of the span."""
        start = self._taken.find(0, span.start, span.end)
        if start < 0:
            return None
        end = self._taken.find(1, start, span.end)
        return span._replace(start=start, end=span.end if end < 0 else end)
