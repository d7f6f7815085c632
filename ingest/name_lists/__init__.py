"""Reads lists of names to look for: lines of text, tables, FollowTheMoney and the SDN files."""

import hashlib
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from graph.model.documents import Document
from graph.model.errors import RefusedError, UnreadableError
from graph.model.name_lists import Listed, NameList
from ingest.formats import delimited, ftm, json_records, reader_for, text
from ingest.ftm.entities import Entity, Named, entities_in, is_entity
from ingest.mapping import TableMap
from ingest.name_lists import columns, sdn
from ingest.options import ReadOptions
from ingest.read import explained, read_source
from ingest.source import Services, Source
from ingest.tables.table import Table
from ingest.tables.values import Values

MAX_BYTES = 200 * 2**20
_LONGEST = 300  # characters of a name
_STRINGS = re.compile(r'\s*\[\s*"')
_NAMED = {"Person", "Organization", "LegalEntity", "Vessel", "Airplane"}
_DETAILS = ("birthDate", "nationality", "country", "jurisdiction", "position", "topics")

File = tuple[str, bytes]  # its name and content


def open_lists(paths: Sequence[Path], *, column: Sequence[str] = ()) -> NameList:
    """The aliases that are published beside an SDN file are read with it."""
    found = [path.resolve() for path in paths]
    found += [beside for path in found for beside in sdn.alias_files(path)]
    return read_lists([_open(path) for path in dict.fromkeys(found)], column=column)


def read_lists(files: Sequence[File], *, column: Sequence[str] = ()) -> NameList:
    """One list of all the files. `column` names a table's column of names, or those to join."""
    entries: list[Listed] = []
    published: list[list[str]] = []
    notes: list[str] = []
    for name, content in files:
        source = Source(name, io.BytesIO(content), ReadOptions(TableMap(header=0)), lambda _: None)
        said: list[str] = []
        try:
            with explained():
                entries += _read(source, column, published, said)
        except UnreadableError as error:
            raise RefusedError(f"{name} is no list of names: {error}.") from error
        notes += [f"{name}: {note}." for note in said]
    entries += sdn.read_entries(published, notes)
    digests = tuple(sorted(hashlib.sha256(content).hexdigest() for _, content in files))
    return replace(_gather(entries, notes), digests=digests)


def list_names(lines: Iterable[str]) -> NameList:
    """A name on each line, as plain text."""
    return _gather(_from_lines(lines), [])


def _open(path: Path) -> File:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise RefusedError(f"{path.name} is over {MAX_BYTES >> 20} MB. Split the list.")
        return path.name, path.read_bytes()
    except OSError as error:
        raise RefusedError(f"{path} cannot be read: {error.strerror}.") from error


def _read(
    source: Source, column: Sequence[str], published: list[list[str]], notes: list[str]
) -> list[Listed]:
    """The rows of an SDN file go to `published`, since another file may have their aliases."""
    if not source.head:
        raise UnreadableError("it is empty")
    reader = reader_for(source)
    if reader is ftm:
        return _from_entities(source)
    if reader in (text, delimited):
        text.require_text(source)
        lines = [line.strip() for line in source.lines() if line.strip()]
        if rows := sdn.read_rows(lines):
            published += rows
            return []
        if not column and not columns.has_columns(lines, expected=reader is delimited):
            return _from_lines(lines[bool(lines) and columns.is_heading(lines[0]) :])
        source = replace(source, name="list.csv")
    elif reader is json_records and _STRINGS.match(source.head_text):
        return _from_lines(map(str, json.loads(source.decoded())))
    tables, documents = _contents(source)
    if not tables:
        return _from_lines(line for one in documents for line in one.text.splitlines())
    return columns.read_entries(tables, column, notes)


def _contents(source: Source) -> tuple[list[Table], list[Document]]:
    tables = []

    class Collector:
        def __init__(self, values: Values, **_: object) -> None:
            rows = list(values.table.rows())
            tables.append(replace(values.table, rows=rows.__iter__))

        def documents(self, *_: object) -> Iterator[Document]:
            return iter(())

        def document(self, *_: object) -> Document:
            return Document("", "")

        def finish(self) -> None:
            pass

    return tables, list(read_source(replace(source, services=Services(row_reader=Collector))))


def _from_lines(lines: Iterable[str]) -> list[Listed]:
    names = (" ".join(line.split()) for line in lines)
    return [Listed(_unquoted(name)) for name in names if name and not name.startswith("#")]


def _unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if name[0] == name[-1] == '"' else name


def _from_entities(source: Source) -> list[Listed]:
    broken: dict[int, str] = {}
    whole: dict[str, Entity] = {}
    for number, record in json_records.find_records(source, broken)():
        for entity in entities_in(record) if is_entity(record) else ():
            if earlier := whole.get(entity.id):  # it comes in fragments
                both = {
                    key: earlier.properties.get(key, []) + entity.properties.get(key, [])
                    for key in earlier.properties | entity.properties
                }
                exact = entity.schema if earlier.schema == "LegalEntity" else earlier.schema
                entity = Entity(entity.id, exact, both, earlier.caption or entity.caption)
            whole[entity.id or f"row {number}"] = entity
    if broken:
        raise UnreadableError(f"line {min(broken)} is not valid JSON")
    return [_listed(one) for one in whole.values() if Named(one.schema, "").type in _NAMED]


def _listed(entity: Entity) -> Listed:
    def values(*keys: str) -> tuple[str, ...]:
        return tuple(value for key in keys for value in entity.properties.get(key, ()))

    type = "" if entity.schema == "LegalEntity" else Named(entity.schema, "").type
    aliases, detail = values("name", "alias", "previousName"), "; ".join(values(*_DETAILS))
    return Listed(entity.name, type, aliases, values("weakAlias"), entity.id, detail)


def _gather(entries: Iterable[Listed], notes: list[str]) -> NameList:
    """Each once, with the aliases of all its rows."""
    kept: dict[str, Listed] = {}
    for one in entries:
        if len(one.name) > _LONGEST:
            raise RefusedError(
                f'"{one.name[:40]}…" is too long for a name. Put one on each line of the list.'
            )
        if one.name:
            first = kept.get(id := one.id, one)
            aliases = dict.fromkeys((*first.aliases, one.name, *one.aliases))
            kept[id] = first._replace(
                aliases=tuple(name for name in aliases if name != first.name),
                detail=first.detail[:_LONGEST],
            )
    if not kept:
        raise RefusedError("The list has no names.")
    return NameList(tuple(kept.values()), notes=tuple(notes))
