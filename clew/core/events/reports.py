"""A scope's documents, rows and dated sentences in time order, and the events that they report."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from clew.core.corpus import Corpus
from clew.core.events.folding import Told, fold
from clew.core.events.scan import Progress, scan
from clew.core.instants import document_instants
from graph.cache.snapshot import mention_at
from graph.model.events import Report
from graph.model.structure import COUNTED, Zone
from graph.model.types import dates
from graph.model.types.places import PLACE_TYPES

_STEPS = {"year": ("Y", 1), "quarter": ("M", 3), "month": ("M", 1), "week": ("D", 7)}
_STEPS |= {"day": ("D", 1), "minute": ("m", 1), "second": ("m", 1)}
PRECISIONS = {4: "year", 7: "month", 10: "day"}  # by the length of a time
_WHOLE = 2**31  # beyond any offset
_PLACED = list(Report._fields[: Report._fields.index("until")])
_TOLD = ["until", "is_stay", "status", "what_start", "what_end", "action", "nature", "focus"]


@dataclass(frozen=True, eq=False)
class Events:
    """reports: in time order, the fields of `Report` before `until`, and `document`, `time_zone`
        (a `time` that has one is in UTC), `first` and `after` (the minutes since 1970 that it
        spans), `repeated`, `told` (a row of that table; -1 for a table's row), `event` (equal for
        the reports of one) and `rank` (lowest for the event's best).
    told: the fields of `Report` from `until` to `focus`.
    names: `report` and `entity`, once for each that a report names, and the `start` and `end` of
        its first mention there.
    parts: `report`, `entity`, `start`, and the `part` that it plays: who, where or present.
    similar: pairs of events that may be one, though their dates differ.
    unplaced: the document of each event whose date is too unclear.
    """

    reports: pd.DataFrame
    told: pd.DataFrame
    names: pd.DataFrame
    parts: pd.DataFrame
    similar: np.ndarray
    unplaced: np.ndarray


def find_events(corpus: Corpus, progress: Progress | None = None) -> Events:
    """Those in the scope's documents, whenever they happened."""
    return corpus.remember("events", lambda: _gather(corpus, progress))


def minutes(times: np.ndarray, precision: str) -> tuple[np.ndarray, np.ndarray]:
    """The first minute of each time, and the first after it."""
    unit, steps = _STEPS[precision]
    first = times.astype("datetime64[s]").astype(f"datetime64[{unit}]")
    start, after = (one.astype("datetime64[m]").astype(np.int64) for one in (first, first + steps))
    return start, after


def _gather(corpus: Corpus, progress: Progress | None) -> Events:
    documents, scanned = corpus.documents, scan(corpus, progress)
    passages, told = (
        scanned.select([*_PLACED, "document"]).to_pandas(),
        scanned.select(_TOLD).to_pandas(),
    )
    passages["told"] = np.arange(len(passages))
    plain = corpus.included.copy()  # rows, which have no prose
    plain[passages["document"]] = False
    blank = dict(zip(_PLACED, Report("row", 0, 0, _WHOLE), strict=False), told=-1)
    rows = pd.DataFrame({"document": np.flatnonzero(plain), **blank})
    own = pd.concat([passages[passages["kind"] == "document"], rows], ignore_index=True)
    described = documents[["date", "precision", "time_zone"]].iloc[own["document"]]
    described, exact = described.reset_index(drop=True).astype("str"), own["time"] != ""
    own = own.assign(
        time=own["time"].where(exact, described["date"]),
        precision=own["precision"].where(exact, described["precision"]),
        time_zone=described["time_zone"].mask(exact),
    )
    named = passages[passages["kind"] != "document"]
    counts = named["zone"].isin(COUNTED).to_numpy() | corpus.scope.all_zones
    named = named[counts & corpus.includes(named["document"], named["passage"])]
    cells = _cells(corpus, plain, blank)
    events = pd.concat([own.dropna(subset="time"), named, cells], ignore_index=True)
    placed = (events["time"] != "").to_numpy()
    lost = events[~placed]
    unplaced, events = lost["document"][lost["kind"] != "date"].to_numpy(), events[placed]
    first, after = np.zeros((2, len(events)), dtype=np.int64)
    for precision, at in events.groupby("precision").indices.items():
        first[at], after[at] = minutes(events["time"].iloc[at].to_numpy(dtype=str), precision)
    for report in np.flatnonzero(np.append(told["until"] != "", False)[events["told"]]):
        until = told["until"].iloc[events["told"].iloc[report]]
        after[report] = minutes(np.array([until]), PRECISIONS[len(until)])[1][0]
    age = _order(documents[["date", "title"]])
    events = events.assign(first=first, after=after, age=np.argsort(age)[events["document"]])
    events["repeated"] = (events["print"] != 0).to_numpy() & corpus.repeats.holds(
        events["document"].to_numpy(), events["words_start"].to_numpy()
    )
    order = _order(events[["time", "repeated", "age", "start", "kind"]])
    events = events.drop(columns="age").take(order).reset_index(drop=True)
    parts = _parts(corpus, events, scanned)
    event, rank, similar = _fold(corpus, events, scanned, parts)
    names = _names(corpus, events, parts)
    return Events(events.assign(event=event, rank=rank), told, names, parts, similar, unplaced)


def _order(keys: pd.DataFrame) -> np.ndarray:
    """What sorts by each column in turn. pandas would first sort each one's values apart."""
    table = pa.Table.from_pandas(keys, preserve_index=False)
    return pc.sort_indices(table, [(name, "ascending") for name in keys]).to_numpy()


def _parts(corpus: Corpus, reports: pd.DataFrame, scanned: pa.Table) -> pd.DataFrame:
    """Hidden and doubtful names play none."""
    mentions, told = corpus.snapshot.mentions, reports["told"].to_numpy()
    report = np.full(len(scanned) + 1, -1)
    report[told] = np.arange(len(told))
    found = []
    for part in ("who", "where", "present"):
        lists = scanned[part].combine_chunks()
        owner, start = pc.list_parent_indices(lists).to_numpy(), pc.list_flatten(lists).to_numpy()
        at = mention_at(mentions, scanned["document"].to_numpy()[owner], start)
        kept = (at >= 0) & (report[owner] >= 0)
        own = mentions[["entity", "start", "end"]].iloc[at[kept]]
        found.append(own.assign(report=report[owner[kept]], part=part))
    parts = pd.concat(found).drop_duplicates(["report", "part", "entity"])
    # The whole case may have shown that what a model took for a person is a town.
    is_place = corpus.entities["type"].isin(PLACE_TYPES).to_numpy()[parts["entity"]]
    parts = parts[~parts["entity"].isin(corpus.doubtful) & (~is_place | (parts["part"] == "where"))]
    return parts.sort_values("report", kind="stable", ignore_index=True)


def _cells(corpus: Corpus, plain: np.ndarray, blank: dict[str, object]) -> pd.DataFrame:
    """The dates that rows hold in columns of the type Date, besides their own."""
    mentions, entities = corpus.snapshot.mentions, corpus.entities
    is_date = (entities["type"] == "Date").to_numpy()
    found = mentions[is_date[mentions["entity"]] & plain[mentions["document"]]]
    times = {row: dates.read(entities["name"].iloc[row]) for row in found["entity"].unique()}
    whens = [times[row] or ("", "") for row in found["entity"]]
    cells = pd.DataFrame({"document": found["document"].to_numpy(), **blank}).assign(
        kind="cell",
        time=pd.array([time for time, _ in whens], dtype="string"),
        precision=pd.array([precision for _, precision in whens], dtype="string"),
        words_start=found["start"].to_numpy(),
        words_end=found["end"].to_numpy(),
    )
    own = corpus.documents["date"].iloc[cells["document"]].fillna("~").str[:10].to_numpy()
    return cells[cells["time"].to_numpy() != own].drop_duplicates(["document", "time"])


def _names(corpus: Corpus, events: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    """A whole document names those that count in it. A sentence names those in its own words,
    and whom its "he" or "she" stands for."""
    everything = corpus.snapshot.mentions
    part = events["kind"].isin(["sentence", "entry", "date"]).to_numpy()
    whole = _within(everything if corpus.result else corpus.mentions, events[~part], 0, _WHOLE)
    own = _within(everything, events[part], events["start"][part] + 1, events["reach"][part] + 1)
    own = own[own["zone"] == events["zone"].to_numpy()[own["report"]]]
    played = parts.drop(columns="part").assign(zone=Zone.BODY)
    names = pd.concat([whole, own, played], ignore_index=True)
    # To show that it is named, a sentence serves better than a header or a tag.
    poor = (names["zone"] == Zone.HEADER) + 2 * (names["start"] < 0)
    pair = (names["report"].to_numpy(np.int64) << 32) + names["entity"].to_numpy()
    order = np.argsort(poor.to_numpy(np.int8), kind="stable")
    best = order[np.unique(pair[order], return_index=True)[1]]
    return names.drop(columns="zone").take(np.sort(best)).reset_index(drop=True)


def _within(
    mentions: pd.DataFrame, events: pd.DataFrame, first: int | pd.Series, after: int | pd.Series
) -> pd.DataFrame:
    """The mentions of each `report`'s document between two offsets, which are counted from 1."""
    # Mentions are in the order of document and start, which may be -1.
    keys = (mentions["document"].to_numpy(np.int64) << 32) + mentions["start"].to_numpy() + 1
    base = events["document"].to_numpy(np.int64) << 32
    low, high = np.searchsorted(keys, base + first), np.searchsorted(keys, base + after)
    sizes = high - low
    rows = np.arange(sizes.sum()) + np.repeat(low - np.cumsum(sizes) + sizes, sizes)
    found = mentions[["entity", "start", "end", "zone"]].iloc[rows]
    return found.assign(report=np.repeat(events.index, sizes))


def _fold(
    corpus: Corpus, reports: pd.DataFrame, scanned: pa.Table, parts: pd.DataFrame
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each report's event and rank, and the pairs of similar events. Rows are never folded."""
    prose, rank = reports[reports["told"] >= 0], np.arange(len(reports))
    if prose.empty:
        return rank, rank, np.empty((0, 2), dtype=np.int64)
    own = scanned.take(prose["told"].to_numpy())
    mentions, focus_at = corpus.snapshot.mentions, own["focus"].to_numpy()
    at = mention_at(mentions, prose["document"].to_numpy(), focus_at)
    focus = np.where((at >= 0) & (focus_at >= 0), np.append(mentions["entity"], -1)[at], -1)
    prose = prose.assign(
        focus=focus, is_named=focus_at >= prose["start"], action=own["action"].to_numpy()
    )
    is_told = prose["kind"].isin(["sentence", "entry"]).to_numpy()
    folded = fold(_tell(corpus, prose[is_told], own.filter(is_told), parts))
    pairs = [*_copies(corpus, prose)]
    for event in folded.events:
        rank[event] = np.arange(-len(event), 0)
        pairs.append(np.array([event[:-1], event[1:]]))
    ones, others = np.concatenate(pairs, axis=1)
    links = sparse.coo_array((np.ones(len(ones), bool), (ones, others)), (len(reports),) * 2)
    group = connected_components(links, directed=False)[1] if len(ones) else np.arange(len(reports))
    similar = group[np.array(folded.similar, dtype=np.int64).reshape(-1, 2)]
    return group, rank, np.unique(similar[similar[:, 0] != similar[:, 1]], axis=0)


def _copies(corpus: Corpus, prose: pd.DataFrame) -> Iterator[np.ndarray]:
    """Pairs of reports with the same words and time, or in the same place in near-copies. A copy
    of a document from another day is an event of its own."""
    names = ("time", "precision", "kind", "focus", "action")
    keys = pd.DataFrame({name: pd.factorize(prose[name])[0] for name in names}, prose.index)
    alone = -1 - np.arange(len(prose))
    same_words = keys.assign(print=np.where(prose["print"] == 0, alone, prose["print"]))
    whole = (prose["kind"] == "document").to_numpy()
    same_place = keys.assign(
        time=np.where(whole, prose["first"] // 1440, keys["time"]),
        original=corpus.documents["original"].to_numpy()[prose["document"]],
        turn=keys.assign(document=prose["document"]).groupby([*keys, "document"]).cumcount(),
    )
    for table in (same_place, same_words):
        group = table.groupby(list(table), sort=False).ngroup().to_numpy()
        first = np.unique(group, return_index=True)[1][group]
        yield np.array([prose.index[first], prose.index])


def _tell(
    corpus: Corpus, reports: pd.DataFrame, scanned: pa.Table, parts: pd.DataFrame
) -> Iterator[Told]:
    if reports.empty:
        return
    named: dict[tuple[str, int], list[int]] = {}
    for part, report, entity in zip(
        *(parts[c].tolist() for c in ("part", "report", "entity")), strict=True
    ):
        named.setdefault((part, report), []).append(entity)
    last = document_instants(corpus).last[reports["document"]].astype("datetime64[m]")
    written = np.where(np.isnat(last), np.inf, last.astype(np.int64) + 1).tolist()
    more = scanned.select(["nature", "status", "terms", "marks"]).to_pydict().values()
    for one, after, nature, status, terms, marks in zip(
        reports.itertuples(), written, *more, strict=True
    ):
        yield Told(
            *(one.Index, one.document, one.start, one.first, one.after, one.inferred),
            *(after, one.action, nature),
            is_planned=status == "planned",
            focus=one.focus,
            is_named=one.is_named and one.focus >= 0,
            who=frozenset(named.get(("who", one.Index), ())),
            where=frozenset(named.get(("where", one.Index), ())),
            terms=frozenset(terms),
            marks=frozenset(marks),
        )
