"""Finds times of day: inside sentences, and at the start of a log's or live blog's entries."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from graph.model.english.calendar import NUMBERS

_HALF = r"(?P<half>[ap])\.?m\b"
_ZONE = r"(?:hrs\b|hours\b|local\b|(?-i:GMT|UTC|[ECMP][SD]?T|CES?T|BST)\b)"
_PART = r"(?:(?:this|that|in\s+the|yesterday|tomorrow)\s+(?:morning|afternoon|evening)|tonight)"
_CLOCK = re.compile(
    rf"""(?:(?<![\w.,:/$€£+-])|(?<=\dT))(?=\w)(?:
        (?P<hour>[0-2]?\d)(?::|\.(?=\d\d\s?[ap]\.?m\b))(?P<minute>[0-5]\d)(?::[0-5]\d)?(?![\d:])
      | (?P<hour2>1?\d|{"|".join(NUMBERS)})(?=\s?[ap]\.?m\b|\s+o['’]clock|\s+{_PART})
      | (?P<hour3>[0-2]\d)(?P<minute3>[0-5]\d)(?![\d/%]|[.,-]\d)
      | (?P<word>noon|midday)\b
    )(?:\s?{_HALF})?""",
    re.VERBOSE | re.IGNORECASE,
)
_NAMED_ZONE = re.compile(
    r"\.?\s*\(?(Pacific|Mountain|Central|Eastern|local|GMT|UTC|[ECMP][SD]?T|CES?T|BST)\b"
)
_ROUGHLY = r"(?:(?:about|around|approximately|roughly)\s+)"
_AT = re.compile(rf"\bat\s+{_ROUGHLY}?$", re.IGNORECASE)
_CUE = re.compile(
    rf"\b(?:(?:at|by|from|until|till|before|after|for|since|between|towards?)\s+|{_ROUGHLY})$",
    re.IGNORECASE,
)
_SURE = re.compile(rf"\s*(?:{_ZONE}|o['’]clock|{_PART})", re.IGNORECASE)
_NO_NOUN = re.compile(r"\s*(?:$|[.,;)]|(?:the|a|an|we|he|she|they|I|it|on|when|and|today)\b)")
_QUANTITY = re.compile(
    r"\b(?:index|prices?|priced|rates?|points|shares?|stood|valued|traded|dollar|flights?)\b", re.I
)
_LATE = re.compile(r"\b(?:afternoon|evening|tonight|night)\b", re.IGNORECASE)
_EARLY = re.compile(r"\bmorning\b", re.IGNORECASE)
_OPENER = re.compile(
    rf"""^[ \t*\[(]*(?P<before>updated?[,:]?[ ]+(?:at[ ])?)?
    (?P<time>(?P<hour>[0-2]?\d)(?P<colon>:|\.(?=\d\d[ ]?[ap]\.?m\b))?(?P<minute>[0-5]\d)
      (?::[0-5]\d)?(?:[ ]?{_HALF}\.?)?)
    (?P<zone>[ ]{_ZONE})?(?P<after>[ ]+update\b)?
    (?:(?P<dash>[ ]*[-–—:\])|](?![ ]*(?:\d|present\b|now\b)))|(?P<dated>[ ]+\d\d?[ ]\w+[ ]\d{{4}})
      |(?P<stop>\.[ ])|(?=\s))""",
    re.VERBOSE | re.IGNORECASE | re.MULTILINE,
)
_YEAR_OPENER = re.compile(r"^[ \t*]*((?:1[5-9]|20)\d\d) *[-–—:] ", re.MULTILINE)
_LIVE = re.compile(r"\b(?:blog|live|log|updates?|breaking)\b", re.IGNORECASE)
_HEAD = 300  # characters in which a document says what it is
_FIRST_WAKING_HOUR = 7


class Clock(NamedTuple):
    start: int
    end: int
    time: str  # HH:MM
    guessed: bool = False  # whether morning or afternoon was left unsaid


def find_clocks(sentence: str, date_ends: set[int]) -> Iterator[Clock]:
    """A number counts only where its neighbours make it a time: not in "John 3:16" or "in 1830"."""
    found, zones = False, dict[str, str]()  # the first zone that is named with each minute
    for match in _CLOCK.finditer(sentence):
        start, end = match.span()
        before = sentence[max(0, start - 24) : start]
        if found and before.endswith("(") and _SURE.match(sentence, end):
            continue  # the same time in another zone
        sure = bool(match["half"] or _SURE.match(sentence, end))
        dated = any(0 <= start - at <= 3 for at in date_ends)
        if match["hour3"]:
            if sure and re.match(r"\s*hours", sentence[end:]):  # which may be a duration
                sure = bool(dated or match["hour3"][0] == "0" or _AT.search(before))
            plain = _AT.search(before) and _NO_NOUN.match(sentence, end)
            if dated and not sentence[end:].strip():
                sure = True
            if not (sure or (plain and not _QUANTITY.search(sentence))):
                continue
        elif match["hour2"] and not match["half"]:
            if not (_AT.search(before) or "clock" in sentence[end : end + 9]):
                continue
        elif not (sure or dated or _CUE.search(before)):
            continue
        written = (match["hour"] or match["hour2"] or match["hour3"] or "12").lower()
        hour = int(written) if written.isdigit() else NUMBERS.index(written) + 1
        half, guessed = match["half"], False
        if not (half or match["hour3"] or written[0] == "0") and hour < 12:
            near = sentence[max(0, start - 30) : end + 30]
            if _LATE.search(near):
                half = "p"
            elif not (_EARLY.search(near) or dated) and hour < _FIRST_WAKING_HOUR:
                half, guessed = "p", True
        if time := _time(hour, match["minute"] or match["minute3"] or "00", half):
            zone = _NAMED_ZONE.match(sentence, end)
            if zone and zones.setdefault(time[3:], zone[1]) != zone[1]:
                continue  # "7:30 am Pacific, 10:30 am Eastern" is one moment
            found = True
            yield Clock(start, end, time, guessed)


def find_openers(text: str, body: int, year: int | None) -> tuple[list[Clock], list[re.Match[str]]]:
    """The times, and the years, with which lines open. `body` is where the headers end.

    "1830 - " may be either. Such numbers are times in a dated document if all of them can be,
    and one cannot be a past year, or the document calls itself a log or a blog.
    """
    clocks, bare = [], []
    for match in _OPENER.finditer(text):
        if not (time := _time(int(match["hour"]), match["minute"], match["half"])):
            continue
        clock = Clock(*match.span("time"), time)
        worded = match["before"] or match["after"]
        if match["zone"] and match[0].lstrip().startswith("(") and match.start() > body:
            continue  # an aside that a wrapped line starts with
        if (match["zone"] or "").lower().startswith(" h") and len(match["time"]) == 3:
            continue  # "420 hours" is how long
        if worded or (match["colon"] and match["dash"]):
            clocks.append(clock)
        elif (match["colon"] or match["zone"]) and not match["stop"]:
            # A wrapped line of prose may start with a time too, but follows an unfinished one.
            above = text[max(0, match.start() - 3) : match.start()]
            if match.start() <= body or not re.search(r"[a-z,] ?\n\Z", above) or clocks:
                clocks.append(clock)
        elif match["dash"] or match["dated"] or (match["stop"] and match.start() <= body):
            bare.append(clock)
    if not any(re.match(r"0|1[3-9]|2\d", text[clock.start : clock.end]) for clock in clocks):
        clocks = [_by_day(clock, text[clock.start : clock.end]) for clock in clocks]
    years = list(_YEAR_OPENER.finditer(text))
    numbers = [text[clock.start : clock.end] for clock in bare]
    if year and bare and all(int(one[1][2:]) < 60 for one in years):
        live = bool(clocks or _LIVE.search(text, 0, _HEAD))
        no_year = any(len(n) == 4 and not 1500 <= int(n) <= year + 1 for n in numbers)
        alone = len(bare) == 1 and bare[0].start <= body and not "1950" <= numbers[0] < "21"
        if live or alone or (no_year and (len(bare) > 1 or bare[0].start <= body)):
            clocks += bare
    taken = {clock.start for clock in clocks}
    return sorted(clocks), [one for one in years if one.start(1) not in taken]


def _by_day(clock: Clock, written: str) -> Clock:
    """In a diary that keeps no 24-hour clock, "2:30" is in the afternoon."""
    if re.fullmatch(r"\d:\d\d", written) and (hour := int(written[0])) < _FIRST_WAKING_HOUR:
        return clock._replace(time=f"{hour + 12}{written[1:]}", guessed=True)
    return clock


def _time(hour: int, minute: str, half: str | None) -> str | None:
    if half and hour <= 12:
        hour = hour % 12 + (12 if half.lower() == "p" else 0)
    return f"{hour:02}:{minute}" if hour < 24 else None
