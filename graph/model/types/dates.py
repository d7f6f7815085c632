"""Dates as written in prose and cells, keyed in ISO 8601."""

import re
from datetime import date

from graph.model.types.folding import fold

_MONTH_NAMES = """january jan januar janvier enero jänner; february feb februar février febrero;
march mar märz mars marzo; april apr avril abril; may mai mayo; june jun juni juin junio;
july jul juli juillet julio; august aug août agosto; september sep sept septembre septiembre;
october oct oktober octobre octubre; november nov novembre noviembre;
december dec dezember décembre diciembre"""


def number_months(names: str) -> dict[str, int]:
    """Semicolons part one month's names from the next's."""
    return {name: n for n, month in enumerate(names.split(";"), 1) for name in month.split()}


MONTHS = {fold(name): n for name, n in number_months(_MONTH_NAMES).items()}
WRITTEN_MONTHS = MONTHS | number_months(_MONTH_NAMES)  # with their accents too
_FILLER = re.compile(
    r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b"
    r"|(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:the|of|de)\b|[t ]\d\d?:\d\d.*$"
)
_PARTS = re.compile(r"[0-9]+|[^\s0-9,./-]+")
_LEAP_YEAR = 2000


def key(name: str) -> str:
    """The ISO form, or else the text: 03/04/2021 is not guessed to be in March or April."""
    return iso(name) or fold(name)


def iso(name: str) -> str:
    """`2003-04-18`, `2003-04`, `2003` or, with no year, `--04-18`; "" if there is no one such."""
    parts = _PARTS.findall(_FILLER.sub(" ", fold(name)))
    shape = "".join(map(_shape, parts))
    values = [MONTHS.get(p) or int(p) for p in parts] if "?" not in shape else []
    match shape, values:
        case "y", [year]:
            return f"{year:04}"
        case ("my", [month, year]) | ("ym" | "yn", [year, month]) if 1 <= month <= 12:
            return f"{year:04}-{month:02}"
        case ("nm", [day, month]) | ("mn", [month, day]):
            found = _day(_LEAP_YEAR, month, day)
            return found and "-" + found[4:]
        case (
            ("ynn" | "ymn", [year, month, day])
            | ("nmy", [day, month, year])
            | ("mny", [month, day, year])
        ):
            return _day(year, month, day)
        case "nny", [first, second, year]:
            readings = {_day(year, second, first)}
            if "." not in name:  # With full stops, the day comes first everywhere.
                readings.add(_day(year, first, second))
            readings.discard("")
            return readings.pop() if len(readings) == 1 else ""
    return ""


def full_year(year: int) -> int:
    """A year of two digits lies from 1969 to 2068, as in POSIX."""
    return year if year >= 100 else year + (2000 if year < 69 else 1900)


def _shape(part: str) -> str:
    if part.isascii() and part.isdigit():
        return {1: "n", 2: "n", 4: "y"}.get(len(part), "?")
    return "m" if part in MONTHS else "?"


def _day(year: int, month: int, day: int) -> str:
    try:
        return date(year, month, day).isoformat()
    except ValueError:
        return ""


def merit(spelling: str) -> int:
    """Highest for the most complete date."""
    return len(iso(spelling))
