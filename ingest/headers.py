"""Finds the header lines, title and date at the top of a text."""

import re
from collections.abc import Callable
from typing import NamedTuple

from graph.model.documents import Value, When
from graph.model.notes import Remedy
from graph.model.types.dates import AmbiguousDateError, leading_date, parse_date
from ingest.mapping import column_key

FIELD = re.compile(r"\s{0,3}(?:\*\*)?([^\W\d_][\w\-]*(?: [\w\-]+){0,2}) ?:(?:\*\*)?(?!//)\s*(.*)")
"""A `KEY: value` line."""

DATE_KEYS = (
    *("published", "datepublished", "publishedat", "publishedon", "publicationdate", "pubdate"),
    *("date", "dated", "reportdate", "dateofreport", "docdate", "datum", "fecha", "sent"),
    *("datesent", "issued", "posted", "filed", "created", "createdat", "timestamp", "datetime"),
)
"""Names for a document's own date, best first. A date of birth or a due date is not one."""

TITLE_KEYS = ("title", "headline", "subject", "titel", "betreff", "titre")
_KNOWN_KEYS = {*DATE_KEYS, *TITLE_KEYS, "source", "author", "from", "to", "id", "location"}
_LABELLED = re.compile(r"(?:report date|date of report|dated?|published|posted)(?: on)?:? +", re.I)
_PLACE = re.compile(r"(?:[A-Z][\w.'\-]*(?: [A-Z(][\w.'\-)]*){0,3}, ){1,2}")
_AFTER_DATELINE = re.compile(r"\s*(?:$|\(\w[\w ]*\)|[-–—]{1,2}\s|[–—])")
_CLOCK = re.compile(r"(?:(?<=\s)|(?<=\s[012]))\d:[0-5]\d\b")  # "At 6:40" is not a field "At 6"
_MAX_VALUE = 300
_TOP_CHARACTERS = 8000


class Heading(NamedTuple):
    title: str | None
    date: When | None
    date_source: str | None
    attributes: dict[str, Value]


def read_heading(
    text: str, *, date_format: str | None = None, warn: Callable[[str], None] | None = None
) -> Heading:
    """What the top of a clean text says about it. A date in the running text is never taken."""
    lines = [line.strip() for line in text[:_TOP_CHARACTERS].split("\n") if line.strip()]
    fields, others = _header_lines(lines)
    by_key = {column_key(key): (key, value) for key, value in fields.items()}
    title = next((by_key[key][1][:_MAX_VALUE] for key in TITLE_KEYS if key in by_key), None)
    if title is None and others and re.match(r"#{1,2} ", others[0]):
        title = others[0].strip("# ")[:_MAX_VALUE]
    date = source = None
    try:
        date, source = _header_date(by_key, date_format) or _dateline(others, date_format)
    except AmbiguousDateError as error:
        if warn:
            warn(f"it was left undated: {error}. {Remedy.DATE_ORDER}")
    attributes: dict[str, Value] = {
        key: value for key, value in fields.items() if len(value) <= _MAX_VALUE and len(lines) > 1
    }
    return Heading(title or None, date, source, attributes)


def _header_lines(lines: list[str]) -> tuple[dict[str, str], list[str]]:
    """The fields of the header, and the lines around it."""
    front_matter = lines[:1] == ["---"] and "---" in lines[1:]
    fields: dict[str, str] = {}
    others: list[str] = []
    end = len(lines)
    for at, line in enumerate(lines[front_matter:], front_matter):
        if front_matter and line == "---":
            end = at + 1
            break
        if (match := FIELD.fullmatch(line)) and not _CLOCK.match(line, match.end(1) - 1):
            value = match[2].strip("\"'") if front_matter else match[2]
            if value:
                fields.setdefault(match[1], value)
        elif not front_matter:
            if fields or at >= 3 or len(line) > 80 or line.endswith("."):
                end = at
                break
            others.append(line)  # a letterhead, or a word such as MEMORANDUM
    if front_matter or any(column_key(key) in _KNOWN_KEYS for key in fields):
        return fields, others + lines[end:]
    return {}, lines  # such as the speakers of a transcript


def _header_date(
    fields: dict[str, tuple[str, str]], date_format: str | None
) -> tuple[When, str] | None:
    for key, value in (fields[key] for key in DATE_KEYS if key in fields):
        if when := parse_date(value, date_format):
            return when, f"header {key}"
        if found := leading_date(value, date_format):
            return found[0], f"header {key}"
    return None


def _dateline(lines: list[str], date_format: str | None) -> tuple[When | None, str | None]:
    """A date that stands alone, after a place or after a label, before the running text."""
    for line in lines[:4]:
        line = line.strip("*_# ")
        if (label := _LABELLED.match(line)) and (
            found := leading_date(line[label.end() :], date_format)
        ):
            return found[0], "dateline"
        place = _PLACE.match(line)
        for rest in (line, line[place.end() :]) if place else (line,):
            found = leading_date(rest, date_format)
            # "3 May 2020 - he left" opens an entry in a chronology, not a dated document.
            if found and (_AFTER_DATELINE.match(found[1]) if rest != line else not found[1]):
                return found[0], "dateline"
        if len(line) > 100 or line.endswith((".", ":")):
            break
    return None, None
