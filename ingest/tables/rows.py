"""Makes a document of each row of a table."""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from graph.model.documents import Document, Value, make_id
from graph.model.errors import UnreadableError
from graph.model.types.dates import COUNTED_FORMATS
from ingest.mapping import TableMap
from ingest.tables.mentions import Mentions, split_cell
from ingest.tables.profile import MISSING
from ingest.tables.table import ITEMS
from ingest.tables.values import Values

T = TypeVar("T")
_WHOLE_FLOAT = re.compile(r"([1-9]\d*|0)\.0+")


class RowReader:
    """A mapping bound to a table. Making one checks it, before any row is read."""

    def __init__(
        self,
        values: Values,
        *,
        name: str,
        warn: Callable[[str], None],
        pulse: Callable[[float], None] = lambda done: None,
    ) -> None:
        self._pulse, self._read, self._rows = pulse, 0, max(1, values.profiles[0].cells)
        table, mapping = values.table, values.mapping
        self._table, self._mapping, self._warn = table, mapping, warn
        self._name = name.casefold()
        self._id, self._title, self._date, self._weight, self._cites = (
            table.index(column) if column else None
            for column in (mapping.id, mapping.title, mapping.date, mapping.weight, mapping.cites)
        )
        self._text = [table.index(column) for column in mapping.text]
        self._mentions = Mentions(table, mapping, values.date_format)
        self._date_of = self._parser(values, self._date, values.dates, "date", "--date-format")
        self._weight_of = self._parser(values, self._weight, values.weights, "number", "--weight")
        verbatim = {self._id, self._title, self._cites, *self._text, *self._mentions.name_columns}
        self._converters = [
            (column, convert)
            for column in range(len(table.columns))
            if column not in verbatim
            and (convert := values.attribute(column, is_date=column == self._date))
        ]
        if self._id is not None and self._id not in self._mentions.name_columns:
            self._converters.append((self._id, _key))
        guess = None if self._date is None else values.date_format(self._date)
        if guess in COUNTED_FORMATS and guess != mapping.date_format:
            warn(f'the numbers in "{mapping.date}" were read as with --date-format {guess}')
        if self._weight is not None and (cell := values.assumed_thousands(self._weight)):
            warn(f'"{cell}" was read as thousands. If it is not, set decimal = "," in a map file')
        self._date_source = f"column {mapping.date}"
        self._labels = [(name, f"{name}: ", len(name) + 2) for name in table.columns]
        self._seen: dict[str, int] = {}
        self._problems: dict[str, tuple[int, str, int]] = {}

    def documents(self) -> Iterator[Document]:
        for number, cells in self._table.rows():
            yield self.document(number, cells)
        if text := self._table.preamble:
            yield Document(make_id(text), text)
        self.finish()

    def document(self, number: int, cells: list[str]) -> Document:
        self._read += 1
        self._pulse(self._read / self._rows)
        values: list[Value] = list(cells)
        for column, convert in self._converters:
            values[column] = convert(cells[column])
        if ITEMS in "".join(cells):
            values = [v.replace(ITEMS, "; ") if isinstance(v, str) else v for v in values]
        attributes: dict[str, Value] = {}
        lines, starts, at = [], [], 0
        for (name, label, width), value in zip(self._labels, values, strict=True):
            starts.append(at + width)
            if value != "":
                attributes[name] = value
                lines.append(line := f"{label}{value}")
                at += len(line) + 1
        listing = "\n".join(lines)
        prose = self._text and "\n\n".join(
            cells[column].replace(ITEMS, "\n\n") for column in self._text if cells[column]
        )
        mentions, facts = self._mentions.of_row(cells, values, None if prose else starts)
        if self._table.kind != "row":
            for column in self._text:
                attributes.pop(self._table.columns[column], None)
        date, weight = self._date_of(number, cells), self._weight_of(number, cells)
        return Document(
            id=self._make_id(number, cells, lines),
            text=prose or listing,
            title=None if self._title is None else " ".join(cells[self._title].split()) or None,
            kind=self._table.kind,
            row=number,
            date=date,
            date_source=self._date_source if date else None,
            weight=None if weight is None else float(weight),
            attributes=attributes,
            mentions=mentions,
            prose=bool(prose),
            cites=() if self._cites is None else self._cited(cells[self._cites]),
            facts=facts,
        )

    def finish(self) -> None:
        """Say, once for each kind, what was wrong in the rows that were read."""
        for problem, (row, cell, count) in self._problems.items():
            rows = "1 row" if count == 1 else f"{count:,} rows"
            self._warn(f'{rows} {problem}. The first is row {row}: "{cell[:80]}"')

    def _make_id(self, number: int, cells: list[str], lines: list[str]) -> str:
        if self._id is not None and cells[self._id]:
            first = make_id(self._name, _key(cells[self._id]))
            if first in self._seen:
                self._note("with a repeated id went in under new ids", number, cells[self._id])
        else:
            # Sorted, so that moving a column changes no id. A record is known by its content alone.
            table = self._name if self._table.kind == "row" else ""
            first = make_id(table, "", *sorted(lines))
        count = self._seen[first] = self._seen.get(first, 0) + 1
        return first if count == 1 else make_id(first, str(count))

    def _cited(self, cell: str) -> tuple[str, ...]:
        table = (self._mapping.cites_table or self._name).casefold()
        keys = split_cell(cell, self._mapping.split or ";")
        return tuple(dict.fromkeys(make_id(table, _key(key)) for key in keys))

    def _parser(
        self,
        values: Values,
        column: int | None,
        make: Callable[[int], Callable[[str], T | None]],
        what: str,
        option: str,
    ) -> Callable[[int, list[str]], T | None]:
        """What reads a row's date or weight. A column that has none at all is a mistake."""
        if column is None:
            return lambda number, cells: None
        parse, name = make(column), values.table.columns[column]
        sample = [cell for cell in values.profiles[column].sample if cell not in MISSING]
        if sample and all(parse(cell) is None for cell in sample):
            raise UnreadableError(
                f'column "{name}" holds "{sample[0][:80]}", which is not a {what} that Clew can '
                f"read. Check {option}"
            )

        def read(number: int, cells: list[str]) -> T | None:
            value = parse(cells[column])
            if value is None and cells[column]:
                self._note(f'had something other than a {what} in "{name}"', number, cells[column])
            return value

        return read

    def _note(self, problem: str, row: int, cell: str) -> None:
        row, cell, count = self._problems.get(problem, (row, cell, 0))
        self._problems[problem] = (row, cell, count + 1)


def table_name(mapping: TableMap, file: str, sheet: str | None, *, alone: bool = True) -> str:
    """The name from which row ids are made. `alone`: whether the file has no other table."""
    if sheet is None or (mapping.name and (alone or mapping.sheet == sheet)):
        return mapping.name or file
    return f"{mapping.name or file}/{sheet}"


def _key(cell: str) -> str:
    """An id as it is matched: a column with blanks often comes back with 12 written as 12.0."""
    match = _WHOLE_FLOAT.fullmatch(cell)
    return match[1] if match else cell
