"""Reads and writes map files, the public TOML form of table mappings (docs/tables.md)."""

import codecs
import difflib
import json
import re
import tomllib
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

from graph.model.errors import RefusedError
from graph.model.types.dates import check_date_format
from ingest.mapping import EntityMap, TableMap, WideMap, checked_type

VERSION = 1
Check = Callable[[Any], Any]


def load_map(path: Path) -> tuple[TableMap, ...]:
    """The entries of a map file, in order."""
    try:
        data = path.read_bytes()
        utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        content = tomllib.loads(data.decode("utf-16" if utf16 else "utf-8-sig"))
    except OSError as error:
        raise RefusedError(f"The map file {path} cannot be read: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise RefusedError(f"The map file {path} is not UTF-8. Save it as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        raise RefusedError(f"The map file {path} is not valid TOML: {error}.") from error
    try:
        _version(content.get("version"))
        checks: dict[str, Check] = {"version": _version, "tables": _each(checked_table)}
        return _checked(content, checks, required=("tables",))["tables"]
    except RefusedError as error:
        raise RefusedError(f"{path}: {error}") from error


def checked_table(entry: dict[str, Any]) -> TableMap:
    """One entry, with every key and value checked."""
    checks: dict[str, Check] = {field.name: _string for field in fields(TableMap)}
    checks |= {
        "encoding": _encoding,
        "separator": _separator,
        "header": _header,
        "decimal": _decimal,
        "date_format": lambda value: check_date_format(_string(value)),
        "records": _pattern,
        "split": _split,
        "text": _strings,
        "entities": _each(_entity),
        "wide": _each(_wide),
    }
    return TableMap(**_checked(entry, checks))


def format_map(table: TableMap) -> str:
    """A map file that `load_map` reads back as this one entry."""
    lines = [f"version = {VERSION}", "", "[[tables]]", *_assignments(table)]
    for key, parts in (("entities", table.entities), ("wide", table.wide)):
        for part in parts:
            lines += ["", f"[[tables.{key}]]", *_assignments(part)]
    return "\n".join(lines) + "\n"


def _assignments(part: TableMap | EntityMap | WideMap) -> list[str]:
    lines = []
    for field in fields(part):
        key, value = field.name, getattr(part, field.name)
        if value is None or value == () or key in ("entities", "wide"):
            continue
        if key == "roles":
            pairs = ", ".join(f"{_toml(cell)} = {_toml(role)}" for cell, role in value)
            lines.append(f"roles = {{ {pairs} }}")
            continue
        if key == "columns" and isinstance(part, EntityMap):
            key = "column"
        if key in ("column", "text") and len(value) == 1:
            value = value[0]
        lines.append(f"{key} = {_toml(False if value == 0 else value)}")
    return lines


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)  # JSON's strings and lists are also TOML's


def _checked(
    entry: dict[str, Any], checks: dict[str, Check], required: tuple[str, ...] = ()
) -> dict[str, Any]:
    values = {}
    for key, value in entry.items():
        if key not in checks:
            near = difflib.get_close_matches(key, checks, n=1)
            hint = f'Did you mean "{near[0]}"?' if near else f"Known here: {', '.join(checks)}."
            raise RefusedError(f'unknown key "{key}". {hint}')
        try:
            values[key] = checks[key](value)
        except RefusedError as error:
            raise RefusedError(f"{key}: {error}") from error
    for key in required:
        if not values.get(key):
            raise RefusedError(f'"{key}" is missing.')
    return values


def _each(check: Check) -> Check:
    def check_all(entries: Any) -> tuple[Any, ...]:
        if not isinstance(entries, list) or not all(isinstance(one, dict) for one in entries):
            raise RefusedError("must be a list of entries, each headed in [[double brackets]].")
        return tuple(check(entry) for entry in entries)

    return check_all


def _entity(entry: dict[str, Any]) -> EntityMap:
    checks: dict[str, Check] = {"column": _strings, "type": _type, "role": _string}
    checks |= {"split": _split, "attributes": _strings, "identifiers": _strings}
    values = _checked(entry, checks, required=("column", "type"))
    return EntityMap(columns=values.pop("column"), **values)


def _wide(entry: dict[str, Any]) -> WideMap:
    checks: dict[str, Check] = {"columns": _strings, "type": _type}
    checks |= {"role": _string, "roles": _roles}
    return WideMap(**_checked(entry, checks, required=("columns", "type")))


def _version(value: Any) -> int:
    if type(value) is int and value > VERSION:
        raise RefusedError(f"it has version {value}, and this Clew reads {VERSION}. Upgrade Clew.")
    if type(value) is not int or value < 1:
        raise RefusedError(f'its first line must be "version = {VERSION}".')
    return value


def _string(value: Any) -> str:
    if not isinstance(value, str) or not value.strip():
        raise RefusedError(f"must be text that is not empty, but is {value!r}.")
    return value


def _strings(value: Any) -> tuple[str, ...]:
    return tuple(map(_string, value if isinstance(value, list | tuple) else [value]))


def _type(value: Any) -> str:
    return checked_type(_string(value))


def _split(value: Any) -> str:
    if not isinstance(value, str):
        raise RefusedError('must be the text between two names, such as ";".')
    return {"\\n": "\n", "\\t": "\t"}.get(value, value)


def _roles(value: Any) -> tuple[tuple[str, str], ...]:
    if not isinstance(value, dict):
        raise RefusedError('must give cell values their roles, as in { 1 = "yea", 6 = "nay" }.')
    return tuple((cell, _string(role)) for cell, role in value.items())


def _encoding(value: Any) -> str:
    try:
        "a".encode(_string(value))
    except LookupError as error:
        raise RefusedError(f'"{value}" is unknown. Use a name such as "cp1252".') from error
    return value


def _separator(value: Any) -> str:
    if not isinstance(value, str) or len(value) != 1 or value in '"\r\n':
        raise RefusedError('must be one character, such as ";" or "\\t".')
    return value


def _header(value: Any) -> int:
    if value is False or (type(value) is int and value >= 1):
        return int(value)
    raise RefusedError("must be the number of the row with the column names, or false.")


def _decimal(value: Any) -> str:
    if value not in (".", ","):
        raise RefusedError('must be "." or ",".')
    return value


def _pattern(value: Any) -> str:
    try:
        re.compile(_string(value))
    except re.error as error:
        raise RefusedError(f'"{value}" is not a regular expression: {error}.') from error
    return value
