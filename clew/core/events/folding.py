"""Tells which reports are of one event, and which may be though their dates differ.

In doubt they stay apart: two events that were made one cannot be seen to be two.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from graph.model.events import REPEATED, Nature

_DAY = 1440
_RIVALS = 200  # the most events that a report is compared with
_NEAR_DAYS, _UNIQUE_DAYS = 31, 400  # by which two dates of one event may differ
_ALIKE, _ALIKE_TERMS = (
    0.55,
    7,
)  # the share of their words that rewordings have in common, and the least
_FEW_TERMS = 4
_NEXT_STEP = 1_000  # characters within which a text does not tell the same thing twice


class Told(NamedTuple):
    """A report, with entities in place of offsets. Times are minutes since 1970."""

    report: int
    document: int
    start: int
    first: int
    after: int
    inferred: bool
    written: float  # the first minute after its document's date; infinite if that has none
    action: int
    nature: int
    is_planned: bool
    focus: int
    is_named: bool  # whether its own sentence names the focus
    who: frozenset[int]
    where: frozenset[int]
    terms: frozenset[int]
    marks: frozenset[int]

    @property
    def length(self) -> int:
        return self.after - self.first

    def overlaps(self, other: "Told") -> bool:
        return self.first < other.after and other.first < self.after


class Folded(NamedTuple):
    events: list[list[int]]  # the reports of each that has several, the best first
    similar: list[tuple[int, int]]  # a report of each of two events that may be one


def fold(reports: Iterable[Told]) -> Folded:
    blocks: dict[object, list[Told]] = {}
    for one in reports:
        is_mutual = one.nature == Nature.MEETING and len(one.who) > 1
        key = one.action, one.is_planned, one.who if is_mutual else one.focus
        blocks.setdefault(key, []).append(one)
    found = Folded([], [])
    for block in (one for one in blocks.values() if len(one) > 1):
        is_unique = block[0].nature == Nature.UNIQUE and block[0].focus >= 0
        events = _unique(block) if is_unique and not block[0].is_planned else _by_time(block)
        found.events.extend([one.report for one in event] for event in events if len(event) > 1)
        found.similar.extend(_similar(events))
    return found


def _unique(block: list[Told]) -> list[list[Told]]:
    """Nobody dies twice, so these are one event even if their dates differ. It stands at the date
    that most documents state, or else imply. Dates years apart are likelier a namesake's."""
    periods = {(one.first, one.after) for one in block}

    def support(reports: Iterable[Told]) -> dict[tuple[int, int], int]:
        times = Counter(one[1:] for one in {(o.document, o.first, o.after) for o in reports})
        return {
            (first, after): sum(n for (a, b), n in times.items() if a <= first and after <= b)
            for first, after in periods
        }

    stated, implied = support(one for one in block if not one.inferred), support(block)

    def rank(one: Told) -> tuple[int, ...]:
        period = one.first, one.after
        return -stated[period], -implied[period], one.length, one.inferred, one.report

    events: list[list[Told]] = []
    for one in sorted(block, key=rank):
        for event in events:
            is_near = abs(one.first - event[0].first) <= _UNIQUE_DAYS * _DAY
            if one.overlaps(event[0]) or (is_near and one.is_named and event[0].is_named):
                event.append(one)
                break
        else:
            events.append([one])
    return events


def _by_time(block: list[Told]) -> list[list[Told]]:
    def period(one: Told) -> tuple[int, int]:
        return one.first // _DAY, max(one.length, _DAY)

    found: list[list[Told]] = []
    for _, same in groupby(sorted(block, key=period), period):
        events: list[list[Told]] = []
        # A day's report that fits two of its hours is left by itself.
        for one in sorted(same, key=lambda one: (one.length, -len(one.where), one.report)):
            fitting = [
                event
                for event in events[-_RIVALS:]
                if _is_same(one, event[0]) and not any(_clash(one, o) for o in event[:_RIVALS])
            ]
            if len(fitting) == 1:
                fitting[0].append(one)
            else:
                events.append([one])
        found += events
    return found


def _differ(one: frozenset[int], other: frozenset[int]) -> bool:
    return not (one <= other or other <= one)


def _clash(one: Told, other: Told) -> bool:
    is_elsewhere = bool(one.where and other.where) and one.where.isdisjoint(other.where)
    return is_elsewhere or _differ(one.who, other.who)


def _is_identified(one: Told) -> bool:
    """Whether its people and its day are enough to know it by."""
    if one.nature == Nature.MEETING:
        return len(one.who) > 1
    return one.nature >= Nature.MILESTONE and one.focus >= 0


def _is_same(one: Told, other: Told) -> bool:
    # In one text, like words with no name may be said of different people, as in a who's who.
    is_apart = one.focus < 0 or abs(one.start - other.start) < _NEXT_STEP
    if (one.document == other.document and is_apart) or not one.overlaps(other):
        return False
    if one.length <= _DAY and _is_identified(one) and not _is_counted(one, other):
        return True
    shared = len(one.terms & other.terms)
    if _differ(one.marks, other.marks) or _is_counted(one, other):
        return False
    if one.terms == other.terms:
        return shared >= _FEW_TERMS - (one.focus >= 0)
    if one.length <= _DAY and one.focus >= 0 and not _differ(one.terms, other.terms):
        return shared >= _FEW_TERMS
    return shared >= _ALIKE_TERMS and shared >= _ALIKE * len(one.terms | other.terms)


def _is_counted(one: Told, other: Told) -> bool:
    """Whether only one of them says "again" or the like."""
    return (REPEATED in one.marks) != (REPEATED in other.marks)


def _similar(events: list[list[Told]]) -> Iterator[tuple[int, int]]:
    """What has more than two rivals is a routine, and no dispute."""
    events = sorted(events, key=lambda event: event[0].first)
    pairs = [
        (event[0].report, other[0].report)
        for at, event in enumerate(events)
        for other in events[at + 1 : at + 1 + _RIVALS // 10]
        if _may_be_same(event[0], other[0])
        and {one.document for one in event}.isdisjoint(one.document for one in other)
    ]
    rivals = Counter(report for pair in pairs for report in pair)
    return (pair for pair in pairs if max(rivals[report] for report in pair) <= 2)


def _may_be_same(one: Told, later: Told) -> bool:
    if one.overlaps(later) or _clash(one, later) or _is_counted(one, later):
        return False
    if one.nature == Nature.UNIQUE and one.is_named and later.is_named:
        return True
    if later.first - one.first > max(_NEAR_DAYS * _DAY, one.length):
        return False
    # What was written before the later date cannot be a report of that.
    if not one.is_planned and one.written <= later.first:
        return False
    if _is_identified(one) and (one.nature != Nature.MEETING or one.where & later.where):
        return True
    shared = len(one.terms & later.terms)
    is_alike = shared > _FEW_TERMS - (len(one.who) > 1) and shared >= 0.8 * len(
        one.terms | later.terms
    )
    return is_alike and not _differ(one.marks, later.marks)
