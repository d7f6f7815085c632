"""Who was where, and when, by the sentences and rows that say so."""

import re

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.events.reports import Events, find_events
from clew.core.events.scan import Progress
from clew.core.places.coordinates import read_coordinates
from graph.model.english.happenings import NOT_VISITED, VISITED
from graph.model.ties import BASED_IN, CONTACTED, PAID
from graph.model.types.places import PLACE_TYPES

_TIMED = ["document", "start", "end", "time", "precision", "inferred", "first", "after"]
_NAMED = ["report", "person", "place", "place_start", "town", "town_start"]
_MOVING = 0.3  # of the people with several rows; with fewer, a column says where they live
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")


def find_presences(corpus: Corpus, progress: Progress | None = None) -> pd.DataFrame:
    """A row for each time that a source puts a person at a place, in time order.

    `person`, `place` and `town` are rows of the entities. `place` is the most exact that is named
    and `town` the one named with it, or -1; `place_start` and `town_start` are their mentions'
    offsets. A row that gives only coordinates has the place -1: see `row_points`. The other
    columns are those of `report`, a row of `Events.reports`.
    """
    events = find_events(corpus, progress)

    def make() -> pd.DataFrame:
        found = pd.concat([_in_sentences(events), _in_rows(corpus, events)], ignore_index=True)
        found = found.astype(np.int64).sort_values("report", kind="stable", ignore_index=True)
        return found.join(events.reports[_TIMED], on="report")

    return corpus.remember("presences", make)


def row_places(corpus: Corpus) -> pd.DataFrame:
    """The mentions of the places at which rows say that something happened, most exact first."""

    def make() -> pd.DataFrame:
        mentions = _cells(corpus, *PLACE_TYPES)
        if mentions.empty:
            return mentions
        ties = corpus.snapshot.ties
        homes = set(ties["target_role"][ties["kind"] == BASED_IN].unique())
        exactness = {}
        for role, own in mentions.groupby("role", observed=True):
            words = _words(role)
            if words & NOT_VISITED:
                continue
            if words & VISITED or (role not in homes and _do_people_move(corpus, own)):
                exactness[role] = not words & VISITED, -own["entity"].nunique()
        ranks = {role: at for at, role in enumerate(sorted(exactness, key=exactness.__getitem__))}
        mentions = mentions[mentions["role"].isin(ranks)]
        rank = mentions["role"].map(ranks).to_numpy(dtype=float)
        return mentions.iloc[np.lexsort((rank, mentions["document"]))]

    return corpus.remember("row places", make)


def row_points(corpus: Corpus) -> pd.DataFrame:
    """`latitude` and `longitude`, by document, for the rows that say in no other way where."""

    def make() -> pd.DataFrame:
        points = read_coordinates(corpus.attributes).dropna()
        points = points[~points["document"].isin(row_places(corpus)["document"])]
        people, kept = _cells(corpus, "Person")["document"], []
        for name, own in points.groupby("attribute"):
            spots = own.assign(entity=own.groupby(["latitude", "longitude"]).ngroup())
            is_visited = _words(name) & VISITED or not own["document"].isin(people).any()
            if not _words(name) & NOT_VISITED and (is_visited or _do_people_move(corpus, spots)):
                kept.append(name)
        points = points[points["attribute"].isin(kept)].drop_duplicates("document")
        return points.set_index("document")[["latitude", "longitude"]]

    return corpus.remember("row points", make)


def _words(heading: object) -> set[str]:
    return {word.lower() for word in _WORD.findall(str(heading))}


def _do_people_move(corpus: Corpus, places: pd.DataFrame) -> bool:
    """A column such as "city" may be where each lives, as in a list of donors or of staff."""
    people = _cells(corpus, "Person")[["document", "entity"]]
    pairs = people.merge(places[["document", "entity"]], on="document", suffixes=("", "_place"))
    seen = pairs.groupby("entity")["entity_place"].agg(["size", "nunique"])
    seen = seen[seen["size"] > 1]
    return not seen.empty and (seen["nunique"] > 1).mean() >= _MOVING


def _cells(corpus: Corpus, *types: str) -> pd.DataFrame:
    mentions = corpus.mentions[:0] if corpus.result else corpus.mentions
    mentions = mentions[corpus.entities["type"].isin(types).to_numpy()[mentions["entity"]]]
    is_row = corpus.documents["kind"].isin(["row", "appointment"]).to_numpy()
    return mentions[is_row[mentions["document"]] & mentions["role"].notna().to_numpy()]


def _with_places(people: pd.DataFrame, places: pd.DataFrame, key: str) -> pd.DataFrame:
    named = places[[key, "entity", "start"]]
    first = named.drop_duplicates(key).set_axis([key, "place", "place_start"], axis=1)
    towns = named[named.duplicated(key)].drop_duplicates(key)
    found = people[[key, "entity"]].rename(columns={"entity": "person"}).drop_duplicates()
    found = found.merge(first).merge(towns.set_axis([key, "town", "town_start"], axis=1), "left")
    return found.fillna(-1)


def _in_sentences(events: Events) -> pd.DataFrame:
    parts = events.parts
    present = parts[parts["part"] == "present"]
    reports = events.reports.iloc[present["report"]]
    status = events.told["status"].to_numpy()[reports["told"]]
    present = present[(status != "planned") & ~reports["repeated"].to_numpy()]
    return _with_places(present, parts[parts["part"] == "where"], "report")[_NAMED]


def _in_rows(corpus: Corpus, events: Events) -> pd.DataFrame:
    people, ties = _cells(corpus, "Person"), corpus.snapshot.ties
    if people.empty:
        return pd.DataFrame(columns=_NAMED, dtype=np.int64)
    points = row_points(corpus).index.to_frame(index=False).assign(entity=-1, start=-1)
    places = pd.concat([row_places(corpus)[list(points)], points])
    # A call or a payment has one place, and two people who need not both be there.
    is_person = (corpus.entities["type"] == "Person").to_numpy()
    apart = (
        ties["kind"].isin([PAID, CONTACTED]) & is_person[ties["source"]] & is_person[ties["target"]]
    )
    is_fit = (corpus.documents["kind"] == "row").to_numpy().copy()  # an appointment is a plan
    is_fit[ties["document"][apart]] = False
    found = _with_places(people[is_fit[people["document"]]], places, "document")
    own = events.reports["document"][events.reports["kind"].isin(["row", "document"])]
    return found.merge(own.rename_axis("report").reset_index())[_NAMED]
