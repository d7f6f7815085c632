"""Numbers and lists as the pages write them."""

import dataclasses
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from graph.model.wording import count, shorten, some

__all__ = ["count", "describe_settings", "name_window", "shorten", "some"]

_ID = re.compile(r"[0-9a-f]{16}")
_LONGEST_SETTING = 200  # characters


def name_window(window: str, unit: str) -> str:
    """`unit` is what the corpus calls its passages."""
    return unit if window == "auto" else window


def window_choices(unit: str) -> dict[str, str]:
    whole = "whole document, however long"
    return {"auto": unit, "paragraph": "paragraph", "sentence": "sentence", "document": whole}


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


def distinct(labels: Mapping[str, str]) -> dict[str, str]:
    """A select box knows an option by its label, and would take one of two alike for the other."""
    keys: dict[str, str] = {}
    for key, label in labels.items():
        while label in keys:
            label += " (column)" if label == key else f" ({key})"
        keys[label] = key
    return {key: label for label, key in keys.items()}


_CELL_LETTERS = 200


def write_cell(cell: Any) -> str:
    if pd.isna(cell):
        return "missing"
    if isinstance(cell, float | np.floating):
        # No separator in four digits, which may be a year.
        return f"{cell:,.15g}" if abs(float(cell)) >= 10_000 else f"{cell:.6g}"
    return shorten(str(cell), _CELL_LETTERS)
