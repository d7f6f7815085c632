"""The Grid view: nodes placed by their attributes, after NVSS's semantic substrates.

The picture has its own controls for ranges, for the links between each pair of regions, for
following links and for moving marks. A page passes their actions to `apply`, and binds widgets to
`mode`, `labels`, `compare`, `lines`, `substrate` and `saved`.
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from clew.app.views.contract import Scene, View
from clew.app.views.selection import Picks
from clew.core.corpus import Corpus
from clew.core.tie_support import ties_key
from clew.features.grid.analysis import file
from clew.features.grid.analysis.network import build_network
from clew.features.grid.analysis.placement import place
from clew.features.grid.analysis.proposal import propose
from clew.features.grid.analysis.substrate import Substrate
from clew.features.grid.view.filters import filters_of
from clew.features.grid.view.payload import draw_scene
from clew.features.grid.view.picks import find_pick, locate
from clew.features.grid.view.ranges import anchor
from clew.features.grid.view.reasons import explain_line
from clew.features.grid.view.settings import (
    MOST_LINES,
    FollowStep,
    GridSettings,
    Hidden,
    Move,
    Span,
)
from clew.features.grid.view.tables import cell_table, line_table
from graph.model.errors import RefusedError
from graph.saved.library import LAYOUTS

_MOST_MOVES = 200  # the latest ones, because they travel in the address
_MOST_STEPS = 50
_MOST_CELLS = 20_000
__all__ = ["VIEW", "GridSettings", "anchored", "apply", "choose_substrate", "list_tables"]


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
            ranges = tuple(one for one in settings.ranges if one[:4] != key)
            return replace(settings, spans=tuple(spans), ranges=ranges)
        case {"action": "pairs", "side": "A" | "B" as side, "pairs": [*pairs], "shown": shown}:
            named = [Hidden(side, *pair) for pair in pairs]
            off, on = (
                tuple(pair for pair in some if pair not in named)
                for some in (settings.hidden, settings.shown)
            )
            if shown:
                return replace(settings, hidden=off, shown=(*on, *named))
            return replace(settings, hidden=(*off, *named), shown=on)
        case {"action": "move", "id": str(id), "x": x, "y": y}:
            moves = (*(move for move in settings.moves if move.id != id), Move(id, *_inside(x, y)))
            return replace(settings, moves=moves[-_MOST_MOVES:])
        case {"action": "put back", "id": id}:
            return replace(settings, moves=tuple(m for m in settings.moves if m.id != id))
        case {"action": "put back"}:
            return replace(settings, moves=())
        case {"action": "follow", "direction": "in" | "out" as direction}:
            step = FollowStep(direction, tuple(action.get("ids", ())))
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
            return replace(settings, spans=(), ranges=(), hidden=(), shown=(), steps=(), undone=0)
    return settings


def _inside(x: float, y: float) -> tuple[float, float]:
    return round(min(max(float(x), 0.0), 1.0), 4), round(min(max(float(y), 0.0), 1.0), 4)


def work_shown(corpus: Corpus) -> Hashable:
    """The saved substrates and the asserted links, either of which a scene may show."""
    return hash((tuple(LAYOUTS.texts(corpus.store).items()), ties_key(corpus)))


def choose_substrate(corpus: Corpus, settings: GridSettings) -> Substrate:
    if settings.substrate:
        return file.parse(settings.substrate)
    if not settings.saved:
        return propose(corpus, settings.proposal)
    if not (found := LAYOUTS.read(corpus.store, settings.saved)):
        raise RefusedError(f'No layout is saved as "{settings.saved}". Open another under Layouts.')
    return file.parse(found.text)


def anchored(corpus: Corpus, settings: GridSettings) -> GridSettings:
    """With its spans as values, which they must be before the scope changes."""
    if not settings.spans:
        return settings
    substrate = choose_substrate(corpus, settings)
    network = build_network(corpus, substrate.nodes, substrate.links)
    return anchor(network, place(network, substrate), settings)


def list_tables(corpus: Corpus, settings: GridSettings) -> dict[str, Callable[[], Any]]:
    substrate = choose_substrate(corpus, settings)
    network = build_network(corpus, substrate.nodes, substrate.links)
    placement = place(network, substrate)
    given = network, placement, filters_of(network, placement, settings)
    return {
        "Cells": partial(cell_table, *given),
        "Lines": lambda: line_table(*given).reset_index(drop=True),
    }


def build(corpus: Corpus, settings: GridSettings) -> Scene:
    substrate = choose_substrate(corpus, settings)
    network = build_network(corpus, substrate.nodes, substrate.links)
    if not len(network):
        return Scene({}, empty="This layout has no nodes in this scope. Choose others in Design.")
    placement = place(network, substrate)
    if len(placement.cells) > _MOST_CELLS:
        raise RefusedError(
            f"This layout fills {len(placement.cells):,} cells, and a picture can hold "
            f"{_MOST_CELLS:,}. Use fewer bins."
        )
    filters = filters_of(network, placement, settings)
    scene = draw_scene(network, placement, settings, filters)
    named = scene.data["nodes"] and frozenset(scene.data["nodes"]["id"])
    return replace(
        scene,
        groups=Picks(partial(find_pick, corpus, network, placement, filters)),
        locate=partial(locate, network, placement, named),
        explain=partial(explain_line, corpus, network, placement, filters),
    )


VIEW = View(
    name="grid",
    title="Grid",
    reading="A line joins two circles whose members are linked, so a missing line is a finding. "
    "Point to trace lines, and click to read why.",
    help="A layout is a *semantic substrate*: regions, each with an attribute on either axis. A "
    "circle (a *metanode*) stands for all the nodes in its cell, and a line (a *metalink*) for "
    "all the links of one kind between two cells. Drag along an axis to keep only the links that "
    "start or end there. Drag a mark to move it, right-click it to "
    "follow its links, and scroll over a region to zoom.",
    settings=GridSettings,
    build=build,
    module="features/grid/web/draw.js",
    work=work_shown,
    method="Nodes are placed in regions by an attribute on either axis (a semantic substrate). A "
    "circle stands for all the nodes in its cell, and a line for all the links of one kind "
    "between two cells that pass the filters.",
)
