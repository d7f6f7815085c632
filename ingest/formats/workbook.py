"""Reads XLSX, XLSB, XLS and ODS workbooks, and the web pages and CSV files that pose as them."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from graph.model.documents import Document
from graph.model.errors import UnreadableError
from ingest.documents.containers import OLE, ZIP, ole_names
from ingest.documents.locks import UNKNOWN_LOCK, is_locked, unlocked
from ingest.documents.odf_lock import opened
from ingest.formats import delimited
from ingest.source import Source
from ingest.tables.load import sheet_documents
from ingest.tables.markup import markup_grids
from ingest.tables.numbers import bare_amount, decimal_mark
from ingest.tables.table import Row, Rows, cell_text

SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
MAX_UNPACKED_BYTES = 2**31
_ODS = b"application/vnd.oasis.opendocument.spreadsheet"


def recognises(source: Source) -> bool:
    if source.head.startswith(OLE):
        return ole_names(source) & {"Workbook", "Book"} != set()
    if not source.head.startswith(ZIP):
        return "urn:schemas-microsoft-com:office:spreadsheet" in source.head_text[:2000]
    names = {member.filename for member in _members(source)}
    return _ODS in source.head[:100] or bool(names & {"xl/workbook.xml", "xl/workbook.bin"})


def read(source: Source) -> Iterator[Document]:
    if source.head_text.lstrip().startswith("<"):
        return sheet_documents(markup_grids(source.markup()), source, decimal=None)
    if not source.head.startswith((ZIP, OLE)):
        return delimited.read(source)
    if sum(member.file_size for member in _members(source)) > MAX_UNPACKED_BYTES:
        raise UnreadableError(
            f"it unpacks to over {MAX_UNPACKED_BYTES >> 30} GB, the limit. Save its sheets as CSV"
        )
    if source.head.startswith(OLE) and is_locked(source):
        source = unlocked(source)
    elif _ODS in source.head[:100]:
        source = opened(source)
    import python_calamine as calamine

    # The library does not read the merged cells of an ODS file, and raises if it is asked to.
    merges = "content.xml" not in (member.filename for member in _members(source))
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.whole()))
        worksheet = calamine.SheetTypeEnum.WorkSheet
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == worksheet]
        unclear: list[str] = []
        sheets = (book.get_sheet_by_name(name, load_merged_cells=merges) for name in names)
        grids = {sheet.name: _grid(sheet, unclear, merges=merges) for sheet in sheets}
    except calamine.PasswordError as error:
        raise UnreadableError(UNKNOWN_LOCK) from error
    except calamine.CalamineError as error:
        if type(error) not in (calamine.CalamineError, calamine.XmlError, calamine.ZipError):
            raise  # the other kinds say that the library was called wrongly
        raise UnreadableError(
            f"it is damaged, or a kind of workbook that Clew cannot read ({error}). Save it again"
        ) from error
    # A stored number is never in doubt, but one typed as text may be.
    decimal = None if unclear else "."
    return sheet_documents(grids, source, decimal=decimal, serials=_serials(source))


def _serials(source: Source) -> str:
    """From which day an XLSX file counts. It matters for dates that have lost their format."""
    if "xl/workbook.xml" not in (member.filename for member in _members(source)):
        return "excel"
    with zipfile.ZipFile(source.rewound()) as archive, archive.open("xl/workbook.xml") as file:
        return "excel1904" if re.search(rb"date1904=.(1|true)", file.read(2**16)) else "excel"


def _grid(sheet: Any, unclear: list[str], *, merges: bool) -> Rows:
    """A cell merged down counts in each of its rows. Texts such as 1.234 go into `unclear`."""
    if sheet.start is None:
        return lambda: iter(())
    first_row, first_column = sheet.start
    values = sheet.to_python()
    cells = [[cell_text(value) for value in row] for row in values]
    texts = {value for row in values for value in row if isinstance(value, str) and len(value) < 16}
    unclear += (text for text in texts if decimal_mark(bare_amount(text)) == "?")
    for (top, left), (bottom, _) in sheet.merged_cell_ranges if merges else ():
        column = left - first_column
        if top >= first_row and top - first_row < len(cells) and 0 <= column < len(cells[0]):
            for row in cells[top - first_row + 1 : bottom - first_row + 1]:
                if any(row):
                    row[column] = cells[top - first_row][column]
    rows: list[Row] = [row for row in enumerate(cells, first_row + 1) if any(row[1])]
    return lambda: iter(rows)


def _members(source: Source) -> list[zipfile.ZipInfo]:
    if not source.head.startswith(ZIP):
        return []
    try:
        with zipfile.ZipFile(source.rewound()) as archive:
            return archive.infolist()
    except zipfile.BadZipFile:
        return []
