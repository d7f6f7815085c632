"""Makes the mentions and facts of a row from its entity columns."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from typing import NamedTuple

from graph.model.documents import Fact, RawMention, Value
from graph.model.errors import UnreadableError
from graph.model.types import dates
from ingest.mapping import EntityMap, TableMap, WideMap
from ingest.tables.table import ITEMS, Table

_NO = frozenset({"", "0", "no", "n", "false", "-", "?", "na", "n/a", "nan", "null"})


class _Entity(NamedTuple):
    columns: list[int]
    type: str
    role: str
    split: str | None
    facts: list[tuple[int, bool]]  # a column, and whether it identifies


def split_cell(cell: str, separator: str | None) -> list[str]:
    """The items of a cell, each a piece of it."""
    parts = cell.split(ITEMS if ITEMS in cell or not separator else separator)
    return [part for part in map(str.strip, parts) if part]


class Mentions:
    """The entity columns of one table."""

    def __init__(
        self, table: Table, mapping: TableMap, date_format: Callable[[int], str | None]
    ) -> None:
        self._names, self._date_format = table.columns, cache(date_format)
        self._entities = [_bind(entity, table, mapping) for entity in mapping.entities]
        named = {table.index(name) for name in mapping.named_columns()}
        self._wide = [
            (wide, {cell.casefold(): role for cell, role in wide.roles}, _match(wide, table, named))
            for wide in mapping.wide
        ]
        self.name_columns = {column for entity in self._entities for column in entity.columns}

    def of_row(
        self, cells: list[str], values: Sequence[Value], starts: list[int] | None
    ) -> tuple[tuple[RawMention, ...], tuple[Fact, ...]]:
        """`starts` has the offset of each cell in the text, if the text shows the cells."""
        mentions: list[RawMention] = []
        facts: list[Fact] = []
        for entity in self._entities:
            found = self._named(entity, cells, values, starts)
            if entity.type == "Date" and (date_format := self._date_format(entity.columns[0])):
                found = [one._replace(name=_settled(one.name, date_format)) for one in found]
            mentions += found
            if entity.facts:
                facts += self._facts(entity, found, cells, values)
        for wide, roles, columns in self._wide:
            for column in columns:
                cell = str(values[column]).casefold()
                if roles and cell not in roles:
                    cell = cells[column].casefold()  # as it is written, such as 1,0
                if (cell in roles) if roles else (cell not in _NO and values[column] != 0):
                    name = self._names[column]
                    end = starts[column] - 2 if starts and cell else None  # before the ": "
                    start = None if end is None else end - len(name)
                    role = roles.get(cell) or wide.role or wide.type.lower()
                    mentions.append(RawMention(wide.type, name, start, end, role))
        return tuple(mentions), tuple(facts)

    def _named(
        self, entity: _Entity, cells: list[str], values: Sequence[Value], starts: list[int] | None
    ) -> list[RawMention]:
        if len(entity.columns) == 1 and not entity.split and starts:
            (column,) = entity.columns
            cell, at = cells[column], starts[column]
            if cell and cell.isprintable() and "  " not in cell:  # the usual case: one plain name
                return [RawMention(entity.type, cell, at, at + len(cell), entity.role)]
        filled = [column for column in entity.columns if cells[column]]
        if not filled:
            return []
        first, last = filled[0], filled[-1]
        if first != last:
            name = " ".join(" ".join(cells[column] for column in filled).split())
            if starts is None:
                return [RawMention(entity.type, name, role=entity.role)]
            first, last = min(filled), max(filled)
            span = starts[first], starts[last] + len(str(values[last]))
            return [RawMention(entity.type, name, *span, entity.role)]
        cell = cells[first]
        parts = split_cell(cell, entity.split) if entity.split or ITEMS in cell else (cell,)
        mentions, shown, at = [], str(values[first]), 0
        for part in parts:
            start = end = None
            if starts and (found := shown.find(part, at)) >= 0:
                at = found + len(part)
                start, end = starts[first] + found, starts[first] + at
            name = " ".join(part.split())
            mentions.append(RawMention(entity.type, name, start, end, entity.role))
        return mentions

    def _facts(
        self, entity: _Entity, found: list[RawMention], cells: list[str], values: Sequence[Value]
    ) -> list[Fact]:
        """A list of as many values as names is dealt out in order. No identifier is shared."""
        facts: list[Fact] = []
        for column, identifies in entity.facts:
            parts = split_cell(cells[column], entity.split)
            pairs: list[tuple[RawMention, Value]] = []
            if len(found) == 1 and identifies:
                pairs = [(found[0], part) for part in parts]
            elif len(found) == len(parts) > 1:
                pairs = list(zip(found, parts, strict=True))
            elif parts and not identifies and (len(found) == 1 or len(parts) == 1):
                pairs = [(mention, values[column]) for mention in found]
            attribute = self._names[column]
            facts += (
                Fact(entity.type, mention.name, attribute, value, identifies)
                for mention, value in pairs
                if not identifies or str(value).casefold() not in _NO  # "n/a" is nobody's own
            )
        return facts


@lru_cache(maxsize=4096)
def _settled(cell: str, date_format: str) -> str:
    """The cell, or its day in ISO 8601 where only the column's format shows which it is."""
    with suppress(dates.AmbiguousDateError):
        when = dates.parse_date(cell, date_format)
        if when and len(when.iso) >= 10 and when.iso[:10] != dates.iso(cell):
            return when.iso[:10]
    return cell


def _bind(entity: EntityMap, table: Table, mapping: TableMap) -> _Entity:
    columns = [table.index(name) for name in entity.columns]
    facts = [(table.index(name), False) for name in entity.attributes]
    facts += [(table.index(name), True) for name in entity.identifiers]
    split = mapping.split if entity.split is None else entity.split
    # The role is spelled as it was asked for, so that "PAYER" and "Payer" in two files agree.
    return _Entity(columns, entity.type, entity.role or " ".join(entity.columns), split, facts)


def _match(wide: WideMap, table: Table, named: set[int]) -> list[int]:
    columns: set[int] = set()
    for pattern in wide.columns:
        if table.find(pattern) is not None or not set(pattern) & set("*?["):
            columns.add(table.index(pattern))
            continue
        names = enumerate(table.columns)
        matched = {i for i, name in names if fnmatchcase(name.casefold(), pattern.casefold())}
        if not matched - named:
            raise UnreadableError(f'no column matches "{pattern}". Check wide in the map file')
        columns |= matched - named
    return sorted(columns)
