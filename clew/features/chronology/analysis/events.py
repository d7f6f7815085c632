"""Chooses the events that a chronology lists, each by its best report."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus, load_corpus
from clew.core.events import Events, Progress, find_events, minutes
from clew.core.events.reports import PRECISIONS
from clew.core.filters import dated, holding
from clew.core.redirects import current_ids
from clew.features.chronology.analysis.together import find_gatherings
from graph.model.errors import RefusedError
from graph.model.notes import Setting
from graph.model.periods import checked_period
from graph.model.structure import Zone

_JUDGED = (Zone.BODY, Zone.QUOTED, Zone.HEADER)  # elsewhere, events are not told from dates
_EVENTS = ("document", "row", "entry", "sentence", "cell")
KINDS = {
    "all": _EVENTS,
    "documents": ("document", "row", "entry"),
    "sentences": ("sentence", "entry", "cell"),
    "dates": ("sentence", "entry", "cell", "date"),
    "together": _EVENTS,
}


@dataclass(frozen=True, eq=False)
class Chronology:
    """events: the best of each event's reports, in time order. It has the columns of
        `Events.reports`, `report` (its row there) and `copies` (how many others there are).
    names: as in `Events`, with `event`, a row of that table.
    gatherings: if those were asked for, what `find_gatherings` gives.
    """

    corpus: Corpus = field(metadata={"shared": True})  # the scope, without its dates
    found: Events = field(metadata={"shared": True})
    events: pd.DataFrame
    names: pd.DataFrame
    selected: tuple[int, ...]  # rows of entities
    notes: tuple[str, ...]
    gatherings: pd.DataFrame | None = None


def find_chronology(
    corpus: Corpus,
    members: Sequence[str] = (),
    *,
    kind: str = "all",
    timed: bool = False,
    progress: Progress | None = None,
) -> Chronology:
    """What names one of the members, or is in one; with no members, everything.

    The scope's dates apply to each event's own time, not to its document's: a range in 1998
    keeps what a report of 2014 says about 1998.
    """
    if kind not in KINDS:
        raise RefusedError(Setting.KIND.takes(f'{", ".join(KINDS)}, not "{kind}"'))
    key = ("chronology", tuple(members), kind, timed)
    return corpus.remember(key, lambda: _choose(corpus, members, kind, timed, progress))


def range_of(corpus: Corpus) -> tuple[int | None, int | None]:
    """The scope's first minute, and the first after it."""

    def edge(text: str | None, side: int) -> int | None:
        if not text:
            return None
        written = text.strip().replace(" ", "T").removesuffix("Z")
        checked_period(written, (Setting.SINCE.flag, Setting.UNTIL.flag)[side])
        return int(minutes(np.array([written]), PRECISIONS.get(len(written), "minute"))[side][0])

    return edge(corpus.scope.since, 0), edge(corpus.scope.until, 1)


def _choose(
    scoped: Corpus, members: Sequence[str], kind: str, timed: bool, progress: Progress | None
) -> Chronology:
    since, until = range_of(scoped)
    ranged = since is not None or until is not None
    corpus = scoped
    if ranged:
        corpus = load_corpus(scoped.store, replace(scoped.scope, since=None, until=None))
    found = find_events(corpus, progress)
    reports, names = found.reports, found.names
    document = reports["document"].to_numpy()
    kept, documents = ~reports["repeated"].to_numpy(), corpus.included
    current = current_ids(corpus, members).values()
    ids = list(dict.fromkeys(corpus.followed.get(id, id) for id in current))
    rows = pd.Index(corpus.entities["id"]).get_indexer(ids)
    selected = tuple(int(row) for row in rows if row >= 0)
    is_person = (corpus.entities["type"] == "Person").to_numpy()
    people = [row for row in selected if is_person[row]] if kind == "together" else []
    if members and not people:
        others = {id for id, row in zip(ids, rows, strict=True) if row < 0}
        held = holding(corpus.snapshot, others, lambda: corpus.attributes)[document]
        held[names["report"][names["entity"].isin(rows)]] = True
        kept &= held
        documents = documents & holding(corpus.snapshot, set(ids), lambda: corpus.attributes)
    if timed:
        kept &= reports["precision"].isin(["minute", "second"]).to_numpy()
    if ranged:
        kept[_overruled(reports)] = False
    if since is not None:
        kept &= reports["after"].to_numpy() > since
    if until is not None:
        kept &= reports["first"].to_numpy() < until
    is_listed = reports["kind"].isin(KINDS[kind]).to_numpy()
    if corpus.scope.all_zones and "sentence" in KINDS[kind]:
        is_listed = is_listed | ~reports["zone"].isin(_JUDGED).to_numpy()
    passed = np.sum(kept & ~is_listed & (reports["kind"] == "date")) * (
        kind in ("all", "sentences")
    )
    kept &= is_listed
    gatherings = None
    if kind == "together":
        gatherings = find_gatherings(corpus, found, kept, people)
        kept &= np.isin(np.arange(len(kept)), gatherings["report"])
        present = gatherings[["report", "person"]].set_axis(["report", "entity"], axis=1)
        names = names.merge(present.drop_duplicates())
    chosen = _best(reports, kept)
    place = np.full(len(reports), -1)
    place[chosen["report"]] = np.arange(len(chosen))
    names = names.assign(event=place[names["report"]])
    undated = documents & corpus.documents["date"].isna().to_numpy()
    outside = ~dated(corpus.documents, scoped.scope)[chosen["document"]] if ranged else []
    counts = {
        "From documents that other views leave out of this range": np.sum(outside),
        "Undated documents": undated.sum(),
        "Dates too unclear to place": np.sum(documents[found.unplaced]),
        "Dates left out as no events": passed,
        "Further reports folded": chosen["copies"].sum(),
    }
    notes = tuple(f"{what}: {int(count):,}." for what, count in counts.items() if count)
    return Chronology(
        corpus, found, chosen, names[names["event"] >= 0], selected, notes, gatherings
    )


def _overruled(reports: pd.DataFrame) -> pd.Index:
    """Those whose inferred time is not that of their event, which no range should find there."""
    folded = reports[reports["rank"] < 0].sort_values("rank")
    best = folded.groupby("event")[["first", "after"]].transform("first")
    is_apart = (folded["after"] <= best["first"]) | (best["after"] <= folded["first"])
    return folded.index[is_apart & folded["inferred"]]


def _best(reports: pd.DataFrame, kept: np.ndarray) -> pd.DataFrame:
    event, rows = reports["event"].to_numpy(), np.flatnonzero(kept)
    sizes = np.bincount(event)
    shared = rows[sizes[event[rows]] > 1]
    shared = shared[np.argsort(reports["rank"].to_numpy()[shared], kind="stable")]
    rows = np.delete(rows, np.searchsorted(rows, shared[pd.Index(event[shared]).duplicated()]))
    return (
        reports.iloc[rows].assign(report=rows, copies=sizes[event[rows]] - 1).reset_index(drop=True)
    )
