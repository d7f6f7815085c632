"""Reads and writes the substrate file, which is TOML. docs/substrates.md has the format."""

import codecs
import datetime as dt
import json
import math
import re
import tomllib
import unicodedata
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from clew.analysis.substrates.substrate import (
    MAX_BINS,
    MAX_REGIONS,
    RULES,
    SEVERAL,
    Axis,
    Box,
    Region,
    Substrate,
    Value,
)
from graph.model.errors import RefusedError

VERSION = 1
MAX_BYTES = 2**20
_TOO_LARGE = "A substrate file may have at most 1 MB. Check that this is the right file."


def load(path: Path) -> Substrate:
    try:
        with path.open("rb") as stream:
            return parse(stream.read(MAX_BYTES + 1))
    except OSError as error:
        raise RefusedError(f"{path} cannot be read: {error.strerror}.") from error
    except RefusedError as error:
        raise RefusedError(f"{path}: {error}") from error


def parse(text: str | bytes) -> Substrate:
    """Checks all that can be checked without a workspace."""
    if len(text) > MAX_BYTES:
        raise RefusedError(_TOO_LARGE)
    whole = _toml(text if isinstance(text, str) else _decode(text))
    version = whole.get("version", VERSION)
    if type(version) is int and version > VERSION:
        raise RefusedError(f"It has version {version}, from a newer Clew. Upgrade Clew to read it.")
    if str(version) != str(VERSION):
        raise RefusedError(f"version must be {VERSION}, or left out.")
    _check_keys(whole, "The file", "version", "name", "nodes", "links", "size", "regions")
    if not (nodes := _names(whole.get("nodes", []), "nodes")):
        raise RefusedError('nodes is missing. Add nodes = "documents", or a type of entity.')
    listed = whole.get("regions", [])
    if not isinstance(listed, list) or not all(isinstance(one, dict) for one in listed):
        raise RefusedError("regions must be a list. Start each region with [[regions]].")
    if len(listed) > MAX_REGIONS:
        raise RefusedError(f"There are {len(listed):,} regions. Use at most {MAX_REGIONS}.")
    regions = tuple(_region(one, number) for number, one in enumerate(listed, 1))
    names = [one.name for one in regions]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise RefusedError(f'Two regions have the name "{twice}". Rename one.')
    return Substrate(
        _text(whole["name"], "name") if whole.get("name", "") != "" else "",
        nodes,
        _names(whole.get("links", []), "links"),
        regions,
        _text(whole["size"], "size") if "size" in whole else None,
    )


def dump(substrate: Substrate) -> str:
    """The text that `parse` reads back as the same substrate. Defaults are left out."""
    head = {
        "version": VERSION,
        "name": substrate.name or None,
        "nodes": _one_or_all(substrate.nodes),
        "links": _one_or_all(substrate.links),
        "size": substrate.size,
    }
    parts = [_pairs(head, "\n")]
    for region in substrate.regions:
        keys = {
            "name": region.name,
            "where": {name: _one_or_all(values) for name, values in region.where} or None,
            "x": _axis_keys(region.x),
            "y": _axis_keys(region.y),
            "box": region.box,
            "colour": region.colour,
        }
        parts.append("[[regions]]\n" + _pairs(keys, "\n"))
    return "\n\n".join(parts) + "\n"


def _decode(data: bytes) -> str:
    try:
        if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            return data.decode("utf-32")
        if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return data.decode("utf-16")
        try:
            return data.decode("utf-8")
        except UnicodeDecodeError:
            return data.decode("cp1252")
    except UnicodeDecodeError:
        raise RefusedError("It is not text that Clew can read. Save it as UTF-8.") from None


def _toml(text: str) -> dict[str, Any]:
    text = re.sub(r"\r\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a\0"))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if "\xa0" in text:  # copied from a web page
            return _toml(text.replace("\xa0", " "))
        hint = "Put text in straight quotes, and keep each { ... } on one line."
        if "\0" in text:
            hint = "Save it as plain text, in UTF-8."
        raise RefusedError(f"It is not valid TOML: {error}. {hint}") from error


def _region(given: dict[str, Any], number: int) -> Region:
    name = _text(given["name"], f"Region {number}, name") if "name" in given else f"Region {number}"
    at = f'Region "{name}"'
    if "color" in given and "colour" not in given:
        given["colour"] = given.pop("color")
    _check_keys(given, at, "name", "where", "x", "y", "box", "colour")
    where = given.get("where", {})
    if not isinstance(where, dict):
        raise RefusedError(f'{at}, where must be a table, as in where = {{ type = "Person" }}.')
    colour = given.get("colour")
    if colour is not None and not re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", str(colour)):
        raise RefusedError(f'{at}, colour must be written like "#0072b2", or left out.')
    if colour and len(colour) == 4:
        colour = "#" + "".join(digit * 2 for digit in colour[1:])
    return Region(
        name,
        tuple((key, _values(values, f"{at}, where.{key}")) for key, values in where.items()),
        _axis(given["x"], f"{at}, x") if "x" in given else None,
        _axis(given["y"], f"{at}, y") if "y" in given else None,
        _box(given["box"], f"{at}, box") if "box" in given else None,
        colour,
    )


def _axis(given: Any, at: str) -> Axis:
    given = {"attribute": given} if isinstance(given, str) else given
    if isinstance(given, dict):
        _check_keys(given, at, "attribute", "bins", "count", "several")
    if not isinstance(given, dict) or "attribute" not in given:
        raise RefusedError(f'{at} needs an attribute, as in {{ attribute = "year" }}.')
    bins, count = given.get("bins", "auto"), given.get("count")
    if type(bins) is int and count is None:
        bins, count = "equal", bins
    if count is not None and (type(count) is not int or not 1 <= count <= MAX_BINS):
        raise RefusedError(f"{at}.count must be a whole number from 1 to {MAX_BINS}.")
    if isinstance(bins, list):
        bins = _listed_bins(bins, f"{at}.bins")
    else:
        bins = _choice(bins, RULES, f"{at}.bins", "a list of edges or values, or ")
    if count is not None and bins not in RULES[:4]:
        raise RefusedError(f"{at}.count does not go with these bins. Leave it out.")
    several = _choice(given.get("several", "each"), SEVERAL, f"{at}.several")
    return Axis(_text(given["attribute"], f"{at}.attribute"), bins, count, several)


def _listed_bins(given: list[Any], at: str) -> tuple[Value, ...]:
    bins = _values(given, at)
    if len(bins) > MAX_BINS + 1:
        raise RefusedError(f"{at} makes over {MAX_BINS} bins. List fewer.")
    numbers = [one for one in bins if not isinstance(one, str)]
    if len(numbers) == len(bins) and (len(bins) < 2 or numbers != sorted(set(numbers))):
        raise RefusedError(f"{at} needs two or more edges, each above the one before it.")
    if len(set(bins)) < len(bins):
        raise RefusedError(f"{at} lists a value twice. Remove one.")
    return bins


def _box(given: Any, at: str) -> Box:
    if isinstance(given, list) and len(given) == 4 and all(type(n) in (int, float) for n in given):
        left, top, width, height = given
        if all((left >= 0, top >= 0, 0 < width <= 1.001 - left, 0 < height <= 1.001 - top)):
            return left, top, width, height
    raise RefusedError(
        f"{at} must be [left, top, width, height], as shares of the picture and inside it. "
        "The upper half is [0, 0, 1, 0.5]."
    )


def _values(given: Any, at: str) -> tuple[Value, ...]:
    values: list[Value] = []
    for one in given if isinstance(given, list) else [given]:
        if isinstance(one, dt.date):
            one = one.isoformat()[:19]
        elif isinstance(one, bool):
            one = str(one).lower()
        if not isinstance(one, Value) or (isinstance(one, float) and math.isnan(one)):
            raise RefusedError(f"{at} must be a text, number or date, or a list of them.")
        values.append(unicodedata.normalize("NFC", one) if isinstance(one, str) else one)
    if not values:
        raise RefusedError(f"{at} is empty. Give a value, or leave it out.")
    return tuple(values)


def _names(given: Any, at: str) -> tuple[str, ...]:
    listed = given if isinstance(given, list) else [given]
    return tuple(dict.fromkeys(_text(one, at) for one in listed))


def _text(given: Any, at: str) -> str:
    if not isinstance(given, str) or not given.strip():
        raise RefusedError(f"{at} must be text in quotes, and not empty.")
    return unicodedata.normalize("NFC", given)


def _choice(given: Any, choices: tuple[str, ...], at: str, other: str = "") -> str:
    if (word := str(given).strip().lower()) not in choices:
        listed = ", ".join(f'"{one}"' for one in choices)
        raise RefusedError(f'{at} cannot be "{given}". Give {other}one of {listed}.')
    return word


def _check_keys(given: Mapping[str, Any], at: str, *known: str) -> None:
    for key in given:
        if key not in known:
            close = get_close_matches(key.lower(), known, n=1)
            hint = f'Did you mean "{close[0]}"?' if close else f"Its keys are {', '.join(known)}."
            if key in ("nodes", "links", "size") and at != "The file":
                hint = "Move it above the first [[regions]]."
            raise RefusedError(f'{at} has an unknown key, "{key}". {hint}')


def _axis_keys(axis: Axis | None) -> dict[str, Any] | None:
    if axis is None:
        return None
    return {
        "attribute": axis.attribute,
        "bins": None if axis.bins == "auto" else axis.bins,
        "count": axis.count,
        "several": None if axis.several == "each" else axis.several,
    }


def _one_or_all(values: tuple[Value, ...]) -> object:
    return values[0] if len(values) == 1 else values


def _pairs(table: Mapping[str, Any], separator: str) -> str:
    return separator.join(
        f"{key if re.fullmatch('[A-Za-z0-9_-]+', key) else _written(key)} = {_written(value)}"
        for key, value in table.items()
        if value is not None
    )


def _written(value: Any) -> str:
    if isinstance(value, str):  # JSON's escapes are TOML's, which also needs one for DEL
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, dict):
        return f"{{ {_pairs(value, ', ')} }}"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_written, value))}]"
    return str(value)
