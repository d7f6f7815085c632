"""Tables as the bytes of a download."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from clew.exports.spreadsheets import write_rows
from clew.exports.workbooks import write_xlsx


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """UTF-8 with a byte order mark, without which Excel guesses the encoding."""
    text = io.StringIO()
    write_rows(text, list(map(str, frame.columns)), _rows(frame))
    return text.getvalue().encode("utf-8-sig", "replace")


def xlsx_bytes(frame: pd.DataFrame, name: str = "Table") -> bytes:
    return workbook_bytes({name: frame})


def workbook_bytes(frames: Mapping[str, pd.DataFrame]) -> bytes:
    stream = io.BytesIO()
    sheets = ((name, list(map(str, one.columns)), _rows(one)) for name, one in frames.items())
    write_xlsx(stream, sheets)
    return stream.getvalue()


def _rows(frame: pd.DataFrame) -> Iterator[list[Any]]:
    missing = frame.isna().to_numpy()
    for row, gaps in zip(frame.itertuples(index=False, name=None), missing, strict=True):
        values = (value.tolist() if hasattr(value, "tolist") else value for value in row)
        yield [None if gap else value for value, gap in zip(values, gaps, strict=True)]
