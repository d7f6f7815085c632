"""Finds running heads, running feet and page numbers, and the pages of a text that has none."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise, takewhile
from operator import attrgetter
from statistics import median

from graph.model.structure import Stretch, Zone
from ingest.structure.lines import Line, letters

_DEPTH = 5  # lines at each edge of a page
_LONGEST = 200
_NEIGHBOURS = (-4, -2, -1, 1, 2, 4)  # left and right pages often have different heads
_PAGE_SIZES = range(300, 12_000)
_ROMAN = {
    tens + units: 10 * len(tens) + value
    for tens in ("", "x", "xx", "xxx")
    for value, units in enumerate(("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"))
    if tens + units
}
_PAGE_NUMBER = re.compile(
    r"[-–—\[ ]{0,3}(?:(?i:page) +)?(\d{1,4}|[ivx]{1,7})(?: (?:of|/) \d{1,4})?[-–—\] ]{0,3}"
)
# What a converter leaves where a page began, as in "<!-- page 4 -->" and "=== Page 4 ===".
_PAGE_BREAK = re.compile(r"[^\w\s]{2,9} ?(?i:page) (\d{1,4}) ?[^\w\s]{2,9}")
_PAGE_OF = re.compile(r"(?i:page) (\d{1,4}) of \d")
_NUMBER_IN_HEAD = re.compile(r"^(\d{1,4})\s|\s(\d{1,4})(?: of \d{1,4})?$")
_NUMBER = re.compile(r"\d{1,12}")


def page_number(text: str) -> int | None:
    """The number, if the line is nothing else."""
    found = _PAGE_NUMBER.fullmatch(text) or _PAGE_BREAK.fullmatch(text)
    if found is None:
        return None
    return int(found[1]) if found[1].isdigit() else _ROMAN.get(found[1])


def is_excerpt(text: str, pages: Sequence[int], zones: Iterable[Stretch]) -> bool:
    """Whether the text is one page out of a longer one."""
    if pages or len(text) not in _PAGE_SIZES:
        return False
    lines = (text[start:end] for start, end, zone in zones if zone == Zone.RUNNING)
    return any(map(page_number, lines))


def guess_pages(lines: Sequence[Line]) -> tuple[int, ...]:
    """Where pages start, going by numbers that count up at regular distances."""
    short = [line for line in lines if len(line.text) <= _LONGEST]
    heads = Counter(letters(line.text) for line in short if _NUMBER_IN_HEAD.search(line.text))
    chains: list[list[Line]] = []
    ending: dict[int, list[list[Line]]] = {}  # by their last number
    for line in short:
        number = page_number(line.text)
        if number is None:
            found = _NUMBER_IN_HEAD.search(line.text)
            if not (found and line.after_gap and heads[letters(line.text)] > 2):
                continue
            if found[2] and len(line.text.lstrip("# ").split()) < 3:  # "Chapter 2", "Article 7"
                continue
            number = int(found[1] or found[2])
        before = (
            chain
            for step in (1, 2, 3)
            for chain in ending.get(number - step, ())
            if line.start - chain[-1].end < step * _PAGE_SIZES.stop
            and (len(chain) > 3 or line.start - chain[-1].end >= _PAGE_SIZES.start)
        )
        chain = max(before, key=len, default=[])
        if not chain:
            chains.append(chain)
        for step in (1, 2, 3):
            ending[number - step] = [c for c in ending.get(number - step, ()) if c is not chain]
        chain.append(line)
        ending[number] = [*ending.get(number, ())[-3:], chain]
    starts: list[int] = []
    for chain in filter(_is_regular, chains):
        if not starts or chain[0].start > starts[-1]:
            starts += (line.end for line in chain)
    return tuple(starts)


def _is_regular(chain: Sequence[Line]) -> bool:
    sizes = [second.start - first.start for first, second in pairwise(chain)]
    if len(sizes) < 2 or (usual := median(sizes)) < 1_000:
        return False
    return sum(0.6 * usual < size < 1.5 * usual for size in sizes) > 0.7 * len(sizes)


def running_lines(lines: Sequence[Line]) -> list[Line]:
    """The lines at a page's edge that the pages near it have too, but for their page's number."""
    pages = {page: list(some) for page, some in groupby(lines, attrgetter("page"))}
    if len(pages) == 1:
        return _of_lone_page(lines)
    edges: dict[tuple[int, str], list[list[int]]] = {}
    for page, some in pages.items():
        for line in (*some[:_DEPTH], *some[_DEPTH:][-_DEPTH:]):
            if len(line.text) <= _LONGEST:
                words, numbers = _parts(line)
                edges.setdefault((page, words), []).append(numbers)

    def repeats(line: Line) -> list[int]:
        """How many pages away it stands again."""
        words, numbers = _parts(line)
        return [
            away
            for away in _NEIGHBOURS
            for others in edges.get((line.page + away, words), ())
            if len(others) == len(numbers)
            and all(other - own in (0, away) for own, other in zip(numbers, others, strict=True))
        ]

    def is_running(line: Line) -> bool:
        if len(line.text) > _LONGEST:
            return False
        # Two pages may well end with the same short sentence.
        return page_number(line.text) == line.page + 1 or len(repeats(line)) > line.is_closed

    def has_page_in_it(line: Line) -> bool:
        words, numbers = _parts(line)
        is_fixed = all(numbers in edges[line.page + away, words] for away in repeats(line))
        return line.page > 0 and not is_fixed and page_number(line.text) is None

    found = {*_stamps(lines), *(line for line in lines if _PAGE_BREAK.fullmatch(line.text))}
    for some in pages.values():
        top = takewhile(is_running, some[:_DEPTH])
        margins = {*top, *takewhile(is_running, reversed(some[-_DEPTH:]))}
        is_inner = any(
            (page_number(line.text) or 0) > 1 or has_page_in_it(line) for line in margins
        )
        # Where a letterhead first stands, it says whose letter this is.
        found.update(
            line
            for line in margins
            if is_inner or page_number(line.text) or min(repeats(line), default=0) < 0
        )
    return sorted(found)


def _stamps(lines: Sequence[Line]) -> list[Line]:
    """Lines such as a court's filing stamp, which give their page wherever on it they stand."""
    own = [
        line
        for line in lines
        if len(line.text) <= _LONGEST
        and not line.is_closed
        and (found := _PAGE_OF.search(line.text))
        and int(found[1]) == line.page + 1
    ]
    pages = Counter(words for words, _ in {(letters(line.text), line.page) for line in own})
    return [line for line in own if pages[letters(line.text)] > 1]


def _parts(line: Line) -> tuple[str, list[int]]:
    if (number := page_number(line.text)) is not None:
        return "", [number]
    return letters(line.text) or line.text, list(map(int, _NUMBER.findall(line.text)))


def _of_lone_page(lines: Sequence[Line]) -> list[Line]:
    """A page from inside a longer text has its number at an edge, and perhaps a head."""
    if len(lines) < 3 or lines[-1].end not in _PAGE_SIZES:
        return []
    edges = ((lines[0], lines[1].after_gap), (lines[-1], lines[-1].after_gap))
    numbers = [line for line, apart in edges if apart and 1 < (page_number(line.text) or 0) < 1000]
    return sorted({*numbers, *_head(lines)}) if numbers else []


def _head(lines: Sequence[Line]) -> Iterator[Line]:
    block: list[Line] = []
    for line, following in pairwise(lines[:4]):
        is_title = (not block and line.start == lines[0].start) or line.text.isupper()
        if not is_title or line.is_closed or len(line.text) > _LONGEST or line.text[0].islower():
            return
        block.append(line)
        if following.after_gap:
            yield from block
            block = []
