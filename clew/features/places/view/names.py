"""The lists of names that are on the map and off it, and the sentences of one."""

from typing import NamedTuple

import pandas as pd

from clew.app.views.contract import Scene
from clew.app.views.quotes import Panel
from clew.app.views.selection import Part, Pick, Selection
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.core.meetings import known_rows
from clew.core.places import find_places
from clew.features.places.analysis.names import list_names, mentions_of
from clew.features.places.view import MapSettings
from clew.features.places.view.picks import visit_panel
from graph.model.notes import Cap, page_notes

_NAME = "name:"  # and then an entity's id, "@", and the id of its place if it has one
_MOST = 300


class Placing(NamedTuple):
    """A name, where it means one place or none."""

    entity: int
    place: int
    mentions: pd.DataFrame


def pick_name(corpus: Corpus, entity: int, place: int) -> Pick:
    id, type = corpus.entities.iloc[entity][["id", "type"]]
    at = find_places(corpus).places["id"].iloc[place] if place >= 0 else ""
    return Pick(f"{_NAME}{id}@{at}", (Part(type, (id,)),))


def read_name(corpus: Corpus, selection: Selection) -> Placing | None:
    """The name that was clicked last, if it still means that place."""
    for pick in (one for one in selection.picks[-1:] if one.id.startswith(_NAME)):
        ids = pd.Index(find_places(corpus).places["id"])
        place = int(ids.get_indexer([pick.id.partition("@")[2]])[0])
        for entity in known_rows(corpus, pick.members):
            if len(mentions := mentions_of(corpus, entity, place)):
                return Placing(entity, place, mentions)
    return None


def build_names(corpus: Corpus, settings: MapSettings) -> Scene:
    names = list_names(corpus, placed=settings.show == "placed")
    labels = find_places(corpus).places["label"].reindex(names["place"]).fillna("").to_numpy()
    entities = corpus.entities.iloc[names["entity"]]
    names = names.assign(name=entities["name"].array, type=entities["type"].array, label=labels)
    if names.empty:
        placed = settings.show == "placed"
        return Scene({}, empty=f"No name in this scope is {'on' if placed else 'off'} the map.")
    text = (names["name"] + " " + names["label"]).str.casefold()
    names = names[text.str.contains(settings.find.strip().casefold(), regex=False)]
    if names.empty:
        return Scene({}, empty="No name in this list has those letters.")
    picks = [pick_name(corpus, one.entity, one.place) for one in names[:_MOST].itertuples()]
    rows = [
        {
            "id": pick.id,
            "name": one.name,
            "type": one.type,
            "about": one.label or one.reason,
            "extent": count(one.mentions, "mention"),
        }
        for pick, one in zip(picks, names.itertuples(), strict=False)
    ]

    def explain(pick: Pick, limit: int) -> Panel:
        if not (own := read_name(corpus, Selection((pick,)))):
            advice = "Click a name to read its sentences, and to say where it is."
            return Panel(subject="", heading="Evidence", summary=advice)
        name, type = corpus.entities.iloc[own.entity][["name", "type"]]
        return visit_panel(corpus, "Where it is named", [[(name, type)]], own.mentions, limit)

    return Scene(
        {"rows": rows},
        notes=tuple(page_notes([Cap(_MOST, len(names), "names")] * (len(names) > _MOST))),
        groups={pick.id: pick for pick in picks},
        start=("Evidence", Pick("names", ())),
        own_evidence=True,
        explain=explain,
    )
