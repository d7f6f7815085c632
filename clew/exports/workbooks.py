"""Writes XLSX row by row. Text stays text, and nothing is lost to Excel's limits."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral, Real
from tempfile import TemporaryDirectory
from typing import IO, Any

from clew.exports.spreadsheets import flatten

MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
MAX_CELL = 32_767  # UTF-16 units
_MAX_EXACT = 10**15  # Excel keeps 15 digits
_OVERFLOW = ("sheet", "cell", "part", "text")
_SURROGATE = re.compile("[\ud800-\udfff]")
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\'\x00-\x1f\ud800-\udfff\ufffe-\U0010ffff]")

Sheet = tuple[str, Sequence[str], Iterable[Sequence[Any]]]  # name, columns, rows


def write_xlsx(stream: IO[bytes], sheets: Iterable[Sheet]) -> tuple[str, ...]:
    """Returns notes on what had to continue elsewhere."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    with TemporaryDirectory(prefix="clew-xlsx-") as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        book = _Book(Workbook(stream, options))
        for sheet in sheets:
            book.add_table(*sheet)
        try:
            book.file.close()
        except FileCreateError as error:
            raise error.args[0] from error  # the OSError that it wraps
    return tuple(book.notes)


class _Book:
    def __init__(self, file: Any) -> None:
        self.file = file
        self.notes: dict[str, None] = {}
        self._bold = file.add_format({"bold": True})
        self._names = {"history"}  # which Excel keeps for itself
        self._overflow: Any = None
        self._overflow_row = MAX_ROWS

    def add_table(self, name: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        bands = [slice(at, at + MAX_COLUMNS) for at in range(0, len(columns) or 1, MAX_COLUMNS)]
        sheets = [self._add_sheet(name, columns[band]) for band in bands]
        line, continued = 1, len(bands) > 1
        for row in rows:
            if line == MAX_ROWS:
                sheets = [self._add_sheet(name, columns[band]) for band in bands]
                line, continued = 1, True
            for sheet, band in zip(sheets, bands, strict=True):
                self._write_row(sheet, line, row[band])
            line += 1
        if continued:
            self.notes[f'"{name}" is too large for one sheet, and continues on the next.'] = None

    def _add_sheet(self, name: str, columns: Sequence[str]) -> Any:
        stem = _NOT_IN_NAMES.sub(" ", name).strip()[:31] or "Sheet"
        name, number = stem, 1
        while name.lower() in self._names:
            number += 1
            name = f"{stem[:26]} {number}"
        self._names.add(name.lower())
        sheet = self.file.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, max(len(columns) - 1, 0), 20)
        sheet.set_row(0, None, self._bold)
        self._write_row(sheet, 0, columns)
        return sheet

    def _write_row(self, sheet: Any, line: int, row: Sequence[Any]) -> None:
        for column, value in enumerate(row):
            if not isinstance(value, str):
                value = _plain(value)
            if isinstance(value, str):
                if len(value) > MAX_CELL // 2:
                    value = self._shorten(sheet, line, column, value)
                _write_text(sheet, line, column, value)
            elif isinstance(value, bool):
                sheet.write_boolean(line, column, value)
            elif value is not None:
                sheet.write_number(line, column, value)

    def _shorten(self, sheet: Any, line: int, column: int, text: str) -> str:
        """As much as a cell holds. The rest goes to a sheet of its own."""
        from xlsxwriter.utility import xl_rowcol_to_cell

        first, *rest = _pieces(text)
        for part, piece in enumerate(rest, 2):
            if self._overflow_row == MAX_ROWS:
                self._overflow, self._overflow_row = self._add_sheet("long text", _OVERFLOW), 1
            row = (sheet.name, xl_rowcol_to_cell(line, column), part, piece)
            self._write_row(self._overflow, self._overflow_row, row)
            self._overflow_row += 1
            self.notes['Text too long for one cell continues on the sheet "long text".'] = None
        return first


def _pieces(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        units = _SURROGATE.sub("\ufffd", text[start : start + MAX_CELL]).encode("utf-16-le")
        piece = units[: 2 * MAX_CELL].decode("utf-16-le", "ignore")  # never half a character
        yield piece
        start += len(piece)


def _plain(value: Any) -> object:
    """Text, a truth value, a number that Excel holds exactly, or None."""
    if hasattr(value, "tolist"):  # NumPy's
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, Integral):
        return value if abs(int(value)) < _MAX_EXACT else str(value)
    if isinstance(value, Real):
        return value if math.isfinite(value) else None if math.isnan(value) else str(value)
    return str(flatten(value))


def _write_text(sheet: Any, line: int, column: int, text: str) -> None:
    if not text.isascii():
        text = _SURROGATE.sub("\ufffd", text)
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for markup
        sheet.write_rich_string(line, column, text[:1], text[1:2], text[2:])
    elif text:
        sheet.write_string(line, column, text)
