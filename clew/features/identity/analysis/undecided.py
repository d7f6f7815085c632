"""Lists the documents that use a name without saying which of its bearers they mean."""

import pandas as pd

from clew.core.corpus import Corpus
from clew.core.entity_lookup import search_entities
from clew.core.meetings import entity_rows
from clew.core.quotations import Quote, quote_mentions, with_quotes
from clew.core.tables import check_top, noted
from graph.cache.snapshot import read_namesakes
from graph.db.schema import read_marker
from graph.decisions.record import UNDECIDED
from graph.model.notes import Cap, Remedy

_COLUMNS = ["id", "name", "candidates", "candidate_ids"]


def list_undecided(corpus: Corpus, name: str = "") -> pd.DataFrame:
    """A name's first mention in each such document, with its bearers, the most named first."""
    table = corpus.remember("undecided", lambda: _gather(corpus))
    return table[table["entity"].isin(search_entities(corpus, name))] if name else table


def quote_undecided(corpus: Corpus, table: pd.DataFrame) -> list[Quote | None]:
    return quote_mentions(corpus, table[corpus.snapshot.mentions.columns])


def undecided_table(corpus: Corpus, *, name: str | None, top: int | None) -> pd.DataFrame:
    check_top(top)
    found = list_undecided(corpus, name or "")
    shown = found.iloc[:top].reset_index(drop=True)
    cut = Cap(len(shown), len(found), "undecided mentions", remedy=Remedy.TOP)
    return noted(with_quotes(shown[_COLUMNS], quote_undecided(corpus, shown)), [*corpus.notes, cut])


def _gather(corpus: Corpus) -> pd.DataFrame:
    namesakes = read_namesakes(corpus.store, read_marker(corpus.store))
    namesakes["entity"] = entity_rows(corpus, namesakes["id"])
    mentions = corpus.snapshot.mentions
    mentions = mentions[mentions["entity"].isin(namesakes["entity"])]
    namesakes["mentions"] = namesakes["entity"].map(mentions["entity"].value_counts())
    is_open = namesakes["detail"] == UNDECIDED
    bearers = namesakes[~is_open & namesakes["family"].isin(namesakes["family"][is_open])]
    bearers = bearers.sort_values(["mentions", "name"], ascending=[False, True])
    choices = bearers.groupby("family").agg(candidates=("name", list), candidate_ids=("id", list))
    names = namesakes[is_open].join(choices, on="family", how="inner")[["entity", *_COLUMNS]]
    mentions = mentions[corpus.includes(mentions["document"], mentions["passage"])]
    found = mentions.drop_duplicates(["entity", "document"]).merge(names, on="entity")
    return found.sort_values(["name", "document"], ignore_index=True)
