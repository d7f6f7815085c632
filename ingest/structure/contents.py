"""Finds tables of contents, lists of figures and indexes: lines that point to pages."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from graph.model.structure import Stretch, Zone
from ingest.structure.lines import Line, clusters, letters
from ingest.structure.running import page_number

_LONGEST = 300
_PAGE = re.compile(r"(?:^|(?<=[\s.…]))(?<!\d\.)(?:\d{1,4}|[ivx]{1,7})$")
_LEADER = re.compile(r"(?:[.·] ?){4}|…{2}")
_REFERENCES = re.compile(r"(?:, \d{1,4}(?:[-–]\d{1,4})?(?:n\d{0,3})?)+[;,.]?$")
_OPENING = 16  # letters by which a title is known again
_BEFORE_INDEX = 20_000  # characters; a shorter text has no index


def find_contents(lines: Sequence[Line]) -> Iterator[Stretch]:
    short = [(index, line) for index, line in enumerate(lines) if len(line.text) <= _LONGEST]
    entries = [index for index, line in short if _page(line) or _LEADER.search(line.text)]
    openings: set[str] = set()
    for run in clusters(entries, lambda one, other: _near(lines, one, other)):
        if len(run) < 4:
            continue
        openings = openings or {_opening(line) for line in lines if not _page(line)}
        if found := _contents([lines[index] for index in run], openings):
            yield Stretch(found[0].start, found[-1].end, Zone.CONTENTS)
    entries = [
        i for i, line in short if line.start > _BEFORE_INDEX and _REFERENCES.search(line.text)
    ]
    for run in clusters(entries, lambda one, other: _near(lines, one, other)):
        if len(run) >= 20 and _is_index([lines[index] for index in run]):
            yield Stretch(lines[run[0]].start, lines[run[-1]].end, Zone.CONTENTS)


def _near(lines: Sequence[Line], one: int, other: int) -> bool:
    """An entry may take a few lines, but no prose comes between two."""
    between = lines[one + 1 : other] if other - one <= 5 else None
    return between is not None and all(
        len(line.text) < 120 and not (line.is_closed and len(line.text) > 40) for line in between
    )


def _page(line: Line) -> int | None:
    found = _PAGE.search(line.text, max(0, len(line.text) - 8))
    page = page_number(found[0]) if found else None
    return page if page and not 1900 <= page < 2100 else None  # which is more likely a year


def _opening(line: Line) -> str:
    return letters(line.text[:60])[:_OPENING]


def _contents(entries: list[Line], openings: set[str]) -> list[Line]:
    """Unlike a table's, its numbers rise, and it has leaders or titles that stand again alone."""
    pages = [page for line in entries if (page := _page(line))]
    if len(pages) < max(4, len(entries) / 3) or len(set(pages)) < 3 or _rising(pages) < 0.8:
        return []
    led = [line for line in entries if _LEADER.search(line.text)]
    repeated = [line for line in entries if len(key := _opening(line)) > 3 and key in openings]
    is_varied = len(set(map(_opening, entries))) > 0.7 * len(entries)
    is_led = len(led) >= max(4, len(entries) / 4)
    if not (is_led or (is_varied and len(repeated) >= max(4, 0.6 * len(entries)))):
        return []
    # The lines around it may end in a number too.
    sure = [*led, *repeated]
    first, last = min(sure), max(sure)
    rest = [line for line in entries if line > last]
    if len(rest) < 3 and not any(line.after_gap for line in rest):
        last = entries[-1]
    return [line for line in entries if first <= line <= last]


def _is_index(entries: Sequence[Line]) -> bool:
    """In the alphabet's order, and with several pages for many entries."""
    lists = [
        [int(page) for page in re.findall(r", (\d+)", found[0])]
        for line in entries
        if (found := _REFERENCES.search(line.text))
    ]
    several = [pages for pages in lists if len(pages) > 1]
    initials = [line.text[0] for line in entries if line.text[0].isupper()]
    return (
        len(entries) / 5 < len(several)
        and len(set(map(len, lists))) > 2
        and sum(pages == sorted(pages) for pages in several) > 0.9 * len(several)
        and _rising(initials) > 0.8
    )


def _rising(values: Sequence[Any]) -> float:
    return sum(one <= other for one, other in pairwise(values)) / max(1, len(values) - 1)
