"""Cuts a long text into passages: a few paragraphs each."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise

from graph.model.structure import COUNTED, Span, Structure, Zone

# In characters of what is counted.
SHORT = 3_000  # a document up to this long is one passage
USUAL = 1_000  # a passage ends with the paragraph that brings it to this
_LEAST = 200  # less than this does not make a passage, even before a heading


def cut_passages(structure: Structure, length: int, *, is_excerpt: bool = False) -> tuple[int, ...]:
    """Where each passage after the first starts. A heading opens one.

    An excerpt, such as one page of a report, is cut as the whole would be, however short it is.
    """

    def size(start: int, end: int) -> int:
        return sum(last - first for first, last in structure.spans_in(COUNTED, start, end))

    left = size(0, length)
    if left <= SHORT and not is_excerpt:
        return ()
    resumed = {start for start, _ in structure.resumed}
    starts, held = [], 0
    for start, end in _pieces(structure, length):
        own, zone = size(start, end), structure.zone_at(start)
        if zone == Zone.HEADING:
            due = held >= _LEAST
        else:
            is_full = held >= USUAL or (held >= USUAL / 2 and held + own > 2 * USUAL)
            due = is_full and zone in COUNTED and start not in resumed
        if due and left >= _LEAST:
            starts.append(start)
            held = 0
        held, left = held + own, left - own
    return tuple(starts)


def _pieces(structure: Structure, length: int) -> Iterator[Span]:
    """Paragraphs, or the sentences of a long one."""
    sentences, resumed = structure.sentences, dict(structure.resumed)
    for start, end in pairwise((0, *structure.paragraphs, length)):
        if end - start > 2 * USUAL or (start in resumed and end - start > USUAL):
            inner = sentences[bisect_right(sentences, start) : bisect_left(sentences, end - _LEAST)]
            yield from pairwise((start, *inner, end))
        else:
            yield start, end
