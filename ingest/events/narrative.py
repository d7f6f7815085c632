"""Follows a text's time, to place the dates that lean on it: "3 May", "the next day", "Tuesday"."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from operator import attrgetter
from typing import NamedTuple, cast

from graph.model.documents import MESSAGE_KINDS, Document, Precision, When
from graph.model.english.calendar import WEEKDAYS
from graph.model.structure import NOT_OWN, Zone
from graph.model.types import dates
from ingest.events import days
from ingest.events.clauses import Reading
from ingest.events.days import Named

_HISTORY = 5  # full dates, with which a text tells of its own time and not of today
_MEMORY = 1_200  # characters, after which "the next day" has lost its day
_RECENT_DAYS, _NEAR_DAYS = 30, 45  # to the document's date, and to the last one told
_LONGEST_NOTE = 2_000  # characters
_AROUND, _SEASON_DAYS = 8, 90  # full dates on each side, and how close they lie to bear one out
_ONWARD_DAYS = 20  # a story moves forward
_JOINED = re.compile(
    r",?\s*(?:and|or|to|until|through|[-–])\s*(?:(?:again|on|in|early|late)\s+){0,2}"
)
# Time passes, by an amount that cannot be counted.
_LAPSE = re.compile(
    r"\b(?:day|week|month|year)s?\s+(?:later|after|before|earlier)\b|\b(?:Later|Eventually),"
)
_QUOTATION_MARK = re.compile('["“”]')


class _Anchor(NamedTuple):
    time: str
    precision: str
    at: int  # where its words end
    verb: int = -1
    is_own: bool = True  # false if it was read against the document's date

    @property
    def middle(self) -> date:
        return date.fromisoformat(self.time[:10] + "-07-15"[len(self.time) - 4 :])


class Narrative:
    """Its phrases are read in order. `phrases` are the body's, with their sentences' starts."""

    def __init__(
        self, document: Document, text: str, phrases: Sequence[tuple[int, re.Match[str]]]
    ) -> None:
        self._text, self._structure, self._written = text, document.structure, document.date
        self._today, self._is_message = days.day_of(document.date), document.kind in MESSAGE_KINDS
        self.order = days.digit_order(text, self._today) if "/" in text else ""
        read = [
            (at, dates.read(dates.stated(one, "stated"))) for at, one in phrases if one["stated"]
        ]
        self._stated = [
            _Anchor(*when, at) for at, when in read if when and when.precision != "year"
        ]
        deictic = sum(bool(one["near"] or one["weekday"] or one["step"]) for _, one in phrases)
        self.is_history = len(self._stated) >= max(_HISTORY, 3 * deictic)
        self._years: dict[str, set[int]] = {}  # in which the text states each day
        for iso, *_ in self._stated:
            self._years.setdefault(iso[5:], set()).add(int(iso[:4]))
        self._now: _Anchor | None = None  # when the last thing that was told happened
        self._setting: _Anchor | None = None  # the last day or month, which lends its year
        self._last: _Anchor | None = None  # whatever was named last
        self._said: _Anchor | None = None  # as `_now`, within a quotation

    def open_day(self, time: str, at: int) -> None:
        self._now = self._setting = self._last = _Anchor(time, "day", at)

    def day_at(self, at: int) -> Named | None:
        """The day of a time that stands alone: the last that its paragraph or story told of."""
        now = self._current(at)
        if now and now.precision == "day" and (self.is_history or self._is_beside(now, at)):
            return Named(0, 0, now.time, "day", True)
        return None

    def read(
        self, match: re.Match[str], plain: Named, reading: Reading, others: Sequence[Named]
    ) -> Named:
        """`plain` is how it reads by itself, and `others` how all in its sentence do."""
        zone = self._structure.zone_at(plain.start)
        time, precision, is_own = plain.time, plain.precision, True
        is_stated = (match["stated"] or match["season"]) and not days.lacks_year(match)
        if not is_stated:
            time, precision = "", ""
            with suppress(ValueError, OverflowError):
                time, precision, is_own = self._lean(match, plain, reading, others, zone)
        if zone in (Zone.BODY, Zone.QUOTED):
            self._note(_Anchor(time, precision, plain.end, reading.verb, is_own), reading)
        inferred = plain.inferred if is_stated else bool(time)
        return plain._replace(time=time, precision=precision, inferred=inferred)

    def _lean(
        self,
        match: re.Match[str],
        plain: Named,
        reading: Reading,
        others: Sequence[Named],
        zone: Zone,
    ) -> tuple[str, str, bool]:
        at, tense = plain.start, 1 if days.is_starting(match) else reading.tense
        last = self._last if self._last and self._in_sentence(self._last, at) else None
        now = last or self._current(at)
        if zone not in (Zone.BODY, Zone.QUOTED):
            now = None
        if match["anaphor"]:
            return (*_after(match, now), now.is_own) if now and now.time else ("", "", True)
        is_quoted = self._is_quoted(at)
        if not tense and self._is_message and match["weekday"] and not reading.is_past_around:
            tense = 1  # "Lunch on Tuesday?"
        if reading.is_present and match["month2"]:
            tense = 0
        own = days.read_phrase(match, None if zone in NOT_OWN else self._written, "", tense)
        if days.lacks_year(match):
            if day := self._with_year(match, plain, own, reading, others):
                length, precision = (10, "day") if match["stated"] else (7, "month")
                return day.isoformat()[:length], precision, True
        elif (is_quoted and (last or self.is_history)) or (match["weekday"] and self.is_history):
            # A speaker's "tomorrow" is counted from when it was said.
            if not (now and now.time):
                return "", "", True
            if match["weekday"] and not is_quoted and not reading.is_earlier:
                tense = 1
            said = days.read_phrase(match, _when(now), "", tense)
            return said.time, said.precision, now.is_own
        is_bare = match["weekday"] and match["turn"] != "this"
        is_note = self._is_message and len(self._text) < _LONGEST_NOTE  # and no pasted article
        if is_bare and is_note and self._today and own.time == self._today.isoformat():
            # Of that very day, they would write "today".
            return (self._today + timedelta(7 * max(tense, 0))).isoformat(), "day", False
        return own.time, own.precision, False

    def _with_year(
        self,
        match: re.Match[str],
        plain: Named,
        own: Named,
        reading: Reading,
        others: Sequence[Named],
    ) -> date | None:
        """By the narrative. None where the document's date, which gave `own`, is a better guide."""
        at = plain.start
        for other in others:  # "on 30 July and 1 August 2016"
            is_later = other.time and not other.inferred and other.start >= plain.end
            if is_later and _JOINED.fullmatch(self._text, plain.end, other.start):
                return _nearest(match, _Anchor(other.time, other.precision, at), -150)
        anchor = self._setting
        if self._last and self._last.time and self._is_beside(self._last, at):
            is_fit = self._last.verb == reading.verb or self._last == self._now
            is_fit |= self.is_history and self._in_sentence(self._last, at)
            anchor = self._last if is_fit else anchor
        years = self._years.get(days.in_year(match, 2000).isoformat()[5:], set())
        known = days.in_year(match, min(years)) if len(years) == 1 and match["stated"] else None
        if not (anchor and anchor.is_own):
            return known if self.is_history or not own.time else None
        told = _nearest(match, anchor, -90 if reading.is_earlier else _ONWARD_DAYS)
        if self.is_history or not (self._today and own.time):
            if self._today and reading.is_future and not self._is_quoted(at):
                return None
            told = told if self._is_beside(anchor, at) else self._resumed(match, at, told)
            # The same day of another year may be named too, but a story's next step is close by.
            is_step = reading.is_opening and reading.is_main and anchor.precision == "day"
            if not known or (is_step and 0 <= (told - anchor.middle).days <= _SEASON_DAYS):
                return told
            return known if abs(known - anchor.middle).days < 400 else told
        if anchor.verb == reading.verb >= 0:
            return told
        gap = abs(_Anchor(own.time, own.precision, at).middle - self._today).days
        if reading.is_future or reading.is_present:
            return None
        if anchor.precision == "year":
            return told if gap > _RECENT_DAYS and self._today.year - told.year > 1 else None
        near = abs(told - anchor.middle).days
        if self._is_beside(anchor, at):
            return told if gap > _RECENT_DAYS or near < gap else None
        return told if near < min(gap, _NEAR_DAYS) else None

    def _resumed(self, match: re.Match[str], at: int, told: date) -> date:
        """A paragraph may look years ahead, as to a trial, before the story goes on. It did if more
        of the full dates around lie close to this day in an earlier year, and the next ones fit."""
        index = bisect_right(self._stated, at, key=attrgetter("at"))
        before = self._stated[max(0, index - _AROUND) : index]
        coming = self._stated[index : index + _AROUND]

        def support(day: date, around: Sequence[_Anchor] = (*before, *coming)) -> int:
            return sum(abs(one.middle - day).days <= _SEASON_DAYS for one in around)

        earlier = sorted(day for day in {_nearest(match, one, 0) for one in before} if day < told)
        best = max(earlier, key=support, default=told)
        fits = support(best, coming) or any(best <= one.middle < told for one in coming[:1])
        return best if fits and support(best) > support(told) + 1 else told

    def _note(self, anchor: _Anchor, reading: Reading) -> None:
        if reading.is_cited:
            return
        is_first = not (self._now and self._in_sentence(self._now, anchor.at - 1))
        is_told = reading.is_event and reading.status != "planned"
        moves = (is_told and (reading.is_main or is_first)) or (reading.is_opening and is_first)
        moves |= reading.is_setting and is_first
        self._last = anchor
        moves &= not (reading.is_aside or reading.is_earlier)
        if moves and self._now and self._is_quoted(anchor.at - 1):
            self._said = anchor  # What a speaker dates does not move the story.
        elif moves:
            self._now = anchor
            if anchor.time and anchor.precision != "year":
                self._setting = anchor
        elif not self._setting and anchor.time and anchor.precision != "year":
            self._setting = None if reading.is_aside else anchor

    def _current(self, at: int) -> _Anchor | None:
        now, said = self._now, self._said
        if now and said and now.at < said.at and self._is_beside(said, at) and self._is_quoted(at):
            now = said
        if (
            not now
            or at < now.at
            or next(self._structure.spans_in({Zone.HEADING}, now.at, at), None)
        ):
            return None
        spans = list(self._structure.spans_in({Zone.BODY, Zone.QUOTED}, now.at, at))
        if sum(end - start for start, end in spans) > _MEMORY:
            return None
        return None if any(_LAPSE.search(self._text, *span) for span in spans) else now

    def _in_sentence(self, anchor: _Anchor, at: int) -> bool:
        return self._structure.place_at(anchor.at - 1) == self._structure.place_at(at)

    def _is_beside(self, anchor: _Anchor, at: int) -> bool:
        place = self._structure.place_at
        return place(anchor.at - 1).paragraph == place(at).paragraph

    def _is_quoted(self, at: int) -> bool:
        """Within quotation marks, or in the paragraph after a colon."""
        paragraphs = self._structure.paragraphs
        index = bisect_right(paragraphs, at)
        start = paragraphs[index - 1] if index else 0
        if self.is_history and self._text[max(0, start - 20) : start].rstrip().endswith(":"):
            return True
        return len(_QUOTATION_MARK.findall(self._text, max(start, at - _MEMORY), at)) % 2 == 1


def _when(anchor: _Anchor) -> When:
    """A week is no day to count from."""
    if anchor.precision == "week":
        return When(anchor.time[:7], "month")
    return When(anchor.time, cast(Precision, anchor.precision))


def _nearest(match: re.Match[str], anchor: _Anchor, lean_days: int) -> date:
    if anchor.precision == "year":
        return days.in_year(match, int(anchor.time))
    middle, options = anchor.middle + timedelta(lean_days), []
    for year in range(middle.year - 1, middle.year + 2):
        with suppress(ValueError):
            options.append(days.in_year(match, year))
    return min(options, key=lambda day: abs(day - middle))


def _after(match: re.Match[str], now: _Anchor) -> tuple[str, str]:
    """The time that "the next day" or "two years earlier" is."""
    unit = (match["same"] or match["unit2"] or match["unit3"]).lower()
    way = (match["way"] or match["way2"] or "").lower()
    sign = 0 if not way else -1 if way.startswith(("pre", "earlier", "before")) else 1
    count = days.count_of(match["count2"]) if (match["count2"] or "the").lower() != "the" else 1
    if unit == "week" and now.precision == "week":
        return days.shifted(When(now.time, "day"), unit, sign * count)
    if unit in WEEKDAYS:
        weekday = date.fromisoformat(_when(now).iso).weekday()
        count = (sign * (WEEKDAYS.index(unit) - weekday)) % 7 or 7
    return days.shifted(_when(now), unit, sign * count)
