"""The Projection view: items and attributes in linked maps that are steered by hand, after SIRIUS.

The picture has its own controls for updating, for importance, for the number of clusters, for
search and for trails. A page passes their actions to `apply`, and binds widgets to `source`,
`mode` and `colour`.
"""

import hashlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from clew.app.views.contract import Scene, View
from clew.app.views.quotes import Panel, describe_quote
from clew.app.views.selection import Part, Pick, Picks
from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.meaning.readiness import is_whole
from clew.core.sets import domains_of
from clew.features.projection.analysis.explanation import (
    NamedGroup,
    explain_colour,
    explain_step,
    followed_column,
    name_groups,
)
from clew.features.projection.analysis.passages import PREFIX, document_of, quote_passages
from clew.features.projection.analysis.replay import Steered, steer
from clew.features.projection.analysis.source import TableSource, list_sources, suits_meaning
from clew.features.projection.analysis.steps import MapStep, last_gesture
from clew.features.projection.analysis.table import Side, Table
from clew.features.projection.view.payload import colour_sides, draw_groups, draw_legend, draw_side
from clew.features.projection.view.settings import PLAIN, ProjectionSettings
from clew.features.projection.view.values import compare_items, describe_point, pack_columns
from graph.model.notes import page_notes
from graph.model.wording import count
from mining.steering import State, compared, mapped_sides

_MOST_PASSAGES = 200  # a lasso around more selects only their documents
_MOST_COMPARED = 5
_GRADES = ((0.9, "well"), (0.8, "fairly well"), (0.6, "roughly"), (float("-inf"), "poorly"))
_SIDES: tuple[Side, Side] = ("items", "attributes")
__all__ = ["VIEW", "ProjectionSettings", "apply", "build", "choose_source"]


def say_fit(state: State) -> str:
    fits = [state.layout(side).fit for side in mapped_sides(state.mode)]
    grade = next(word for least, word in _GRADES if round(min(fits), 2) >= least)
    shares = " and ".join(f"{fit:.0%}" for fit in fits)
    return f"The map{'s fit' if fits[1:] else ' fits'} {grade} ({shares})."


def apply(settings: ProjectionSettings, action: Mapping[str, Any]) -> ProjectionSettings:
    """An unknown action changes nothing."""
    match action:
        case {"action": "inspect", "side": "items" | "attributes" as side, "id": str(id)}:
            compared = tuple(map(str, action.get("compared", ())))[-_MOST_COMPARED:]
            return replace(settings, inspected=f"{side}:{id}", compared=compared)
        case {"action": "inspect"}:
            return replace(settings, inspected="", compared=())
    return replace(settings, steps=(*settings.steps, *_steps(action)))


def _steps(action: Mapping[str, Any]) -> list[MapStep]:
    match action:
        case {"action": "drag", "side": "items" | "attributes" as side, "moved": [_, *_] as moved}:
            return [
                MapStep.drag(side, {id: (x, y) for id, x, y in moved}, action.get("anchors", ()))
            ]
        case {"action": "slide", "side": "items" | "attributes" as side, "id": str(id)}:
            return [MapStep.slide(side, id, action.get("weight"))]
        case {"action": "regroup", "moved": [*moved]}:
            return [
                MapStep.regroup(id, member, along=n > 0) for n, (id, member) in enumerate(moved)
            ]
        case {"action": "recluster", "k": int(k)}:
            return [MapStep.recluster(k or None)]
    return []


def choose_source(corpus: Corpus, settings: ProjectionSettings) -> TableSource | None:
    """None if the settings name no table and the scope gives none."""
    if settings.source:
        return TableSource.parse(settings.source)
    if suits_meaning(corpus) and is_whole(corpus):
        return TableSource("meaning")
    return next(iter(list_sources(corpus)), None)


def build(corpus: Corpus, settings: ProjectionSettings) -> Scene:
    source = choose_source(corpus, settings)
    if source is None:
        return Scene({}, empty="There is no table to project. Upload one, or load some documents.")
    steered = steer(corpus, source, settings.mode, settings.steps)
    if (first := last_gesture(settings.steps)) < len(settings.steps) - 1:
        before = steer(corpus, source, settings.mode, settings.steps[:first])
        steered = replace(steered, state=compared(before.state, steered.state))
    table = steered.table
    colour = settings.colour
    if colour not in table.colours:
        opening = steer(corpus, source, settings.mode).state
        colour = "" if colour == PLAIN or opening.clusters else followed_column(table, opening)
    key = table.key, "groups", settings.mode, settings.steps
    groups = remember(key, lambda: name_groups(table, steered.state))
    picks = Picks(partial(_find_mark, corpus, table, groups))
    scene = draw_scene(steered, replace(settings, colour=colour), source, groups)
    start = None
    if groups and groups[0].caption and any(table.items.types) and (pick := picks.get("group:0")):
        start = f"The group “{groups[0].caption}”", pick
    return replace(scene, groups=picks, start=start, explain=partial(_explain, corpus, start))


def draw_scene(
    steered: Steered, settings: ProjectionSettings, source: TableSource, groups: list[NamedGroup]
) -> Scene:
    table, state, steps = steered.table, steered.state, settings.steps
    last = steps[-1] if steps else None
    gesture = steps[last_gesture(steps) :]
    taught = [id for one in gesture for id in one.ids[: 1 if one.kind == "regroup" else None]]
    colourings = colour_sides(table, state, settings.colour, source.titles)
    sides = [
        draw_side(
            table, state, side, title, colouring, taught if last and last.side == side else ()
        )
        for side, title, colouring in zip(_SIDES, source.titles, colourings, strict=True)
    ]
    sides[0]["hulls"] = draw_groups(state, groups, colourings[0])
    mapped = len(mapped_sides(state.mode))
    name = _digest([side["ids"] for side in sides])
    compared = [table.items.index[id] for id in settings.compared if id in table.items.index]
    data = {
        "table": name,
        "layout": _digest(name, state.mode, len(steps), [(s["x"], s["y"]) for s in sides]),
        "sliders": mapped == 1,
        "slid": last is not None and last.kind == "slide",
        "k": state.k or 0,
        "sides": sides,
        "groups": [
            {"id": f"group:{at}", "rows": one.rows.tolist(), "sentence": one.sentence}
            for at, one in enumerate(groups)
            if one.sentence
        ],
        "columns": pack_columns(table, state.attributes.weights),
        "detail": _inspect(table, settings.inspected),
        "comparison": compare_items(table, compared) if compared and mapped == 1 else None,
        "sentence": f"{explain_step(steered) or _introduce(steered, settings, groups)} "
        + say_fit(state),
    }
    legend = draw_legend(state, colourings[:mapped])
    labels = f"{source.label}, coloured by {settings.colour}" if settings.colour else source.label
    notes, passing = page_notes(steered.notes), ("detail", "comparison")
    return Scene(data, legend, notes, caption=f"{labels}.", passing=passing)


def _introduce(steered: Steered, settings: ProjectionSettings, groups: list[NamedGroup]) -> str:
    if settings.colour and (said := explain_colour(steered.table, steered.state, settings.colour)):
        return said
    if named := sum(bool(one.caption) for one in groups):
        each = "each named by" if named > 1 else "named by"
        return f"Outlined: {count(named, 'group')}, {each} what sets it apart."
    return "No group stands out by any one attribute."


def _inspect(table: Table, inspected: str) -> dict[str, Any] | None:
    named, _, id = inspected.partition(":")
    for side in _SIDES:
        if side == named and id in table.side(side).index:
            return describe_point(table, side, table.side(side).index[id])
    return None


def _find_mark(corpus: Corpus, table: Table, groups: list[NamedGroup], mark: str) -> Pick | None:
    """A group's evidence is where its members meet the name that marks it."""
    group = {f"group:{at}": one for at, one in enumerate(groups)}.get(mark)
    if group is None:
        return _find_pick(corpus, table, mark)
    members = _find_pick(corpus, table, f"items:{','.join(map(str, group.rows))}")
    if members is None or members.id.startswith(PREFIX) or table.cells != "counts":
        return members
    shared = _find_pick(corpus, table, f"attributes:{group.column}")
    return Pick(f"{members.id} {shared.id}", members.parts + shared.parts) if shared else members


def _find_pick(corpus: Corpus, table: Table, mark: str) -> Pick | None:
    """The entities or documents at the points that `mark` gives, as in "items:3,14"."""
    side, _, places = mark.partition(":")
    points = table.items if side == "items" else table.attributes
    indexes = [int(place) for place in places.split(",") if place.isdecimal()]
    ids = points.ids[np.isin(np.arange(len(points)), indexes)].tolist()
    members = defaultdict(list)
    for id, domain in domains_of(corpus, [*map(document_of, ids)]).items():
        members[domain].append(id)
    parts = tuple(Part(domain, tuple(own)) for domain, own in members.items())
    if not parts:
        return None
    # Other pages know passages by their documents, so the pick's id says which they are.
    listed = len(ids) == 1 or (ids[0].startswith(PREFIX) and len(ids) <= _MOST_PASSAGES)
    return Pick(" ".join(ids) if listed else f"lasso:{_digest(ids)}", parts)


def _explain(
    corpus: Corpus, start: tuple[str, Pick] | None, pick: Pick, limit: int
) -> Panel | None:
    if not pick.id.startswith(PREFIX):
        return None
    ids = pick.id.split()
    evidence = quote_passages(corpus, ids, limit)
    heading = "Names in this passage" if len(ids) == 1 else f"Names in {len(ids):,} passages"
    return Panel(
        subject=pick.id,
        heading=start[0] if start and start[1] == pick else heading,
        summary="The sentences that name something." if evidence.total else "None in this scope.",
        quotes=[describe_quote(quote) for quote in evidence.quotes],
        more=evidence.total > limit,
    )


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


VIEW = View(
    name="projection",
    title="Projection",
    reading="Near means alike. Drag together what belongs together, press Update, and see what "
    "sets it apart.",
    help="Each map is a *weighted multidimensional scaling*: the attributes' importance shapes the "
    "map of items, and the items' importance that of attributes. An update learns from the points "
    "that you moved and from those that you clicked (*anchors*), and from no others. The fit is "
    "100% when the distances on a map are exactly those in the table.",
    settings=ProjectionSettings,
    build=build,
    module="features/projection/web/draw.js",
)
