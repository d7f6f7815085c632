"""Reads dates as people spell them, no more exactly than they were written."""

import re
from datetime import datetime, timedelta

from graph.model.documents import Precision, When
from graph.model.errors import RefusedError
from graph.model.types.dates import WRITTEN_MONTHS, full_year, number_months

# A field that holds only a date can take names that would mislead in prose, such as "ago".
_MONTHS = WRITTEN_MONTHS | number_months(
    """janv ene gennaio januari janeiro; févr febbraio februari fevereiro; mär mrz maart março;
    avr abr aprile; maggio mei maio; giugno junho; juil luglio julho; ago augustus;
    settembre setembro; okt ottobre outubro; novembro; dez déc dic dicembre dezembro"""
)
_MONTH = r"(?P<month>[^\W\d_]{3,10})\.?"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th|er|\.)?"
_YEAR = r"(?P<year>[12]\d{3})"
_ANY_YEAR = r"(?P<year>[12]\d{3}|\d\d(?!:))"
_TIME = (
    r"(?:(?:T|,? +(?:at )?)(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r"(?: ?(?P<half>[ap])\.?m\b\.?)?"
    r"(?: ?(?:Z|UTC|GMT|(?-i:[A-Z]{1,3}T))\b)?(?: ?[+-]\d\d(?::?\d\d)?)?(?: \(\w{3,4}\))?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_DAYS = [
    re.compile(rf"{_WEEKDAY}{form}{_TIME}(?!\w)", re.IGNORECASE)
    for form in (
        rf"{_YEAR}(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<next>\d\d?)(?P=mark) ?{_ANY_YEAR}",
        rf"{_DAY}[ \-/]*(?:of |de )?{_MONTH}[ ,\-/]*(?:de )?{_ANY_YEAR}",
        rf"{_MONTH}[ \-]+{_DAY}[ ,\-]+{_YEAR}",
        rf"{_YEAR}[ \-/]{_MONTH}[ \-/]{_DAY}",
        rf"{_YEAR}年(?P<month>\d\d?)月(?P<day>\d\d?)日",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    )
]
_PERIODS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        _YEAR,
        rf"{_YEAR}[-/]?(?P<month>\d\d)",
        rf"(?P<month>\d\d?)[-/.]{_YEAR}",
        rf"{_MONTH}[ ,\-/]+{_YEAR}",
        rf"{_YEAR}[ \-/]*Q(?P<quarter>[1-4])",
        rf"Q(?P<quarter>[1-4])[ \-/]*{_YEAR}",
        rf"(?P<quarter>[1-4])(?:Q|\. Quartal|(?:st|nd|rd|th) quarter)[ \-/]*{_YEAR}",
    )
]
_NAMED_FORMATS = ("dmy", "mdy", "excel", "excel1904", "unix", "%Y%q")
_FIRST_SERIAL = {"excel": datetime(1899, 12, 30), "excel1904": datetime(1904, 1, 1)}
COUNTED_FORMATS = (*_FIRST_SERIAL, "unix")
_LENGTHS = {"year": 4, "quarter": 7, "month": 7, "day": 10, "minute": 16, "second": 19}


class AmbiguousDateError(ValueError):
    """The day and the month could be either way round."""


def check_date_format(date_format: str) -> str:
    """The format, if dates can be read with it."""
    if date_format in _NAMED_FORMATS:
        return date_format
    try:
        example = datetime.fromisoformat("2001-02-03T04:05:06+00:00").strftime(date_format)
        if datetime.strptime(example, date_format).year == 2001:
            return date_format
    except (ValueError, re.error):
        pass
    raise RefusedError(
        f'"{date_format}" is not a date format. Use a pattern with a year, such as %d/%m/%Y, or '
        f"one of {', '.join(_NAMED_FORMATS)}."
    )


def parse_date(text: str, date_format: str | None = None) -> When | None:
    """The date that `text` is, or None. A time is kept as written, without its zone.

    A date that doesn't fit `date_format` is still read if it is clear without it. One such as
    03/04/2021 raises AmbiguousDateError unless the format settles it.
    """
    text = " ".join(text.split())
    if len(text) > 60:
        return None
    if date_format and (when := _formatted(text, date_format)):
        return when
    for pattern in (*_DAYS, *_PERIODS):
        if (match := pattern.fullmatch(text)) and (when := _when(match, date_format)):
            return when
    return None


def leading_date(text: str, date_format: str | None = None) -> tuple[When, str] | None:
    """The day with which `text` starts, and the text after it."""
    text = re.sub(" +", " ", text[:200])
    for pattern in _DAYS:
        if (match := pattern.match(text)) and (when := _when(match, date_format)):
            return when, text[match.end() :]
    return None


def day_order(text: str) -> str | None:
    """The order, "dmy" or "mdy", of a date in digits that can be read only one way."""
    if match := _DAYS[1].match(text):
        first, second = int(match["first"]), int(match["next"])
        if first > 12 >= second:
            return "dmy"
        if second > 12 >= first:
            return "mdy"
    return None


def _when(match: re.Match[str], date_format: str | None) -> When | None:
    parts = match.groupdict()
    year = full_year(int(parts["year"]))
    day, month = parts.get("day"), parts.get("month")
    if parts.get("first"):
        day, month = _day_and_month(match, date_format)
    precision: Precision = "day" if day else "month" if month else "year"
    if quarter := parts.get("quarter"):
        month, precision = str(3 * int(quarter) - 2), "quarter"
    hour, minute, second = (int(parts.get(unit) or 0) for unit in ("hour", "minute", "second"))
    if half := parts.get("half"):
        hour = hour % 12 + (12 if half.lower() == "p" else 0)
    month = month or "1"
    number = int(month) if month.isdigit() else _MONTHS.get(month.lower(), 0)
    try:
        return _cut(datetime(year, number, int(day or 1), hour, minute, second), precision)
    except ValueError:
        return None


def _day_and_month(match: re.Match[str], date_format: str | None) -> tuple[str, str]:
    first, second = match["first"], match["next"]
    order = _order_of(date_format) or day_order(match[0])
    either = 0 < int(first) <= 12 and 0 < int(second) <= 12 and int(first) != int(second)
    if order is None and either and match["mark"] != ".":  # with points, the day is first
        raise AmbiguousDateError(f'"{match[0]}" may have the day or the month first')
    return (second, first) if order == "mdy" else (first, second)


def _order_of(date_format: str | None) -> str | None:
    if date_format in ("dmy", "mdy", None):
        return date_format
    day, month = str(date_format).find("%d"), str(date_format).find("%m")
    if min(day, month) < 0 or str(date_format).lower().startswith("%y"):
        return None
    return "dmy" if day < month else "mdy"


def _formatted(text: str, date_format: str) -> When | None:
    try:
        if date_format == "%Y%q":
            return parse_date(f"{text[:4]}Q{text[4:]}")
        if date_format in _FIRST_SERIAL:
            seconds = round(float(text.replace(",", ".")) * 86400)
            return _cut(_FIRST_SERIAL[date_format] + timedelta(seconds=seconds), "day")
        if date_format == "unix":
            seconds = int(float(text) / (1000 if abs(float(text)) > 1e11 else 1))
            return _cut(datetime(1970, 1, 1) + timedelta(seconds=seconds), "day")
        moment = datetime.strptime(text, date_format).replace(tzinfo=None)
    except (ValueError, OverflowError):
        return None
    if re.search("%[djcx]", date_format):
        return _cut(moment, "day")
    return _cut(moment, "month" if re.search("%[mbB]", date_format) else "year")


def _cut(moment: datetime, precision: Precision) -> When:
    # Spreadsheets add ":00" and "00:00:00" as they please, so zeros don't count as precision.
    if moment.second:
        precision = "second"
    elif moment.hour or moment.minute:
        precision = "minute"
    return When(moment.isoformat()[: _LENGTHS[precision]], precision)
