"""What an analyst can do to a pair of maps. Points are indexes into the table's rows or columns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

Side = Literal["items", "attributes"]
Point = tuple[float, float]
# Maps of z-scores have a spread of about 1, so piles this far out read as pulled apart.
RADIUS = 3.0


def opposite(side: Side) -> Side:
    return "attributes" if side == "items" else "items"


@dataclass(frozen=True)
class Drag:
    """Points of one map were moved, which teaches the weights of the other side.

    `moved` gives new places in the coordinates of that map's layout. `anchors` take part from
    where they are. Two points at least must take part.
    """

    side: Side
    moved: Mapping[int, Point]
    anchors: Sequence[int] = ()
    by_contrast: bool = True  # whether one heap is compared with the rest, or only within itself


@dataclass(frozen=True)
class Slide:
    """One item's or attribute's share of its side's weight was set, from 0 to 1.

    A `weight` of None lets go of a held slider, and leaves it where it is for now.
    """

    side: Side
    index: int
    weight: float | None


@dataclass(frozen=True)
class Regroup:
    """An item was dropped into the cluster with this label, or with None outside all of them."""

    index: int
    cluster: int | None


@dataclass(frozen=True)
class Recluster:
    """Cluster the same layout into `k` clusters; None chooses the number."""

    k: int | None = None


Interaction = Drag | Slide | Regroup | Recluster


def together(groups: Sequence[Sequence[int]], *, side: Side = "items") -> Drag:
    """The drag that piles up each group, with the piles at the corners of a regular polygon.

    Up to three groups are equally far apart. With more, neighbours in the list are nearer.
    """
    moved: dict[int, Point] = {}
    for place, group in enumerate(groups):
        if len(group) == 0:
            raise ValueError("A group is empty. Name at least one point in each.")
        angle = 2 * math.pi * place / len(groups)
        corner = (RADIUS * math.cos(angle), RADIUS * math.sin(angle))
        for index in group:
            if moved.setdefault(int(index), corner) != corner:
                raise ValueError("A point is in two groups. Name each point in one group only.")
    return Drag(side, moved)
