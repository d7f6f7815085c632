"""Numbers and lists as the pages write them."""

import dataclasses
import re
from typing import Any

from graph.model.wording import count, shorten, some

__all__ = ["count", "describe_settings", "name_window", "shorten", "some"]

_ID = re.compile(r"[0-9a-f]{16}")
_LONGEST_SETTING = 200  # characters


def name_window(window: str) -> str:
    return "document" if window == "auto" else window


def describe_settings(settings: Any) -> str:
    """Those that differ from their defaults. Ids and gestures are counted, and not spelt out."""
    said = []
    for field in dataclasses.fields(settings):
        value = getattr(settings, field.name)
        if value == field.default or value is None:
            continue
        items = value if isinstance(value, tuple) else (value,)
        if isinstance(value, bool):
            text = "on" if value else "off"
        elif all(_is_plain(item) for item in items):
            text = ", ".join(map(str, items)) or "none"
        else:
            text = f"{len(items):,} chosen"
        said.append(f"{field.name.replace('_', ' ')}: {text}")
    return f"Settings changed from the defaults: {'; '.join(said)}." if said else ""


def _is_plain(value: object) -> bool:
    if isinstance(value, str):
        return len(value) <= _LONGEST_SETTING and not _ID.search(value)
    return isinstance(value, int | float)
