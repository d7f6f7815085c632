"""What a user can set in the Bundles view."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple

from clew.app.views.linking import Linking
from clew.app.views.selection import Pick
from graph.model.documents import make_id

Mode = Literal["bundles", "hybrid", "edges"]  # hybrid also draws the links outside bundles
ListOrder = Literal["groups", "size", "frequency", "name", "time"]
GroupOrder = Literal["auto", "left", "right", "both", "size", "surprise"]

MODES: dict[Mode, str] = {
    "bundles": "Groups only",
    "hybrid": "Groups and other links",
    "edges": "Links only",
}
LIST_ORDERS: dict[ListOrder, str] = {
    "groups": "Fewest crossings",
    "size": "Largest groups first",
    "frequency": "Frequency",
    "name": "Name",
    "time": "Time",
}
GROUP_ORDERS: dict[GroupOrder, str] = {
    "auto": "To suit the lists",
    "left": "Members on the left",
    "right": "Members on the right",
    "both": "Members on both sides",
    "size": "Size",
    "surprise": "Surprise",
}


class OrderOf(NamedTuple):
    domain: str
    order: ListOrder


class Between(NamedTuple):
    """How the space between two lists is drawn."""

    left: str
    right: str
    mode: Mode
    order: GroupOrder


class Move(NamedTuple):
    """A mark that was dragged, and the row at which it was dropped."""

    id: str
    domain: str  # empty for a bundle
    row: int


class Merger(NamedTuple):
    """Groups that a user has merged."""

    parts: tuple[Pick, ...]

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(part.id for part in self.parts)

    @property
    def id(self) -> str:
        return merged_id(self.ids)


def merged_id(parts: Iterable[str]) -> str:
    return make_id("merged", *sorted(parts))


@dataclass(frozen=True)
class BundleSettings(Linking):
    VERSION: ClassVar[int] = 1

    lists: tuple[str, ...] = ()  # domain keys, left to right; none: the corpus's default ones
    min_left: int = field(default=2, metadata={"range": (1, 100)})
    min_right: int = field(default=2, metadata={"range": (1, 100)})
    groups: int = field(default=6, metadata={"range": (1, 2_000)})  # for each pair of lists
    names: int = field(default=20, metadata={"range": (0, 5_000)})  # a list is filled up to this
    find: str = ""
    mode: Mode = "bundles"
    between: tuple[Between, ...] = ()  # exceptions to `mode`
    order: ListOrder = "groups"
    orders: tuple[OrderOf, ...] = ()  # exceptions to `order`
    similarity: int = field(default=100, metadata={"range": (30, 100)})  # percent, to be merged
    apart: tuple[str, ...] = ()  # bundles that are never merged
    mergers: tuple[Merger, ...] = ()  # oldest first; one may be a part of a later one
    moves: tuple[Move, ...] = ()  # oldest first
    hidden: tuple[str, ...] = ()  # marks whose edges are not drawn
    only: tuple[str, ...] = ()  # if any, the only marks whose edges are drawn
    # Two-part biclusters, closed or not, that are drawn whatever the filters say.
    focus: tuple[Pick, ...] = ()
    kept: tuple[str, ...] = ()  # the signatures of kept bundles; the page reads them from the graph
    # The names whose groups are drawn: the selected ones, or those that led to a selected group.
    selected: tuple[str, ...] = ()

    def order_of(self, domain: str) -> ListOrder:
        return dict(self.orders).get(domain, self.order)

    def style_of(self, left: str, right: str) -> Between:
        own = (each for each in self.between if {each.left, each.right} == {left, right})
        return next(own, Between(left, right, self.mode, "auto"))
