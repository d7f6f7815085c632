"""A text's lines, which is what zones are found among."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple, TypeVar

T = TypeVar("T")

RULE = re.compile(r"[-_—–─]{5,}")
# The rule over a page's notes is a line, even if the first of them was joined to it.
_LINE = re.compile(r"[-_—–─]{5,}+(?= \d)|\S(?:.*\S)?")
# A note's mark may follow the full stop.
_CLOSED = re.compile(r"[.!?。][\"'”’)\]]*(?: ?\d{1,4}|[⁰¹²³⁴-⁹]+|(?:\[\^?\w{1,4}\])+)?$")
_HEAD_LINES, _HEAD_SIZES = 3, range(12, 120)
_BEFORE_LOWER = re.compile(r" (?=[a-z])")
_NOT_LETTERS = re.compile(r"[\W\d_]+")


class Line(NamedTuple):
    """One that is not blank, without the spaces around it."""

    start: int
    end: int
    text: str
    page: int
    after_gap: bool  # whether a blank line or a page's start is before it

    @property
    def is_closed(self) -> bool:
        """Whether it ends as a sentence does."""
        return bool(_CLOSED.search(self.text[-24:]))


def read_lines(text: str, pages: Sequence[int]) -> list[Line]:
    lines: list[Line] = []
    end, last_page = 0, -1
    for found in _LINE.finditer(text):
        page = bisect_right(pages, found.start())
        after_gap = page != last_page or text.count("\n", end, found.start()) > 1
        end, last_page = found.end(), page
        lines.append(Line(found.start(), end, found[0], page, after_gap))
    return list(_with_heads_apart(lines)) if pages else lines


def _with_heads_apart(lines: list[Line]) -> Iterator[Line]:
    """A running head may have been joined to the sentence that goes on under it."""
    pages = groupby(lines, attrgetter("page"))
    placed = [(depth, line) for _, some in pages for depth, line in enumerate(some)]
    tops = Counter(
        (depth, line.text)
        for depth, line in placed
        if depth < _HEAD_LINES and len(line.text) in _HEAD_SIZES and not line.is_closed
    )
    for depth, line in placed:
        spaces = _BEFORE_LOWER.finditer(line.text, 0, _HEAD_SIZES.stop * (depth < _HEAD_LINES))
        sizes = [at.start() for at in spaces if tops[depth, line.text[: at.start()]] > 1]
        if sizes and tops[depth, line.text] < 2:
            size = sizes[-1]
            yield line._replace(end=line.start + size, text=line.text[:size])
            line = line._replace(start=line.start + size + 1, text=line.text[size + 1 :])
        yield line


def letters(text: str) -> str:
    """What two settings of one title have in common."""
    return _NOT_LETTERS.sub("", text).casefold()


def clusters(items: Iterable[T], near: Callable[[T, T], bool]) -> Iterator[list[T]]:
    """The runs in which each item is near the one before it."""
    run: list[T] = []
    for item in items:
        if run and not near(run[-1], item):
            yield run
            run = []
        run.append(item)
    if run:
        yield run
