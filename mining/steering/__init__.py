"""Steering maps of items and attributes by dragging and sliding: `start`, then `step`."""

from dataclasses import replace

import numpy as np

from mining.pipeline import Pipeline
from mining.steering.clustering import Clustering
from mining.steering.importance import Importance, first_panels
from mining.steering.interactions import (
    Drag,
    Interaction,
    Recluster,
    Regroup,
    Side,
    Slide,
    opposite,
    together,
)
from mining.steering.projection import Projection, gathers
from mining.steering.state import (
    MODES,
    Change,
    Clusters,
    Layout,
    Mode,
    Panel,
    Shift,
    State,
    mapped_sides,
)
from mining.steering.table import Floats, Table

# A change names this many weights each way at most.
SHIFTS = 10
# A shift smaller than this share of an even weight is not worth telling.
NOTICED = 0.01

_MAPS = Pipeline[State](Importance(), Projection())
_CLUSTERED = Pipeline[State](*_MAPS.models, Clustering())
__all__ = [
    "MODES",
    "Change",
    "Clusters",
    "Drag",
    "Interaction",
    "Layout",
    "Mode",
    "Panel",
    "Recluster",
    "Regroup",
    "Shift",
    "Side",
    "Slide",
    "State",
    "Table",
    "compared",
    "gathers",
    "mapped_sides",
    "opposite",
    "start",
    "step",
    "together",
]


def start(table: Table, mode: Mode = "both") -> State:
    """The maps before any interaction. The same table always gives the same maps."""
    if mode not in MODES:
        raise ValueError(f'There is no mode "{mode}". Choose one of: {", ".join(MODES)}.')
    return _pipeline(mode).start(State(table, mode, *first_panels(table, mode)))


def step(state: State, interaction: Interaction) -> State:
    """The maps after an interaction; `state` stays as it was, so keeping it is undo.

    Raises `ValueError` for an interaction that the table or the mode does not allow.
    """
    if isinstance(interaction, Regroup | Recluster) and state.clusters is None:
        raise ValueError(f'The mode "{state.mode}" has no clusters. Use the mode "clusters".')
    after = _pipeline(state.mode).step(state, interaction)
    return compared(state, after)


def compared(before: State, after: State) -> State:
    """`after`, with its `changes` counted from `before`."""
    sides: tuple[Side, ...] = ("items", "attributes")
    changes = {
        side: _change(before.panel(side).weights, after.panel(side).weights) for side in sides
    }
    return replace(after, changes=changes)


def _pipeline(mode: Mode) -> Pipeline[State]:
    return _CLUSTERED if mode == "clusters" else _MAPS


def _change(before: Floats, after: Floats) -> Change:
    def largest(by: Floats) -> tuple[Shift, ...]:
        return tuple(
            Shift(int(index), float(before[index]), float(after[index]))
            for index in np.argsort(-by, kind="stable")[:SHIFTS]
            if by[index] > NOTICED / len(by)
        )

    return Change(gained=largest(after - before), lost=largest(before - after))
