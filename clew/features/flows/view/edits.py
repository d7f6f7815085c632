"""Turns what a user did in the picture into new settings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from clew.features.flows.analysis.table import EVERYTHING, SIDES
from clew.features.flows.view.settings import FlowSettings, Opened, Under


def apply(settings: FlowSettings, action: Mapping[str, Any]) -> FlowSettings:
    """An unknown action changes nothing.

    An action carries the `path` of the picture in which it was made. So a repeated click opens
    a cluster once, and the path that was found for an entity stays when a filter changes.
    """
    shown = tuple(Opened(*step) for step in action.get("path", settings.path))
    if settings.reach and "path" in action:
        settings = replace(settings, path=shown, reach=False)
    match action:
        case {"action": "open", "cluster": int(cluster), "side": "both" | "left" | "right" as side}:
            return replace(_back_to(settings, len(shown)), path=(*shown, Opened(cluster, side)))
        case {"action": "back", "depth": int(depth)}:
            return _back_to(settings, depth)
        case {"action": "period", "first": str(first), "last": str(last)}:
            return replace(settings, since=first, until=last)
        case {"action": "period"}:
            return replace(settings, since="", until="")
        case {"action": "category", "key": str(key)}:
            return replace(settings, categories=tuple(sorted({*settings.categories} ^ {key})))
        case {"action": "category"}:
            return replace(settings, categories=())
        case {"action": "find", "side": 0 | 1 as place, "id": str(id)}:
            return replace(settings, found=id, found_side=SIDES[place])
        case {"action": "find"}:
            return replace(settings, found="", found_side="left")
        case {"action": "reach"} if settings.found:
            return replace(_back_to(settings, 0), reach=True)
        case {"action": "search", "side": 0, "text": str(text)}:
            return replace(settings, search_left=text)
        case {"action": "search", "side": 1, "text": str(text)}:
            return replace(settings, search_right=text)
    return settings


def can_cluster_again(settings: FlowSettings) -> bool:
    """Whether the clusters on show were made under another filter than the present one."""
    above = (settings.under(depth) for depth in range(len(settings.path), -1, -1))
    made_under = next((one for one in above if one), EVERYTHING)
    return settings.method != "cutoff" and made_under != settings.filter


def cluster_again(settings: FlowSettings) -> FlowSettings:
    """Clusters the level on show under the present filter. The levels above stay as they are."""
    depth = len(settings.path)
    above = (one for one in settings.clustered if one.depth < depth)
    under = Under(depth, settings.since, settings.until, settings.categories)
    return replace(settings, clustered=(*above, under))


def restart(settings: FlowSettings) -> FlowSettings:
    """Back at the top, as a path means nothing once the clusters are others."""
    return replace(settings, path=(), clustered=(), reach=False)


def _back_to(settings: FlowSettings, depth: int) -> FlowSettings:
    kept = tuple(one for one in settings.clustered if one.depth <= depth)
    return replace(settings, path=settings.path[:depth], clustered=kept)
