"""The sentences and rows behind any mark. Every view gets its evidence here."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus, admit, load_corpus
from clew.core.domains import PHRASES, Domain, find_domain, members_of
from clew.core.excerpts import quote_link
from clew.core.links import links_in
from clew.core.quotations import Quote, identified, quote_hits, quote_rows
from clew.core.reach import reaching_mentions
from clew.core.runs import standing_for, turn_numbers
from clew.core.tie_relations import own_standing, read_tying, statements_between
from clew.core.tie_support import KEY, list_support, quote_support, say_tie
from clew.core.windows import find_windows
from graph.cache.layout import PLACE
from graph.model.structure import COUNTED, Zone
from graph.model.tie_wording import say_standing
from mining.integer_sets import distinct, distinct_pairs, pair_keys

_PLACE = list(PLACE)
_CROWD = 10  # mentions in a document, for each that is quoted
_PER_ROUND = 3  # each document gives this many passages before any gives more
_SENTENCES = 3  # that are quoted of a passage, unless it takes more to show all its names
_MOST_SENTENCES = 8
_UNQUOTED = Quote("", "Recorded without a quotation", None, None, None, 0, "", ())


class Side(NamedTuple):
    """Some members of a domain. With no domain, they count in whatever role they occur."""

    domain: Domain | None
    ids: Sequence[str]


@dataclass(frozen=True)
class Evidence:
    quotes: tuple[Quote, ...]
    total: int  # passages, before `limit`
    documents: tuple[str, ...]  # all of them, best first
    shown: int = 0  # passages. One gives a quote for each of its zones
    uncounted: bool = False  # whether it has only mentions that do not count
    # Of ties: what each quote states. `total` and `shown` then count statements.
    claims: tuple[str, ...] = ()
    direct: int | None = None  # if known, how many quotes at the top hold only sentences with both


def find_evidence(
    corpus: Corpus, sides: Sequence[Side], *, window: str | None = None, limit: int = 30
) -> Evidence:
    """For one side, where it occurs. For more, their sentences wherever neighbours meet.

    A quote is the best sentences of one passage. Passages in which the sides share a sentence come
    first. Text that does not count comes last, and only for what no other text shows.

    Under the window of a `Tying`, it is the statements of those ties: see `statements_between`.
    """
    if tying := read_tying(window):
        ends = [(side.domain, side.ids) for side in sides if side.domain]
        if len(ends) > 1:
            return quote_statements(corpus, statements_between(corpus, ends, tying), limit=limit)
    key = ("evidence", tuple((side.domain, tuple(side.ids)) for side in sides), window, limit)
    return corpus.remember(key, lambda: _find(corpus, sides, window, limit))


def with_sentences_first(
    corpus: Corpus, sides: Sequence[Side], evidence: Evidence, *, limit: int
) -> Evidence:
    """The evidence of two sides, led by just those of its sentences that hold both.

    The author's own words come before quoted ones, whole sentences before scraps, and then those
    with the most links. A passage that gave some is also quoted as it was if that adds a name.
    """
    of_names = all(side.domain and side.domain.kind in ("type", "role") for side in sides)
    if len(sides) != 2 or not of_names or corpus.result or evidence.claims or evidence.uncounted:
        return evidence
    if all(quote.listing for quote in evidence.quotes):  # rows have no sentences
        return evidence

    def overlap(a: Quote, b: Quote) -> bool:
        return a.document == b.document and a.start < b.end and b.start < a.end

    def names(quote: Quote) -> set[str]:
        return {mark.id for mark in quote.marks}

    def merit(quote: Quote) -> tuple[bool, bool, int]:
        left, right = (len(names(quote).intersection(side.ids)) for side in sides)
        return not quote.zone, not quote.text[:1].islower(), left * right

    found = find_evidence(corpus, sides, window="sentence", limit=limit)
    direct = () if found.uncounted else found.quotes
    quotes = [one for one in direct if any(overlap(one, other) for other in evidence.quotes)]
    quotes.sort(key=merit, reverse=True)
    leading, seen = tuple(quotes), set().union(*map(names, quotes))
    for quote in evidence.quotes:
        if names(quote) - seen or not any(overlap(quote, one) for one in leading):
            quotes.append(quote)
            seen |= names(quote)
    return replace(evidence, quotes=tuple(quotes), direct=len(leading) or (None if direct else 0))


def quote_statements(
    corpus: Corpus, statements: np.ndarray, *, limit: int, in_order: bool = False
) -> Evidence:
    """These rows of `list_support`. Unless they are `in_order`, each tie's best comes first."""
    stated = list_support(corpus).iloc[pd.unique(statements) if in_order else np.unique(statements)]
    if not in_order:
        turn = stated.groupby(KEY, observed=True).cumcount()
        stated = stated.iloc[np.argsort(turn.to_numpy(), kind="stable")]
    shown = stated[:limit]
    links = {one.link.id: one.link for one in links_in(corpus)}
    merged: dict[tuple[str, int, str], tuple[Quote, dict[str, None]]] = {}
    for one, standing, quote in zip(
        shown.itertuples(), own_standing(corpus, shown), quote_support(corpus, shown), strict=True
    ):
        if one.link:
            quote = quote_link(corpus, links[one.link]) or _UNQUOTED
        if quote:  # a sentence that states several is quoted once
            first, claims = merged.get(
                key := (quote.document, quote.start, quote.text), (quote, {})
            )
            claims[f"{say_standing(standing, one.origin)}: {say_tie(corpus, one)}"] = None
            merged[key] = replace(first, marks=tuple(sorted({*first.marks, *quote.marks}))), claims
    documents = corpus.documents["id"].iloc[stated["document"][stated["document"] >= 0].unique()]
    return Evidence(
        tuple(quote for quote, _ in merged.values()),
        len(stated),
        tuple(documents.tolist()),
        len(shown),
        claims=tuple(". ".join(claims) for _, claims in merged.values()),
    )


def with_all_zones(corpus: Corpus) -> Corpus:
    if corpus.scope.all_zones or corpus.result:
        return corpus
    wider = load_corpus(corpus.store, replace(corpus.scope, all_zones=True))
    return wider if wider.edition == corpus.edition else corpus  # else its rows are others


def _find(corpus: Corpus, sides: Sequence[Side], window: str | None, limit: int) -> Evidence:
    hits = _hits(corpus, sides, window)
    counted = len(hits)
    if (len(sides) == 1 or not counted) and (rest := _uncounted(corpus, sides, hits)):
        more = _hits(admit(with_all_zones(corpus)), rest, window)
        hits = pd.concat([hits, more], ignore_index=True)
    if not len(hits):
        return Evidence((), 0, ())
    real = corpus.result.real if corpus.result else len(corpus.documents)
    if corpus.result:
        hits = _in_texts(corpus, hits, real)
    # What has no offsets is quoted by its document's opening, if nothing else there is quoted.
    placed = hits.groupby("document")["start"].transform("max") >= 0
    hits = hits[(hits["start"] >= 0) | ~placed]
    document = hits["document"].to_numpy()
    leader, turn = standing_for(corpus, document), turn_numbers(corpus, document)
    hits = hits.assign(
        turn=turn,
        sentence=np.where(turn < 0, hits["sentence"], turn),  # as a message is to its run
        unit=pd.factorize(pair_keys(leader, hits["passage"].to_numpy() + 1))[0],
        name=pd.factorize(hits["id"])[0],
        zone=_zones(corpus, hits),
    )
    passages = _rank(corpus, hits.assign(document=leader))
    order = passages["order"].sort_index().to_numpy()[hits["unit"]]
    ids = corpus.documents["id"].iloc[pd.unique(document[np.argsort(order, kind="stable")])]
    chosen = passages.sort_values(["aside", "round", "order", "rank"]).head(limit)
    chosen = chosen.sort_values(
        ["aside", "together", "round"], ascending=[True, False, True], kind="stable"
    )
    quoted = _choose_sentences(hits[hits["unit"].isin(chosen.index)], chosen.index, len(sides))
    quotes = quote_hits(corpus, quoted[quoted["document"] < real])
    quotes += quote_rows(corpus, quoted[quoted["document"] >= real])
    documents = tuple(ids[ids.index < real].tolist())
    return Evidence(tuple(quotes), len(passages), documents, len(chosen), uncounted=not counted)


def _hits(corpus: Corpus, sides: Sequence[Side], window: str | None) -> pd.DataFrame:
    found = [_occurrences(corpus, side).assign(side=index) for index, side in enumerate(sides)]
    if len(found) > 1:
        found = find_windows(corpus, window, sides[0].domain).where_they_meet(found)
    return pd.concat(found, ignore_index=True) if found else pd.DataFrame()


def _uncounted(corpus: Corpus, sides: Sequence[Side], hits: pd.DataFrame) -> list[Side]:
    """The sides without the members that are found, if the text that does not count names any."""
    everything = corpus.snapshot.mentions
    if corpus.mentions is everything or corpus.result or PHRASES in (s.domain for s in sides):
        return []
    found = set(hits["id"].unique()) if len(hits) else set()
    rest = [side._replace(ids=[id for id in side.ids if id not in found]) for side in sides]
    if not (ids := [id for side in rest for id in side.ids]):
        return []
    named = corpus.entities["id"].isin(ids).to_numpy()
    documents = everything["document"][named[everything["entity"]]]
    unseen = corpus.included[documents].sum() - named[corpus.mentions["entity"]].sum()
    return rest if unseen else []


def _occurrences(corpus: Corpus, side: Side) -> pd.DataFrame:
    if side.domain is None:
        named = corpus.entities["id"].isin(side.ids).to_numpy()
        found = [identified(corpus, reaching_mentions(corpus)[named[corpus.mentions["entity"]]])]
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


def _in_texts(corpus: Corpus, hits: pd.DataFrame, real: int) -> pd.DataFrame:
    """Moves hits in a query's rows to where the rows' documents name the same entities."""
    named = hits[hits["document"] < real][["document", "id", "type", "side"]].drop_duplicates()
    mentions = corpus.snapshot.mentions
    mentions = identified(corpus, mentions[mentions["document"].isin(named["document"])])
    placed = named.merge(mentions.drop(columns="type"), how="left", on=["document", "id"])
    placed[_PLACE] = placed[_PLACE].fillna(-1).astype(int)
    return pd.concat([placed, hits[hits["document"] >= real]], ignore_index=True)


def _zones(corpus: Corpus, hits: pd.DataFrame) -> np.ndarray:
    """The zone of each. A message's header goes with its body, and so does what is no mention."""
    mentions = corpus.snapshot.mentions
    if not (zones := mentions["zone"].to_numpy()).any():
        return np.zeros(len(hits), dtype=np.int8)
    known, wanted = (
        pair_keys(table["document"].to_numpy(), table["start"].to_numpy() + 1)
        for table in (mentions, hits)
    )
    at = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
    return np.where((known[at] == wanted) & (zones[at] != Zone.HEADER), zones[at], Zone.BODY)


def _different(groups: np.ndarray, values: pd.Series) -> np.ndarray:
    """How many values each group has. Groups are numbered from 0, and none is empty."""
    return np.bincount(distinct_pairs(groups, values.to_numpy())[0])


def _rank(corpus: Corpus, hits: pd.DataFrame) -> pd.DataFrame:
    """A row per passage, with its document's `order`, and its `rank` and `round` in there.

    `together` is the most sides that one sentence has, and `aside` says that no hit counts.
    """
    unit = hits["unit"].to_numpy()
    sentence = pd.factorize(pair_keys(unit, hits["sentence"].to_numpy() + 1))[0]
    passages = (
        hits[["document", "passage"]]
        .assign(
            together=_different(sentence, hits["side"])[sentence],
            counted=hits["zone"].isin(COUNTED),
        )
        .groupby(unit)
        .max()
        .assign(
            sides=_different(unit, hits["side"]),
            names=_different(unit, hits["name"]),
            mentions=np.bincount(unit),
        )
    )
    documents = passages.groupby("document")[["counted", "together", "sides"]].max()
    own = np.searchsorted(documents.index, hits["document"])
    documents = documents.assign(names=_different(own, hits["name"]), hits=np.bincount(own))
    described = corpus.documents[["date", "title"]].iloc[documents.index]
    age = described.reset_index(drop=True).sort_values(["date", "title"], kind="stable").index
    documents = documents.iloc[age]
    # Where names meet, a mail to everyone says less than one between the two.
    starts = corpus.snapshot.mentions["document"].to_numpy()
    rows = documents.index.to_numpy().astype(starts.dtype)
    sizes = np.searchsorted(starts, rows + 1) - np.searchsorted(starts, rows)
    crowded = sizes > _CROWD * documents["hits"].to_numpy()
    if not hits["side"].any():  # of one name, a long text may well say the most
        crowded &= (corpus.documents["kind"].iloc[rows] == "row").to_numpy()
    merit = -documents["names"], crowded, -documents["sides"], -documents["together"]
    documents = documents.iloc[np.lexsort((*merit, ~documents["counted"]))]
    best = ["counted", "together", "sides", "names", "mentions"]
    passages = passages.sort_values([*best, "passage"], ascending=[False] * len(best) + [True])
    rank = passages.groupby("document").cumcount()
    order = documents.index.get_indexer(passages["document"])
    return passages.assign(
        order=order, rank=rank, round=rank // _PER_ROUND, aside=~passages["counted"]
    )


def _choose_sentences(hits: pd.DataFrame, units: pd.Index, sides: int) -> pd.DataFrame:
    """The hits to quote, numbered by their `quote`, and in each the best sentence's first.

    A sentence is quoted if it adds a name, or if it is among the best in which sides meet. Each
    message of a run is a quote of its own, and comes with its neighbours, so one will do.
    """
    passages: dict[int, dict[tuple[int, int], list[int]]] = {unit: {} for unit in units}
    hits = hits.sort_values(["turn", "start"])
    columns = ("unit", "sentence", "zone", "side", "name", "turn")
    unit, sentence, zone, side, name, turn = (hits[one].tolist() for one in columns)
    for row in range(len(hits)):
        passages[unit[row]].setdefault((zone[row], sentence[row]), []).append(row)

    def merit(rows: list[int]) -> tuple[bool, int, int]:
        sides, names = ({column[row] for row in rows} for column in (side, name))
        return zone[rows[0]] in COUNTED, len(sides), len(names)

    quotes: list[list[int]] = []
    for sentences in passages.values():
        own: dict[tuple[int, int], list[int]] = {}
        seen: set[int] = set()
        taken = 0
        for rows in sorted(sentences.values(), key=merit, reverse=True):
            new = {name[row] for row in rows} - seen
            most = _SENTENCES if turn[rows[0]] < 0 else 1
            telling = taken < most and merit(rows)[1] >= min(sides, 2)
            if telling or (new and taken < _MOST_SENTENCES):
                own.setdefault((turn[rows[0]], zone[rows[0]]), []).extend(rows)
                seen, taken = seen | new, taken + 1
        quotes += sorted(own.values(), key=lambda rows: turn[rows[0]])
    numbers = [number for number, rows in enumerate(quotes) for _ in rows]
    return hits.iloc[[row for rows in quotes for row in rows]].assign(quote=numbers)
