"""Finds the days, months and years that a sentence names, outright or relative to its own date."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from graph.model.documents import When
from graph.model.english.calendar import NUMBERS, WEEKDAYS
from graph.model.types import dates
from graph.model.types.dates import PROSE_MONTH, PROSE_MONTHS
from graph.model.types.folding import fold

_STATED = dates.prose_pattern(gap=r"\s+", runs=True)
_OF = r"(?:(?i:of|de)\s+)?"
_WEEKDAY = "|".join(map(str.title, WEEKDAYS))
_UNIT = "day|morning|afternoon|evening|night|week|month|year"
# How every phrase starts, so that most words are passed over at one try.
_OPENS = (
    r"[\dA-Z]|(?:on|a|last|next|this|every|each|good|black|day|yesterday|the|that|later|earlier"
    rf"|today|tonight|tomorrow|{'|'.join(NUMBERS)}|{dates.prose_openings()})\b"
)
_PHRASE = re.compile(
    rf"""\b(?={_OPENS})(?:
      (?:(?:{_WEEKDAY}),?\s+(?:the\s+)?(?=\d|{PROSE_MONTH}))?(?P<stated>{_STATED})
    | (?<![/$€£])(?<!\d[.,:-])(?:
      (?P<month>{PROSE_MONTH})\s+{_OF}(?P<which>last|next|this)\s+year
    | (?i:(?P<cue>in|since|until|during|last|next))\s+(?:(?:early|late)\s+|mid-)?
      (?P<month2>(?=[A-Z](?:[a-z]{{3}}|ay)){PROSE_MONTH})
      (?!,?\s+{_OF}(?:\d|(?:last|next|this)\s+year)|\s+[A-Z])
    | (?:(?i:(?P<turn>last|next|this\s+coming|this|on|every|each|good|black))\s+)?
      (?P<weekday>{_WEEKDAY})(?!,?\s+(?:the\s+)?
        (?:{PROSE_MONTH}\s+\d|\d\d?\w{{0,2}}\s+{_OF}(?i:{PROSE_MONTH})|\d+[-/.]\d+[-/.]))
    | (?i:(?:in|during)\s+(?:the\s+)?(?:spring|summer|fall|autumn)\s+(?:of\s+)?)
      (?P<season>(?:1[5-9]|20)\d\d)
    | (?P<anaphor>(?i:
        (?:(?:later|earlier)\s+(?:on\s+|in\s+)?)?(?:that(?:\s+same)?|the\s+same)\s+(?P<same>{_UNIT})(?!\s+(?:as|that)\b)
      | the\s+(?:very\s+)?(?P<way>next|following|previous|preceding)\s+
        (?P<unit2>{_UNIT}|{_WEEKDAY})(?!\s+or\b)
      | (?<!twenty-)(?<!half\s)(?<!to\s)(?<!or\s)(?<!than\s)
        (?P<count2>\d\d?|{"|".join(NUMBERS)}|a|the)\s+(?P<unit3>{_UNIT})s?\s+
        (?P<way2>later|earlier|previously|afterwards?|(?:before|after)(?=\s*[,.;]))))
    | (?i:(?P<near>(?:day\s+before\s+)?yesterday|(?:day\s+after\s+)?tomorrow|last\s+night
        |today|tonight|this\s+(?:morning|afternoon|evening))
      | (?<!the\s)(?P<step>last|next)\s+(?P<unit>week|month|year)
      | (?<!twenty-)(?<!half\s)(?P<count>\d\d?|{"|".join(NUMBERS)}|a)\s+
        (?P<units>day|week|month|year)s?\s+ago)
    )(?![\w/%]|[.,]\d{{1,3}}\b|:\d))""",
    re.VERBOSE,
)
_FUTURE = re.compile(
    r"\b(?:will|shall|would|won't|going to|scheduled|due|expected|plans? to|to be"
    r"|set for|payable|might|expects?|should|must|needs? to|can be|please"
    r"|expires|matures|begins|starts)\b|'ll\b",
    re.IGNORECASE,
)
_PAST = re.compile(r"\b(?:was|were|had|since|(?<!be )[a-z]{3,}ed)\b")
_REPORTED = re.compile(r"\b(?:said|wrote|told \w+)\s+(?:(?:late|early|here)\s+)?$")
_STARTING = re.compile(r"\b(?:starting|beginning|effective)\s+(?:(?:on|from)\s+)?$")
_OVER = re.compile(r"\b(?:was|were|had)\b")
_SLASHED = re.compile(r"(?<![\d/])\d\d?/\d\d?/(?:\d{4}|\d\d)(?![\d/])")
_CLOSE_DAYS = 14
_LEEWAY_DAYS = 60  # how far a date with no year may lie on the wrong side of its sentence's tense


class Named(NamedTuple):
    """A time that the text at `start:end` names. `time` is "" if it cannot be placed."""

    start: int
    end: int
    time: str  # ISO 8601; a week is written as its Monday, and a quarter as its first month
    precision: str
    inferred: bool


def find_phrases(sentence: str) -> list[re.Match[str]]:
    return [match for match in _PHRASE.finditer(sentence) if not _is_a_name(match)]


def find_days(sentence: str, written: When | None, order: str = "") -> Iterator[Named]:
    """Each read by itself. `written` is the document's date, and `order` its `digit_order`."""
    for match in find_phrases(sentence):
        yield read_phrase(match, written, order)
    for start, end, when in dates.find_unspaced(sentence):
        yield Named(start, end, *when, inferred=False)


def read_phrase(
    match: re.Match[str], written: When | None, order: str = "", tense: int = 0
) -> Named:
    """`tense` is 1 for the future, -1 for the past, or 0 to go by the words around it."""
    time, precision, inferred = "", "", False
    stated = dates.stated(match, "stated") if match["stated"] else match["season"] or ""
    with suppress(ValueError, OverflowError):  # such as 30 February
        if when := dates.read(stated):
            time, precision = when
        elif order and (when := dates.read(stated, order)):
            (time, precision), inferred = when, True
        elif stated and not dates.iso(stated):
            pass  # its order does not show, or there is no such day
        elif written and not match["anaphor"]:
            (time, precision), inferred = _relative(match, written, tense or _tense(match)), True
    end = match.end() - (match[0].endswith(".") and not match.string[match.end() :].strip())
    return Named(match.start(), end, time, precision, inferred)


def lacks_year(match: re.Match[str]) -> bool:
    if match["stated"]:
        return dates.iso(dates.stated(match, "stated")).startswith("--")
    return bool(match["month2"]) and match["cue"].lower() not in ("last", "next")


def last_of_run(match: re.Match[str], time: str) -> str:
    """The later day of "20-21 January", whose first is `time`."""
    if (run := re.search(r"\d+", match["run"] or match["run2"] or "")) and len(time) == 10:
        with suppress(ValueError):
            last = date.fromisoformat(time).replace(day=int(run[0])).isoformat()
            return last if last > time else ""
    return ""


def count_of(word: str) -> int:
    word = "one" if word.lower() == "a" else word.lower()
    return int(word) if word.isdigit() else NUMBERS.index(word) + 1


def digit_order(text: str, today: date | None) -> str:
    """Whether a text writes 03/04/2021 as "dmy" or "mdy", or "" if it does not show.

    A date shows it if only one reading exists, or only one lies close to the document's day.
    """
    orders: set[str] = set()
    for digits in _SLASHED.finditer(text):
        both = _readings(digits[0])
        if len(both) == 2 and today:
            both = {o: day for o, day in both.items() if abs(day - today).days <= _CLOSE_DAYS}
        if len(both) == 1:
            orders |= both.keys()
    return orders.pop() if len(orders) == 1 else ""


def _readings(digits: str) -> dict[str, date]:
    both = {order: day_of(dates.read(digits, order)) for order in ("dmy", "mdy")}
    return {order: day for order, day in both.items() if day}


def day_of(when: When | None) -> date | None:
    return date.fromisoformat(when.iso[:10]) if when and len(when.iso) >= 10 else None


def _is_a_name(match: re.Match[str]) -> bool:
    """As in "the Sunday Times" and "every Monday"."""
    if not match["weekday"]:
        return False
    if match["turn"]:
        return match["turn"].lower() in ("every", "each", "good", "black")
    return bool(re.match(r" [A-Z][a-z]", match.string[match.end() : match.end() + 3]))


def _month(match: re.Match[str]) -> int:
    number = PROSE_MONTHS.get(fold(match["month"] or match["month2"]).rstrip("."))
    if number is None:
        raise ValueError(match[0])
    return number


def in_year(match: re.Match[str], year: int) -> date:
    """The day that is stated without a year, or the middle of a month."""
    if not match["stated"]:
        return date(year, _month(match), 15)
    if day := dates.day_in_year(dates.stated(match, "stated"), year):
        return day
    raise ValueError(match[0])


def is_starting(match: re.Match[str]) -> bool:
    """As in "have called a strike starting on Thursday", which is yet to come."""
    lead = match.string[max(0, match.start() - 120) : match.start()]
    return bool(_STARTING.search(lead) and not _OVER.search(lead))


def _tense(match: re.Match[str]) -> int:
    """1 for the future, -1 for the past, 0 if the words before the date do not say."""
    before = match.string[max(0, match.start() - 120) : match.end()]
    lead = before[: -len(match[0])]
    if match["weekday"] and _REPORTED.search(lead):  # "It will fall, she said on Tuesday"
        return -1
    if _FUTURE.search(before) or is_starting(match):
        return 1
    if _PAST.search(before):
        return -1
    if "until" in before.lower():
        return 1
    # "On Monday she will fly": a date that opens its sentence has its verb after it.
    future = _FUTURE.search(match.string) if match.start() < 12 else None
    return int(bool(future and not _PAST.search(match.string, 0, future.start())))


def _relative(match: re.Match[str], written: When, tense: int) -> tuple[str, str]:
    today = day_of(written)
    if match["which"]:
        year = int(written.iso[:4]) + ("last", "this", "next").index(match["which"]) - 1
        return date(year, _month(match), 1).isoformat()[:7], "month"
    if unit := (match["unit"] or match["units"] or "").lower():
        if match["step"]:
            return shifted(written, unit, 1 if match["step"].lower() == "next" else -1)
        return shifted(written, unit, -count_of(match["count"]))
    if today is None:
        return "", ""
    if near := (match["near"] or "").lower():
        way = 1 if "tomorrow" in near else -1 if near.endswith("yesterday") or "last" in near else 0
        return (today + timedelta(way * (2 if near.startswith("day") else 1))).isoformat(), "day"
    if match["weekday"]:
        ahead = (WEEKDAYS.index(match["weekday"].lower()) - today.weekday()) % 7
        turn = (match["turn"] or "").lower()
        if turn == "last":
            ahead -= 7
        elif turn == "next" or turn.endswith("coming"):
            ahead = ahead or 7
        elif ahead and tense < (0 if turn == "this" else 1):
            ahead -= 7
        return (today + timedelta(ahead)).isoformat(), "day"
    cue = (match["cue"] or "").lower()
    if cue in ("last", "next", "since"):
        gap = _month(match) - today.month
        year = today.year + (gap <= 0 if cue == "next" else -(gap >= 0))
        return f"{year:04}-{_month(match):02}", "month"
    options = []
    for year in (today.year - 1, today.year, today.year + 1):
        with suppress(ValueError):
            options.append(in_year(match, year))
    middle = today + timedelta(tense * (182 - _LEEWAY_DAYS))
    nearest = min(options, key=lambda day: abs(day - middle)).isoformat()
    return (nearest[:7], "month") if cue else (nearest, "day")


def shifted(written: When, unit: str, steps: int) -> tuple[str, str]:
    """The day, week, month or year that lies some steps from a date."""
    year, today = int(written.iso[:4]), day_of(written)
    if unit == "year":
        return date(year + steps, 1, 1).isoformat()[:4], "year"
    if unit == "month" and written.precision not in ("year", "quarter"):
        year, month = divmod(year * 12 + int(written.iso[5:7]) - 1 + steps, 12)
        return date(year, month + 1, 1).isoformat()[:7], "month"
    if today is None:
        return "", ""
    if unit == "week":
        return (today + timedelta(7 * steps - today.weekday())).isoformat(), "week"
    return (today + timedelta(steps)).isoformat(), "day"
