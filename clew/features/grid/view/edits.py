"""Turns what a user did in the picture into new settings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from clew.features.grid.view.settings import MOST_LINES, GridSettings, Hidden, Move, Span, Step

_MOST_MOVES = 200  # the latest ones, because they travel in the address
_MOST_STEPS = 50


def apply(settings: GridSettings, action: Mapping[str, Any]) -> GridSettings:
    """An unknown action changes nothing."""
    match action:
        case {
            "action": "span",
            "side": "A" | "B" as side,
            "region": str(region),
            "axis": "x" | "y" as axis,
            "direction": "in" | "out" as direction,
        }:
            key = (side, region, axis, direction)
            spans = [span for span in settings.spans if span[:4] != key]
            match action.get("bins"):
                case [int(first), int(last)]:
                    spans.append(Span(*key, min(first, last), max(first, last)))
            return replace(settings, spans=tuple(spans))
        case {"action": "pairs", "side": "A" | "B" as side, "pairs": [*pairs], "shown": shown}:
            named = [Hidden(side, *pair) for pair in pairs]
            others = [pair for pair in settings.hidden if pair not in named]
            return replace(settings, hidden=tuple(others if shown else others + named))
        case {"action": "move", "id": str(id), "x": x, "y": y}:
            moves = (*(move for move in settings.moves if move.id != id), Move(id, *_inside(x, y)))
            return replace(settings, moves=moves[-_MOST_MOVES:])
        case {"action": "put back", "id": id}:
            return replace(settings, moves=tuple(m for m in settings.moves if m.id != id))
        case {"action": "put back"}:
            return replace(settings, moves=())
        case {"action": "follow", "direction": "in" | "out" as direction}:
            step = Step(direction, tuple(action.get("ids", ())))
            if (step.ids or settings.taken) and len(settings.taken) < _MOST_STEPS:
                return replace(settings, steps=(*settings.taken, step), undone=0)
        case {"action": "step", "to": int(taken)}:
            total = len(settings.steps)
            return replace(settings, undone=total - min(max(taken, 0), total))
        case {"action": "lines", "most": int(most)}:
            return replace(settings, lines=min(max(most, 0), MOST_LINES))
        case {"action": "stop following"}:
            return replace(settings, steps=(), undone=0)
        case {"action": "clear filters"}:
            return replace(settings, spans=(), hidden=(), steps=(), undone=0)
    return settings


def _inside(x: float, y: float) -> tuple[float, float]:
    return round(min(max(float(x), 0.0), 1.0), 4), round(min(max(float(y), 0.0), 1.0), 4)
