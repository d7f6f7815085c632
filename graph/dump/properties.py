"""How a dump writes properties: Neo4j's values as JSON, and uploads' paths for any workspace.

A property is never a map, so an object can stand for any value that JSON lacks.
"""

import base64
import datetime
import json
import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pytz
from neo4j import spatial, time

from graph.model.errors import ClewError

_PLAIN = {str, int, bool}
_POINTS = {
    7203: spatial.CartesianPoint,
    9157: spatial.CartesianPoint,
    4326: spatial.WGS84Point,
    4979: spatial.WGS84Point,
}
_ANYWHERE = "<workspace>/uploads/"
_PATHS = {
    "Source": ("path",),
    "ClewFailure": ("path", "sources", "reasons", "request"),
    "ClewFinding": ("quotes",),
}
_IN_JSON = {"request": "", "quotes": '"path": '}  # properties that hold JSON: what precedes a path

to_json = json.JSONEncoder(ensure_ascii=False, sort_keys=True, separators=(",", ":")).encode


def encode(properties: dict[str, Any]) -> dict[str, Any]:
    return {key: one if type(one) in _PLAIN else _encode(one) for key, one in properties.items()}


def decode(properties: dict[str, Any]) -> dict[str, Any]:
    """Raises `ValueError`, or what a wrong shape causes, for anything that Neo4j cannot store."""
    return {check_name(key): _decode(one) for key, one in properties.items()}


def detach(labels: Iterable[str], properties: dict[str, Any], folder: Path) -> None:
    _move(labels, properties, f"{folder}/uploads/", _ANYWHERE)


def attach(labels: Iterable[str], properties: dict[str, Any], folder: Path) -> None:
    _move(labels, properties, _ANYWHERE, f"{folder}/uploads/")


def check_name(name: object) -> str:
    if not isinstance(name, str) or not name or "\0" in name:
        raise ValueError(f"{name!r} cannot name a label, type or property")
    return name


def _move(labels: Iterable[str], properties: dict[str, Any], old: str, new: str) -> None:
    for key in {key for label in labels for key in _PATHS.get(label, ())}:
        value = properties.get(key)
        if isinstance(value, list):
            properties[key] = [one.replace(old, new) for one in value]
        elif isinstance(value, str) and key in _IN_JSON:
            before, after = (_IN_JSON[key] + json.dumps(one)[:-1] for one in (old, new))
            properties[key] = value.replace(before, after)
        elif isinstance(value, str):
            properties[key] = value.replace(old, new)


def _encode(value: Any) -> Any:
    match value:
        case str() | int():
            return value
        case float():
            return value if math.isfinite(value) else {"float": str(value)}
        case bytes() | bytearray():
            return {"bytes": base64.b64encode(value).decode()}
        case list():
            return [_encode(one) for one in value]
        case time.DateTime():
            zone = getattr(value.tzinfo, "zone", None)
            return {"datetime": [value.iso_format(), None if zone == "UTC" else zone]}
        case time.Date():
            return {"date": value.iso_format()}
        case time.Time():
            return {"time": value.iso_format()}
        case time.Duration():
            return {"duration": [value.months, value.days, value.seconds, value.nanoseconds]}
        case spatial.Point():
            return {"point": [value.srid, *value]}
    raise ClewError(
        f"The graph has a property of the type {type(value).__name__}, which a backup cannot "
        "hold. Store it as a list or as text."
    )


def _decode(value: Any) -> Any:
    kind = type(value)
    if kind in (str, bool, float) or (kind is int and -(2**63) <= value < 2**63):
        return value
    if kind is dict:
        [(tag, content)] = value.items()
        return _TAGGED[tag](content)
    if kind is list:
        items = [_decode(one) for one in value]
        kinds = set(map(type, items))
        if len(kinds) <= 1 and not kinds & {list, bytes}:
            return items
    raise ValueError(f"Neo4j cannot store {value!r:.60}")


def _datetime(content: list[Any]) -> time.DateTime:
    text, zone = content
    value = time.DateTime.from_iso_format(text)
    if zone:
        return value.as_timezone(pytz.timezone(zone))
    # The parser's UTC would be stored as a named zone, which Cypher tells from a bare offset.
    return value.replace(tzinfo=datetime.UTC) if value.tzinfo is pytz.UTC else value


def _duration(content: list[int]) -> time.Duration:
    months, days, seconds, nanoseconds = content
    return time.Duration(months=months, days=days, seconds=seconds, nanoseconds=nanoseconds)


_TAGGED: dict[str, Callable[[Any], Any]] = {
    "float": float,
    "bytes": lambda text: base64.b64decode(text, validate=True),
    "datetime": _datetime,
    "date": time.Date.from_iso_format,
    "time": time.Time.from_iso_format,
    "duration": _duration,
    "point": lambda content: _POINTS[content[0]](content[1:]),
}
