"""When each place is named, and with whom."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.events import find_events, find_presences
from clew.core.instants import Instants, document_instants, instants
from clew.core.places import find_places
from clew.core.places.areas import places_within
from clew.core.places.located import GIVEN
from clew.core.quotations import (
    Quote,
    Wanted,
    identified,
    marks_of,
    mentions_in,
    quote_each,
    quote_row,
)
from clew.core.units import number_passages
from graph.model.errors import RefusedError
from graph.model.ties import CONTACTED, PAID
from graph.model.types import dates
from mining.integer_sets import pair_keys

WIDE = ("country", "region", "county")  # the kinds of place that are no spot
_LONG = 20  # passages. A longer document's own date says little of when its events were
_WHEN = ["entity", "date", "precision"]
_SPAN = ("first", "after")
_MARKS = 3  # in one quotation


def list_visits(corpus: Corpus) -> pd.DataFrame:
    """`Places.located`, with `unit`, the number of its passage, and `first` and `last`.

    Those are the seconds that its time spans, or NaT: its sentence's date, or else its document's.
    """

    def make() -> pd.DataFrame:
        located = find_places(corpus).located
        document, passage = (located[name].to_numpy(np.int64) for name in ("document", "passage"))
        first, last = (one[document] for one in document_instants(corpus))
        is_long = corpus.documents["passages"].to_numpy()[document] > _LONG
        first[is_long] = last[is_long] = np.datetime64("NaT")
        rows, stated = _stated_times(corpus, located)
        first[rows], last[rows] = stated
        if (asked := is_long & np.isnat(first)).any() and not corpus.result:
            rows, stated = _event_times(corpus, located, asked)
            first[rows], last[rows] = stated
        unit = number_passages(corpus, document, passage)
        return located.assign(unit=unit, first=first, last=last)

    return corpus.remember("visits", make)


def _stated_times(corpus: Corpus, located: pd.DataFrame) -> tuple[np.ndarray, Instants]:
    """The rows whose sentence has a date with a year, and that: the last before, or the next."""
    mentions, entities = corpus.mentions, corpus.entities
    dated = mentions[(entities["type"] == "Date").to_numpy()[mentions["entity"]]]
    dated = dated[dated["role"].isna() & (dated["sentence"] >= 0)]
    key = ["document", "sentence"]
    own = located[[*key, "start"]].assign(row=np.arange(len(located)))[located["role"].isna()]
    pairs = own.merge(dated[[*key, "start", "entity"]], on=key, suffixes=("", "_date"))
    whens = {row: dates.read(entities["name"].iloc[row]) for row in pairs["entity"].unique()}
    known = pd.DataFrame([(row, *w) for row, w in whens.items() if w], columns=_WHEN)
    pairs = pairs[pairs["entity"].isin(known["entity"])]
    pairs = _nearest(pairs, pairs["start"] - pairs["start_date"])
    chosen = known.set_index("entity").loc[pairs["entity"]]
    return pairs["row"].to_numpy(), instants(chosen["date"], chosen["precision"])


def _event_times(
    corpus: Corpus, located: pd.DataFrame, asked: np.ndarray
) -> tuple[np.ndarray, Instants]:
    """The asked rows whose sentence tells of an event, and its time, whose year may be inferred.

    Only their documents are read for events, since that takes a millisecond for each mail.
    """
    own = located[["document", "start"]].assign(row=np.arange(len(located)))[asked]
    included = np.zeros_like(corpus.included)
    included[own["document"]] = True
    told = find_events(replace(corpus, included=included, work=hash(("long", corpus.work)))).reports
    told = told[told["kind"].isin(("sentence", "entry"))]
    told = told[["document", "start", "end", "words_start", *_SPAN]].assign(
        key=pair_keys(told["document"].to_numpy(np.int64), told["start"].to_numpy(np.int64))
    )
    keys = np.unique(np.append(told["key"], -1))
    mentioned = pair_keys(own["document"].to_numpy(np.int64), own["start"].to_numpy(np.int64) + 1)
    own["key"] = keys[np.searchsorted(keys, mentioned) - 1]  # of the last that starts before it
    pairs = own.merge(told.drop(columns="start"), on=["document", "key"])
    pairs = pairs[pairs["start"] < pairs["end"]]
    pairs = _nearest(pairs, pairs["start"] - pairs["words_start"])
    return pairs["row"].to_numpy(), _spans(pairs)


def _nearest(pairs: pd.DataFrame, gap: pd.Series) -> pd.DataFrame:
    """For each `row`, its pair with the last date before it, or else the next."""
    return pairs.iloc[np.lexsort((gap.abs(), gap < 0))].drop_duplicates("row")


def _spans(reports: pd.DataFrame) -> Instants:
    first, after = (reports[end].to_numpy(np.int64).astype("M8[m]") for end in _SPAN)
    return Instants(first.astype("M8[s]"), after.astype("M8[s]") - 1)


def in_area(corpus: Corpus) -> np.ndarray:
    """Which of the case's places lie in the scope's region or area. All do if it has none."""
    found, within = find_places(corpus), corpus.scope.within
    if not within:
        return np.ones(len(found.places), dtype=bool)
    return corpus.remember("in area", lambda: places_within(found, within))


def during(table: pd.DataFrame, since: str, until: str) -> pd.DataFrame:
    """The rows whose time reaches into a range of ISO periods. An empty end is open."""
    try:
        if since:
            table = table[table["last"].to_numpy() >= np.datetime64(since)]
        if until:
            table = table[table["first"].to_numpy() < np.datetime64(until) + 1]
    except ValueError:
        raise RefusedError(f'"{since}" to "{until}" is no range of dates.') from None
    return table


def in_time_order(visits: pd.DataFrame) -> pd.DataFrame:
    return visits.sort_values(["first", "document", "start"], kind="stable")


def statement_keys(corpus: Corpus, mentions: pd.DataFrame) -> np.ndarray:
    """One number for each sentence, and for each row."""
    document = mentions["document"].to_numpy(np.int64)
    is_row = (corpus.documents["kind"] == "row").to_numpy()[document]
    return pair_keys(document, np.where(is_row, 0, mentions["sentence"].to_numpy(np.int64) + 1))


def finest(corpus: Corpus, visits: pd.DataFrame) -> pd.DataFrame:
    """Each place once in a sentence or row, and not Texas where that has Paris, Texas."""
    parent = np.append(find_places(corpus).places["parent"].to_numpy(np.int64), -1)
    statement = pd.factorize(statement_keys(corpus, visits))[0]
    above = place = visits["place"].to_numpy(np.int64)
    keys = pair_keys(statement, place + 1)
    kept = ~pd.Index(keys).duplicated()
    while ((above := parent[above]) >= 0).any():
        kept &= ~np.isin(keys, pair_keys(statement, above + 1))
    return visits[kept]


def named_with(corpus: Corpus, visits: pd.DataFrame, entities: Sequence[int]) -> pd.DataFrame:
    """Those in a sentence or row with one of these entities."""
    own = corpus.mentions[corpus.mentions["entity"].isin(entities)]
    return visits[np.isin(statement_keys(corpus, visits), statement_keys(corpus, own))]


def follow(corpus: Corpus, entity: int) -> pd.DataFrame:
    """An entity's dated visits in order. `went` says that a source puts it there.

    If none does, the places that are named with it stand in: towns, or failing those wider ones.
    """

    def make() -> pd.DataFrame:
        visits = list_visits(corpus)
        named = named_with(corpus, visits, [entity]).dropna(subset="first")
        went = pd.concat([_presences(corpus, visits, entity), _fixes(corpus, named, entity)])
        if len(went):
            return in_time_order(finest(corpus, went)).assign(went=True)
        named = finest(corpus, named)
        is_spot = ~find_places(corpus).places["kind"].isin(WIDE).to_numpy()[named["place"]]
        return in_time_order(named[is_spot] if is_spot.any() else named).assign(went=False)

    return corpus.remember(("route", entity), make)


def _presences(corpus: Corpus, visits: pd.DataFrame, entity: int) -> pd.DataFrame:
    """With the times of their events. A building that is off the map stands in its town."""
    if corpus.entities["type"].iloc[entity] != "Person" or visits.empty or corpus.result:
        return visits[:0]
    own = find_presences(corpus)
    own = own[own["person"] == entity]
    key = ["document", "entity", "start"]
    known = visits[key].assign(visit=np.arange(len(visits)))
    found = pd.concat(
        own.drop(columns="start")
        .rename(columns={name: "entity", f"{name}_start": "start"})
        .merge(known, on=key)
        for name in ("place", "town")
    ).drop_duplicates("report")
    return visits.iloc[found["visit"]].assign(**_spans(found)._asdict())


def _fixes(corpus: Corpus, named: pd.DataFrame, entity: int) -> pd.DataFrame:
    """A row's coordinates: not those of a firm's branches, nor of whoever is called or paid."""
    if corpus.entities["type"].iloc[entity] == "Organization":
        return named[:0]
    ties = corpus.snapshot.ties
    afar = ties["document"][(ties["target"] == entity) & ties["kind"].isin((PAID, CONTACTED))]
    return named[(named["reason"] == GIVEN) & ~named["document"].isin(afar)]


def join_stops(corpus: Corpus, stops: pd.DataFrame) -> tuple[np.ndarray, list[str]]:
    """The places of `follow`'s rows without repeats, and what joins each to the next.

    That is an "arrow" if the dates give their order, a "line" if they do not, and nothing from a
    town to its own country.
    """
    place, first, last = (stops[name].to_numpy() for name in ("place", "first", "last"))
    at = np.flatnonzero(np.diff(place, prepend=-1))
    a, b = at[1:] - 1, at[1:]
    parent = np.append(find_places(corpus).places["parent"].to_numpy(np.int64), -1)
    is_joined = stops["went"].to_numpy(bool)[b]
    for above, other in ((place[a], place[b]), (place[b], place[a])):
        while ((above := parent[above]) >= 0).any():
            is_joined &= above != other
    is_ordered = (first[a] < first[b]) & (last[a] < last[b])
    return place[at], np.where(is_joined, np.where(is_ordered, "arrow", "line"), "").tolist()


def quote_visits(
    corpus: Corpus, groups: Sequence[pd.DataFrame], entities: Sequence[int] = ()
) -> list[Quote | None]:
    """One quotation for each group of a document's visits. These entities are marked too."""
    if corpus.result:
        return [_quote_result(corpus, group, entities) for group in groups]
    wanted = []
    for group in groups:
        document, named = int(group["document"].iloc[0]), group[group["entity"] >= 0][:_MARKS]
        if entities:
            others = mentions_in(corpus, document, counted=True)
            others = others[others["entity"].isin(entities)]
            beside = np.isin(statement_keys(corpus, others), statement_keys(corpus, group[:_MARKS]))
            named = pd.concat([named[others.columns], others[beside]])
        wanted.append(Wanted(document, marks_of(identified(corpus, named))))
    return quote_each(corpus, wanted)


def _quote_result(corpus: Corpus, group: pd.DataFrame, entities: Sequence[int]) -> Quote | None:
    """A query's row has no offsets: where its document has the names, or else the row itself."""
    assert corpus.result
    document, rows = int(group["document"].iloc[0]), [*group["entity"], *entities]
    if document >= corpus.result.real:
        return quote_row(corpus, document, set(corpus.entities["id"].iloc[rows]))
    own = mentions_in(corpus, document)
    own = own[own["entity"].isin(rows)].drop_duplicates("entity")
    return quote_each(corpus, [Wanted(document, marks_of(identified(corpus, own)))])[0]
