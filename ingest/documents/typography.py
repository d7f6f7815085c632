"""Tells footnotes and headings on a page by the size and weight of their type."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from graph.model.structure import Zone
from ingest.documents.page_layout import Line, page_text
from ingest.structure.lines import RULE

_MOST_SIZES = 14  # the text that is laid over a scan has a size for each word
_LARGER = 1.05
_PROSE = 40  # characters in a line


class _Set(NamedTuple):
    """A line as it is set."""

    text: str
    size: float  # 0 for a line that is only a number, which may be in any type
    is_bold: bool
    left: float
    top: float
    right: float
    bottom: float
    label: str  # the number or sign that opens it
    is_label_raised: bool
    marks: frozenset[str]  # those after its start


def typeset_text(lines: list[Line]) -> str:
    """The page's text, with its zones tagged."""
    if len({word.size for line in lines for word in line}) > _MOST_SIZES:
        return page_text([[word._replace(raised=()) for word in line] for line in lines])
    page = list(map(_measured, lines))
    zones = [Zone.BODY] * len(page)
    for index in _notes(page):
        zones[index] = Zone.NOTE
    for index in _headings(
        [line for line, zone in zip(page, zones, strict=True) if not zone], page
    ):
        zones[index] = zones[index] or Zone.HEADING
    return page_text(lines, zones)


def _measured(line: Line) -> _Set:
    sizes: Counter[float] = Counter()
    for word in line:
        sizes[word.size] += sum(map(str.isalpha, word.text))
    size, count = sizes.most_common(1)[0]
    # PDFium finds no line break before a raised number, so the first note may follow the rule.
    words = line[1:] if len(line) > 1 and RULE.fullmatch(line[0].text) else line
    marks = ["".join(word.text[at] for at in word.raised) for word in words]
    is_raised = 0 in words[0].raised
    return _Set(
        " ".join(word.text for word in line),
        size if count else 0,
        count > 0 and all(word.is_bold for word in line if any(map(str.isalpha, word.text))),
        line[0].left,
        min(word.top for word in line),
        line[-1].right,
        max(word.bottom for word in line),
        marks[0] if is_raised else words[0].text.rstrip(".)"),
        is_raised,
        frozenset(filter(None, marks[is_raised:])),
    )


def _notes(page: Sequence[_Set]) -> Iterator[int]:
    """Small type at the foot of a column, in which a line opens with a mark.

    A note that began on the last page has only a rule above it.
    """
    marks: dict[str, float] = {}  # each with the size of the text that it stands in
    end = 0
    for index, line in enumerate(page):
        if index >= end and (line.is_label_raised or line.label in marks or _goes_on(page, index)):
            size = next((one.size for one in page[index:] if one.size), 0)
            start, stop = _small_run(page, index, size)
            above = [one for one in page[max(0, start - 6) : start] if len(one.text) > _PROSE]
            is_smaller = marks.get(line.label, 0) > _LARGER * size or (
                len(above) > 2 and all(one.size > _LARGER * size for one in above[-3:])
            )
            if size and is_smaller and _is_at_foot(page, page[stop - 1], size):
                yield from range(start, stop)
                end = stop
        marks |= dict.fromkeys(line.marks, line.size)


def _goes_on(page: Sequence[_Set], index: int) -> bool:
    """Whether the line is a rule over prose, and not over a letter's addresses."""
    if not RULE.fullmatch(page[index].text):
        return False
    words = [word for line in page[index + 1 : index + 3] for word in line.text.split()]
    return sum(map(str.islower, words)) > len(words) / 2


def _small_run(page: Sequence[_Set], index: int, size: float) -> tuple[int, int]:
    """The lines around this one that are no larger. A gap above sets notes off from a quotation."""

    def follows(upper: _Set, lower: _Set, gap: float) -> bool:
        return upper.top < lower.bottom and lower.top - upper.bottom < gap * size

    start, stop = index, index + 1
    while start and page[start - 1].size <= _LARGER * size:
        upper = page[start - 1]
        is_debris = not (upper.size or upper.text[0].isdigit() or len(upper.text) > 4)
        if is_debris or not follows(upper, page[start], 0.8):
            break
        start -= 1
    while stop < len(page) and page[stop].size <= _LARGER * size:
        if not follows(page[stop - 1], page[stop], 3 if page[stop].size else 1.2):
            break
        stop += 1
    return start, stop


def _is_at_foot(page: Sequence[_Set], last: _Set, size: float) -> bool:
    below = (
        line
        for line in page
        if line.top > last.bottom and line.left < last.right and last.left < line.right
    )
    return sum(len(line.text) > _PROSE and line.size > _LARGER * size for line in below) < 2


def _headings(body: Sequence[_Set], page: Sequence[_Set]) -> Iterator[int]:
    """A few lines that are bold or large, over a paragraph that is neither."""
    sizes: Counter[float] = Counter()
    for line in body:
        sizes[line.size] += len(line.text)
    usual = sizes.most_common(1)[0][0] if sizes else 0

    def stands_out(index: int) -> bool:
        line = page[index]
        return line.size > 1.12 * usual or (line.is_bold and line.size > 0.9 * usual)

    for is_title, run in groupby(range(len(page)), stands_out):
        indexes = list(run)
        last, under = page[indexes[-1]], page[indexes[-1] + 1 : indexes[-1] + 2]
        if not (is_title and usual and under) or len(indexes) > 5 or last.text[-1] in ".,;:":
            continue
        if any(len(page[at].text) > _PROSE and page[at].text.endswith(".") for at in indexes):
            continue
        below, words = under[0], under[0].text.split()
        is_prose = len(below.text) > _PROSE and sum(map(str.islower, words)) > len(words) / 4
        # What stands beside a paragraph is a term in a table.
        is_over = below.top > last.top + usual / 2 and below.left < last.right + 3 * usual
        if is_prose and is_over and not words[0].islower():
            yield from indexes
