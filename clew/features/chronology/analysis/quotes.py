"""Reads the words of a chronology's events: for a page of the list, or as the command's table."""

import re
from collections import Counter, namedtuple
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from itertools import pairwise
from textwrap import shorten
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.entity_lookup import resolve_entity
from clew.core.events.presence import row_places, row_points
from clew.core.quotations import WHEREABOUTS, Mark, Quote, Wanted, quote_each, quote_row
from clew.core.tables import noted
from clew.features.chronology.analysis.events import Chronology, find_chronology
from graph.model.errors import RefusedError
from graph.model.events import without_links
from graph.model.notes import Cap, Remedy
from graph.model.types.places import PLACE_TYPES

_BATCH = 5_000
_NEAR = 3_000  # characters from a document's opening, within which that is quoted with a subject
_COLUMNS = ["time", "title", "quote", "document", "precision", "inferred", "words", "kind"]
_COLUMNS += ["copies", "start", "end", "entities", "entity_ids", *WHEREABOUTS, "time_zone"]
_COLUMNS += ["what", "who", "where", "status", "until", "disputed", "sources", "similar"]
_GATHERED = [
    "time",
    "until",
    "precision",
    "inferred",
    "where",
    "people",
    "people_ids",
    "basis",
    "sources",
]
_TELLING = ("sentence", "entry", "date")
_VALUES = ("Date", "Money", "URL")
_PARTIES = ("Person", "Organization")
_NO_QUOTE = Quote("", "", None, None, None, 0, "", ())  # a load has just removed the document
_LONGEST_WHAT = 200  # characters
# Without this in a row that is shown, the case's attributes need not be read.
_COORDINATE = re.compile(r"\d[.,]\d{4}|°|(?i:lat)[^\n:]{0,20}: *-?\d")


class Source(NamedTuple):
    report: Any  # a row of `Events.reports`
    quote: Quote

    def to_dict(self) -> dict[str, object]:
        quote = self.quote
        told = {"time": self.report.time, "inferred": bool(self.report.inferred)}
        told |= {"title": quote.title, "quote": " ".join(quote.text.split())}
        return told | {"document": quote.document, **quote.whereabouts}


class Account(NamedTuple):
    """All that is known of one event."""

    event: Any  # a row of `Chronology.events`
    quote: Quote
    what: str
    who: list[str]
    where: list[str]
    status: str
    until: str
    others: list[Source]  # its further reports, first those that give another date
    similar: list[Source]  # of other events that may be this one

    @property
    def rivals(self) -> list[Source]:
        """Those that state another date. An inferred one may be Clew's mistake, or a reprint's."""
        stated = [one for one in self.others if not one.report.inferred]
        rivals = [one for one in stated if not _overlap(one.report, self.event)]
        return [] if self.event.inferred and len(rivals) == len(stated) else rivals


class Gathering(NamedTuple):
    time: str
    until: str  # its last minute or day, if that is another
    precision: str
    inferred: bool
    where: list[str]
    people: list[int]
    basis: str
    sources: list[Source]
    first: int
    after: int


def read_events(
    chronology: Chronology, events: pd.DataFrame, subjects: Collection[int]
) -> Iterator[tuple[Any, Quote]]:
    """Each event and its quotation, which has a sentence for each of the `subjects` that it names.

    They come by document, so that a long one is not read again for each of its events.
    """
    corpus, names = chronology.corpus, chronology.names
    names = names[names["entity"].isin(subjects) & names["event"].isin(events.index)]
    named: dict[int, list[Mark]] = {}
    for event, start, end in names[names["start"] >= 0][["event", "start", "end"]].values.tolist():
        named.setdefault(event, []).append(Mark(start, end, "", ""))
    events = events.sort_values("document", kind="stable")
    real = corpus.result.real if corpus.result else len(corpus.documents)
    documents = events["document"].to_numpy()
    cuts = np.unique([*np.searchsorted(documents, documents[::_BATCH]), len(events)])
    for first, after in pairwise(cuts):
        batch = _records(events[first:after])
        quotes = quote_each(corpus, [_wanted(event, named.get(event.Index, [])) for event in batch])
        for event, quote in zip(batch, quotes, strict=True):
            if event.document >= real:  # a query's row
                quote = quote_row(corpus, event.document, set())
            yield event, quote or _NO_QUOTE


def _records(table: pd.DataFrame) -> list[Any]:
    """As `itertuples`, which is several times slower with Arrow's strings."""
    record = namedtuple("record", ["Index", *table])  # type: ignore[misc]
    return list(map(record, table.index.tolist(), *(table[name].tolist() for name in table)))


def read_accounts(
    chronology: Chronology, events: pd.DataFrame, subjects: Collection[int], most: int | None = None
) -> Iterator[Account]:
    """By document, each with at `most` so many further reports."""
    found, corpus = chronology.found, chronology.corpus
    pairs = np.concatenate([found.similar, found.similar[:, ::-1]])
    pairs = pairs[np.isin(pairs[:, 0], events["event"])]
    wanted = found.reports["event"].isin([*events["event"][events["copies"] > 0], *pairs[:, 1]])
    reports: dict[int, list[Any]] = {}
    for one in _records(found.reports[wanted].sort_values(["repeated", "rank"])):
        reports.setdefault(one.event, []).append(one)
    alike: dict[int, list[Any]] = {}
    for event, other in pairs.tolist():
        alike.setdefault(event, []).append(reports[other][0])
    others = {}
    for event in events[events["copies"] > 0].itertuples():
        rest = (one for one in reports[event.event] if one.Index != event.report)
        others[event.event] = sorted(rest, key=lambda o: (o.inferred, _overlap(o, event)))[:most]
    sources = _read_sources(
        corpus, [one for own in (*others.values(), *alike.values()) for one in own]
    )
    who, where = _cast(chronology, events)
    told = found.told.iloc[events["told"][events["told"] >= 0]]
    details = {one.Index: one for one in told.itertuples()}
    points = cache(lambda: _points(corpus, events["document"]))
    for event, quote in read_events(chronology, events, subjects):
        own = details.get(event.told)
        what = _words(quote, own.what_start, own.what_end) if own else ""
        place = where.get(event.report, [])
        if not place and event.kind == "row" and _COORDINATE.search(quote.text):
            place = points().get(event.document, [])
        yield Account(
            event,
            quote,
            shorten(what, _LONGEST_WHAT, placeholder="…")
            if event.kind in _TELLING
            else quote.title,
            who.get(event.report, []),
            place,
            own.status if own else "",
            own.until if own else "",
            [sources[one.Index] for one in others.get(event.event, ())],
            [sources[one.Index] for one in alike.get(event.event, ())],
        )


def _cast(chronology: Chronology, events: pd.DataFrame) -> list[dict[int, list[str]]]:
    """Who and where, for each report. A row or a message has them in its columns or its header."""
    corpus, parts = chronology.corpus, chronology.found.parts
    parts = parts[parts["report"].isin(events["report"])]
    whole = events[~events["kind"].isin(_TELLING)][["document", "report"]]
    cells = corpus.mentions[corpus.mentions["document"].isin(whole["document"])]
    is_party = ~corpus.entities["type"].isin([*PLACE_TYPES, *_VALUES]).to_numpy()
    cells = cells[cells["role"].notna().to_numpy() & is_party[cells["entity"]]]
    # Numbers and addresses stand for their holders only where no name does.
    is_name = pd.Series(
        corpus.entities["type"].isin(_PARTIES).to_numpy()[cells["entity"]], cells.index
    )
    cells = cells[is_name | ~is_name.groupby(cells["document"]).transform("any")]
    found = []
    for part, mentions in (("who", cells), ("where", row_places(corpus))):
        own = [parts[parts["part"] == part], mentions[["document", "entity"]].merge(whole)]
        pairs = pd.concat([one[["report", "entity"]] for one in own]).drop_duplicates()
        names = corpus.entities["name"].iloc[pairs["entity"]].tolist()
        named: dict[int, list[str]] = {}
        for report, name in zip(pairs["report"].tolist(), names, strict=True):
            named.setdefault(report, []).append(name)
        found.append(named)
    return found


def _points(corpus: Corpus, documents: pd.Series) -> dict[int, list[str]]:
    """The `where` of those that have only coordinates."""
    points = row_points(corpus)
    points = points[points.index.isin(documents)]
    return {row: [f"{north:.7g}, {east:.7g}"] for row, north, east in points.itertuples()}


def _overlap(one: Any, other: Any) -> bool:
    """Copies of a document are folded if they are of one day."""
    return bool(one.kind == "document" or (one.first < other.after and other.first < one.after))


def _words(quote: Quote, start: int, end: int) -> str:
    span = start < end and quote.words.quoted(start, end)
    return " ".join(without_links(quote.text)[slice(*span)].split()) if span else ""


def _read_sources(corpus: Corpus, reports: list[Any]) -> dict[int, Source]:
    quotes = quote_each(corpus, [_wanted(one, []) for one in reports])
    return {
        one.Index: Source(one, quote or _NO_QUOTE)
        for one, quote in zip(reports, quotes, strict=True)
    }


def read_gatherings(
    chronology: Chronology, first: int, after: int | None, most: int | None = None
) -> list[Gathering]:
    """Those with the numbers from `first` on, each with at `most` so many sources."""
    seen = chronology.gatherings
    assert seen is not None
    seen = seen[seen["gathering"].between(first, np.inf if after is None else after - 1)]
    groups: dict[int, list[Any]] = {}
    for one in _records(seen):
        groups.setdefault(one.gathering, []).append(one)
    quoted = {  # first what puts the most people there
        number: [report for report, _ in Counter(one.report for one in own).most_common(most)]
        for number, own in groups.items()
    }
    reports = chronology.found.reports.iloc[sorted({r for own in quoted.values() for r in own})]
    sources = _read_sources(chronology.corpus, _records(reports))
    corpus, found = chronology.corpus, []
    names, unnamed = corpus.entities["name"].array, seen["document"][seen["place"] < 0]
    points = _points(corpus, unnamed) if len(unnamed) else {}
    for number, own in groups.items():
        one, length = own[0], own[0].before - own[0].since
        widest = max(own, key=lambda other: other.after - other.first)
        precision = "minute" if widest.precision == "second" else widest.precision
        size = min(len(widest.time), len("2000-01-01T00:00"))
        time, last = (
            str(np.datetime64(at, "m"))[:size] for at in (one.since, one.since + length - 1)
        )
        is_one_period = precision in ("week", "quarter")
        found.append(
            Gathering(
                time,
                "" if last == time or is_one_period else last,
                precision,
                any(other.inferred for other in own),
                [names[one.place]] if one.place >= 0 else points[one.document],
                list(dict.fromkeys(other.person for other in own)),
                one.basis,
                [sources[report] for report in quoted[number]],
                one.since,
                one.before,
            )
        )
    return found


def _wanted(event: Any, subjects: list[Mark]) -> Wanted:
    marks = [Mark(event.words_start, event.words_end, "", "Date"), *subjects]
    far = subjects and min(subjects).start > event.end + _NEAR
    spanned = event.kind == "entry" or (event.kind == "document" and not far)
    return Wanted(event.document, marks, [(event.start, event.end)] if spanned else [])


def timeline_table(
    corpus: Corpus, names: Iterable[str], *, kind: str, timed: bool, top: int | None
) -> pd.DataFrame:
    if top is not None and top < 1:
        raise RefusedError(f"--top takes a number from 1 up, not {top}.")
    members = [corpus.entities["id"].iloc[resolve_entity(corpus, name)] for name in names]
    chronology = find_chronology(corpus, members, kind=kind, timed=timed)
    table = event_table(chronology, top)
    total, noun = len(chronology.events), "events"
    if chronology.gatherings is not None:
        total, noun = chronology.gatherings["gathering"].nunique(), "occasions"
    cut = Cap(len(table), total, noun, "earliest first", remedy=Remedy.TOP)
    return noted(table, [*corpus.notes, *chronology.notes, cut])


def event_table(chronology: Chronology, top: int | None = None) -> pd.DataFrame:
    if chronology.gatherings is not None:
        return _gathering_table(chronology, top)
    events, entities = chronology.events[:top], chronology.corpus.entities
    named = chronology.names.sort_values("event", kind="stable")
    bounds = np.searchsorted(named["event"], np.arange(len(events) + 1)).tolist()
    called, ids = (
        entities[name].iloc[named["entity"][: bounds[-1]]].tolist() for name in ("name", "id")
    )
    rows: list[tuple[object, ...]] = [()] * len(events)
    for account in read_accounts(chronology, events, chronology.selected):
        event, quote = account.event, account.quote
        own = slice(bounds[event.Index], bounds[event.Index + 1])
        sources = [Source(event, quote), *account.others] if account.others else []
        rows[event.Index] = (
            *(event.time, quote.title, " ".join(quote.text.split()), quote.document),
            *(
                event.precision,
                event.inferred,
                _words(quote, event.words_start, event.words_end),
            ),
            *(event.kind, event.copies, quote.start, quote.end, called[own], ids[own]),
            *quote.whereabouts.values(),
            event.time_zone if isinstance(event.time_zone, str) else None,
            *(account.what or None, account.who, ", ".join(account.where) or None),
            *(account.status or None, account.until or None),
            bool(sources and account.rivals),
            *([one.to_dict() for one in some] for some in (sources, account.similar)),
        )
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"page": "Int64", "row": "Int64"})


def _gathering_table(chronology: Chronology, top: int | None) -> pd.DataFrame:
    names, ids = (
        chronology.corpus.entities[name].to_numpy(dtype=object) for name in ("name", "id")
    )
    rows = [
        (
            *(
                one.time,
                one.until or None,
                one.precision,
                one.inferred,
                ", ".join(one.where),
            ),
            *(names[one.people].tolist(), ids[one.people].tolist(), one.basis),
            [source.to_dict() for source in one.sources],
        )
        for one in read_gatherings(chronology, 0, top)
    ]
    return pd.DataFrame(rows, columns=_GATHERED)
