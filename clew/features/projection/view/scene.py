"""Builds the Projection's scene from a corpus and the settings."""

import hashlib
from collections import defaultdict
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from clew.app.views.contract import Scene
from clew.app.views.selection import Part, Pick, Picks
from clew.core.corpus import Corpus
from clew.core.sets import domains_of
from clew.features.projection.analysis.replay import Steered, steer
from clew.features.projection.analysis.source import TableSource, list_sources
from clew.features.projection.analysis.steps import last_gesture
from clew.features.projection.analysis.table import Side, Table
from clew.features.projection.view.payload import colour_side, draw_legend, draw_side
from clew.features.projection.view.sentence import tell
from clew.features.projection.view.settings import ProjectionSettings
from clew.features.projection.view.values import describe_point, pack_columns
from mining.steering import compared, mapped_sides

_SIDES: tuple[Side, Side] = ("items", "attributes")


def choose_source(corpus: Corpus, settings: ProjectionSettings) -> TableSource | None:
    """None if the settings name no table and the scope gives none."""
    if settings.source:
        return TableSource.parse(settings.source)
    return next(iter(list_sources(corpus)), None)


def build(corpus: Corpus, settings: ProjectionSettings) -> Scene:
    source = choose_source(corpus, settings)
    if source is None:
        return Scene({}, empty="There is no table to project. Upload one, or load some documents.")
    steered = steer(corpus, source, settings.mode, settings.steps)
    if (first := last_gesture(settings.steps)) < len(settings.steps) - 1:
        before = steer(corpus, source, settings.mode, settings.steps[:first])
        steered = replace(steered, state=compared(before.state, steered.state))
    return draw_scene(steered, settings, Picks(partial(_find_pick, corpus, steered.table)))


def draw_scene(steered: Steered, settings: ProjectionSettings, picks: Picks) -> Scene:
    table, state, steps = steered.table, steered.state, settings.steps
    last = steps[-1] if steps else None
    gesture = steps[last_gesture(steps) :]
    taught = [id for one in gesture for id in one.ids[: 1 if one.kind == "regroup" else None]]
    colourings = [colour_side(table, state, side, settings.colour) for side in _SIDES]
    sides = [
        draw_side(table, state, side, colouring, taught if last and last.side == side else ())
        for side, colouring in zip(_SIDES, colourings, strict=True)
    ]
    mapped = len(mapped_sides(state.mode))
    name = _digest([side["ids"] for side in sides])
    data = {
        "table": name,
        "layout": _digest(name, state.mode, len(steps), [(s["x"], s["y"]) for s in sides]),
        "sliders": mapped == 1,
        "slid": last is not None and last.kind == "slide",
        "k": state.k or 0,
        "sides": sides,
        "columns": pack_columns(table, state.attributes.weights),
        "detail": _inspect(table, settings.inspected),
        "sentence": tell(table, state),
    }
    legend = draw_legend(state, colourings[:mapped])
    return Scene(data, legend, steered.notes, groups=picks, passing=("detail",))


def _inspect(table: Table, inspected: str) -> dict[str, Any] | None:
    named, _, id = inspected.partition(":")
    for side in _SIDES:
        if side == named and id in table.side(side).index:
            return describe_point(table, side, table.side(side).index[id])
    return None


def _find_pick(corpus: Corpus, table: Table, mark: str) -> Pick | None:
    """The entities or documents at the points that `mark` gives, as in "items:3,14"."""
    side, _, places = mark.partition(":")
    points = table.items if side == "items" else table.attributes
    indexes = [int(place) for place in places.split(",") if place.isdecimal()]
    ids = points.ids[np.isin(np.arange(len(points)), indexes)].tolist()
    members = defaultdict(list)
    for id, domain in domains_of(corpus, ids).items():
        members[domain].append(id)
    parts = tuple(Part(domain, tuple(own)) for domain, own in members.items())
    if not parts:
        return None
    return Pick(ids[0] if len(ids) == 1 else f"lasso:{_digest(ids)}", parts)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]
