"""What a suggestion is."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from clew.core.quotations import Quote

KINDS = {
    "alias": "Stated alias",
    "address": "Mail address",
    "identifier": "Shared identifier",
    "spelling": "Similar spelling",
    "nickname": "Nickname",
    "short": "Short form",
    "type": "One name, two types",
    "surname": "Shared rare surname",
}


@dataclass(frozen=True)
class Suggestion:
    """Two entities that may be one. `left` is the one whose name is the likelier to be kept.

    `score` orders suggestions and is no probability. `quotes` hold the sentences that state the
    reason, if any does; `documents` are theirs, or else a few for each side. A `lead` is a hint
    that the two are related, and is never to be offered as a merge. A `sure` one gives an
    address to the only person whom it fits, and may be accepted unread.
    """

    left: str
    right: str
    left_name: str
    right_name: str
    kind: str  # one of KINDS
    reason: str
    score: float
    documents: tuple[str, ...] = ()
    quotes: tuple[Quote, ...] = ()
    lead: bool = False
    sure: bool = False


@dataclass(frozen=True)
class Suggestions:
    """Best first, with the leads last. Each pair occurs once. `notes` say what was left out."""

    items: tuple[Suggestion, ...]
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[Suggestion]:
        return iter(self.items)

    def __getitem__(self, index: int) -> Suggestion:
        return self.items[index]


class Candidate(NamedTuple):
    """One reason for a pair. The two sides are rows of the corpus's entities."""

    left: int
    right: int
    kind: str
    reason: str
    score: float
    quotes: tuple[Quote, ...] = ()
    documents: tuple[str, ...] = ()


class Likeness(NamedTuple):
    """A reason that holds between two spellings, whichever entities they belong to.

    If it is `partial`, `right` says less than `left` and may fit other names as well.
    """

    left: str  # as in `Name.spelling`
    right: str
    kind: str
    reason: str
    score: float
    partial: bool = False
