"""Finds headings: short lines between the end of one paragraph and the start of another."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence

from graph.model.documents import Document
from graph.model.english.words import SMALL_WORDS
from graph.model.structure import Stretch, Zone
from graph.model.types.dates import parse_date
from ingest.structure.lines import Line, letters, read_lines

_NUMBERING = re.compile(r"(?:\d{1,2}(?:\.\d{1,2})*\.?|[A-Za-z]\.|[IVXivx]{1,5}\.|\([a-z]\))\s+")
_MARKDOWN = re.compile(r"#{1,6} +\S")
_PARAGRAPH_NUMBER = re.compile(r"[\d.¶()\[\]\s]*[\"“‘']?")
_PROSE = 150  # characters that make a paragraph
_OPENING = 14  # letters by which a title is looked up


def find_headings(lines: Sequence[Line], contents: Sequence[Line]) -> Iterator[Stretch]:
    """`lines` are what no other zone has taken, and `contents` those of the table of contents."""
    times = Counter(line.text for line in lines if len(line.text) < 100)
    titles = _titles(contents)
    last = -1  # the index of the last heading
    for index, line in enumerate(lines):
        above = lines[index - 1] if index else None
        is_free = above is None or above.is_closed or last == index - 1 or above.page < line.page
        if _MARKDOWN.match(line.text) and line.after_gap:
            end = line.end
        elif (is_free or line.after_gap) and (size := _listed(line, titles)):
            end = line.start + size
        # What stands over many paragraphs is more likely a speaker's name.
        elif is_free and times[line.text] < 3 and _heads_prose(lines[index : index + 8]):
            end = line.end
        else:
            continue
        last = index
        yield Stretch(line.start, end, Zone.HEADING)


def without_names(document: Document) -> tuple[Stretch, ...]:
    """Its zones, less each heading's line that alone says whom or what its passage is about.

    Such are the name over a profile, and a glossary's term.
    """
    headings = [one for one in document.zones if one.zone == Zone.HEADING]
    if not headings:
        return document.zones
    text, ends = document.text, (*document.passages, len(document.text))
    names = sorted(
        (one.start, one.end, one.type == "Person")
        for one in document.mentions
        if one.start is not None and one.end and one.type in ("Person", "Organization", "Location")
    )

    def is_needed(start: int, end: int, under: str) -> bool:
        own = names[bisect_left(names, (start,)) : bisect_left(names, (end,))]
        is_term = sum(last - first for first, last, _ in own) > 0.6 * (end - start)
        return any(
            (text[first:last].split()[-1] if is_person else text[first:last]) not in under
            for first, last, is_person in own
            if is_person or is_term
        )

    zones = [one for one in document.zones if one.zone != Zone.HEADING]
    for heading in headings:
        start, end, _ = heading
        under = text[end : ends[bisect_right(document.passages, end)]]
        lines = [(start + one.start, start + one.end) for one in read_lines(text[start:end], ())]
        kept = [line for line in lines if not is_needed(*line, under)]
        zones += [heading] if kept == lines else [Stretch(*line, Zone.HEADING) for line in kept]
    return tuple(sorted(zones))


def is_prose(lines: Sequence[Line]) -> bool:
    """Whether a paragraph of sentences starts with the first of these lines."""
    size = 0
    for line in lines:
        if (size and line.after_gap) or "\t" in line.text[8:] or (not size and len(line.text) < 45):
            break
        size += len(line.text)
        if size >= _PROSE or (line.is_closed and size >= _PROSE / 2):
            words = lines[0].text[:300].split()
            return sum(map(str.islower, words)) > len(words) / 4
    return False


def _titles(contents: Sequence[Line]) -> dict[str, set[str]]:
    """The letters of each entry, by their opening."""
    titles: dict[str, set[str]] = {}
    title = ""
    for line in contents:
        title = ("" if _NUMBERING.match(line.text) else title) + letters(line.text)
        if line.text[-1].isdigit() or line.text.endswith(". ."):
            titles.setdefault(title[:_OPENING], set()).add(title)
            title = ""
    return titles


def _listed(line: Line, titles: dict[str, set[str]]) -> int:
    """The length of the title that the line is, or that a numbered line runs on from."""
    if not titles or not (own := letters(line.text[:300])):
        return 0
    for title in sorted(titles.get(own[:_OPENING], ()), key=len, reverse=True)[:20]:
        if own == title and not line.is_closed:
            return len(line.text)
        if own.startswith(title) and _NUMBERING.match(line.text):
            size = 0
            for word in re.finditer(r"\S+", line.text[:300]):
                size += len(letters(word[0]))
                rest = line.text[word.end() :].lstrip()
                if size == len(title) and rest[:1].isupper():
                    return word.end()
    return 0


def _heads_prose(lines: Sequence[Line]) -> bool:
    """Whether the first is a title, with a paragraph under it or under its first subtitle."""
    if len(lines) < 2 or not _is_title(lines[0]):
        return False
    line, below = lines[:2]
    if below.after_gap and line.after_gap and _is_title(below) and not is_prose(lines[1:]):
        numbers = [_NUMBERING.match(one.text) for one in (line, below)]
        kinds = [n and (n[0][0].isdigit(), n[0][0].isupper(), n[0].count(".")) for n in numbers]
        if kinds[0] != kinds[1] or line.text.isupper() != below.text.isupper():
            return is_prose(lines[2:])
    opening = _PARAGRAPH_NUMBER.match(below.text)
    if not (opening and below.text[opening.end() :][:1].isupper() and is_prose(lines[1:])):
        return False
    # In wrapped text, a paragraph's first line is as long as its second.
    is_short = len(line.text) + len(below.text.split()[0]) < 0.8 * len(below.text)
    return is_short or (below.after_gap and line.after_gap) or opening.end() > 2


def _is_title(line: Line) -> bool:
    if len(line.text) > 110 or line.text[-1] in ",;:-–—" or line.is_closed:
        return False
    number = _NUMBERING.match(line.text)
    title = line.text[number.end() if number else 0 :]
    words = title.split()
    if (
        not title[0].isupper()
        or words[-1] in SMALL_WORDS
        or re.search(r"\t|   |@|://|[$€£]", title)
    ):
        return False
    # A date or a label with its value says something that the paragraph may not.
    if not number and re.search(r"\d{2}|: ", title):
        return False
    if line.text[0].isdigit() and line.text[-1].isdigit() and parse_date(line.text):
        return False
    is_capitalised = all(not word.islower() for word in words if len(word) > 4)
    return len(words) <= (16 if is_capitalised else 9 if line.after_gap else 0)
