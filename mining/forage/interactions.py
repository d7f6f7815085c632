"""What an analyst can do in an inquiry. Documents and terms are rows and columns of the matrix."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from mining.forage.options import Options
from mining.forage.ranking import Description

Side = Literal["documents", "terms"]
Point = tuple[float, float]


@dataclass(frozen=True)
class Search:
    """Look for these terms, each with a positive weight, and for documents found by their title.

    With a `description`, also for documents that mean what it does.
    """

    terms: Mapping[int, float]
    documents: Sequence[int] = ()
    description: Description | None = None


@dataclass(frozen=True)
class Seed:
    """Start from these documents, best first: they are shown, and count as mildly relevant."""

    documents: Sequence[int]


@dataclass(frozen=True)
class Answer:
    """Start from a query's `matches` and then its near `misses`, which are read in that order.

    The matches count as mildly relevant, and so do the `terms`, the first of them most.
    """

    matches: Sequence[int]
    misses: Sequence[int] = ()
    terms: Sequence[int] = ()


@dataclass(frozen=True)
class Survey:
    """Show these, in this order until anything is taught. They teach nothing themselves."""

    documents: Sequence[int]
    terms: Sequence[int] = ()


@dataclass(frozen=True)
class Slide:
    """Set a relevance, from 0 to 1. Raising fetches and lowering does not. None lets go."""

    side: Side
    index: int
    relevance: float | None


@dataclass(frozen=True)
class Drag:
    """Points were moved, in the units of that map's `positions`. `anchors` count where they are."""

    side: Side
    moved: Mapping[int, Point]
    anchors: Sequence[int] = ()


@dataclass(frozen=True)
class Highlight:
    """A passage with these terms was highlighted in a document."""

    document: int
    terms: Mapping[int, float]


@dataclass(frozen=True)
class Note:
    """A note with these terms was written, on a document or on none."""

    document: int | None
    terms: Mapping[int, float]


@dataclass(frozen=True)
class Pin:
    """Keep something where it is, or at a `place`, which also says that it matters; or let go."""

    side: Side
    index: int
    pinned: bool = True
    place: Point | None = None


@dataclass(frozen=True)
class Mark:
    """Judge a document, which also makes it read. None takes the judgement back."""

    document: int
    relevant: bool | None


@dataclass(frozen=True)
class Read:
    """A document was opened, or is to count as unread again. Nothing moves."""

    document: int
    read: bool = True


@dataclass(frozen=True)
class Remove:
    """Take something off the map. It may return on new evidence."""

    side: Side
    index: int


@dataclass(frozen=True)
class Ban:
    """Keep something away until it is let back with `banned=False`."""

    side: Side
    index: int
    banned: bool = True


@dataclass(frozen=True)
class Restore:
    """Put something on the map, such as what has faded or was removed. Nothing is fetched."""

    side: Side
    index: int


@dataclass(frozen=True)
class FetchMore:
    """Fetch the next documents, even if fetching is switched off. None fetches the usual amount."""

    count: int | None = None


@dataclass(frozen=True)
class SlideTopic:
    """Set one topic's share of the interest, from 0 to 1."""

    topic: int
    weight: float


@dataclass(frozen=True)
class Configure:
    """Go on under other options. What was fetched stays."""

    options: Options


Interaction = (
    Search
    | Seed
    | Answer
    | Survey
    | Slide
    | Drag
    | Highlight
    | Note
    | Pin
    | Mark
    | Read
    | Remove
    | Ban
    | Restore
    | FetchMore
    | SlideTopic
    | Configure
)
