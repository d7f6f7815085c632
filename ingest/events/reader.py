"""Cuts one document into its reports: its opening, its entries and its dated sentences."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date
from hashlib import blake2b
from itertools import pairwise, zip_longest
from typing import NamedTuple
from zlib import crc32

from graph.model.documents import Document
from graph.model.english.grammar import FUNCTION_WORDS
from graph.model.english.happenings import REPEATING, TELLING
from graph.model.events import REPEATED, Report, without_links
from graph.model.quoting import OPENING, sentence_span
from graph.model.structure import NOT_OWN, Span, Structure, Zone
from graph.model.types import dates
from graph.model.types.dates import MONTH_NUMBERS, PROSE_MONTHS
from ingest.events.clauses import UNREAD, Grammar, Reading
from ingest.events.clocks import Clock, find_clocks, find_openers
from ingest.events.days import Named, day_of, find_days, find_phrases, last_of_run, read_phrase
from ingest.events.narrative import Narrative

_STEM = 6  # letters by which words are compared
_TERM = re.compile(r"\d[\d,.]*\d|[^\W_]{2,}|\d")
_SHORT_OPENING = 60
_MAX_SENTENCE = 5_000  # a longer one is read in pieces
_MONTH_STARTS = "|".join(sorted({f"{m[:3].title()}|{m[:3].upper()}" for m in PROSE_MONTHS}))
# Cheap, and matches wherever `find_days` or `find_clocks` would, so most sentences are skipped.
# Apart, each starts with a fixed letter or a set, which `re` finds far faster than their union.
_HINTS = [
    re.compile(hint)
    for hint in (
        r"[0-9](?:\d\d\d|:\d|/\d+/|(?:\.\d\d)? ?[aApP]\.?[mM])",
        _MONTH_STARTS,
        rf"[0-9](?:[.º°]|er)?\s+(?:de\s+)?(?:{'|'.join(sorted({m[:3] for m in MONTH_NUMBERS}))})",
        *("day", "DAY", "morrow", "night", "noon", "morning", "evening", "clock"),
        *(
            r"ago\b",
            r"ast\s[wmy]",
            r"ext\s[wmy]",
            "week",
            "month",
            r"year(?:s?\s[abelp]|\b(?<=[temgs]\syear))",
        ),
    )
]
_HEADER = re.compile(r"[ \t]*(?:[^\W\d][\w-]*(?: [\w-]+)?:(?![^\n]{0,3}\d\d?:\d\d)[^\n]*)?(?:\n|$)")
_LABEL = re.compile(r"\s*[^\W\d][\w -]{0,20}:|\s*(?:\w+ )?Dated?\b")
_WORD = re.compile(r"[^\W\d_]{2}")
_SAME_DAY = re.compile(r"to(?:day|night)|this\s+(?:morning|afternoon|evening)", re.IGNORECASE)
_OWN = frozenset({Zone.BODY, Zone.HEADING})  # where a time opens an entry, and a day heads some


class _Stretch(NamedTuple):
    """A sentence that may name a time."""

    start: int
    text: str
    phrases: list[re.Match[str]]


class _Dated(NamedTuple):
    named: Named  # its offsets are in the document's text
    reading: Reading
    until: str = ""


def find_reports(document: Document) -> list[Report]:
    """`document` is divided, and has its mentions. Its date is in its own time zone."""
    structure, written, today = document.structure, document.date, day_of(document.date)
    text = _without_marks(without_links(document.text), structure)
    cuts = sorted({0, *structure.sentences, *structure.paragraphs, len(text)})
    for first, after in list(pairwise(cuts)):
        cuts += range(first + _MAX_SENTENCE, after, _MAX_SENTENCE)
    breaks = sorted({0, *structure.paragraphs, len(text)})
    body = _body(text)
    clocks, years = find_openers(text, body, today.year if today else None)
    clocks = [clock for clock in clocks if structure.zone_at(clock.start) in _OWN]
    lines = [text.rfind("\n", 0, clock.start) + 1 for clock in clocks]
    cuts = sorted({*cuts, *lines, body})
    openers = dict(zip(lines, clocks, strict=True))
    reaches = dict(zip(lines, [*lines[1:], len(text)], strict=False))
    stretches = list(_stretches(text, structure, cuts, lines))
    own_words = (one for one in stretches if structure.zone_at(one.start) == Zone.BODY)
    narrative = Narrative(
        document, text, [(one.start, m) for one in own_words for m in one.phrases]
    )
    grammar = Grammar(document)
    found: list[Report] = []
    heading: Named | None = None  # a line that is only a day, which dates the times under it
    own = Named(0, 0, today.isoformat(), "day", True) if today else None
    exact = ""  # the time of day in a header, as in "Published: 21 January 2014 1405"
    for start, sentence, phrases in stretches:
        end = start + len(sentence)
        zone = structure.zone_at(end - len(sentence.lstrip()))
        quoted = zone in NOT_OWN  # which was written on another day
        days = [
            read_phrase(match, None if quoted else written, narrative.order) for match in phrases
        ]
        days += [Named(a, b, *when, False) for a, b, when in dates.find_unspaced(sentence)]
        times = list(find_clocks(sentence, {day.end for day in days}))
        both: list[Named | Clock] = [*days, *times]
        if _only_dates(sentence, both) and start not in openers:
            if days and days[0].precision == "day" and zone in _OWN and start >= body:
                heading = days[0]
                narrative.open_day(heading.time, start)
            if start < body and times and own and all(day.time == own.time for day in days):
                exact = f"{own.time}T{times[0].time}"
            if start < body or not times or quoted:
                continue
        if not (both or start in openers):
            continue
        context = None if quoted else heading or (None if narrative.is_history else own)
        recent = None if quoted else narrative.day_at(start)
        days = [one._replace(start=one.start + start, end=one.end + start) for one in days]
        times = [one._replace(start=one.start + start, end=one.end + start) for one in times]
        if clock := openers.get(start):
            times = [clock, *(one for one in times if one.start >= clock.end)]
        times = [one for one in times if not any(d.start <= one.start < d.end for d in days)]
        both = [*days, *times]
        readings = grammar.read([(one.start, one.end) for one in both])
        dated = []
        for match, day in zip_longest(phrases, days):
            reading = readings[day.start]
            day = narrative.read(match, day, reading, days) if match else day
            if reading.may_look_back and (narrative.is_history or not day.inferred):
                reading = reading._replace(status="")  # What is yet to come is marked below.
            dated.append(_Dated(day, reading, last_of_run(match, day.time) if match else ""))
        if clock:
            times = [one for one in times if one != clock]
            beside = [
                d for d in dated if d.named.precision == "day" and d.named.start - clock.end < 3
            ]
            dated = [day for day in dated if day not in beside]
            named = _at(clock, beside[0].named if beside else context, stated=bool(beside))
            last = min(reaches[start], _entry_end(breaks, start))
            last = max(end, min(last, cuts[bisect_right(cuts, start + OPENING) - 1]))
            reading = readings.get(clock.start, UNREAD)
            # What it says of another day is no news of this hour.
            reading = reading if reading.is_event and not dated else UNREAD
            entry = _report("entry", text[start:last], start, _Dated(named, reading), today)
            found.append(entry._replace(reach=reaches[start]))
        for one in _sift(_combine(dated, times, readings, recent or context)):
            kind = "sentence" if _is_event(one, text) else "date"
            is_now = one.named.precision == "day" and _SAME_DAY.match(text, one.named.start)
            if kind == "sentence" or not is_now:
                found.append(_report(kind, sentence, start, one, today))
    for year in years:
        end = cuts[bisect_right(cuts, year.end())] if year.end() < len(text) else len(text)
        named = Named(*year.span(1), year[1], "year", False)
        words = text[year.start() : end]
        found.append(_report("sentence", words, year.start(), _Dated(named, UNREAD), today))
    found = [
        one._replace(zone=structure.zone_at(at), passage=structure.place_at(at).passage)
        for one in found
        for at in [one.words_start]
    ]
    # A document that opens with a time is that entry: its day alone would only repeat it.
    if not (today and written and written.precision == "day" and lines and lines[0] <= body):
        opening = Report("document", *_opening(text, structure, body), len(text))
        if exact and written and written.precision == "day":
            opening = opening._replace(time=exact, precision="minute")
        found = _with_opening(found, opening, text)
    return found


def _stretches(
    text: str, structure: Structure, cuts: list[int], openers: list[int]
) -> Iterator[_Stretch]:
    resumed = dict(structure.resumed)
    hinted = {cuts[bisect_right(cuts, m.start()) - 1] for h in _HINTS for m in h.finditer(text)}
    for start in sorted({*(resumed.get(start, start) for start in hinted), *openers}):
        end = cuts[bisect_right(cuts, start)]
        sentence = text[start:end]
        if resumed and len(pieces := structure.sentence_pieces(start, len(text))) > 1:
            sentence = _read_on(text, pieces) if pieces[0] == (start, end) else sentence
        yield _Stretch(start, sentence, find_phrases(sentence))


def _with_opening(found: list[Report], opening: Report, text: str) -> list[Report]:
    """What the opening says happened "today" is the document's own event, and listed once."""
    for one in found:
        is_today = one.precision == "day" and _SAME_DAY.match(text, one.words_start)
        if is_today and one.kind == "sentence" and one.start <= opening.start < one.end:
            told = {name: getattr(one, name) for name in ("status", "who", "where", "present")}
            return [*(other for other in found if other is not one), opening._replace(**told)]
    return [*found, opening]


def _without_marks(text: str, structure: Structure) -> str:
    """Blanks stand for the notes' marks, so that no date takes one for its day or year."""
    pieces, at = [], 0
    for start, end in structure.spans_in({Zone.MARK}, 0, len(text)):
        pieces += [text[at:start], " " * (end - start)]
        at = end
    return "".join([*pieces, text[at:]])


def _read_on(text: str, pieces: Sequence[Span]) -> str:
    """An interrupted sentence, with blanks for what interrupts it so that offsets hold."""
    afters = [start for start, _ in pieces[1:]] + [pieces[-1][1]]
    return "".join(text[a:b].ljust(after - a) for (a, b), after in zip(pieces, afters, strict=True))


def _opening(text: str, structure: Structure, body: int) -> Span:
    """The first sentence or two of the author's own, after the header."""
    own = (span for span in structure.spans_in(_OWN, body, len(text)) if text[slice(*span)].strip())
    start, end = next(own, (body, len(text)))
    start = end - len(text[start:end].lstrip())
    stop = min(start + _SHORT_OPENING, len(text))
    others = structure.spans_in(set(Zone) - _OWN - {Zone.MARK}, start, stop)
    stop = next((first for first, _ in others if first > start), stop)
    return start, sentence_span(text, structure, start, stop)[1]


def _body(text: str) -> int:
    """Where the running text starts, after any lines such as "Title: ..." or a lone date."""
    at = last = 0
    while at < len(text):
        end = text.find("\n", at) + 1 or len(text)
        line = text[at:end]
        header = _HEADER.match(line) and (len(line) < 200 or line.count("@") > 1)
        lone = len(line) < 40 and (days := list(find_days(line, None))) and _only_dates(line, days)
        if not (header or lone):
            return at
        at, last = end, at if line.strip() else last
    return last if len(text) - last > _SHORT_OPENING else 0  # "Update: ..." was the text


def _entry_end(breaks: list[int], start: int) -> int:
    """The end of its paragraph, or of the next if this one is only a heading."""
    return breaks[min(bisect_right(breaks, start + _SHORT_OPENING), len(breaks) - 1)]


def _only_dates(sentence: str, found: Sequence[Named | Clock]) -> bool:
    if not found or len(sentence) > 80:
        return False
    for one in found:
        sentence = sentence[: one.start] + " " * (one.end - one.start) + sentence[one.end :]
    label = _LABEL.match(sentence)
    return not _WORD.search(re.sub(r"\([A-Z]+\)", "", sentence[label.end() if label else 0 :]))


def _at(clock: Clock, day: Named | None, *, stated: bool) -> Named:
    if not (day and day.time):
        return Named(clock.start, clock.end, "", "", False)
    inferred = not stated or day.inferred or clock.guessed
    return Named(clock.start, clock.end, f"{day.time}T{clock.time}", "minute", inferred)


def _combine(
    days: list[_Dated], clocks: list[Clock], readings: dict[int, Reading], context: Named | None
) -> list[_Dated]:
    """Gives each clock the nearest day of its sentence, or else that of its context."""
    usable = [day for day in days if day.named.precision in ("day", "")]
    used, timed = set(), []
    for clock in clocks:
        reading = readings[clock.start]
        if not usable:
            # "It opens at nine" is a habit, and tells of no day.
            reading = reading._replace(is_event=reading.is_event and not reading.is_present)
            # "In May 1998, at 10:15" is on some day of that month, not on the document's.
            timed += [] if days else [_Dated(_at(clock, context, stated=False), reading)]
            continue
        gaps = [max(day.named.start - clock.end, clock.start - day.named.end) for day in usable]
        day = usable[gaps.index(min(gaps))]
        used.add(day)
        named = _at(clock, day.named, stated=True)
        if min(gaps) < 12:
            start, end = min(day.named.start, clock.start), max(day.named.end, clock.end)
            named, reading = named._replace(start=start, end=end), day.reading
        elif not reading.is_event and day.reading.is_event:
            used.discard(day)
        timed.append(_Dated(named, reading))
    return sorted([*timed, *(day for day in days if day not in used)], key=lambda d: d.named.start)


def _sift(dated: list[_Dated]) -> list[_Dated]:
    """A range is one event, and so is "the next day, 3 May". No time is given twice."""
    kept: list[_Dated] = []
    for one in dated:
        last = kept[-1] if kept else None
        if not (last and last.reading.is_event and last.reading.verb == one.reading.verb):
            kept.append(one)
        elif one.reading.joint == "to":
            is_later = one.named.time[:10] > last.named.time[:10] > ""
            kept[-1] = last._replace(until=one.named.time[:10] if is_later else "")
        elif not one.reading.is_event or one.reading.joint == "and":
            kept.append(one)
        elif last.named.precision == "year" and not one.named.time.startswith(last.named.time):
            continue  # "two years ago today"
        elif len(one.named.time) >= len(last.named.time):
            kept[-1] = one
    times: dict[tuple[str, str], _Dated] = {}
    for one in sorted(kept, key=lambda one: not one.reading.is_event):
        times.setdefault((one.named.time, one.named.precision), one)
    return list(times.values())


def _is_event(dated: _Dated, text: str) -> bool:
    reading, named = dated.reading, dated.named
    if reading.is_state and named.precision in ("year", "quarter", "month"):
        return False
    if named.precision == "day" and _SAME_DAY.match(text, named.start):
        return reading.is_event and not (reading.is_present or reading.is_state)  # nowadays
    return reading.is_event


def _report(kind: str, text: str, start: int, dated: _Dated, today: date | None) -> Report:
    """`text` is its own, which stands at `start`."""
    named, reading, until = dated
    words = " ".join(text.casefold().split()).encode("utf-8", "replace")
    print = int.from_bytes(blake2b(words, digest_size=7).digest())
    report = Report(kind, start, start + len(text), start + len(text), *named, print)
    if kind == "date":
        return report
    is_ahead = today and named.time[:10] > today.isoformat() and reading.tense >= 0
    terms, marks = _terms(f"{text[: named.start - start]} {text[named.end - start :]}")
    return report._replace(
        until=until,
        is_stay=reading.is_stay,
        status=reading.status or ("planned" if is_ahead else ""),
        what_start=reading.what[0],
        what_end=reading.what[1],
        action=crc32(reading.action.encode("utf-8", "replace")),
        nature=reading.nature,
        focus=reading.focus,
        who=reading.who,
        where=reading.where,
        present=reading.present,
        terms=terms,
        marks=marks,
    )


def _terms(text: str) -> tuple[tuple[int, ...], tuple[int, ...]]:
    terms, marks = set(), set()
    for at, word in enumerate(_TERM.findall(text)):
        small = word.lower()
        if small in REPEATING:
            marks.add(REPEATED)
        elif small in TELLING or small not in FUNCTION_WORDS:
            terms.add(term := crc32((small[:_STEM] if small.isalpha() else small).encode()))
            if small in TELLING or word[0].isdigit() or (at and word[0].isupper()):
                marks.add(term)
    return tuple(sorted(terms)), tuple(sorted(marks))
