"""Writes a frozen dataclass as named lists of strings, the form of a query string, and back."""

import dataclasses
import json
import types
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from graph.model.versions import check_format

T = TypeVar("T")
Fields = dict[str, list[str]]

VERSION_FIELD = "v"


def encode(value: Any) -> Fields:
    """The fields that differ from their defaults. A tuple gives one string for each item."""
    fields: Fields = {}
    for field in dataclasses.fields(value):
        current = getattr(value, field.name)
        if current != field.default:
            items = current if isinstance(current, tuple) else (current,)
            fields[field.name] = [
                item if isinstance(item, str) else json.dumps(item, separators=(",", ":"))
                for item in items
            ]
    if fields and hasattr(value, "VERSION"):
        fields[VERSION_FIELD] = [str(value.VERSION)]
    return fields


def decode(kind: type[T], fields: Mapping[str, Sequence[str]]) -> T:
    """The inverse of `encode`. People edit and cut addresses, so a bad field takes its default.

    A field's `metadata["range"]`, if it has one, gives its least and greatest value. What an
    earlier version wrote is passed through the kind's `upgrade(version)`, if it has one.
    """
    written, known = (fields.get(VERSION_FIELD) or [""])[-1], getattr(kind, "VERSION", 0)
    version = int(written[:9]) if written.isdecimal() and known else known
    check_format("This page's address", version, known)
    hints = get_type_hints(kind)
    values = {}
    for field in dataclasses.fields(kind):  # type: ignore[arg-type]
        if fields.get(field.name):
            with suppress(ValueError, RecursionError):
                value = _read(hints[field.name], fields[field.name])
                if "range" in field.metadata:
                    least, greatest = field.metadata["range"]
                    value = min(max(value, least), greatest)
                values[field.name] = value
    read = kind(**values)
    return read.upgrade(version) if version < known and hasattr(read, "upgrade") else read


def _read(hint: Any, texts: Sequence[str]) -> Any:
    if get_origin(hint) in (Union, types.UnionType):  # an optional field, and this one is set
        hint = get_args(hint)[0]
    if get_origin(hint) is tuple:
        return tuple(_read_item(get_args(hint)[0], text) for text in texts)
    return _read_item(hint, texts[-1])


def _read_item(hint: Any, text: str) -> Any:
    plain = hint is str or get_origin(hint) is Literal
    return _check(hint, text if plain else json.loads(text))


def _check(hint: Any, value: Any) -> Any:
    """`value`, which came from JSON, as the type `hint`."""
    args = get_args(hint)
    if get_origin(hint) is Literal:
        if value in args:
            return value
    elif get_origin(hint) is tuple and isinstance(value, list):
        hints = args[:1] * len(value) if args[-1] is ... else args
        return tuple(_check(*pair) for pair in zip(hints, value, strict=True))
    elif hasattr(hint, "_fields") and isinstance(value, list):
        named = get_type_hints(hint).values()
        return hint(*(_check(*pair) for pair in zip(named, value, strict=True)))
    elif hint is float:
        if type(value) in (int, float) and abs(value) < 1e300:
            return float(value)
    elif type(value) is hint:
        return value
    raise ValueError(f"{value!r} is not a {hint}")
