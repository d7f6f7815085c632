"""Turns what a user did in the picture into new settings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from clew.features.projection.analysis.steps import Step
from clew.features.projection.view.settings import ProjectionSettings


def apply(settings: ProjectionSettings, action: Mapping[str, Any]) -> ProjectionSettings:
    """An unknown action changes nothing."""
    match action:
        case {"action": "inspect", "side": "items" | "attributes" as side, "id": str(id)}:
            return replace(settings, inspected=f"{side}:{id}")
        case {"action": "inspect"}:
            return replace(settings, inspected="")
    return replace(settings, steps=(*settings.steps, *_steps(action)))


def _steps(action: Mapping[str, Any]) -> list[Step]:
    match action:
        case {"action": "drag", "side": "items" | "attributes" as side, "moved": [_, *_] as moved}:
            return [Step.drag(side, {id: (x, y) for id, x, y in moved}, action.get("anchors", ()))]
        case {"action": "slide", "side": "items" | "attributes" as side, "id": str(id)}:
            return [Step.slide(side, id, action.get("weight"))]
        case {"action": "regroup", "moved": [*moved]}:
            return [Step.regroup(id, member, along=n > 0) for n, (id, member) in enumerate(moved)]
        case {"action": "recluster", "k": int(k)}:
            return [Step.recluster(k or None)]
    return []
