"""A substrate: which nodes and links to show, and where a node goes given what it is."""

import re
from dataclasses import dataclass

Value = str | int | float
Box = tuple[float, float, float, float]  # left, top, width, height, as shares of the picture

PERIODS = ("hour", "day", "week", "month", "quarter", "year", "decade")
RULES = ("auto", "equal", "quantile", "values", *PERIODS)
SEVERAL = ("each", "lowest", "highest")
OTHERS = "(others)"  # the bin of the values that got none
FLOOR = re.compile(r"-?\d+(\.\d+)?\+")  # in `where`: any number from this one
MAX_BINS = 500  # on one axis
MAX_REGIONS = 50


@dataclass(frozen=True)
class Axis:
    """`bins` is one of `RULES`, or rising edges (numbers or ISO dates), or a list of categories.

    A bin holds its lower edge and not its upper one. `count` is how many bins a rule aims at.
    `several` says where a node with several values goes: to the bin of each, or of one.
    """

    attribute: str
    bins: str | tuple[Value, ...] = "auto"
    count: int | None = None
    several: str = "each"


@dataclass(frozen=True)
class Region:
    """Holds the nodes that have one of the values of each attribute in `where`.

    A node goes to the first region that it fits. `size` stands in for the substrate's. `hide` has
    the kinds of link that are not drawn between two of its nodes, until the user asks for them.
    """

    name: str
    where: tuple[tuple[str, tuple[Value, ...]], ...] = ()
    x: Axis | None = None
    y: Axis | None = None
    box: Box | None = None
    colour: str | None = None  # #rrggbb
    size: str | None = None
    hide: tuple[str, ...] = ()


@dataclass(frozen=True)
class Substrate:
    """`size` is the attribute whose sum sizes a metanode. Without one, its count does."""

    name: str = ""
    nodes: tuple[str, ...] = ("documents",)
    links: tuple[str, ...] = ()
    regions: tuple[Region, ...] = ()
    size: str | None = None
