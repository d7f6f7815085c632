"""Writes CSV in which no text can act as a formula."""

import csv
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TextIO

# A name from a leak must not be able to move the cursor or retitle the terminal.
CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?", re.ASCII)


def write_csv(stream: TextIO, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    write_rows(stream, columns, ([row[column] for column in columns] for row in rows))


def write_rows(stream: TextIO, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    writer.writerows(map(_cell, row) for row in rows)


def flatten(value: object) -> object:
    """A list or a map as the text of one cell."""
    if isinstance(value, list | tuple):
        if not any(isinstance(item, list | tuple | dict) for item in value):
            return "; ".join(map(str, value))
    elif not isinstance(value, dict):
        return value
    return json.dumps(value, ensure_ascii=False, default=str)


def _cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    value = flatten(value)
    if not isinstance(value, str):
        return value
    value = CONTROL.sub("\ufffd", value)
    return f"'{value}" if _FORMULA.match(value) and not _NUMBER.fullmatch(value) else value
