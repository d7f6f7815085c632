"""Steering maps of items and attributes by dragging and sliding: `start`, then `step`."""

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
from mining.steering.steps import compared, start, step
from mining.steering.table import Table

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
    "mapped_sides",
    "opposite",
    "start",
    "step",
    "together",
]
