"""The places of a scope: where its mentions and rows lie, and which names stay off the map."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.places.choices import chosen_places, point_id, point_label, read_point
from clew.core.places.coordinates import read_coordinates
from clew.core.places.gazetteer import COLUMNS, Gazetteer, distance_km, open_gazetteer
from clew.core.places.resolution import SET, resolve_mentions
from graph.decisions.record import NOWHERE
from graph.model.documents import is_doubtful
from graph.model.types.places import PLACE_TYPES
from graph.model.wording import count

GIVEN = "The row gives its coordinates"
KEPT_OFF = "A person keeps it off the map"
_GONE = "The place that a person set is not in this gazetteer"
_IN_TOWN_KM, _IN_REGION_KM = 30, 100  # from the town that its row names, and from the nearest


@dataclass(frozen=True)
class Places:
    """places: the case's, with all that they lie in. The `COLUMNS`, and `parent`, a row or -1.
    located: the scope's mentions that count and have a `place`, a row of that, with the `reason`.
        A row's coordinates stand for its finest place name, or have the entity -1.
    unplaced: entity, how many mentions and documents have no place, and the commonest reason.
    """

    places: pd.DataFrame
    located: pd.DataFrame
    unplaced: pd.DataFrame
    notes: tuple[str, ...] = ()

    def within(self, rows: ArrayLike) -> np.ndarray:
        """Which of the places are these, or lie in one of them."""
        inside = np.zeros(len(self.places) + 1, dtype=bool)
        inside[np.asarray(rows, dtype=np.int64)] = True
        inside[-1], parent = False, self.places["parent"].to_numpy()
        for _ in range(4):  # country, region, county, town, point
            inside[:-1] |= inside[parent]
        return inside[:-1]


@dataclass(frozen=True)
class _Resolved:
    """mentions: all of the snapshot's that name a place, with `place` (or -1) and `reason`.
    points: the same for the coordinates that stand for no mention.
    unread: the documents whose coordinates are no degrees.
    """

    places: pd.DataFrame
    mentions: pd.DataFrame
    points: pd.DataFrame
    unread: np.ndarray


def find_places(corpus: Corpus) -> Places:
    """A name is resolved in the whole case, so no scope moves it."""
    whole = remember((corpus.edition, "places"), lambda: _resolve(corpus))
    return corpus.remember("places", lambda: _in_scope(corpus, whole))


def _in_scope(corpus: Corpus, whole: _Resolved) -> Places:
    # A name that the model was unsure of is confirmed by a real place that fits its context.
    named = [_of_types(corpus, one, *PLACE_TYPES) for one in (corpus.mentions, corpus.withheld)]
    own = pd.concat([named[0], named[1]] if len(named[1]) else named[:1], ignore_index=True)
    own = own.assign(place=-1, reason="")
    # A query's rows name entities, and perhaps documents, but no place in a text.
    keys = [["document", "entity"], ["entity"]] if corpus.result else []
    for key in keys or [["document", "entity", "start", "role"]]:
        known = whole.mentions.drop_duplicates(key)[[*key, "place", "reason"]]
        found = own[key].merge(known, how="left", on=key).set_axis(own.index)
        is_new = (own["reason"] == "") & found["reason"].notna()
        own["place"] = found["place"].where(is_new, own["place"]).astype(np.int64)
        own["reason"] = found["reason"].where(is_new, own["reason"])
    points = whole.points[corpus.included[whole.points["document"]]]
    located = pd.concat([own[own["place"] >= 0], points], ignore_index=True)
    lost = own[(own["place"] < 0) & (own.index < len(named[0]))]
    reasons = lost.value_counts(["entity", "reason"]).reset_index().drop_duplicates("entity")
    unplaced = lost.groupby("entity")["document"].agg(mentions="size", documents="nunique")
    unplaced = unplaced.reset_index().merge(reasons[["entity", "reason"]])
    unplaced = unplaced.sort_values(["documents", "mentions"], ascending=False, kind="stable")
    notes = []
    if unread := int(corpus.included[whole.unread].sum()):
        notes.append(f"Coordinates that are no degrees were left out in {count(unread, 'row')}.")
    located = located.sort_values(["document", "start"], ignore_index=True)
    return Places(whole.places, located, unplaced.reset_index(drop=True), tuple(notes))


def _of_types(corpus: Corpus, mentions: pd.DataFrame, *types: str) -> pd.DataFrame:
    return mentions[corpus.entities["type"].isin(types).to_numpy()[mentions["entity"]]]


def _resolve(corpus: Corpus) -> _Resolved:
    everything = corpus.snapshot.mentions
    mentions = _of_types(corpus, everything, *PLACE_TYPES).reset_index(drop=True)
    given = read_coordinates(corpus.all_attributes)
    unread = given["document"][given["latitude"].isna()].unique()
    given = given.dropna()
    mentions = mentions.assign(place=-1, reason="")
    if mentions.empty and given.empty:
        return _Resolved(pd.DataFrame(columns=[*COLUMNS, "parent"]), mentions, mentions, unread)
    gazetteer, chosen = open_gazetteer(), chosen_places(corpus, mentions)
    choice, ids = pd.factorize(chosen)
    rows = gazetteer.rows(ids.tolist())[choice]
    if (asked := (chosen == "") | (rows >= 0)).any():
        bodies = _of_types(corpus, everything, "Organization")
        is_unsure = is_doubtful(mentions.groupby("entity")["confidence"].transform("max"))
        own = mentions.assign(chosen=rows, is_doubtful=is_unsure)[asked]
        found = resolve_mentions(gazetteer, corpus.entities, own, bodies, corpus.all_attributes)
        mentions.loc[asked, ["place", "reason"]] = found
    mentions.loc[~asked, "reason"] = np.where(chosen[~asked] == NOWHERE, KEPT_OFF, _GONE)
    spots = np.array([read_point(id) or (np.nan, np.nan) for id in ids]).reshape(-1, 2)[choice]
    mentions[["latitude", "longitude"]] = spots
    mentions.loc[mentions["latitude"].notna(), "reason"] = SET
    table = _with_coordinates(gazetteer, mentions, given, chosen != "")
    places, place = _tabulate(corpus, gazetteer, table)
    table = table.assign(place=place).drop(columns=["latitude", "longitude"])
    return _Resolved(places, table[: len(mentions)], table[len(mentions) :], unread)


def _with_coordinates(
    gazetteer: Gazetteer, mentions: pd.DataFrame, given: pd.DataFrame, is_set: np.ndarray
) -> pd.DataFrame:
    """A row's one point takes the place of its town or address. Other points are added."""
    single = given.drop_duplicates("document", keep=False).set_index("document")
    cells = mentions[mentions["role"].notna() & mentions["document"].isin(single.index)]
    kind = np.where(cells["place"] >= 0, gazetteer.kinds[cells["place"]], 0)
    cells = cells.assign(uses=cells.groupby("entity")["entity"].transform("size"))[kind == 0]
    finest = cells.sort_values(["uses", "entity"]).drop_duplicates("document")
    moved = finest[~is_set[finest.index]]
    at = ["latitude", "longitude"]
    mentions.loc[moved.index, at] = single.loc[moved["document"], at].to_numpy()
    mentions.loc[moved.index, "reason"] = GIVEN
    rest = given[~given["document"].isin(finest["document"])]
    whole = dict.fromkeys(("entity", "passage", "paragraph", "sentence", "start", "end"), -1)
    rest = rest[["document", *at]].assign(**whole, zone=0, confidence=1, place=-1, reason=GIVEN)
    rest = rest.reindex(columns=mentions.columns).astype(mentions.dtypes)
    return pd.concat([mentions, rest], ignore_index=True)


def _tabulate(
    corpus: Corpus, gazetteer: Gazetteer, table: pd.DataFrame
) -> tuple[pd.DataFrame, np.ndarray]:
    """The places in use, and each mention's row among them."""
    exact = table[table["latitude"].notna()]
    spots = exact.groupby(["latitude", "longitude"])
    firsts = exact.iloc[np.unique(spots.ngroup(), return_index=True)[1]]
    at, named = firsts[["latitude", "longitude"]].to_numpy(), firsts["place"].to_numpy()
    nearest = gazetteer.nearest_towns(at) if len(at) else named
    is_near = distance_km(at, gazetteer.points[nearest]) < _IN_REGION_KM
    is_in_town = (named >= 0) & (distance_km(at, gazetteer.points[named]) < _IN_TOWN_KM)
    above = np.where(is_in_town, named, np.where(is_near, gazetteer.parents[nearest], -1))
    used = np.union1d(table["place"][table["latitude"].isna()], above)
    used = np.setdiff1d(np.append(used, gazetteer.lineage[used[used >= 0]]), [-1])
    known = pd.Index(used)
    places = gazetteer.describe(used).assign(parent=known.get_indexer(gazetteer.parents[used]))
    entity = firsts["entity"].to_numpy()
    ids = [point_id(*one) for one in at.tolist()]
    # A title that several points share is their file's.
    titles = corpus.documents["title"].iloc[firsts["document"]]
    spelt = [point_label(id) for id in ids]
    name = np.where(titles.duplicated(keep=False), spelt, titles.to_numpy(dtype=object))
    name[entity >= 0] = corpus.entities["name"].iloc[entity[entity >= 0]]
    parent = known.get_indexer(above)
    around = places[["label", "country"]].reindex(parent).fillna("")
    points = pd.DataFrame({"id": ids, "name": name})
    outer = [
        label.removeprefix(f"{own}, ") for own, label in zip(name, around["label"], strict=True)
    ]
    points["label"] = [", ".join(filter(None, pair)) for pair in zip(name, outer, strict=True)]
    points[["latitude", "longitude"]] = at
    points = points.assign(kind="point", country=around["country"].array, population=0)
    place = known.get_indexer(table["place"])
    place[exact.index] = len(used) + spots.ngroup()
    tables = [one for one in (places, points.assign(parent=parent)) if len(one)] or [places]
    return pd.concat(tables, ignore_index=True), place
