"""The Conversations page's list, and the stretch of messages that is read beside it."""

import re
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from clew.app.views.contract import Scene
from clew.app.views.quotes import cut
from clew.core.bins.periods import count_by_period, name_period
from clew.core.corpus import Corpus
from clew.core.quotations import Quote, marks_in
from clew.features.conversations.analysis.listings import (
    Kind,
    Listing,
    Order,
    describe_items,
    find_key,
    find_message,
    in_scope,
    messages_of,
    name_key,
    name_threads,
    pair_of,
)
from clew.features.conversations.analysis.messages import find_messages
from clew.features.conversations.analysis.reading import OTHER_FORM, Block, Message, read_messages
from clew.features.conversations.analysis.results import NOUNS, listing_notes
from graph.model.notes import Cap, for_page
from graph.model.periods import say_time
from graph.model.structure import ZONE_NAMES, Zone
from graph.model.wording import count, shorten, some

MOST_LISTED = 2_000
MAILS, CHAT_MESSAGES = 40, 150  # in a stretch
_NAMES, _BINS = 3, 48
_BLOCK, _SHOWN, _PINNED = 4_000, 16_000, 600  # characters: of a block, a message and a quote
_LAST_WORD = re.compile(r"\s+\S{0,40}$")


@dataclass(frozen=True)
class ConversationSettings:
    VERSION: ClassVar[int] = 1
    show: Kind = "threads"
    order: Order = "size"
    find: str = ""
    top: int = field(default=50, metadata={"range": (1, MOST_LISTED)})
    open: tuple[str, ...] = ()  # the ids of what is read; by default the first in the list
    at: str = ""  # the message to turn to,
    day: str = field(default="", metadata={"says": "It is read from {} on."})  # or else the day
    whole: bool = field(default=False, metadata={"says": "Messages outside the scope are read."})


def build_list(corpus: Corpus, listing: Listing, top: int) -> Scene:
    shown = listing.head(top)
    items = describe_items(corpus, shown)
    axis, strips = _strips(corpus, shown)
    rows = [
        {
            "ids": name_key(corpus, listing.kind, key),
            "messages": item["messages"],
            "span": " to ".join(dict.fromkeys(one[:10] for one in _dates(item))) or "Undated",
            "strip": strips.get(key, []),
            **_word_item(corpus, listing.kind, key, item),
        }
        for key, item in zip(items.index.tolist(), items.to_dict("records"), strict=True)
    ]
    total, noun = len(listing.items), NOUNS[listing.kind]
    notes = [for_page(Cap(top, total, noun))] * (top < total)
    notes += [*listing_notes(corpus, listing.kind), *corpus.notes]
    summary = f"{noun.capitalize()}: {total:,} · Messages: {listing.held['message'].nunique():,}"
    more = top < min(total, MOST_LISTED)
    data = {"rows": rows, "axis": axis, "bins": _BINS, "summary": summary, "more": more, "open": []}
    return Scene(data, notes=tuple(notes), passing=("open",))


def open_key(corpus: Corpus, listing: Listing, settings: ConversationSettings) -> int | None:
    key = find_key(corpus, listing.kind, settings.open)
    return int(listing.items.index[0]) if key is None and len(listing.items) else key


def open_messages(corpus: Corpus, key: int, settings: ConversationSettings) -> np.ndarray:
    every = messages_of(corpus, settings.show, key)
    return every if settings.whole else every[in_scope(corpus, every)]


def build_reading(corpus: Corpus, key: int, settings: ConversationSettings) -> dict[str, Any]:
    kind, table = settings.show, find_messages(corpus).table
    every, messages = messages_of(corpus, kind, key), open_messages(corpus, key, settings)
    own = table.iloc[messages]
    is_chat = not (corpus.documents["kind"].iloc[own["document"]] == "mail").any()
    size = CHAT_MESSAGES if is_chat else MAILS
    place = _place(corpus, messages, own["local"], settings)
    first = place // size * size
    read = list(read_messages(corpus, messages[first : first + size]))
    heading = _name(corpus, kind, key)
    ends = list(pair_of(key)) if kind == "pairs" else []

    def id_at(index: int) -> str | None:
        inside = 0 <= index < len(messages)
        return corpus.documents["id"].iat[own["document"].iat[index]] if inside else None

    senders = own["sender"][own["sender"] >= 0].value_counts().index.tolist()
    after = min(first + size, len(messages))
    extent = count(len(messages), "message")
    return {
        "heading": heading,
        "summary": f"{first + 1:,} to {after:,} of {extent}" if len(messages) > size else extent,
        "people": [_entity(corpus, row)["id"] for row in ends or senders],
        "outside": int((~in_scope(corpus, every)).sum()),
        "whole": settings.whole,
        "chat": is_chat,
        "chart": _chart(corpus, own, ends, slice(first, after)),
        "earlier": id_at(first - size),
        "later": id_at(after),
        "last": id_at(len(messages) - 1) if after < len(messages) else None,
        "at": id_at(place) if settings.at or settings.day else None,
        "day": str(own["local"].iat[place])[:10] if len(own) else "",
        "messages": [_describe(corpus, one, kind, heading, messages) for one in read],
    }


def pinned_quotes(reading: dict[str, Any]) -> list[dict[str, Any]]:
    """The opening of each message, from the one that was turned to."""
    ids = [one["id"] for one in reading["messages"]]
    first = ids.index(reading["at"]) if reading["at"] in ids else 0
    own = (one for one in reading["messages"][first:] if one["opening"])
    return [{"document": one["id"], **one["opening"]} for one in own]


def _dates(item: dict[Any, Any]) -> list[str]:
    return [item[end] for end in ("first", "last") if isinstance(item[end], str)]


def _entity(corpus: Corpus, row: int) -> dict[str, str]:
    return {name: corpus.entities[name].iat[row] for name in ("id", "name", "type")}


def _names(corpus: Corpus, rows: list[int]) -> list[str]:
    return corpus.entities["name"].iloc[rows].tolist()


def _name(corpus: Corpus, kind: Kind, key: int) -> str:
    if kind == "threads":
        return name_threads(corpus)[key]
    if kind == "pairs":
        return " and ".join(_names(corpus, list(pair_of(key))))
    return ("Mass mail from " if kind == "mass" else "") + _names(corpus, [key])[0]


def _word_item(corpus: Corpus, kind: Kind, key: int, item: dict[Any, Any]) -> dict[str, Any]:
    people = [key] if kind == "mass" else item["people"]
    named = {
        "people": [_entity(corpus, row) for row in people[:_NAMES]],
        "others": max(0, len(people) - _NAMES),
    }
    if kind == "pairs":
        ways = zip(item["wrote"], item["replied"], strict=True)
        said = [
            f"wrote {wrote:,}" + f", replied {replied:,}" * bool(replied) for wrote, replied in ways
        ]
        return {**named, "title": " and ".join(_names(corpus, people)), "each": said, "about": ""}
    if kind == "threads":
        about = f"in {_names(corpus, item['lists'])[0]}" if item["lists"] else ""
        about = "" if about == f"in {item['subject']}" else about
    elif kind == "lists":
        about = f"in {count(item['threads'], 'thread')}"
    else:
        about = f"to {count(item['recipients'], 'recipient')} in all"
    return {**named, "title": _name(corpus, kind, key), "each": [], "about": about}


def _strips(corpus: Corpus, listing: Listing) -> tuple[list[str], dict[int, list[list[int]]]]:
    """The ends of one axis of time, and by key how many messages lie in each of its bins."""
    times = find_messages(corpus).table["local"].to_numpy()[listing.held["message"]]
    held = listing.held.assign(time=times).dropna()
    if held.empty:
        return [], {}
    stray = len(held) // 200  # a few wrong clocks must not squeeze all the rest into one bin
    low, high = held["time"].sort_values().iloc[[stray, -1 - stray]]
    share = (held["time"] - low) / max(high - low, pd.Timedelta(seconds=1))
    bins = (share * _BINS).clip(0, _BINS - 1).astype(int)
    strips: dict[int, list[list[int]]] = {}
    for key, *bar in held.groupby(["key", bins]).size().reset_index().to_numpy().tolist():
        strips.setdefault(key, []).append(bar)
    return [str(one.date()) for one in (low, high)], strips


def _place(
    corpus: Corpus, messages: np.ndarray, times: pd.Series, settings: ConversationSettings
) -> int:
    """Among the messages: the one that was asked for, or the next, or else the last."""
    if settings.at and (message := find_message(corpus, settings.at)) is not None:
        return max(0, min(int(np.searchsorted(messages, message)), len(messages) - 1))
    day = pd.to_datetime(settings.day, errors="coerce", format="%Y-%m-%d")
    if pd.isna(day):
        return 0
    later = np.flatnonzero(times >= day)
    return int(later[0]) if len(later) else max(0, int(times.count()) - 1)


def _chart(
    corpus: Corpus, own: pd.DataFrame, ends: list[int], stretch: slice
) -> dict[str, Any] | None:
    """Messages by period. A pair has a series for each of the two."""
    days = own["local"].dropna().dt.normalize()
    if days.nunique() < 2:
        return None
    unit, periods = count_by_period(pd.DataFrame({"date": days, "documents": 1}))
    starts, afters = (periods[end].to_numpy().astype("datetime64[D]") for end in ("start", "end"))
    period = np.searchsorted(starts, days.to_numpy("datetime64[D]"), "right") - 1
    senders = own["sender"][days.index].to_numpy()
    series = [period[senders == end] for end in ends] or [period]
    return {
        "unit": unit,
        "periods": periods["period"].tolist(),
        "days": periods["start"].tolist(),
        "start": starts.astype(int).tolist(),
        "end": afters.astype(int).tolist(),
        "names": _names(corpus, ends),
        "series": [np.bincount(one, minlength=len(periods)).tolist() for one in series],
        "shown": np.unique(period[stretch]).tolist(),
    }


def _describe(
    corpus: Corpus, message: Message, kind: Kind, heading: str, among: np.ndarray
) -> dict[str, Any]:
    table, time = find_messages(corpus).table, message.time or ""
    subject = table["subject"].iat[message.index]
    answers = None
    if message.answers >= 0:
        row, sender = (table[name].iat[message.answers] for name in ("document", "sender"))
        answers = {
            "id": corpus.documents["id"].iat[row],
            "name": _names(corpus, [sender])[0] if sender >= 0 else "a message",
            "here": message.answers in among,
        }
    first = min(message.blocks, key=lambda one: one.zone != Zone.BODY, default=None)
    return {
        "id": message.id,
        "day": name_period(time, "day") if len(time) >= len("2001-01-01") else time or "Undated",
        "clock": say_time(time, seconds=False)[len("2001-01-01 ") :],
        "sender": _entity(corpus, message.sender) if message.sender >= 0 else None,
        "to": some(_names(corpus, message.recipients), _NAMES),
        "subject": "" if kind == "threads" and subject == heading else subject,
        "answers": answers,
        "outside": not corpus.included[message.row],
        "blocks": _blocks(corpus, message),
        "opening": first and {"start": first.start, "end": _end(message.text, first, _PINNED)},
        "attachments": [
            {**one._asdict(), "opening": shorten(" ".join(one.opening.split()), 200)}
            for one in message.attachments
        ],
    }


def _end(text: str, block: Block, most: int) -> int:
    if block.end - block.start <= most:
        return block.end
    return block.start + len(_LAST_WORD.sub("", text[block.start : block.start + most]))


def _blocks(corpus: Corpus, message: Message) -> list[dict[str, Any]]:
    """`rest` is where the text goes on, if a block is cut short."""
    text, room, blocks = message.text, _SHOWN, []
    marks = tuple(marks_in(corpus, message.row, (0, len(text))))
    whole = Quote(message.id, message.title, None, None, None, 0, text, marks)
    is_bare = all(one.zone != Zone.BODY for one in message.blocks)  # as a forward with no comment
    is_mail = corpus.documents["kind"].iat[message.row] == "mail"
    names = ZONE_NAMES if is_mail else ZONE_NAMES | {Zone.QUOTED: "Quoted or forwarded"}
    for block in message.blocks:
        end = _end(text, block, max(1, min(_BLOCK, room)))
        lines = count(text.count("\n", block.start, block.end) + 1, "line")
        is_other = text.startswith(OTHER_FORM, block.start)
        fold = "As another export has it" if is_other else f"{names.get(block.zone)}, {lines}"
        blocks.append(
            {
                "pieces": cut(whole, block.start, end),
                "fold": fold if block.zone != Zone.BODY else "",
                "open": is_bare and block.zone == Zone.QUOTED,
                "rest": end if end < block.end else None,
            }
        )
        if room <= 0 and end < block.end:
            break
        room -= end - block.start
    return blocks
