"""The sentences and rows behind any mark. Every view gets its evidence here."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from clew.analysis.corpus import Corpus
from clew.analysis.domains import PHRASES, Domain, find_domain, members_of
from clew.analysis.results import row_text
from clew.analysis.windows import Windows, find_windows
from graph.documents import Layout, follow_redirect, read_layouts, read_spans
from graph.model.errors import RefusedError
from mining.sorting import distinct

MAX_READ = 200_000  # characters of one document
_MAX_QUOTE = 700
_LEAD_IN = 150
_PLACE = ["paragraph", "sentence", "start", "end"]
_CROWD = 10  # mentions in a document, for each that is quoted
_PER_ROUND = 3  # each document gives this many quotes before any gives more


class Side(NamedTuple):
    """Some members of a domain. With no domain, they count in whatever role they occur."""

    domain: Domain | None
    ids: Sequence[str]


class Mark(NamedTuple):
    start: int  # in code points of the quote's text
    end: int
    id: str
    type: str


@dataclass(frozen=True)
class Quote:
    document: str
    title: str
    date: str | None
    page: int | None
    row: int | None
    start: int  # where the text begins in its document
    text: str
    marks: tuple[Mark, ...]
    length: int = 0  # of the whole document
    listing: bool = False  # whether its line breaks mean something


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


def mentions_in(corpus: Corpus, document: int) -> pd.DataFrame:
    """Those of one document's row, in any scope, in the order of its text."""
    mentions = corpus.snapshot.mentions
    column = mentions["document"].to_numpy()
    # Bounds of a wider type would have the whole column converted.
    first, after = np.searchsorted(column, np.array([document, document + 1], column.dtype))
    return mentions[first:after]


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
    quotes = _quote(corpus, quoted[quoted["document"] < real])
    quotes += _quote_rows(corpus, quoted[quoted["document"] >= real])
    return Evidence(tuple(quotes), len(sentences), tuple(ids[ids.index < real].tolist()))


def quote_meeting(corpus: Corpus, document: int, left: int, right: int) -> tuple[Quote, ...]:
    """Where two entities come closest in a document: one sentence, or else one for each.

    All three are rows of the corpus's tables.
    """
    own = mentions_in(corpus, document)
    own = own[own["entity"].isin([left, right])]
    placed = own[own["start"] >= 0]  # in the order of the text
    entity, sentence, start = (placed[name].to_numpy() for name in ("entity", "sentence", "start"))
    turns = np.flatnonzero(np.diff(entity))
    if len(turns):
        best = turns[np.lexsort((np.diff(start)[turns], np.diff(sentence)[turns]))[0]]
        chosen = placed[best : best + 2]
    else:
        chosen = (placed if len(placed) else own)[:1]
    return tuple(_quote(corpus, _identified(corpus, chosen)))


def read_document(corpus: Corpus, id: str, *, around: int = 0) -> Quote:
    """A document with its entities marked. Of a very long one, the stretch `around` an offset."""
    id = follow_redirect(corpus.store, id.removeprefix("document:"))
    row = int(corpus.document_rows([id])[0])
    layout = read_layouts(corpus.store, [id]).get(id)
    if row < 0 or layout is None:
        raise RefusedError("That document is no longer in this workspace.")
    start = max(0, min(around - MAX_READ // 2, layout.length - MAX_READ))
    span = (start, min(layout.length, start + MAX_READ))
    text = read_spans(corpus.store, {id: [span]})[id][0]
    return _marked(corpus, row, layout, start, text, _identified(corpus, mentions_in(corpus, row)))


def _occurrences(corpus: Corpus, side: Side) -> pd.DataFrame:
    if side.domain is None:
        named = corpus.entities["id"].isin(side.ids).to_numpy()
        found = [_identified(corpus, corpus.mentions[named[corpus.mentions["entity"]]])]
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


def _identified(corpus: Corpus, mentions: pd.DataFrame) -> pd.DataFrame:
    entities = corpus.entities.iloc[mentions["entity"]]
    return mentions.drop(columns=["entity", "role"]).assign(
        id=entities["id"].to_numpy(), type=entities["type"].to_numpy()
    )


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
    mentions = _identified(corpus, mentions[mentions["document"].isin(named["document"])])
    placed = named.merge(mentions.drop(columns="type"), how="left", on=["document", "id"])
    placed[_PLACE] = placed[_PLACE].fillna(-1).astype(int)
    return pd.concat([placed, hits[hits["document"] >= real]], ignore_index=True)


def _quote_rows(corpus: Corpus, hits: pd.DataFrame) -> list[Quote]:
    """A query's rows that name no document are their own evidence, and have no document's id."""
    quotes = []
    for row, marks in hits.groupby("document", sort=False):
        assert corpus.result
        window = int(np.searchsorted(corpus.result.mentions["document"], row))
        window = corpus.result.mentions["sentence"].iloc[window]
        text, named = row_text(corpus.result, window, corpus.entities)
        quote = _marked(corpus, row, None, 0, text, named[named["id"].isin(marks["id"])])
        quotes.append(replace(quote, document=""))
    return quotes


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


def _quote(corpus: Corpus, hits: pd.DataFrame) -> list[Quote]:
    ids = corpus.documents["id"]
    layouts = read_layouts(corpus.store, list(ids.iloc[hits["document"].unique()]))
    spans: dict[str, list[tuple[int, int]]] = {id: [] for id in layouts}
    wanted = []
    sentences: dict[tuple[int, int], list[Mark]] = {}
    for row, sentence, mark in zip(hits["document"], hits["sentence"], _marks(hits), strict=True):
        sentences.setdefault((row, sentence), []).append(mark)
    for (row, sentence), marks in sentences.items():
        id = ids.iloc[row]
        if id in layouts:  # else a load has just removed it
            wanted.append((row, id, len(spans[id]), marks))
            spans[id].append(_span(layouts[id], sentence, marks))
    texts = read_spans(corpus.store, spans)
    quotes = []
    for row, id, index, marks in wanted:
        if id in texts:
            text = texts[id][index]
            start = spans[id][index][0] + len(text) - len(text.lstrip())
            quotes.append(_marked(corpus, row, layouts[id], start, text.strip(), marks))
    return quotes


def _span(layout: Layout, sentence: int, marks: list[Mark]) -> tuple[int, int]:
    """The sentence, or the part around its marks if it runs on."""
    if sentence < 0:
        return 0, min(layout.length, _MAX_QUOTE)
    first, last = min(mark.start for mark in marks), max(mark.end for mark in marks)
    bounds = [0, *layout.sentences, layout.length]
    index = min(bisect_right(layout.sentences, first), len(bounds) - 2)
    start, end = bounds[index], max(bounds[index + 1], last)
    if end - start > _MAX_QUOTE:
        start = max(start, first - _LEAD_IN)
        end = min(end, max(start + _MAX_QUOTE, min(last + _LEAD_IN, start + 3 * _MAX_QUOTE)))
    return min(start, layout.length), min(end, layout.length)


def _marks(mentions: pd.DataFrame) -> list[Mark]:
    """As tuples, since a pandas call for each quote would cost more than all the rest."""
    return list(map(Mark, *(mentions[name].tolist() for name in Mark._fields)))


def _marked(
    corpus: Corpus,
    row: int,
    layout: Layout | None,
    start: int,
    text: str,
    mentions: pd.DataFrame | list[Mark],
) -> Quote:
    marks: list[Mark] = []
    listed = mentions if isinstance(mentions, list) else _marks(mentions)
    for first, last, id, type in sorted(listed, key=lambda mark: (mark.start, -mark.end)):
        first, last = int(first) - start, int(last) - start
        if (marks[-1].end if marks else 0) <= first < last <= len(text):
            marks.append(Mark(first, last, id, type))
    document = corpus.documents.iloc[row]
    at = start + (marks[0].start if marks else 0)
    return Quote(
        document=document["id"],
        title=document["title"],
        date=None if pd.isna(document["date"]) else document["date"],
        page=bisect_right(layout.pages, at) + 1 if layout and layout.paged else None,
        row=layout.row if layout else None,
        start=start,
        text=text,
        marks=tuple(marks),
        length=layout.length if layout else len(text),
        listing=layout.listing if layout else True,
    )
