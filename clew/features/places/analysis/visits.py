"""When each place is named, and with whom."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.events import find_presences
from clew.core.instants import Instants, document_instants, instants
from clew.core.places import find_places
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
    gap = (pairs["start"] - pairs["start_date"]).to_numpy()
    pairs = pairs.iloc[np.lexsort((np.abs(gap), gap < 0))].drop_duplicates("row")
    chosen = known.set_index("entity").loc[pairs["entity"]]
    return pairs["row"].to_numpy(), instants(chosen["date"], chosen["precision"])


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
        went = pd.concat([_presences(corpus, visits, entity), named[named["reason"] == GIVEN]])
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
    first, after = (found[end].to_numpy().astype("M8[m]").astype("M8[s]") for end in _SPAN)
    return visits.iloc[found["visit"]].assign(first=first, last=after - 1)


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
