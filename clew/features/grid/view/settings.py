"""What the Grid view shows, in a form that the address bar can hold."""

from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple

Side = Literal["A", "B"]  # of two filters side by side
MOST_LINES = 20_000


class Span(NamedTuple):
    """Links may only leave ("out") or reach ("in") a region within these bins of one axis.

    It is what a gesture or an older address gives, and is turned into a `ValueRange` at once.
    """

    side: Side
    region: str
    axis: Literal["x", "y"]
    direction: Literal["in", "out"]
    first: int
    last: int  # included


class ValueRange(NamedTuple):
    """The same by value, so that it means the same in any scope and with any bins."""

    side: Side
    region: str
    axis: Literal["x", "y"]
    direction: Literal["in", "out"]
    attribute: str
    edges: tuple[str, ...]  # of numbers or dates, as in `Among`: the lower and the upper, or none
    labels: tuple[str, ...]  # of texts, and of the bins for strays
    said: str


class Hidden(NamedTuple):
    """The links of one kind from one region to another are not shown."""

    side: Side
    kind: str
    source: str
    target: str


class FollowStep(NamedTuple):
    """One step along the links: from these nodes or cells, or else from where the last ended."""

    direction: Literal["in", "out"]
    ids: tuple[str, ...] = ()


class Move(NamedTuple):
    """Where a node or metanode was put by hand, in shares of the picture's width and height."""

    id: str
    x: float
    y: float


@dataclass(frozen=True)
class GridSettings:
    VERSION: ClassVar[int] = 1

    substrate: str = ""  # as TOML. It beats `saved`; with neither, one is proposed
    saved: str = ""  # a saved substrate's name
    proposal: str = ""  # which of the proposed ones, if not the first
    mode: Literal["metanodes", "nodes"] = field(
        default="metanodes", metadata={"says": "Here each node and each link is drawn by itself."}
    )
    labels: bool = True
    compare: bool = field(default=False, metadata={"says": "Filter B is drawn beside filter A."})
    lines: int = field(default=0, metadata={"range": (0, MOST_LINES)})  # drawn; 0 suits the mode
    spans: tuple[Span, ...] = ()
    ranges: tuple[ValueRange, ...] = ()
    hidden: tuple[Hidden, ...] = ()
    shown: tuple[Hidden, ...] = ()  # although the substrate hides them
    steps: tuple[FollowStep, ...] = ()  # the history of following, oldest first
    undone: int = 0  # how many of the last steps were taken back
    moves: tuple[Move, ...] = field(
        default=(), metadata={"says": "Some circles were moved by hand from where they belong."}
    )

    @property
    def taken(self) -> tuple[FollowStep, ...]:
        return self.steps[: max(0, len(self.steps) - max(0, self.undone))]
