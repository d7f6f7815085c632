"""Turns what a user did in the picture, by dragging or from a menu, into new settings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from clew.features.bundles.view.settings import Between, BundleSettings, Move, OrderOf

_MOST_MOVES = 100  # the latest ones, because they travel in the address


def apply_edit(settings: BundleSettings, event: Mapping[str, Any]) -> BundleSettings:
    """The events are listed in web/menus.js. An unknown one changes nothing."""
    match event:
        case {"action": "lists", "lists": [*keys]}:
            return replace(settings, lists=tuple(keys), moves=())
        case {"action": "order", "domain": domain, "order": order}:
            others = (each for each in settings.orders if each.domain != domain)
            return replace(settings, orders=(*others, OrderOf(domain, order)), moves=())
        case {"action": "between", "lists": [left, right], "mode": mode, "order": order}:
            before = settings.style_of(left, right)
            rest = (each for each in settings.between if each != before)
            moves = settings.moves if order == before.order else ()
            return replace(
                settings, between=(*rest, Between(left, right, mode, order)), moves=moves
            )
        case {"action": "move", "moves": [*moved]}:
            latest = moved[-_MOST_MOVES:]
            return replace(settings, moves=tuple(Move(**move) for move in latest))
        case {"action": "edges", "hidden": [*hidden], "only": [*only]}:
            return replace(settings, hidden=tuple(hidden), only=tuple(only))
        case {"action": "split", "ids": [*ids]}:
            by_hand = tuple(one for one in settings.mergers if one.ids != tuple(ids))
            if by_hand != settings.mergers:
                return replace(settings, mergers=by_hand)
            return replace(settings, apart=tuple(dict.fromkeys((*settings.apart, *ids))))
        case {"action": "rejoin"}:
            return replace(settings, apart=())
    return settings
