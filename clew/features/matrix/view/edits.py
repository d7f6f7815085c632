"""Turns what a user did in the picture into new settings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from clew.features.matrix.analysis.model import MAX_ITEMS
from clew.features.matrix.view.settings import MatrixSettings


def apply(settings: MatrixSettings, action: Mapping[str, Any]) -> MatrixSettings:
    """An unknown action, or a value out of range, changes nothing."""
    match action:
        case {"action": "cut", "size": int(size)} if 2 <= size <= MAX_ITEMS:
            return replace(settings, min_size=size)
        case {"action": "cut", "distance": int(distance) | float(distance)} if 0 <= distance <= 1:
            return replace(settings, max_distance=float(distance))
        case {"action": "suggest"}:
            return replace(settings, min_size=None, max_distance=None)
        case {"action": "labels", "on": bool(on)}:
            return replace(settings, labels=on)
    return settings
