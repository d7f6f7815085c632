"""The sentences and rows behind any mark. Every view gets its evidence here."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.domains import PHRASES, Domain, find_domain, members_of
from clew.core.quotations import Quote, identified, quote_hits, quote_rows
from clew.core.windows import Windows, find_windows
from graph.cache.layout import PLACE
from mining.integer_sets import distinct

_PLACE = list(PLACE)
_CROWD = 10  # mentions in a document, for each that is quoted
_PER_ROUND = 3  # each document gives this many quotes before any gives more


class Side(NamedTuple):
    """Some members of a domain. With no domain, they count in whatever role they occur."""

    domain: Domain | None
    ids: Sequence[str]


@dataclass(frozen=True)
class Evidence:
    quotes: tuple[Quote, ...]
    total: int  # quotes, before `limit`
    documents: tuple[str, ...]  # all of them, best first


def find_evidence(
    corpus: Corpus, sides: Sequence[Side], *, window: str | None = None, limit: int = 30
) -> Evidence:
    """For one side, where it occurs. For more, their sentences wherever neighbours meet.

    Documents in which the sides share a sentence come first, and each one's quotes are in order.
    """
    key = ("evidence", tuple((side.domain, tuple(side.ids)) for side in sides), window, limit)
    return corpus.remember(key, lambda: _find(corpus, sides, window, limit))


def _find(corpus: Corpus, sides: Sequence[Side], window: str | None, limit: int) -> Evidence:
    found = [_occurrences(corpus, side).assign(side=index) for index, side in enumerate(sides)]
    if len(found) > 1:
        found = _where_they_meet(find_windows(corpus, window, sides[0].domain), found)
    if not sum(map(len, found)):
        return Evidence((), 0, ())
    hits = pd.concat(found, ignore_index=True)
    if corpus.result:
        hits = _in_texts(corpus, hits, corpus.result.real)
    # What has no offsets is quoted by its document's opening, if nothing else there is quoted.
    placed = hits.groupby("document")["start"].transform("max") >= 0
    hits = hits[(hits["start"] >= 0) | ~placed]
    sentences = _rank(corpus, hits)
    chosen = sentences.sort_values(["round", "order", "rank"]).head(limit)
    chosen = chosen.sort_values(["order", "sentence"])[["document", "sentence"]]
    ids = corpus.documents["id"].iloc[sentences.sort_values("order")["document"].unique()]
    quoted = chosen.merge(hits)
    real = corpus.result.real if corpus.result else len(corpus.documents)
    quotes = quote_hits(corpus, quoted[quoted["document"] < real])
    quotes += quote_rows(corpus, quoted[quoted["document"] >= real])
    return Evidence(tuple(quotes), len(sentences), tuple(ids[ids.index < real].tolist()))


def _occurrences(corpus: Corpus, side: Side) -> pd.DataFrame:
    if side.domain is None:
        named = corpus.entities["id"].isin(side.ids).to_numpy()
        found = [identified(corpus, corpus.mentions[named[corpus.mentions["entity"]]])]
        keys = {id.partition("=")[0] for id in side.ids if id.startswith("attribute:")}
        keys |= {"documents" for id in side.ids if id.startswith("document:")}
        keys |= {PHRASES.key for id in side.ids if id.startswith("phrase:")}
        found += [
            _occurrences(corpus, Side(find_domain(corpus, k), side.ids)) for k in sorted(keys)
        ]
        return pd.concat(found, ignore_index=True)
    if side.domain.kind == "documents":  # listing a million of them as members takes seconds
        return _whole_documents(corpus, side.ids)
    members = members_of(corpus, side.domain)
    named = pd.Series(members.ids).isin(side.ids).to_numpy()
    table = members.occurrences[named[members.occurrences["member"]]]
    member = table["member"].to_numpy()
    return table.drop(columns="member").assign(id=members.ids[member], type=members.types[member])


def _whole_documents(corpus: Corpus, ids: Sequence[str]) -> pd.DataFrame:
    own = [id.removeprefix("document:") for id in ids if id.startswith("document:")]
    rows = distinct(corpus.document_rows(own))
    rows = rows[np.append(corpus.included, False)[rows]]
    named = ("document:" + corpus.documents["id"].iloc[rows]).to_numpy()
    anywhere = dict.fromkeys(_PLACE, np.full(len(rows), -1, dtype=np.int32))
    return pd.DataFrame({"document": rows, **anywhere, "id": named, "type": "Document"})


def _where_they_meet(windows: Windows, found: list[pd.DataFrame]) -> list[pd.DataFrame]:
    places = [windows.place(table) for table in found]
    kept = []
    for index, (held, rows) in enumerate(places):
        beside = [places[i][0] for i in (index - 1, index + 1) if 0 <= i < len(places)]
        kept.append(found[index].iloc[distinct(rows[np.isin(held, np.concatenate(beside))])])
    return kept


def _in_texts(corpus: Corpus, hits: pd.DataFrame, real: int) -> pd.DataFrame:
    """Moves hits in a query's rows to where the rows' documents name the same entities."""
    named = hits[hits["document"] < real][["document", "id", "type", "side"]].drop_duplicates()
    mentions = corpus.snapshot.mentions
    mentions = identified(corpus, mentions[mentions["document"].isin(named["document"])])
    placed = named.merge(mentions.drop(columns="type"), how="left", on=["document", "id"])
    placed[_PLACE] = placed[_PLACE].fillna(-1).astype(int)
    return pd.concat([placed, hits[hits["document"] >= real]], ignore_index=True)


def _rank(corpus: Corpus, hits: pd.DataFrame) -> pd.DataFrame:
    """A row per sentence, with its document's `order`, and its `rank` and `round` in there."""
    hits = hits[["document", "sentence", "side"]].assign(id=pd.factorize(hits["id"])[0])
    by_sentence = hits.groupby(["document", "sentence"])
    sentences = pd.DataFrame(
        {"sides": by_sentence["side"].nunique(), "names": by_sentence["id"].nunique()}
    ).reset_index()
    documents = pd.DataFrame(
        {
            "sides": sentences.groupby("document")["sides"].max(),
            "names": hits.groupby("document")["id"].nunique(),
        }
    )
    described = corpus.documents[["date", "title"]].iloc[documents.index]
    age = described.reset_index(drop=True).sort_values(["date", "title"], kind="stable").index
    documents = documents.iloc[age]
    # Where names meet, a mail to everyone says less than one between the two.
    starts = corpus.snapshot.mentions["document"].to_numpy()
    rows = documents.index.to_numpy().astype(starts.dtype)
    sizes = np.searchsorted(starts, rows + 1) - np.searchsorted(starts, rows)
    crowded = sizes > _CROWD * hits.groupby("document").size()[rows].to_numpy()
    if not hits["side"].any():  # of one name, a long text may well say the most
        crowded &= (corpus.documents["kind"].iloc[rows] == "row").to_numpy()
    documents = documents.iloc[np.lexsort((-documents["names"], crowded, -documents["sides"]))]
    sentences = sentences.sort_values(["sides", "names"], ascending=False, kind="stable")
    rank = sentences.groupby("document").cumcount()
    order = documents.index.get_indexer(sentences["document"])
    return sentences.assign(order=order, rank=rank, round=rank // _PER_ROUND)
