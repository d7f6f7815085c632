"""What `clew places` gives: tables of places, lines and names, GeoJSON, and corrections."""

import json
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus, load_corpus
from clew.core.entity_lookup import resolve_entity
from clew.core.lookup import find_name
from clew.core.meetings import known_rows
from clew.core.places import find_places, search_places, set_place
from clew.core.places.areas import choose_place
from clew.core.quotations import quote_mentions, with_quotes
from clew.core.summary import doubtful_notes
from clew.core.tables import check_top, noted
from clew.defaults import AnyPath
from clew.exports.files import check_target, drafting
from clew.features.places.analysis.lines import NOUNS, Lines, add_up, find_lines
from clew.features.places.analysis.names import list_names
from clew.features.places.analysis.visits import in_area, list_visits, named_with
from graph.model.errors import RefusedError
from graph.model.notes import Message
from graph.model.wording import count

NOWHERE = "none"  # as a user says it
_OF_PLACE = ["id", "name", "latitude", "longitude", "country"]
_CREDIT = "Places from GeoNames (geonames.org), under CC BY 4.0."


def place_table(corpus: Corpus, visits: pd.DataFrame, top: int | None = None) -> pd.DataFrame:
    """A row for each of their places: those in the scope's area first, then the most named."""
    found = find_places(corpus)
    sums = visits.groupby("place").agg(
        passages=("unit", "nunique"), first=("first", "min"), last=("last", "max")
    )
    sums["inside"] = in_area(corpus)[sums.index]
    sums = sums.sort_values(["inside", "passages"], ascending=False, kind="stable")[:top]
    own = visits[visits["place"].isin(sums.index)]
    places = found.places.iloc[sums.index]
    table = places[_OF_PLACE].assign(
        passages=sums["passages"],
        documents=_lists(own, "document", corpus.documents["id"], sums.index),
        label=places["label"],
        kind=places["kind"],
        names=_lists(own[own["entity"] >= 0], "entity", corpus.entities["name"], sums.index),
        first=_days(sums["first"]),
        last=_days(sums["last"]),
        inside=sums["inside"],
    )
    return table.reset_index(drop=True)


def line_table(corpus: Corpus, lines: Lines, table: pd.DataFrame) -> pd.DataFrame:
    """A row for each two places that some of the lines join."""
    sums, places = add_up(table), find_places(corpus).places
    ends = {end: places.iloc[sums[end]].reset_index(drop=True) for end in ("source", "target")}
    return pd.DataFrame(
        {
            **{end: own["label"] for end, own in ends.items()},
            "kind": lines.kind,
            "count": sums["count"],
            "directed": sums["directed"] == sums["count"],
            "amount": sums["amount"].where(sums["summed"] > 0).round(8),
            "currency": lines.currency or None,
            **{f"{end}_id": own["id"] for end, own in ends.items()},
        }
    )


def unplaced_table(corpus: Corpus, top: int | None = None) -> pd.DataFrame:
    names = list_names(corpus, placed=False)[:top].reset_index(drop=True)
    entities = corpus.entities.iloc[names["entity"]].reset_index(drop=True)
    table = entities[["id", "name", "type"]].join(names[["mentions", "documents", "reason"]])
    own = corpus.mentions[corpus.mentions["entity"].isin(names["entity"])]
    placed = find_places(corpus).located[["document", "entity"]].drop_duplicates()
    own = own.merge(placed.assign(placed=True), how="left").sort_values(
        "placed", na_position="first"
    )
    firsts = own.drop_duplicates("entity").set_index("entity").loc[names["entity"]].reset_index()
    return with_quotes(table, quote_mentions(corpus, firsts))


def geojson(corpus: Corpus, places: pd.DataFrame, lines: pd.DataFrame) -> bytes:
    """RFC 7946, from `place_table` and `line_table`. A country or region is its middle."""
    known = find_places(corpus).places
    at = dict(zip(known["id"], known[["longitude", "latitude"]].to_numpy().tolist(), strict=True))

    def feature(type: str, coordinates: object, row: dict[str, object]) -> dict[str, object]:
        geometry = {"type": type, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": row}

    points, pairs = (
        table.astype(object).where(table.notna(), None).to_dict("records")
        for table in (places.drop(columns=["latitude", "longitude"]), lines)
    )
    features = [feature("Point", at[row["id"]], row) for row in points]
    features += [feature(*_line(at[r["source_id"]], at[r["target_id"]]), r) for r in pairs]
    held = {"type": "FeatureCollection", "attribution": _CREDIT, "features": features}
    return json.dumps(held, ensure_ascii=False, allow_nan=False).encode()


def list_places(
    corpus: Corpus,
    names: Sequence[str],
    *,
    unplaced: bool,
    lines: str | None,
    file: AnyPath | None,
    top: int | None,
) -> pd.DataFrame:
    """With names, the places in a sentence or row with one of them, as they first come up."""
    check_top(top)
    if sum(map(bool, (names, unplaced, lines))) > 1 or (unplaced and file):
        raise RefusedError(
            "Choose one of NAME, --unplaced and --lines. Names off the map have no GeoJSON."
        )
    visits, found = list_visits(corpus), find_places(corpus)
    notes: list[Message] = [*corpus.notes, *found.notes, *doubtful_notes(corpus)]
    if unplaced:
        return noted(unplaced_table(corpus, top), notes)
    if left_out := len(found.unplaced):
        notes.append(f"Off the map: {count(left_out, 'name')}. --unplaced lists them.")
    if names:
        visits = named_with(corpus, visits, [resolve_entity(corpus, name) for name in names])
        places = place_table(corpus, visits).sort_values("first", kind="stable", ignore_index=True)
    else:
        places = place_table(corpus, visits, None if lines else top)
    joined = find_lines(corpus, find_name(lines, NOUNS, "kind of line") if lines else "none")
    pairs = line_table(corpus, joined, joined.table)[:top]
    if file is not None:
        check_target(Path(file), folder=False)
        with drafting(Path(file)) as draft:
            draft.write_bytes(geojson(corpus, places if lines else places[:top], pairs))
    return noted(pairs if lines else places[:top], [*notes, *joined.notes])


def put_name(
    corpus: Corpus, name: str | None, at: str | tuple[float, float] | None, documents: Iterable[str]
) -> pd.DataFrame:
    """Gives the places that the name means afterwards."""
    if name is None or at is None:
        raise RefusedError(f'--put takes a name, and --at its place or "{NOWHERE}". Give both.')
    id = corpus.entities["id"].iloc[resolve_entity(corpus, name)]
    if isinstance(at, str):
        at = None if at.strip().casefold() == NOWHERE else choose_place(at)
    made = set_place(corpus, id, at, documents)
    corpus = load_corpus(corpus.store, corpus.scope)
    visits = list_visits(corpus)
    own = visits[visits["entity"].isin(known_rows(corpus, [id]))]
    said = f"{made.describe()} To take that back: clew decisions --undo {made.id}"
    return noted(place_table(corpus, own), [said])


def search_table(text: str, top: int | None) -> pd.DataFrame:
    check_top(top)
    return search_places(text, top or 10)


def _line(start: list[float], end: list[float]) -> tuple[str, object]:
    """The shorter way round, cut in two at the 180th meridian as RFC 7946 asks."""
    if not 180 < abs(end[0] - start[0]) < 360:
        return "LineString", [start, end]
    edge = math.copysign(180, start[0])
    share = (edge - start[0]) / (end[0] + 2 * edge - start[0])
    latitude = round(start[1] + share * (end[1] - start[1]), 5)
    return "MultiLineString", [[start, [edge, latitude]], [[-edge, latitude], end]]


def _lists(visits: pd.DataFrame, column: str, values: pd.Series, places: pd.Index) -> pd.Series:
    """For each place, the values of a column's different rows."""
    pairs = visits[["place", column]].drop_duplicates().sort_values("place", kind="stable")
    listed = values.iloc[pairs[column]].tolist()
    bounds = (np.searchsorted(pairs["place"], places, side).tolist() for side in ("left", "right"))
    return pd.Series([listed[a:b] for a, b in zip(*bounds, strict=True)], places, dtype=object)


def _days(times: pd.Series) -> pd.Series:
    days = np.datetime_as_string(times.to_numpy(), "D")
    return pd.Series(days, times.index, dtype=object).where(times.notna())
