"""What people say of places: they search the gazetteer, and their choice is a decision."""

import re
import secrets
from collections.abc import Iterable

import numpy as np
import pandas as pd

from clew.core import corrections
from clew.core.corpus import Corpus
from clew.core.places.candidates import Form, Name, read_names
from clew.core.places.gazetteer import open_gazetteer
from clew.core.redirects import locate
from graph.decisions.record import NOWHERE, Decision, Use
from graph.model.errors import RefusedError
from graph.model.types.places import PLACE_TYPES, key
from graph.read.documents import follow_redirect

_POINT = re.compile(r"(?:point:)?\s*(-?\d+(?:\.\d+)?)\s*,\s*(-?\d+(?:\.\d+)?)")


def search_places(text: str, top: int = 10) -> pd.DataFrame:
    """Those of that name, as in "Paris" or "Paris, Texas", or else that begin so. Largest first."""
    import pyarrow.compute as pc

    gazetteer = open_gazetteer()
    (reading,) = read_names(gazetteer, [Name(text, Form.SOUGHT)])
    fits = reading.fits
    if not fits and len(start := key(text)) > 2:
        begun = gazetteer.names.filter(pc.starts_with(gazetteer.names["key"], start)).to_pandas()
        fits = (0.01 ** begun.groupby("place")["naming"].min()).to_dict()
    rows = np.array(list(fits), dtype=np.int64)
    size = (gazetteer.places["population"].to_numpy()[rows] + 1) * np.clip(
        [*fits.values()], 0.01, 1
    )
    return gazetteer.describe(rows[np.argsort(-size, kind="stable")[:top]])


def set_place(
    corpus: Corpus,
    entity_id: str,
    place: str | tuple[float, float] | None,
    documents: Iterable[str] = (),
) -> Decision:
    """Say where a name lies, in these documents or else in all. None keeps it off the map."""
    store, entity = corpus.store, corpus.entities[corpus.entities["id"] == entity_id]
    for name, type in zip(entity["name"], entity["type"], strict=True):
        if type not in PLACE_TYPES:
            raise RefusedError(f'"{name}" is of the type {type}. Change it to Location first.')
    id, label = _checked(place)
    listed = sorted({follow_redirect(store, one) for one in documents})
    mentions = corpus.snapshot.mentions
    naming = mentions["document"][mentions["entity"].isin(entity.index)]
    for one, is_naming in zip(listed, np.isin(corpus.document_rows(listed), naming), strict=True):
        if not is_naming:
            raise RefusedError(f"The document {one} does not mention that name.")
    with corrections.batch(store):
        (use,) = corrections.best_uses(store, [entity_id])
        decision = Decision(
            secrets.token_hex(6),
            "place",
            (use.spelling,),
            documents=tuple(listed),
            within=(use.document,) if use.document else (),
            place=id,
            reason=label,
        )
        return corrections.record(store, decision)


def chosen_places(corpus: Corpus, mentions: pd.DataFrame) -> np.ndarray:
    """What people have set for each mention, or "". The latest decision holds."""
    decisions = [one for one in corrections.list_decisions(corpus.store) if one.kind == "place"]
    # A later split may have made the name another entity in some of a decision's documents.
    uses = [
        [one.subjects[0], *(Use(one.spellings[0], id) for id in one.documents)] for one in decisions
    ]
    owners = locate(corpus, {use for own in uses for use in own})
    ids = corpus.entities["id"]
    row_of = {id: row for row, id in ids[ids.isin(owners.values())].items()}
    chosen = np.full(len(mentions), "", dtype=object)
    document = mentions["document"].to_numpy()
    named = mentions.groupby("entity").indices if decisions else {}
    for one, own in zip(decisions, uses, strict=True):
        for entity in {row_of.get(owners.get(use)) for use in own}:
            rows = named.get(entity, document[:0])
            if one.documents:
                rows = rows[np.isin(document[rows], corpus.document_rows(one.documents))]
            chosen[rows] = one.place
    return chosen


def point_id(latitude: float, longitude: float) -> str:
    north, east = (f"{one + 0:.5f}".rstrip("0").rstrip(".") for one in (latitude, longitude))
    return f"point:{north},{east}"


def point_label(id: str) -> str:
    return id.removeprefix("point:").replace(",", ", ")


def read_point(text: str) -> tuple[float, float] | None:
    """From a point's id, or from "48.85, 2.35"."""
    found = _POINT.fullmatch(text.strip())
    if found and abs(float(found[1])) <= 90 and abs(float(found[2])) <= 180:
        return float(found[1]), float(found[2])
    return None


def _checked(place: str | tuple[float, float] | None) -> tuple[str, str]:
    """Its id and its label."""
    if place is None or place == NOWHERE:
        return NOWHERE, ""
    text = place if isinstance(place, str) else point_id(*place)
    if point := read_point(text):
        return point_id(*point), point_label(point_id(*point))
    if _POINT.fullmatch(text.strip()) or not isinstance(place, str):
        raise RefusedError(
            "A latitude is from -90 to 90 and comes first; a longitude, -180 to 180."
        )
    gazetteer = open_gazetteer()
    if (rows := gazetteer.rows([text]))[0] < 0:
        raise RefusedError(f'The gazetteer has no place with the id "{text}".')
    return text, gazetteer.describe(rows)["label"][0]
