"""A text's lines, which is what zones are found among."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

T = TypeVar("T")

_LINE = re.compile(r"\S(?:.*\S)?")
# A note's mark may follow the full stop.
_CLOSED = re.compile(r"[.!?。][\"'”’)\]]*(?: ?\d{1,4}|[⁰¹²³⁴-⁹]+|(?:\[\^?\w{1,4}\])+)?$")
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
    return lines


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
