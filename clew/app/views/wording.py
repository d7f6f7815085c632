"""Numbers and lists as the pages write them."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from graph.model.wording import count, shorten, some

__all__ = ["count", "describe_settings", "name_window", "shorten", "some"]


def name_window(window: str, unit: str) -> str:
    """`unit` is what the corpus calls its passages."""
    return unit if window == "auto" else window


def window_choices(unit: str) -> dict[str, str]:
    whole = "whole document, however long"
    return {"auto": unit, "paragraph": "paragraph", "sentence": "sentence", "document": whole}


def describe_settings(settings: Any) -> str:
    """For a report: a sentence on each changed setting that bears on the result.

    Such a field has `metadata["says"]`: a sentence with `{}` for its value, or a function that
    gives one. The others, such as ids and what is scrolled to, mean nothing to a reader.
    """
    said = []
    for field in dataclasses.fields(settings):
        value, says = getattr(settings, field.name), field.metadata.get("says")
        if says and value != field.default:
            text = ", ".join(map(str, value)) if isinstance(value, tuple) else value
            said.append(says(value) if callable(says) else says.format(text))
    return " ".join(filter(None, said))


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
