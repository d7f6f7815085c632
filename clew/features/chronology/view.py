"""The Chronology page's picture, a lane for each entity, and its list of quotations."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd

from clew.app.views.contract import LegendKey, Scene
from clew.app.views.quotes import describe_quote
from clew.core.bins.periods import name_period
from clew.core.corpus import Corpus
from clew.core.events.reports import PRECISIONS
from clew.core.meetings import entity_rows
from clew.core.quotations import Mark, marks_in
from clew.features.chronology.analysis.events import Chronology, range_of
from clew.features.chronology.analysis.quotes import (
    Account,
    Gathering,
    Source,
    read_accounts,
    read_gatherings,
)
from clew.features.chronology.wording import BASES
from graph.model.notes import Cap, for_page

PAGE = 40
ANY = "*"
_SAID = {
    "documents": "Only documents and rows are listed, at their own dates.",
    "sentences": "Only the events that texts tell of are listed.",
    "dates": "Every date that is named is listed, whether or not it is an event's.",
    "together": "It lists who was in the same place at the same time.",
}
_FEW_PEOPLE = 3  # with fewer, other names get lanes too
_SOURCES = 30  # that are quoted for one event
MAX_MARKS = 60_000
_DAY = 1440
_MOST, _SLIVER = 2 / 3, 0.1  # of the events, and of the axis
_NO_ACTORS = ("Date", "Money")
_LEGEND = (
    LegendKey("solid", "Stated; taller is more"),
    LegendKey("bar", "Inferred"),
    LegendKey("line", "Some time in this span"),
)


def _say_lanes(type: str) -> str:
    return f"Lanes are for names of {'any type' if type == ANY else f'the type {type}'}."


@dataclass(frozen=True)
class ChronologySettings:
    VERSION: ClassVar[int] = 1
    kind: Literal["all", "documents", "sentences", "dates", "together"] = field(
        default="all", metadata={"says": _SAID.get}
    )
    timed: bool = field(default=False, metadata={"says": "Only what has a time of day is listed."})
    # Of the entities that get lanes, or `ANY`; if empty, the main people.
    type: str = field(default="", metadata={"says": _say_lanes})
    lanes: int = field(
        default=14, metadata={"range": (1, 100), "says": "Up to {} lanes are drawn."}
    )
    day: str = ""  # that the lanes open on, in place of the whole span
    # The list: the entity whose lane it follows, and its first event, as a time and how many of
    # the events from then on come before it. A time keeps its meaning when the scope changes.
    lane: str = ""
    at: str = ""
    skip: int = field(default=0, metadata={"range": (0, 10**9)})


def build_lanes(
    corpus: Corpus, chronology: Chronology, type: str, limit: int, day: str = ""
) -> Scene:
    events, names, entities = chronology.events, chronology.names, chronology.corpus.entities
    counts = np.bincount(names["entity"], minlength=len(entities))
    counts[np.setdiff1d(chronology.corpus.doubtful, chronology.selected).astype(int)] = 0
    fits = entities["type"] == (type or "Person")
    is_person = (entities["type"] == "Person").to_numpy() & (not type)
    if type == ANY or (not type and np.count_nonzero(counts[is_person]) < _FEW_PEOPLE):
        fits = ~entities["type"].isin(_NO_ACTORS)
    others = np.setdiff1d(np.flatnonzero(fits.to_numpy() & (counts > 0)), chronology.selected)
    opening = events_on(events, day) if day else np.zeros(len(events), dtype=bool)
    that_day = np.bincount(names["entity"][opening[names["event"]]], minlength=len(entities))
    ranked = [
        *chronology.selected,
        *others[np.lexsort((-counts[others], -that_day[others], ~is_person[others]))],
    ]
    rows = ranked[:limit]
    names = names[names["entity"].isin(rows)]
    marks = events[["first", "after", "inferred"]].assign(lane=0)
    own = marks.iloc[names["event"]].assign(lane=pd.Index(rows).get_indexer(names["entity"]) + 1)
    marks, notes = pd.concat([marks, own]), list(chronology.notes)
    counted = marks.groupby(list(marks)).size().reset_index(name="count")
    if len(counted) > MAX_MARKS:
        first, after = marks["first"] // _DAY * _DAY, -(-marks["after"] // _DAY) * _DAY
        marks = marks.assign(first=first, after=after)
        counted = marks.groupby(list(marks)).size().reset_index(name="count")
        notes.append("Drawn by the day: drag over a range to see its minutes.")
    if len(ranked) > limit:
        notes.insert(0, for_page(Cap(limit, len(ranked), "lanes")))
    lanes = [{"id": "", "name": "Everything", "type": "", "total": len(events)}]
    lanes += [
        {**entities.iloc[row][["id", "name", "type"]].to_dict(), "total": int(counts[row])}
        for row in rows
    ]
    for index, lane in enumerate(lanes):
        mine = counted[counted["lane"] == index]
        lane["first"], lane["count"] = mine["first"].tolist(), mine["count"].tolist()
        lane["length"] = (mine["after"] - mine["first"]).tolist()
        lane["inferred"] = mine["inferred"].astype(int).tolist()
    since, until = range_of(corpus)
    # A few stray dates must not squeeze all the others into one pixel.
    firsts, afters = np.sort(events["first"]), np.sort(events["after"])
    (low, high), most = (
        (firsts[n], afters[-1 - n]) for n in (len(events) // 100, len(events) // 25)
    )
    low, high = most if 2 * (most[1] - most[0]) < high - low else (low, high)
    low, high = find_crowd(events) or (low, high)
    if opening.any():
        low = events["first"][opening].min() // _DAY * _DAY
        high = low + _DAY
    start = int(low) if since is None else since
    view = [start, max(int(high), start + 1) if until is None else until]
    view[0] = min(view[0], view[1] - 1)
    whole = [int(events["first"].min()), int(events["after"].max())]
    ranged = since is not None or until is not None
    data = {"lanes": lanes, "view": view, "whole": whole, "ranged": ranged}
    days = events["first"][events["after"] - events["first"] <= _DAY] // _DAY
    data["busiest"] = int(days.mode().iloc[0]) * _DAY if days.nunique() > 2 else None
    return Scene(data, _LEGEND, (*corpus.notes, *notes))


def find_crowd(events: pd.DataFrame) -> tuple[int, int] | None:
    """The minutes around most of many events, if on the whole axis they would be a sliver."""
    times, most = np.sort(events["first"]), int(_MOST * len(events))
    if len(times) <= PAGE:
        return None
    at = int(np.argmin(times[most:] - times[:-most]))
    margin = max(_DAY, times[at + most] - times[at])  # so that the crowd's edges are in sight
    near = times[(times >= times[at] - margin) & (times <= times[at + most] + margin)]
    stray = len(times) // 100
    if near[-1] + _DAY - near[0] > _SLIVER * (times[-1 - stray] - times[stray]):
        return None
    return int(near[0]), int(near[-1]) + _DAY


def events_on(events: pd.DataFrame, day: str) -> np.ndarray:
    """For each event, whether it lies in an ISO day. None lies in anything else."""
    return (events["time"].str[:10] == day).to_numpy() & (len(day) == 10)


def build_list(
    corpus: Corpus, chronology: Chronology, settings: ChronologySettings
) -> dict[str, Any]:
    events, heading = chronology.events, "In order"
    if (seen := chronology.gatherings) is not None:
        events, heading = seen.drop_duplicates("gathering"), "Same place, same time"
        events = events.assign(
            time=np.datetime_as_string(events["since"].to_numpy("datetime64[m]")),
            first=events["since"],
        )
    lane = int(entity_rows(chronology.corpus, [settings.lane])[0]) if settings.lane else -1
    own = (
        chronology.names["event"][chronology.names["entity"] == lane]
        if lane >= 0 and seen is None
        else []
    )
    if len(own):
        events, heading = events.iloc[np.sort(own)], chronology.corpus.entities["name"].iloc[lane]
    times = events["time"]

    def seek(time: str) -> int:
        return bisect_left(times.array, time)  # `searchsorted` would first copy every string

    if settings.at and times.iloc[0] <= f"{settings.at}~" and settings.at <= times.iloc[-1]:
        first = seek(settings.at) + settings.skip
    else:  # not with the years and months that merely reach into the range
        since = range_of(corpus)[0]
        if since is None and not len(own) and (crowd := find_crowd(events)):
            since = crowd[0]
        first = 0 if since is None else int(np.argmax(events["first"].to_numpy() >= since))
    if first >= len(events):
        first = max(0, len(events) - PAGE)

    def place(index: int) -> dict[str, Any]:
        time = times.iloc[index]
        return {"at": time, "skip": index - seek(time)}

    def item(account: Account) -> dict[str, Any]:
        """A day's items with no time come first, so each says how to get past them."""
        event = account.event
        timed = seek(f"{event.time}T") if event.precision == "day" else -1
        past = 0 <= timed < len(times) and times.iloc[timed].startswith(event.time)
        return _item(chronology.corpus, account) | {"timed": place(timed) if past else None}

    shown = events[first : first + PAGE]
    after = first + len(shown)
    if seen is None:
        subjects = [lane] if len(own) else chronology.selected
        accounts = read_accounts(chronology, shown, subjects, _SOURCES)
        items = [item(one) for one in sorted(accounts, key=lambda one: one.event.Index)]
    else:
        gatherings = read_gatherings(chronology, first, after, _SOURCES)
        items = [_gathering(chronology.corpus, one) for one in gatherings]
    return {
        "heading": heading,
        "narrowed": bool(len(own)),
        "summary": f"{first + 1:,} to {after:,} of {len(events):,}",
        "earlier": place(max(0, first - PAGE)) if first else None,
        "later": place(after) if after < len(events) else None,
        "items": items,
    }


def _source(corpus: Corpus, source: Source) -> dict[str, Any]:
    report, quote = source
    names = marks_in(corpus, report.document, (quote.start, quote.end))
    when = Mark(report.words_start, report.words_end, "", "Date")
    quote = quote.marking([when, *(mark for mark in names if mark.type != "Date")])
    written = None if report.kind in ("document", "row") else quote.date or "undated"
    if isinstance(report.time_zone, str):  # the source's own clock stands under the quotation
        written = None if report.time_zone == "+00:00" else quote.date
    return {
        **describe_quote(replace(quote, date=written)),
        "lines": report.kind in ("row", "cell"),
        "dated": _say(report.time, report.precision) + " (inferred)" * report.inferred,
    }


def _say(time: str, precision: str) -> str:
    return f"{name_period(time, precision)} {time[11:16]}".strip()


def _named(corpus: Corpus, rows: list[int]) -> list[str]:
    names = corpus.entities["name"].array
    return [names[row] for row in rows]


def _until(until: str) -> str:
    return until and f"until {until[11:16] or name_period(until, PRECISIONS[len(until)])}"


def _item(corpus: Corpus, account: Account) -> dict[str, Any]:
    event = account.event
    dates = dict.fromkeys(_say(one.report.time, one.report.precision) for one in account.rivals)
    return {
        "period": name_period(event.time, event.precision),
        "clock": event.time[11:16] + " UTC" * isinstance(event.time_zone, str),
        "first": int(event.first),
        "after": int(event.after),
        "inferred": bool(event.inferred),
        "what": account.what if event.kind not in ("row", "cell", "entry") else "",
        "who": account.who,
        "where": account.where,
        "remarks": list(
            filter(
                None, (account.status, _until(account.until), "no event" * (event.kind == "date"))
            )
        ),
        "warning": f"Sources disagree: also dated {'; '.join(dates)}." if dates else "",
        "quotes": [_source(corpus, Source(event, account.quote))],
        "copies": int(event.copies),
        "others": [_source(corpus, one) for one in account.others],
        "similar": [_source(corpus, one) for one in account.similar],
    }


def _gathering(corpus: Corpus, one: Gathering) -> dict[str, Any]:
    quotes = [_source(corpus, source) for source in one.sources]
    return {
        "period": name_period(one.time, one.precision),
        "clock": one.time[11:16],
        "first": int(one.first),
        "after": int(one.after),
        "inferred": one.inferred,
        "what": "",
        "who": _named(corpus, one.people),
        "where": one.where,
        "remarks": list(filter(None, (_until(one.until), BASES[one.basis]))),
        "warning": "",
        "quotes": quotes[:3],
        "copies": len(quotes[3:]),
        "others": quotes[3:],
        "similar": [],
        "timed": None,
    }
