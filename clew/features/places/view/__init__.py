"""The Map page's picture: places with their counts, lines, the strip of time, and bearings."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd

from clew.app.views.contract import LegendKey, Scene, View
from clew.core.corpus import Corpus
from clew.core.places import find_places
from clew.core.places.areas import read_area
from clew.core.places.gazetteer import open_gazetteer
from clew.core.tie_support import ties_key
from clew.core.units import unit_name
from clew.features.places.analysis.lines import NOUNS, Lines, add_up, find_lines
from clew.features.places.analysis.visits import WIDE, during, in_area, list_visits
from graph.model.documents import make_id
from graph.model.notes import Cap, page_notes
from graph.model.wording import count

MOST_PICKED = 200  # places or lines that one click selects
_MOST_PLACES, _MOST_LINES, _MOST_CELLS = 100_000, 20_000, 150_000
_MOST_PERIODS = 400
_STRAY = 100  # the earliest and the latest of so many dates must not squeeze the others
_TOWNS = 1_200  # of the world's largest, as many near the case's places, and some between
LINES = {
    "payments": "Lines: payments",
    "ties": "Lines: all ties",
    "rows": "Lines: a row's places",
    "none": "No lines",
}
_LINE_KEYS = {
    "payments": "Payments, between where their ends are based",
    "ties": "Ties, between where their ends are based",
    "rows": "Places in one row",
}


@dataclass(frozen=True)
class MapSettings:
    VERSION: ClassVar[int] = 1
    show: Literal["map", "unplaced", "placed"] = "map"
    lines: Literal["auto", "payments", "ties", "rows", "none"] = "auto"
    since: str = ""  # the brush's first and last period
    until: str = ""
    find: str = ""  # in the lists of names
    viewpoint: str = ""  # the zoom that a finding was pinned at, as web/draw.js writes it


def shown_visits(corpus: Corpus, settings: MapSettings) -> pd.DataFrame:
    return during(list_visits(corpus), settings.since, settings.until)


def shown_lines(corpus: Corpus, settings: MapSettings) -> tuple[Lines, pd.DataFrame]:
    lines = find_lines(corpus, settings.lines)
    return lines, during(lines.table, settings.since, settings.until)


def build(corpus: Corpus, settings: MapSettings) -> Scene:
    found, visits = find_places(corpus), list_visits(corpus)
    lines, joined = shown_lines(corpus, settings)
    if visits.empty and lines.table.empty:
        return Scene({}, empty=" ".join([_say_empty(len(found.unplaced)), *found.notes]))
    counts, totals = (
        np.bincount(own.drop_duplicates(["place", "unit"])["place"], minlength=len(found.places))
        for own in (shown_visits(corpus, settings), visits)
    )
    sums = add_up(joined)
    caps = [Cap(_MOST_LINES, len(sums), "lines")] * (len(sums) > _MOST_LINES)
    sums = sums[:_MOST_LINES]
    # Of equals, what is or lies in the larger town leads a gathered mark.
    people = found.places["population"].where(found.places["kind"] == "town", 0).to_numpy(int)
    people = np.maximum(people, np.append(people, 0)[found.places["parent"].to_numpy(int)])
    rows = np.lexsort((-people, -totals))[: np.count_nonzero(totals)]
    caps += [Cap(_MOST_PLACES, len(rows), "places")] * (len(rows) > _MOST_PLACES)
    rows = pd.unique(np.concatenate([rows[:_MOST_PLACES], sums["source"], sums["target"]]))
    places, index, within = found.places.iloc[rows], pd.Index(rows), corpus.scope.within
    is_wide = places["kind"].isin(WIDE).to_numpy()
    for end in ("source", "target"):
        sums[end] = index.get_indexer(sums[end])
    timed = visits[["unit", "first"]].assign(place=index.get_indexer(visits["place"]))
    # A payment names no place, but it has a date.
    own = lines.table[~lines.table["document"].isin(visits["document"])]
    timed = pd.concat([timed, own[["first"]].assign(place=-1, unit=-1 - own["document"])])
    # A drawn area and other dates keep the zoom.
    regions = tuple(one for one in within if read_area(one) is None)
    frame = replace(corpus.scope, since=None, until=None, within=regions)
    data = {
        "frame": [make_id(repr(frame)), make_id(str(corpus.store.folder))],
        "viewpoint": settings.viewpoint,
        "places": _columns(places, "id")
        | _labels(places)
        | {"area": is_wide.astype(int).tolist(), "count": counts[rows].tolist()},
        "inside": np.flatnonzero(in_area(corpus)[rows]).tolist() if within else [],
        "unit": unit_name(corpus),
        "lines": sums.to_dict("list")
        | {"noun": NOUNS.get(lines.kind, ""), "currency": lines.currency},
        "towns": _columns(_bearings(places[~is_wide])),
        "time": describe_time(timed, settings),
        "within": [one if (ring := read_area(one)) is None else ring.tolist() for one in within],
        "most": MOST_PICKED,
        "routes": [],
    }
    notes = [*page_notes([*caps, *found.notes, *lines.notes])]
    if left_out := len(found.unplaced):
        notes.append(f"Off the map: {count(left_out, 'name')}.")
    if undated := int(visits["first"].isna().sum()) if data["time"] else 0:
        hidden = "Hidden by the brush" if settings.since or settings.until else "Not in the strip"
        notes.append(f"{hidden}: {count(undated, 'mention')} with no date.")
    if settings.lines in NOUNS and lines.table.empty:
        notes.append("No such line joins two places.")
    legend = _legend(is_wide, unit_name(corpus), lines.kind if len(sums) else "")
    return Scene(data, legend, tuple(notes), caption=_caption(settings))


def describe_time(visits: pd.DataFrame, settings: MapSettings) -> dict[str, Any] | None:
    """A `MapTime`. The first and last period also hold the stray dates beyond them."""
    dated = visits[visits["first"].notna()]
    times = np.sort(dated["first"].to_numpy())
    if not len(times) or times[0] == times[-1]:
        return None
    ends = times[[len(times) // _STRAY, -1 - len(times) // _STRAY]]
    ends = ends if ends[0] < ends[1] else times[[0, -1]]
    # No finer than the dates are given.
    units = [u for u in "YMDhm" if np.ptp(ends.astype(f"M8[{u}]")).astype(int) < _MOST_PERIODS]
    exact = (u for u in units if (times.astype(f"M8[{u}]") == times).all())
    unit = next(exact, units[-1] if units else "Y")
    first, last = ends.astype(f"M8[{unit}]")
    periods = np.arange(first, last + 1)

    def number(moments: Any) -> np.ndarray:
        return np.clip((moments.astype(periods.dtype) - first).astype(int), 0, len(periods) - 1)

    dated = dated.assign(period=number(dated["first"].to_numpy()))
    cells = dated.drop_duplicates(["place", "unit", "period"]).groupby(["place", "period"]).size()
    cells = cells.reset_index(name="count")
    chosen = None
    if settings.since or settings.until:
        until = (np.datetime64(settings.until or last) + 1).astype("M8[s]") - 1
        chosen = [int(number(np.datetime64(settings.since or first))), int(number(until))]
    return {
        "periods": np.datetime_as_string(periods).tolist(),
        "counts": np.bincount(cells["period"], cells["count"], len(periods)).astype(int).tolist(),
        "beyond": [bool(times[0] < first), bool(times[-1] >= last + 1)],
        "chosen": chosen,
        "cells": cells[cells["place"] >= 0].to_dict("list") if len(cells) <= _MOST_CELLS else None,
    }


def _columns(places: pd.DataFrame, *more: str) -> dict[str, list[Any]]:
    return {name: places[name].tolist() for name in ("name", "latitude", "longitude", *more)}


def _labels(places: pd.DataFrame) -> dict[str, list[Any]]:
    """What follows each name is sent once. Whole labels would be over a third of the data."""
    pairs = zip(places["label"].tolist(), places["name"].tolist(), strict=True)
    ending, endings = pd.factorize(pd.Series([label.removeprefix(name) for label, name in pairs]))
    return {"ending": ending.tolist(), "endings": endings.tolist()}


def _bearings(spots: pd.DataFrame) -> pd.DataFrame:
    gazetteer = open_gazetteer()
    towns = np.flatnonzero(gazetteer.kinds == 0)
    # GeoNames gives some little-known districts the population of their whole city.
    size = gazetteer.places["population"] * (gazetteer.places["other_names"].clip(upper=9) + 1)
    towns = towns[np.argsort(-size.to_numpy()[towns], kind="stable")]
    cell = np.floor(gazetteer.points[towns]) @ (1000, 1)  # a degree by a degree
    own = np.unique(np.floor(spots[["latitude", "longitude"]].to_numpy(dtype=float)) @ (1000, 1))
    around = own[:, None] + np.add.outer([-1000, 0, 1000], [-1, 0, 1]).ravel()
    near = [np.flatnonzero(np.isin(cell, cells))[: _TOWNS // 2] for cells in (own, around)]
    largest = np.unique(cell, return_index=True)[1]
    near.append(np.sort(largest[np.isin(cell[largest], own)])[: 5 * _TOWNS])
    return gazetteer.places.iloc[towns[np.unique(np.concatenate([np.arange(_TOWNS), *near]))]]


def _legend(is_wide: np.ndarray, unit: str, lines: str) -> tuple[LegendKey, ...]:
    keys = [LegendKey("node", f"Towns and points, by {unit}s; a ring gathers several")]
    keys *= not is_wide.all()
    if is_wide.any():
        label = "A country or region, named as a whole; a square if it has no outline"
        keys.append(LegendKey("bar", label, ("Location",)))
    return (*keys, *[LegendKey("line", _LINE_KEYS.get(lines, ""), ("Account",))] * bool(lines))


def _caption(settings: MapSettings) -> str:
    ends = {"from": settings.since, "until": settings.until}
    return (
        " ".join(["Places that are named", *(f"{to} {at}" for to, at in ends.items() if at)]) + "."
    )


def _say_empty(unplaced: int) -> str:
    if unplaced:
        return (
            f"None of the {count(unplaced, 'name')} of places here is surely a real place. "
            "See why under “Off the map”, where you can also put them on it."
        )
    return (
        "Nothing in this scope names a place. Load documents that do, or a table with towns, "
        "addresses, or columns for latitude and longitude."
    )


METHOD = """Names are looked up in GeoNames, and chosen by the places around them. A mark counts \
the passages that name its place. A place that is named with someone need not be where they were."""

VIEW = View(
    name="places",
    title="Map",
    reading="Click a place for its sentences. Scroll to zoom, and drag along the strip of time.",
    help=f"{METHOD}\n\nSelect someone to see their places in time order. "
    "Shift-drag draws an area, which becomes the scope of every page.",
    method=METHOD,
    settings=MapSettings,
    build=build,
    module="features/places/web/draw.js",
    work=ties_key,
)
