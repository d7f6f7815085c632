"""What an analyst did in an inquiry, by ids, in a form that can be stored and put in an address.

A document's id is its own, and `passages` tells a passage's. A term's is an entity's id, or "word:"
and a stem.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from clew.core.drags import pack_drag

VERSION = 1
MAX_TEXT = 2_000  # characters of a search, passage or note
MAX_SEEDS = 100

Side = Literal["documents", "terms"]
Kind = Literal[
    "search",
    "seed",
    "slide",
    "drag",
    "highlight",
    "note",
    "pin",
    "unpin",
    "mark",
    "read",
    "remove",
    "ban",
    "allow",
    "restore",
    "more",
    "topic",
    "unread",
    "configure",
    "query",
    "survey",
]


class InquiryStep(NamedTuple):
    """Make one with the methods, which say what `ids`, `numbers` and `text` hold.

    "pin", "unpin", "remove", "ban", "allow" (lift a ban) and "restore" (bring back what faded or
    was removed) need only a side and ids: `InquiryStep("pin", "terms", (id,))`. A pin's numbers,
    if it has any, are its place on the map. "survey" needs nothing.
    """

    kind: Kind
    side: Side = "documents"
    ids: tuple[str, ...] = ()
    numbers: tuple[float, ...] = ()
    text: str = ""
    version: int = VERSION

    @staticmethod
    def search(query: str) -> "InquiryStep":
        return InquiryStep("search", text=query.strip()[:MAX_TEXT])

    @staticmethod
    def seed(ids: Iterable[str], side: Side = "documents", *, source: str = "") -> "InquiryStep":
        """Start from the first `MAX_SEEDS` of these. `source` says where they came from."""
        return InquiryStep(
            "seed", side, tuple(dict.fromkeys(ids))[:MAX_SEEDS], text=source[:MAX_TEXT]
        )

    @staticmethod
    def query(cypher: str) -> "InquiryStep":
        """Start from a query's rows and its near misses. It is run on the graph of the day."""
        return InquiryStep("query", text=cypher.strip())

    @staticmethod
    def slide(side: Side, id: str, relevance: float | None) -> "InquiryStep":
        """From 0 to 1, or no number to let go of the slider."""
        return InquiryStep(
            "slide", side, (id,), () if relevance is None else (round(float(relevance), 4),)
        )

    @staticmethod
    def drag(
        side: Side, moved: Mapping[str, Sequence[float]], anchors: Iterable[str] = ()
    ) -> "InquiryStep":
        return InquiryStep("drag", side, *pack_drag(moved, anchors))

    @staticmethod
    def highlight(document: str, passage: str) -> "InquiryStep":
        return InquiryStep("highlight", ids=(document,), text=passage[:MAX_TEXT])

    @staticmethod
    def note(document: str, text: str) -> "InquiryStep":
        return InquiryStep("note", ids=(document,), text=text[:MAX_TEXT])

    @staticmethod
    def mark(document: str, relevant: bool | None) -> "InquiryStep":
        """1 for relevant, -1 for not, and no number to take the mark back."""
        numbers = () if relevant is None else (1.0 if relevant else -1.0,)
        return InquiryStep("mark", ids=(document,), numbers=numbers)

    @staticmethod
    def read(document: str, read: bool = True) -> "InquiryStep":
        return InquiryStep("read" if read else "unread", ids=(document,))

    @staticmethod
    def more(count: int | None = None) -> "InquiryStep":
        return InquiryStep("more", numbers=() if count is None else (float(count),))

    @staticmethod
    def topic(topic: int, weight: float) -> "InquiryStep":
        return InquiryStep("topic", numbers=(float(topic), round(float(weight), 4)))

    @staticmethod
    def configure(**changes: object) -> "InquiryStep":
        """Go on with these fields of `mining.forage.options.Options` changed, as JSON."""
        return InquiryStep(
            "configure", text=json.dumps(changes, sort_keys=True, separators=(",", ":"))
        )
