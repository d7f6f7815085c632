"""Takes grids of cells from HTML tables and Excel 2003 XML, which banks export as `.xls`."""

from functools import partial
from html.parser import HTMLParser

from ingest.decoding import clean_text
from ingest.tables.table import Row, Rows

_MAX_SPAN = 1000


def markup_grids(markup: str) -> dict[str, Rows]:
    """A grid for each table, named `Table 1` and so on unless its sheet has a name."""
    parser = _Tables()
    parser.feed(markup)
    parser.close()
    return {table.name: partial(iter, table.grid()) for table in parser.tables}


class _Table:
    def __init__(self, name: str) -> None:
        self.name = name
        self.rows: list[list[list[str]]] = []  # a cell is its pieces of text
        self.cell: list[str] | None = None
        self._above: dict[tuple[int, int], list[str]] = {}

    def start_cell(self, attributes: dict[str, str | None]) -> None:
        def number(name: str, default: int) -> int:
            value = attributes.get(name) or ""
            return min(int(value), _MAX_SPAN) if value.isdecimal() else default

        if not self.rows:
            self.rows.append([])
        at, row = len(self.rows) - 1, self.rows[-1]
        while (at, len(row)) in self._above or len(row) < number("ss:index", 1) - 1:
            row.append(self._above.pop((at, len(row)), []))
        self.cell = []
        for below in range(1, number("rowspan", 1 + number("ss:mergedown", 0))):
            self._above[at + below, len(row)] = self.cell
        row.append(self.cell)
        row += [[]] * (number("colspan", 1 + number("ss:mergeacross", 0)) - 1)

    def grid(self) -> list[Row]:
        for (at, column), cell in self._above.items():
            if at < len(self.rows):
                self.rows[at] += [[]] * (column + 1 - len(self.rows[at]))
                self.rows[at][column] = self.rows[at][column] or cell
        texts = ([" ".join(clean_text("".join(cell)).split()) for cell in row] for row in self.rows)
        return [row for row in enumerate(texts, 1) if any(row[1])]


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []
        self._sheet: str | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        if tag == "worksheet":
            self._sheet = dict(attrs).get("ss:name")
        elif tag == "table":
            self.tables.append(_Table(self._sheet or f"Table {len(self.tables) + 1}"))
            self._open.append(self.tables[-1])
            self._sheet = None
        elif self._open and tag in ("tr", "row"):
            self._open[-1].rows.append([])
        elif self._open and tag in ("td", "th", "cell"):
            self._open[-1].start_cell(dict(attrs))
        elif tag in ("br", "p", "div", "li"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.removeprefix("ss:")
        if self._open and tag == "table":
            self._open.pop()
        elif self._open and tag in ("td", "th", "cell", "tr", "row"):
            self._open[-1].cell = None

    def handle_data(self, data: str) -> None:
        if self._open and self._open[-1].cell is not None and not self.cdata_elem:
            self._open[-1].cell.append(data)
