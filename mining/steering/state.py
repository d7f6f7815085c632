"""Everything that is known about a pair of maps at one moment. Nothing here changes in place."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from mining.steering.interactions import Side
from mining.steering.table import Floats, Table

Mode = Literal["both", "sliders", "two-maps", "round-trip", "clusters"]
MODES: tuple[Mode, ...] = get_args(Mode)


def mapped_sides(mode: Mode) -> tuple[Side, ...]:
    """The sides that a mode draws as maps."""
    return ("items",) if mode in ("sliders", "clusters") else ("items", "attributes")


@dataclass(frozen=True, eq=False)
class Layout:
    """One map: `positions` is points by 2, and `fit` runs from 0 to 1 for exact distances.

    `landmarks` is how many points were laid out exactly, or None if all were. `weights` are the
    other side's weights that the map was made with.
    """

    positions: Floats
    fit: float
    landmarks: int | None
    weights: Floats


@dataclass(frozen=True, eq=False)
class Panel:
    """The items or the attributes.

    `weights` are their own importances: positive, summing to 1, and shaping the other map.
    `held` gives the sliders that stay put, by index. `layout` is None if the mode has no such map.
    """

    weights: Floats
    held: Mapping[int, float] = field(default_factory=dict)
    layout: Layout | None = None


@dataclass(frozen=True, eq=False)
class Clusters:
    """A label for each item, -1 outside all clusters, and each label's outline as corners by 2."""

    labels: NDArray[np.intp]
    hulls: tuple[Floats, ...]


@dataclass(frozen=True)
class Shift:
    """How one weight moved."""

    index: int
    before: float
    after: float


@dataclass(frozen=True)
class Change:
    """What the last interaction did to one side's weights, largest shift first."""

    gained: tuple[Shift, ...] = ()
    lost: tuple[Shift, ...] = ()


@dataclass(frozen=True, eq=False)
class State:
    """Both sides, and in the mode "clusters" the clusters, of which `k` were asked for.

    `placed` holds the items that the analyst has put into or out of a cluster: for each, the
    members that it joined, or none if it was taken out. `changes` has both sides after a step.
    """

    table: Table
    mode: Mode
    items: Panel
    attributes: Panel
    clusters: Clusters | None = None
    k: int | None = None
    placed: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    changes: Mapping[Side, Change] = field(default_factory=dict)

    def panel(self, side: Side) -> Panel:
        return self.items if side == "items" else self.attributes

    def layout(self, side: Side) -> Layout:
        """That side's map. Raises `ValueError` if the mode has none."""
        layout = self.panel(side).layout
        if layout is None:
            raise ValueError(f'The mode "{self.mode}" has no map of {side}.')
        return layout

    def with_panel(self, side: Side, **fields: Any) -> "State":
        panel = replace(self.panel(side), **fields)
        return replace(self, items=panel) if side == "items" else replace(self, attributes=panel)

    def check_index(self, side: Side, index: int) -> None:
        count = self.table.count(side)
        if not 0 <= index < count:
            raise ValueError(f"The table has {count:,} {side}, so none has the index {index}.")
