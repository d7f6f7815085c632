"""Finds footnotes, endnotes and their marks.

Neither proves much alone: a numbered line may be a paragraph, and "rose.4" a slip. So notes are
lines whose numbers count up, and whose marks stand in the text before them.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from graph.model.structure import Span, Stretch, Zone
from ingest.structure.headings import is_prose
from ingest.structure.lines import RULE, Line, clusters

_PAGE = 8_000  # characters from a mark to its footnote, at most
_NOTE = 3_000  # and from one note to the next
_TAIL = 600  # what may follow a blank line and still be taken for the last note
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED, "0123456789")
_NUMBER = re.compile(rf"\[\^?[0-9]{{1,3}}\]|[{_RAISED}]{{1,4}}+|[0-9]++")
_AFTER_MARK = re.compile(r"$|[\s—–)\[]|[.,;:](?![0-9]{3})")
# Not "No.4", "p.12" or "3.5".
_STOP = re.compile(
    r"(?:(?:[^\W\d]{4}|\b[a-z]{3}|[A-Z]{2}|\b(?:19|20)\d\d(?=\.)|[)\]”’\"%]) ?[.,;:?!]"
    r"|[.,;?!][”’\"')\]]{1,3}|[a-z]{2}[”’\")])$"
)
_YEAR = re.compile(r"(?:19|20)\d\d")
_LABEL = re.compile(
    rf"\[\^?([0-9]{{1,3}})\]:?|([{_RAISED}]{{1,4}})|([1-9][0-9]{{0,3}})([.)](?=\s|$))?"
)
_TITLE = re.compile(r"\d{1,2}\.?\s+[A-Z][^\d,.;:]{2,60}")
_WORD = re.compile("[A-Z][a-z]")
_CERTAIN_MARK = re.compile(rf"\[\^[\w-]{{1,30}}\]:?|(?<![\d\s]m)(?<!\d)[{_RAISED}]+")


class _Form(IntEnum):
    """How much a number looks like a mark."""

    APART = 0  # "rose 4"
    JOINED = 1  # "rose4", "3.4"
    PLAIN = 2  # "rose.4", "rose [4]"


class _Mark(NamedTuple):
    start: int
    end: int
    number: int
    form: _Form


@dataclass(eq=False)
class _Note:
    """A line that may open a note."""

    line: int
    start: int
    end: int  # of its number
    number: int
    is_listed: bool  # "4." or "[4]", as any list may have
    is_cut: bool  # its number runs into other digits, as in "1656/27/16"
    before: "_Note | None" = None
    length: int = 1  # of the run that it ends


def find_notes(text: str, lines: Sequence[Line], known_marks: Iterable[Span]) -> list[Stretch]:
    """Notes, and then marks, which may lie in them. `lines` leave out running heads."""
    marks = [Stretch(*found.span(), Zone.MARK) for found in _CERTAIN_MARK.finditer(text)]
    finder = _Finder(text, lines, known_marks)
    if finder.plain:
        finder.take_runs()
        marks += (Stretch(start, end, Zone.MARK) for start, end in finder.marks())
    return [*finder.notes, *_markdown_notes(lines), *marks]


def _markdown_notes(lines: Sequence[Line]) -> Iterator[Stretch]:
    for block in clusters(lines, lambda _, line: not (line.after_gap or line.text[:2] == "[^")):
        if (label := _CERTAIN_MARK.match(block[0].text)) and label[0].endswith(":"):
            yield Stretch(block[0].start, block[-1].end, Zone.NOTE)


def _is_lone_mark(lines: Sequence[Line], index: int) -> bool:
    """Whether the line is only a number, with which a later one of its page opens."""
    line = lines[index]
    if not (len(line.text) < 5 and line.text.isascii() and line.text.isdigit()):
        return False
    later = (one.text for one in lines[index + 1 : index + 60] if one.page == line.page)
    size = len(line.text)
    return line.after_gap and any(
        text.startswith(line.text) and (size > 2 or not text[size : size + 1].isdigit())
        for text in later
    )


def _possible_marks(text: str, lines: Sequence[Line], known: dict[int, int]) -> Iterator[_Mark]:
    for index, line in enumerate(lines):
        if _is_lone_mark(lines, index):
            yield _Mark(line.start, line.end, int(line.text), _Form.PLAIN)
            continue
        for found in _NUMBER.finditer(text, line.start + 1, line.end):
            start, end = found.span()
            digits, before = found[0].strip("[^]").translate(_LOWERED), text[start - 1]
            if before.isdigit() and start == line.start + 1:
                continue
            if known.get(start) == end or not (found[0].isascii() and found[0].isdigit()):
                yield _Mark(start, end, int(digits[:4]), _Form.PLAIN)
            elif digits[0] == "0" or len(digits) > 8 or not _AFTER_MARK.match(text, end):
                continue
            elif len(digits) > 4:
                if _YEAR.match(digits):
                    yield _Mark(start + 4, end, int(digits[4:]), _Form.JOINED)
            elif before.isspace():
                yield _Mark(start, end, int(digits), _Form.APART)
            elif _STOP.search(text, max(start - 6, 0), start) and text[end : end + 1] != ".":
                yield _Mark(start, end, int(digits), _Form.PLAIN)
            elif before.isalpha() or before in ".,;:?!)]”’\"'":
                yield _Mark(start, end, int(digits), _Form.JOINED)


class _Finder:
    def __init__(self, text: str, lines: Sequence[Line], known_marks: Iterable[Span]) -> None:
        self.text, self.lines = text, lines
        self.notes: list[Stretch] = []
        self._has_footnotes = False
        self._taken: set[Span] = set()
        self._by_number: dict[int, list[_Mark]] = defaultdict(list)
        self._plain_by_number: dict[int, list[_Mark]] = defaultdict(list)
        self.plain: list[_Mark] = []
        for mark in _possible_marks(text, lines, dict(known_marks)):
            self._by_number[mark.number].append(mark)
            if mark.form == _Form.PLAIN:
                self._plain_by_number[mark.number].append(mark)
                self.plain.append(mark)
        self._is_paged = (bool(lines) and lines[-1].page > 0) or len(text) < _PAGE

    def take_runs(self) -> None:
        """A mark has one note, so the runs that are least like a list choose first."""
        last: _Note | None = None
        for run in sorted(self._runs(), key=lambda run: (run[0].is_listed, run[0].start)):
            goes_on = last is not None and last.number + 1 == run[0].number
            if self._are_notes(run, goes_on=goes_on):
                self._take(run)
                last = run[-1]
                self._has_footnotes |= not last.is_listed

    def marks(self) -> set[Span]:
        """Those of the notes, and those that count up though their notes are elsewhere."""
        series = clusters(self.plain, lambda one, other: 0 < other.number - one.number <= 2)
        return self._taken | {mark[:2] for some in series if len(some) > 2 for mark in some}

    def _runs(self) -> Iterator[list[_Note]]:
        notes: list[_Note] = []
        latest: dict[tuple[int, bool], _Note] = {}
        for index, line in enumerate(self.lines):
            if line.text[0].isdigit() and self._is_no_note(index):
                continue
            for note in _openings(index, line):
                self._link(note, latest)
                rival = latest.get((note.number, note.is_listed))
                if (
                    note.is_cut
                    and not note.before
                    and note.number < 10
                    and "/" not in line.text[:5]
                ):
                    continue
                # A date may open a line inside the note that has its number.
                if rival and rival.before and rival.before is note.before and note.is_cut:
                    continue
                latest[note.number, note.is_listed] = note
                notes.append(note)
        used: set[_Note] = set()
        for last in sorted(notes, key=lambda note: -note.length):
            run: list[_Note] = []
            member: _Note | None = last
            while member and member not in used:
                used.add(member)
                run.append(member)
                member = member.before
            if run and not (member and run[-1].is_cut):
                yield run[::-1]

    def _is_no_note(self, index: int) -> bool:
        """A mark on a line of its own, or a numbered heading."""
        line, below = self.lines[index], self.lines[index + 1 : index + 7]
        if _TITLE.fullmatch(line.text) and is_prose(below):
            return below[0].text[0].isupper() and below[0].page == line.page
        return bool(self._plain_in(line.start, line.start + 1))

    def _link(self, note: _Note, latest: dict[tuple[int, bool], _Note]) -> None:
        for step in range(1, 2 if note.is_cut else 9):
            before = latest.get((note.number - step, note.is_listed))
            if before is None or not 0 < note.start - before.start < _NOTE:
                continue
            # Short notes may share a line.
            if step > 2 and f" {note.number - 1}" not in self.text[before.end : note.start]:
                continue
            between = self._plain_in(before.end, note.start)
            is_body = any(0 <= mark.number - note.number < 9 for mark in between)
            if not is_body and self._adjoins(before, note):
                note.before, note.length = before, before.length + 1
            return

    def _adjoins(self, before: _Note, note: _Note) -> bool:
        """Whether no more than the end of a note can lie between the two."""
        page = self.lines[before.line].page
        # Only endnotes go on over a page, and all their marks are behind them.
        if self.lines[note.line].page != page and not self._free_mark(note.number, before.start):
            return False
        for line in self.lines[before.line + 1 : note.line]:
            if line.page != page or (line.after_gap and not self._is_paged):
                return note.start - line.start < _TAIL / 2
        return True

    def _are_notes(self, run: Sequence[_Note], *, goes_on: bool) -> bool:
        first, line = run[0], self.lines[run[0].line]
        marks = [mark for note in run if (mark := self._free_mark(note.number, first.start))]
        # The scale of a chart is nothing but numbers on lines of their own.
        if all(note.end == self.lines[note.line].end for note in run):
            marks = [mark for mark in marks if not self.text[mark.start - 1].isspace()]
        opens_page = not first.line or self.lines[first.line - 1].page < line.page
        if opens_page and len(run) < 4:
            return False
        near = sum(first.start - mark.start < _PAGE for mark in marks)
        end, ends_page = self._end(run[-1])
        # Numbered paragraphs have marks of their own.
        own = self._plain_in(first.end, end)
        if sum(1 for _ in clusters(own, lambda a, b: b.number != a.number + 1)) > 1 + len(run) / 4:
            return False
        if first.is_listed:
            # Beside footnotes, a short list is no list of endnotes.
            if (first.number > 1 and not goes_on) or (self._has_footnotes and len(marks) < 10):
                return False
            later = self._free_mark(run[-1].number + 1, first.start)
            is_whole = not later or (ends_page and len(run) > 5)
            enough = len(marks) > 1 or (near and ends_page and len(run) == 1)
            return bool(is_whole and enough and len(marks) >= 0.6 * len(run))
        if len(marks) > 3 and len(marks) >= len(run) / 2:
            return True
        if near > 1 and near >= len(run) / 3:
            return True
        joined = sum(bool(_WORD.match(self.text, note.end)) for note in run)
        if ends_page and joined > max(1, len(run) / 4) and (near or first.number > 30):
            return True
        rest = self.text[first.end : line.end]
        is_joined = not first.is_cut and (not rest or rest[0].isupper())
        if len(run) == 1:
            above = self.lines[first.line - 1]
            is_apart = line.after_gap or above.is_closed or RULE.fullmatch(above.text)
            if not (is_apart or is_joined) or rest.lstrip()[:1].islower():
                return False
            if first.is_cut and not (near and goes_on):
                return False
        if near and len(run) <= 3:
            return ends_page or (is_joined and bool(rest)) or (goes_on and line.after_gap)
        return goes_on and ends_page and (is_joined or first.number > 30)

    def _take(self, run: Sequence[_Note]) -> None:
        start, (end, _) = self._start(run[0]), self._end(run[-1])
        self.notes.append(Stretch(start, end, Zone.NOTE))
        number = run[0].number
        for note, stop in zip(run, [*(note.start for note in run[1:]), end], strict=True):
            self._taken.add((note.start, note.end))
            at, number = note.end, note.number
            while inline := re.search(rf"(?<=\s){number + 1}", self.text[at:stop]):
                if stop == end and not self._free_mark(number + 1, start):
                    break
                if stop < end and self.text.startswith(str(number + 1), stop):
                    break
                self._taken.add((at + inline.start(), at + inline.end()))
                at, number = at + inline.end(), number + 1
        self._take_marks(range(run[0].number, number + 1), start)

    def _take_marks(self, numbers: range, end: int) -> None:
        """Going back from the notes. A doubtful mark must lie between its neighbours."""
        plain = [self._free_mark(number, end) for number in numbers]
        floor = min((mark.start for mark in plain if mark), default=end) - _NOTE
        floors = []
        for mark in plain:
            floors.append(floor)
            floor = mark.end if mark else floor
        for number, mark, floor in zip(numbers[::-1], plain[::-1], floors[::-1], strict=True):
            if mark is None:
                some = self._by_number[number]
                some = some[bisect_left(some, (floor,)) : bisect_left(some, (end,))]
                joined = [one for one in some if one.form == _Form.JOINED]
                some = joined or [one for one in some if self._may_stand_apart(one)]
                mark = some[0] if len(some) == 1 else None
            if mark:
                self._taken.add(mark[:2])
                end = mark.start

    def _may_stand_apart(self, mark: _Mark) -> bool:
        """Not the day of "June 9", or of "on 9 June"."""
        before = self.text[max(0, mark.start - 20) : mark.start].split() or [""]
        return mark.number > 31 or not (
            before[-1].istitle() or (before[-1].isalpha() and len(before[-1]) < 6)
        )

    def _start(self, note: _Note) -> int:
        """Above the first note there may be a rule, and the end of the last page's note."""
        page = self.lines[note.line].page
        in_block = not self.lines[note.line].after_gap
        for index in range(note.line - 1, 0, -1):
            line = self.lines[index]
            if self.lines[index - 1].page != page or note.start - line.start > _NOTE / 2:
                break
            if self._plain_in(line.start, line.end):
                break
            if RULE.fullmatch(line.text):
                return line.start
            if in_block and line.after_gap:
                is_rest = line.text[0].islower() or self._last_note_is_open(page)
                if is_rest and self.lines[note.line - 1].is_closed:
                    return line.start
                in_block = False
        return note.start

    def _last_note_is_open(self, page: int) -> bool:
        if not self.notes:
            return False
        last = self.lines[bisect_left(self.lines, (self.notes[-1].end,)) - 1]
        return last.page == page - 1 and len(last.text) > 60 and last.text[-1] not in '.;)”"'

    def _end(self, note: _Note) -> tuple[int, bool]:
        """Where the last note of a run ends, and whether its page does too."""
        first = self.lines[note.line]
        sentence = first.end if first.is_closed else None
        block = None
        last = first
        for index in range(note.line + 1, len(self.lines)):
            line = self.lines[index]
            if line.page != first.page:
                break
            if line.after_gap and block is None and last.end > note.end:
                block = last.end
            too_long = line.end > (block + _TAIL * self._is_paged if block else note.end + _NOTE)
            marks = self._plain_in(line.start, line.end)
            if too_long or any(0 <= mark.number - note.number < 3 for mark in marks):
                return block or sentence or first.end, False
            if sentence is None and line.is_closed:
                sentence = line.end
            last = line
        if block and not self.lines[-1].page and note.is_listed:
            return block, False
        return last.end, True

    def _free_mark(self, number: int, before: int) -> _Mark | None:
        """The nearest plain mark with this number, unless it has its note."""
        some = self._plain_by_number.get(number, [])
        index = bisect_left(some, (before,))
        return some[index - 1] if index and some[index - 1][:2] not in self._taken else None

    def _plain_in(self, start: int, end: int) -> list[_Mark]:
        return self.plain[bisect_left(self.plain, (start,)) : bisect_left(self.plain, (end,))]


def _openings(index: int, line: Line) -> Iterator[_Note]:
    label = _LABEL.match(line.text)
    if label is None:
        return
    digits = (label[1] or label[2] or label[3]).translate(_LOWERED)
    rest = line.text[label.end() : label.end() + 2]
    if rest[:1] in ("]", "%") and label[3]:
        return
    if not re.match(r"\d|[.,:/–-]\d", rest) or not label[3]:
        end, is_listed = line.start + label.end(), bool(label[1] or label[4])
        yield _Note(index, line.start, end, int(digits), is_listed, is_cut=False)
    if label[3] and not label[4]:
        for size in range(1, len(digits) + rest[:1].isdigit()):
            end = line.start + size
            yield _Note(index, line.start, end, int(digits[:size]), is_listed=False, is_cut=True)
