"""Turns the state of an inquiry into the maps and lists that web/draw.js draws."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd

from clew.app.views.colours import GREY
from clew.app.views.contract import LegendKey
from clew.features.forage.analysis.index import Index
from clew.features.forage.analysis.replay import Foraged
from clew.features.forage.analysis.steps import Side
from clew.features.forage.view.captions import caption
from clew.features.forage.view.wording import explain, name_terms
from graph.model.wording import shorten
from mining.forage.state import State

SIDES: tuple[Side, Side] = ("documents", "terms")
_COLOURS = {
    "New": "#d4b106",
    "Unread": "#4a90d9",
    "Read": GREY,
    "Relevant": "#009e73",
    "Not relevant": "#cc6677",
    "Near miss": "#a0622d",
}
_WORD = "#b08ea2"
_NAME_LETTERS = 200
_MOST_COPIES = 50
_MOST_SET_ASIDE = 500  # of each kind


def draw_legend(documents: dict[str, Any], terms: dict[str, Any]) -> tuple[LegendKey, ...]:
    """Only what is on the maps."""
    colours = [pair for at, pair in enumerate(_COLOURS.items()) if at in documents["colour"]]
    colours += [("Word", _WORD)] * (_WORD in terms["palette"])
    return (
        LegendKey("node", "Near is alike, large is relevant"),
        *(LegendKey("dot", label, (colour,)) for label, colour in colours),
        LegendKey("ring", "Occurs together"),
        *[LegendKey("selected", "Pinned")] * bool(documents["taught"] or terms["taught"]),
    )


def list_order(state: State) -> list[int]:
    """Best first, but what is judged makes way: first the relevant, and then the rest."""
    place = {None: 0, True: 1, False: 2}
    return sorted(state.documents.shown, key=lambda row: place[state.judged.get(row)])


def draw_documents(foraged: Foraged, read: Collection[str]) -> dict[str, Any]:
    """`read` has the ids of what was read anywhere, which may be outside this inquiry."""
    index, state, told = foraged.index, foraged.state, foraged.told
    order = list_order(state)
    side = _draw_points(index, state, "documents", order)
    side["captions"] = caption(foraged, order)
    colours = []
    for at, row, why in zip(order, side["rows"], explain(foraged, order), strict=True):
        copies, verdict = state.copies(at), state.judged.get(at)
        listed = copies[:_MOST_COPIES]
        row["status"] = "read" if row["id"] in read else state.status(at)
        row["mark"] = 0 if verdict is None else 1 if verdict else -1
        row["about"] = index.parts[at].opening if at in index.parts else ""
        row["why"] = why
        row["copies"] = _list(index, "documents", listed) if listed else []
        row["folded"] = len(copies)
        standing = {1: "Relevant", -1: "Not relevant"}.get(row["mark"], row["status"].capitalize())
        if not row["mark"] and at in told and told[at].misses:
            standing = "Near miss"
        colours.append(list(_COLOURS).index(standing))
    return side | {"palette": list(_COLOURS.values()), "colour": colours}


def draw_offers(foraged: Foraged, places: Sequence[int]) -> list[dict[str, str]]:
    """Documents that are not on the list yet, each with its reason."""
    listed = zip(_list(foraged.index, "documents", places), explain(foraged, places), strict=True)
    return [{"id": id, "name": name, "why": why} for (id, name), why in listed]


def draw_misses(foraged: Foraged) -> list[dict[str, str]]:
    misses = foraged.answered.misses if foraged.answered else ()
    listed = _list(foraged.index, "documents", [one.place for one in misses])
    return [
        {"id": id, "name": name, "has": one.has, "misses": one.misses, "part": one.part}
        for (id, name), one in zip(listed, misses, strict=True)
    ]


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


def _draw_points(index: Index, state: State, side: Side, order: Sequence[int]) -> dict[str, Any]:
    current = state.side(side)
    at = _array([current.shown.index(place) for place in order])
    listed = _list(index, side, order)
    relevance = current.relevance[at].astype(float).round(4).tolist()
    spots = current.positions[at]
    blank = {"about": "", "mark": 0, "why": "", "copies": [], "folded": 0}
    return {
        "key": side,
        "title": "Terms" if side == "terms" else f"{index.unit.capitalize()}s",
        "ids": [id for id, _ in listed],
        "names": [name for _, name in listed],
        "captions": [name for _, name in listed],
        "x": [float(f"{x:.5g}") for x in spots[:, 0]],
        "y": [float(f"{y:.5g}") for y in spots[:, 1]],
        "importance": relevance,
        "taught": [n for n, place in enumerate(order) if place in current.pinned],
        "hulls": [],
        "plainRings": True,
        "frame": dict(zip("xy", np.transpose(current.frame).astype(float).tolist(), strict=True)),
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
