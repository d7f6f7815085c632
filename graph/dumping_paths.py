"""The graph names uploaded files by their full paths. In a backup these fit any workspace."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

_ANYWHERE = "<workspace>/uploads/"
_PATHS = {
    "Source": ("path",),
    "ClewFailure": ("path", "sources", "reasons", "request"),
    "ClewFinding": ("quotes",),
}
_IN_JSON = {"request": "", "quotes": '"path": '}  # properties that hold JSON: what precedes a path


def detach(labels: Iterable[str], properties: dict[str, Any], folder: Path) -> None:
    _move(labels, properties, f"{folder}/uploads/", _ANYWHERE)


def attach(labels: Iterable[str], properties: dict[str, Any], folder: Path) -> None:
    _move(labels, properties, _ANYWHERE, f"{folder}/uploads/")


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
