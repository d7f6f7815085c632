"""A scope's places: countries, regions and towns with all that lies in them, and drawn areas."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.passage_filters import Passages
from clew.core.places.bases import place_ends
from clew.core.places.choices import point_id, read_point, search_places
from clew.core.places.gazetteer import distance_km, open_gazetteer
from clew.core.places.located import Places, find_places
from clew.core.row_copies import with_copies
from graph.model.errors import RefusedError
from graph.model.ties import PAID

AREA = "area:"  # and then its corners: latitude,longitude;latitude,longitude;…
_MOST_OF = 0.95  # of its towns must be in an area, for a country or region to be
_RIVAL, _SAME_KM = 0.1, 50  # a namesake with this share of the people, unless it lies so near
_BY_BASE = "A payment is in the scope's area if its payer or payee is based there."


def area_id(corners: Iterable[Sequence[float]]) -> str:
    ids = (point_id(north, (east + 180) % 360 - 180) for north, east in corners)
    return AREA + ";".join(id.removeprefix("point:") for id in ids)


def read_area(text: str) -> np.ndarray | None:
    """Its corners as (latitude, longitude), or None if it is no area. Two span a box.

    An edge takes the shorter way round the world, so a longitude may be beyond 180.
    """
    if not text.startswith(AREA) and ";" not in text:
        return None
    corners = [read_point(one) for one in text.removeprefix(AREA).strip("; ").split(";")]
    if len(corners) < 2 or None in corners:
        raise RefusedError(
            "An area is two opposite corners or a ring of them, each as latitude,longitude, "
            f'such as "48.8,2.2;48.9,2.5", and not "{text}".'
        )
    ring = np.array(corners)
    ring[:, 1] = np.unwrap(ring[:, 1], period=360)
    return ring if len(ring) > 2 else np.stack([ring[[0, 0, 1, 1], 0], ring[[0, 1, 1, 0], 1]], 1)


def choose_place(typed: str, preferred: Iterable[str] = ()) -> str:
    """The id of what a user means by an id, coordinates or a name, of these ids if it can be."""
    if point := read_point(typed):
        return point_id(*point)
    if open_gazetteer().rows([typed])[0] >= 0:
        return typed
    found = search_places(typed, top=50)
    if found.empty:
        raise RefusedError(
            f'No place is called "{typed}". Give a name such as "Paris, Texas", an id, or '
            "latitude,longitude."
        )
    own = found[found["id"].isin(list(preferred))]
    found = own if len(own) else found
    at, people = found[["latitude", "longitude"]].to_numpy(), found["population"].to_numpy()
    least = 0 if len(own) else _RIVAL * people[0]
    rival = (people >= least) & (distance_km(at, at[0]) > _SAME_KM)
    if rival.any() and found["label"].iloc[0].casefold() != typed.strip().casefold():
        listed = "; ".join(f"{one.label} ({one.id})" for one in found[:6].itertuples())
        raise RefusedError(f'"{typed}" may be {listed}. Add the region or country, or give the id.')
    return str(found["id"].iloc[0])


def describe_within(within: Sequence[str]) -> list[str]:
    """Each in words."""
    said = [
        "a drawn area" if one.startswith(AREA) else one.removeprefix("point:") for one in within
    ]
    if any(not one.startswith((AREA, "point:")) for one in within):
        gazetteer = open_gazetteer()
        rows = gazetteer.rows(within)
        labels = iter(gazetteer.describe(rows[rows >= 0])["label"])
        said = [next(labels) if row >= 0 else one for one, row in zip(said, rows, strict=True)]
    return said


def places_within(found: Places, within: Sequence[str]) -> np.ndarray:
    """Which of the case's places lie in any of these."""
    ids, inside = found.places["id"], np.zeros(len(found.places), dtype=bool)
    known, named = pd.Index(ids), []
    for one in within:
        if (corners := read_area(one)) is not None:
            inside |= _in_area(found.places, corners)
        else:
            named.append(one if one in known else choose_place(one, ids))
    rows = np.flatnonzero(ids.isin(named))
    return inside | found.within(rows) if len(rows) else inside


def passages_within(whole: Corpus, within: Sequence[str], *, all_zones: bool) -> Passages:
    """Those that name a place in any of these, rows with coordinates there, and payments from or
    to someone who is based there."""
    snapshot = whole.snapshot
    if all_zones:
        whole = replace(whole, mentions=snapshot.mentions, work=hash(("all zones", whole.work)))
    found = find_places(whole)
    inside = np.append(places_within(found, within), False)
    own = found.located[inside[found.located["place"]]]
    documents = np.zeros(len(snapshot.documents), dtype=bool)
    documents[own["document"]] = True
    divided = snapshot.documents["passages"].to_numpy() > 1
    divided[own["document"][own["passage"] < 0]] = False
    passages = own[divided[own["document"]]].groupby("document")["passage"]
    paid = snapshot.ties[snapshot.ties["kind"] == PAID]
    paid, notes = paid[~documents[paid["document"]]], []
    if len(paid) and inside.any():
        based = np.any([inside[place_ends(whole, paid, end)] for end in ("source", "target")], 0)
        documents[paid["document"][based]] = True
        notes = [_BY_BASE] * bool(based.any())
    some = {row: set(one) for row, one in passages}
    return Passages(with_copies(snapshot, documents), some, tuple(notes))


def _in_area(places: pd.DataFrame, corners: np.ndarray) -> np.ndarray:
    """A country is not in an area merely because its middle is."""
    inside = encloses(corners, places[["latitude", "longitude"]].to_numpy(dtype=float))
    wide = ~places["kind"].isin(("town", "point")).to_numpy()
    if wide.any():
        gazetteer = open_gazetteer()
        towns, size = np.flatnonzero(gazetteer.kinds == 0), len(gazetteer.places) + 1
        above = gazetteer.lineage[towns] + 1
        held = np.bincount(above[encloses(corners, gazetteer.points[towns])].ravel(), None, size)
        every = np.bincount(above.ravel(), None, size)
        rows = gazetteer.rows(places["id"][wide].tolist()) + 1
        inside[wide] = np.where(every[rows], held[rows] >= _MOST_OF * every[rows], inside[wide])
    return inside


def encloses(corners: np.ndarray, points: np.ndarray) -> np.ndarray:
    """By the even-odd rule. The edges are straight on Mercator's map, where they were drawn."""

    def flat(degrees: np.ndarray) -> np.ndarray:
        return np.stack([degrees[:, 1], np.arcsinh(np.tan(np.radians(degrees[:, 0])))])

    west, points = corners[:, 1].min(), points.copy()
    points[:, 1] -= 360 * np.floor((points[:, 1] - west) / 360)
    near = np.flatnonzero(((points >= corners.min(0)) & (points <= corners.max(0))).all(axis=1))
    (x, y), ring = flat(points[near]), flat(corners).T
    inside = np.zeros(len(points), dtype=bool)
    for (x0, y0), (x1, y1) in zip(ring, np.roll(ring, 1, axis=0), strict=True):
        if y0 != y1:
            inside[near] ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return inside
