"""Turns the state of an inquiry into the maps and lists that web/draw.js draws."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd

from clew.app.views.colours import GREY
from clew.app.views.contract import LegendKey
from clew.features.forage.analysis.index import Index
from clew.features.forage.analysis.steps import Side
from clew.features.forage.view.wording import name_terms, tell_why
from graph.model.wording import shorten
from mining.forage.state import State

SIDES: tuple[Side, Side] = ("documents", "terms")
_COLOURS = {
    "New": "#d4b106",
    "Unread": "#4a90d9",
    "Read": GREY,
    "Relevant": "#009e73",
    "Not relevant": "#cc6677",
}
_WORD, _RING = "#b08ea2", "#7a68d1"
_NAME_LETTERS = 200
_SAME_SPOT, _FAN = 0.01, 0.06  # of the map's extent
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_MOST_COPIES = 50
_MOST_SET_ASIDE = 500  # of each kind

LEGEND = (
    LegendKey("node", "Relevance"),
    *(LegendKey("line", label, (colour,)) for label, colour in _COLOURS.items()),
    LegendKey("line", "Ring: occurs together", (_RING,)),
    LegendKey("selected", "Pinned or moved"),
    LegendKey("line", "Word (a name has its type's colour)", (_WORD,)),
)


def list_order(state: State) -> list[int]:
    """Best first, but what is judged makes way: first the relevant, and then the rest."""
    place = {None: 0, True: 1, False: 2}
    return sorted(state.documents.shown, key=lambda row: place[state.judged.get(row)])


def draw_documents(index: Index, state: State, read: Collection[str]) -> dict[str, Any]:
    """`read` has the ids of what was read anywhere, which may be outside this inquiry."""
    order = list_order(state)
    side = _draw_points(index, state, "documents", order)
    colours = []
    for at, row in zip(order, side["rows"], strict=True):
        copies, verdict = state.copies(at), state.judged.get(at)
        listed = copies[:_MOST_COPIES]
        row["status"] = "read" if row["id"] in read else state.status(at)
        row["mark"] = 0 if verdict is None else 1 if verdict else -1
        row["about"] = index.parts[at].opening if at in index.parts else ""
        row["why"] = tell_why(index, state.why.get(at))
        row["copies"] = _list(index, "documents", listed) if listed else []
        row["folded"] = len(copies)
        standing = {1: "Relevant", -1: "Not relevant"}.get(row["mark"], row["status"].capitalize())
        colours.append(list(_COLOURS).index(standing))
    return side | {"palette": list(_COLOURS.values()), "colour": colours}


def draw_terms(index: Index, state: State) -> dict[str, Any]:
    order = list(state.terms.shown)
    side = _draw_points(index, state, "terms", order)
    types = index.terms["type"].iloc[order]
    for at, type, row in zip(order, types, side["rows"], strict=True):
        row["about"] = type or "Word"
        row["status"] = "new" if at in state.terms.new else "unread"
    codes, kinds = pd.factorize(types)
    return side | {"palette": [kind or _WORD for kind in kinds], "colour": codes.tolist()}


def draw_links(index: Index, state: State) -> list[list[tuple[int, float]]]:
    """For each document listed, the places of its terms, and their counts against its highest."""
    counts = index.counts[_array(list_order(state))][:, _array(state.terms.shown)].toarray()
    shares = np.log1p(counts) / np.log1p(counts.max(axis=1, initial=1, keepdims=True))
    return [[(int(at), round(float(row[at]), 2)) for at in np.flatnonzero(row)] for row in shares]


def draw_topics(index: Index, state: State) -> list[dict[str, Any]]:
    if (topics := state.topics) is None:
        return []
    return [
        {"weight": round(float(weight), 4), "words": name_terms(index, topics.top_terms(topic))}
        for topic, weight in enumerate(topics.weights)
    ]


def draw_trays(index: Index, state: State) -> list[dict[str, Any]]:
    trays = []
    for kind, action in (("faded", "restore"), ("removed", "restore"), ("banned", "allow")):
        for side in SIDES:
            if places := list(getattr(state.side(side), kind)):
                items = [(side, *one) for one in _list(index, side, places[:_MOST_SET_ASIDE])]
                tray = {"heading": f"{kind.capitalize()} {side}", "action": action}
                trays.append(tray | {"total": len(places), "items": items})
    return trays


def fan_out(positions: np.ndarray) -> np.ndarray:
    """Terms of the same documents lie on one spot. All but the first go on a spiral around it."""
    if not len(positions):
        return positions
    extent = np.ptp(positions, axis=0).max() or 1.0
    near = np.linalg.norm(positions[:, None] - positions, axis=2) < _SAME_SPOT * extent
    under = np.tril(near, -1).sum(axis=1)
    turn = under * _GOLDEN_ANGLE
    return positions + (_FAN * extent * np.sqrt(under) * [np.cos(turn), np.sin(turn)]).T


def _draw_points(index: Index, state: State, side: Side, order: Sequence[int]) -> dict[str, Any]:
    current = state.side(side)
    at = _array([current.shown.index(place) for place in order])
    listed = _list(index, side, order)
    relevance = current.relevance[at].astype(float).round(4).tolist()
    spots = fan_out(current.positions)[at]
    blank = {"about": "", "mark": 0, "why": "", "copies": [], "folded": 0}
    return {
        "key": side,
        "title": "Terms" if side == "terms" else f"{index.unit.capitalize()}s",
        "ids": [id for id, _ in listed],
        "names": [name for _, name in listed],
        "x": [float(f"{x:.5g}") for x in spots[:, 0]],
        "y": [float(f"{y:.5g}") for y in spots[:, 1]],
        "importance": relevance,
        "taught": [n for n, place in enumerate(order) if place in current.pinned],
        "hulls": [],
        "rows": [
            blank | {"id": id, "name": name, "relevance": share, "pinned": place in current.pinned}
            for place, (id, name), share in zip(order, listed, relevance, strict=True)
        ],
    }


def _list(index: Index, side: Side, places: Sequence[int]) -> list[tuple[str, str]]:
    names = (shorten(str(name), _NAME_LETTERS) for name in index.names(side, places))
    return list(zip(index.ids(side, places), names, strict=True))


def _array(places: Sequence[int]) -> np.ndarray:
    return np.array(places, dtype=np.intp)
