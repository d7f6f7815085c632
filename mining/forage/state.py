"""Everything that is known about an inquiry at one moment. Nothing here changes in place."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from mining.arrays import Floats, Indices
from mining.forage.interactions import Point, Side
from mining.forage.options import Options
from mining.forage.ranking import Collection, Description, Meanings, Ranking

Route = Literal["words", "meaning", "entity", "chain", "seed", "asked"]
Status = Literal["new", "unread", "read"]
# After this many documents were opened with nothing taught, it is time to offer more.
OFFER_AFTER = 3


@dataclass(frozen=True)
class Reason:
    """Why a document came, as it stood then.

    `cause` is the interaction's class name in lower case, and `step` its number from 1.
    By "words", `terms` are those that counted most, and `documents` may have a relevant one that
    has them all. By "entity", the document shares `terms[0]`
    with `documents[0]`. By "chain", `documents[0]` shares `terms[0]` with `documents[1]`, which
    shares `terms[1]` with this one. "seed" and "asked" ones were named by the analyst.
    By "meaning", that counted more than its `terms`, and it is closest to `documents[0]` or else
    to the search `said`.
    """

    route: Route
    cause: str
    step: int
    terms: tuple[int, ...] = ()
    documents: tuple[int, ...] = ()
    returned: bool = False  # It had been removed.
    said: str = ""


@dataclass(frozen=True, eq=False)
class Basis:
    """What a map was laid out from: its points, and the other side's members with their weights."""

    points: tuple[int, ...]
    columns: Indices
    weights: Floats


@dataclass(frozen=True, eq=False)
class SideState:
    """The documents or the terms of an inquiry, by their indexes in the collection.

    `shown` is the map, most relevant first; `relevance` (0 to 1) and `positions` (by 2) follow it.
    `new` came with the last interaction that fetched. `faded` fell off the full map, latest first.
    `marks` run from -1 to 1, and `held` gives the sliders that were set. `removed` has the
    support that each had when it was removed, which new evidence has to beat; it is then `lapsed`.
    `emphasis` is the factor that drags on the other map have given to each. `places` has where
    the pins are, and `frame` two corners of the map, which keep still while there are any.
    """

    shown: tuple[int, ...] = ()
    relevance: Floats = field(default_factory=lambda: np.zeros(0))
    positions: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    fit: float = 1.0
    new: frozenset[int] = frozenset()
    pinned: frozenset[int] = frozenset()
    banned: frozenset[int] = frozenset()
    faded: tuple[int, ...] = ()
    removed: Mapping[int, float] = field(default_factory=dict)
    marks: Mapping[int, float] = field(default_factory=dict)
    held: Mapping[int, float] = field(default_factory=dict)
    lapsed: frozenset[int] = frozenset()
    emphasis: Mapping[int, float] = field(default_factory=dict)
    basis: Basis | None = None
    places: Mapping[int, Point] = field(default_factory=dict)
    frame: tuple[Point, Point] = ((-1, -1), (1, 1))


@dataclass(frozen=True, eq=False)
class Topics:
    """Topics of the documents shown.

    `words` is topics by `terms`, and `mixtures` is `documents` by topics; rows sum to 1, as do
    `weights`. `steered` says whether the analyst has changed the weights.
    """

    documents: tuple[int, ...]
    terms: Indices
    words: Floats
    mixtures: Floats
    weights: Floats
    steered: bool = False

    def top_terms(self, topic: int, count: int = 8) -> tuple[int, ...]:
        """The terms that best name a topic: likely in it, and less so in the others."""
        own = self.words[topic]
        telling = own * np.log(own / self.words.mean(axis=0))
        return tuple(self.terms[np.argsort(-telling, kind="stable")[:count]].tolist())


@dataclass(frozen=True)
class Request:
    """What the interaction under way asks of the forward steps.

    `documents` and `terms` are how many to fetch. The `named` ones come whatever their scores.
    `focus` weighs the terms that this interaction is about, which a fetched document must have,
    unless it is close to the `description`.
    """

    cause: str = ""
    documents: int = 0
    terms: int = 0
    named_documents: tuple[int, ...] = ()
    named_terms: tuple[int, ...] = ()
    focus: Mapping[int, float] = field(default_factory=dict)
    description: Description | None = None


@dataclass(frozen=True, eq=False)
class State:
    """An inquiry. `query` is what was searched for, highlighted or noted. `read` is in order.

    `judged` has the documents marked relevant or not, and `why` every document that ever came.
    `taught` holds term weights learned from drags, and `topical` those from steered topics.
    `idle` counts documents opened since anything was taught or fetched. Near-copies share a number
    in `groups`. `request` and `ranking` are set only during a step, so kept states are small.
    `described` has the searches that have a meaning, each with its terms. `queue` has documents
    in the order in which they are to come. If it is `binding`, they are also read in that order.
    """

    collection: Collection
    options: Options
    groups: Indices
    meanings: Meanings | None = None
    documents: SideState = field(default_factory=SideState)
    terms: SideState = field(default_factory=SideState)
    query: Mapping[int, float] = field(default_factory=dict)
    described: Mapping[Description, tuple[int, ...]] = field(default_factory=dict)
    taught: Mapping[int, float] = field(default_factory=dict)
    topical: Mapping[int, float] = field(default_factory=dict)
    judged: Mapping[int, bool] = field(default_factory=dict)
    read: tuple[int, ...] = ()
    why: Mapping[int, Reason] = field(default_factory=dict)
    queue: tuple[int, ...] = ()
    binding: bool = False
    topics: Topics | None = None
    steps: int = 0
    idle: int = 0
    request: Request = field(default_factory=Request)
    ranking: Ranking | None = None

    def side(self, side: Side) -> SideState:
        return self.documents if side == "documents" else self.terms

    def with_side(self, side: Side, **fields: Any) -> "State":
        items = replace(self.side(side), **fields)
        return replace(self, documents=items) if side == "documents" else replace(self, terms=items)

    def status(self, document: int) -> Status:
        if document in self.read:
            return "read"
        return "new" if document in self.documents.new else "unread"

    def copies(self, document: int) -> tuple[int, ...]:
        """The near-copies that are folded into a document."""
        alike = np.flatnonzero(self.groups == self.groups[document])
        return tuple(alike[alike != document].tolist())

    def check_index(self, side: Side, index: int) -> None:
        count = self.collection.n_documents if side == "documents" else self.collection.n_terms
        if not isinstance(index, int | np.integer) or not 0 <= index < count:
            raise ValueError(f"The collection has {count:,} {side}, so none has the index {index}.")

    @property
    def meanings_in_use(self) -> Meanings | None:
        return self.meanings if self.options.uses_meaning else None

    @property
    def reading_list(self) -> tuple[int, ...]:
        """The documents shown that are still to be read, best first."""
        read = set(self.read)
        return tuple(d for d in self.documents.shown if d not in read)

    @property
    def waiting(self) -> list[int]:
        """The documents of the queue that have not come yet, nor a near-copy of theirs."""
        came = set(self.groups[list(self.why)].tolist())
        return [d for d in self.queue if self.groups[d] not in came]

    @property
    def curve(self) -> tuple[int, ...]:
        """How many documents are marked relevant among the first 1, 2, 3... that were read."""
        return tuple(np.cumsum([self.judged.get(d, False) for d in self.read], dtype=int).tolist())

    @property
    def offer_more(self) -> bool:
        """Whether the analyst has only read for a while, or has read all that there is."""
        return self.idle >= OFFER_AFTER or (self.idle > 0 and not self.reading_list)
