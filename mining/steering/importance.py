"""The model of weights: sliders, and how one side's importances follow from the other's."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mining.pipeline import Finished, Outcome, Passed, Settled
from mining.steering.interactions import Side, Slide, opposite
from mining.steering.state import Mode, Panel, State, mapped_sides
from mining.steering.table import Floats, Table

# This much of a derived weight is spread evenly: a weight of zero could never be learned again.
EVEN_SHARE = 0.01
# Stands in for zero, for the same reason.
LEAST = 1e-15
# The free weights keep this much between them, so a slider at the top can be brought back.
LEAST_ROOM = 1e-7
# How often importance crosses from one side to the other: after a slide, and after a drag.
CROSSINGS: dict[Mode, tuple[int, int]] = {
    "both": (1, 1),
    "sliders": (1, 1),
    "two-maps": (1, 0),
    "round-trip": (2, 1),
    "clusters": (1, 1),
}


@dataclass(frozen=True, eq=False)
class Taught:
    """Weights for one side that a later model has learned."""

    side: Side
    weights: Floats


class Importance:
    """Sets weights. They are parameters, so there is nothing to compute going forward."""

    def forward(self, state: State) -> State:
        return state

    def inverse(self, state: State, interaction: object) -> Outcome[State]:
        after_slide, after_drag = CROSSINGS[state.mode]
        match interaction:
            case Taught(side, weights):
                return Settled(_cross(_weighted(state, side, weights), side, after_drag))
            case Slide(side, index, weight):
                state.check_index(side, index)
                if opposite(side) not in mapped_sides(state.mode):
                    raise ValueError(f'The mode "{state.mode}" has no sliders for {side}.')
                if weight is None:
                    held = {i: w for i, w in state.panel(side).held.items() if i != index}
                    return Finished(state.with_panel(side, held=held))
                return Settled(_cross(_slid(state, side, index, weight), side, after_slide))
        return Passed(state, interaction)


def first_panels(table: Table, mode: Mode) -> tuple[Panel, Panel]:
    """Items and attributes before any interaction. With one map, attributes start out equal."""
    rows, cols = table.values.shape
    even_items, even_attributes = np.full(rows, 1 / rows), np.full(cols, 1 / cols)
    items = Panel(derive(table, "items", even_attributes))
    if "attributes" not in mapped_sides(mode):
        return items, Panel(even_attributes)
    return items, Panel(derive(table, "attributes", even_items))


def derive(table: Table, side: Side, others: Floats) -> Floats:
    """One side's weights from the other's: equations 4.5 and 4.6, on amounts and not z-scores."""
    scores: Floats = (table.amounts if side == "items" else table.amounts.T) @ others
    total = scores.sum()
    if total <= 0:
        return np.full(len(scores), 1 / len(scores))
    return (1 - EVEN_SHARE) * scores / total + EVEN_SHARE / len(scores)


def _cross(state: State, side: Side, times: int) -> State:
    for _ in range(times):
        weights = derive(state.table, opposite(side), state.panel(side).weights)
        side = opposite(side)
        state = _weighted(state, side, weights)
    return state


def _weighted(state: State, side: Side, weights: Floats) -> State:
    return state.with_panel(side, weights=_holding(weights, state.panel(side).held))


def _slid(state: State, side: Side, index: int, weight: float) -> State:
    """Set one weight. The free ones make room; held ones give way only if that is not enough."""
    if not 0 <= weight <= 1:
        raise ValueError(f"A weight is a share from 0 to 1, not {weight}.")
    panel = state.panel(side)
    older = {i: w for i, w in panel.held.items() if i != index}
    taken, left = sum(older.values()), 1 - weight
    if len(older) == len(panel.weights) - 1:
        older = {}  # With every slider held, none could make room.
    elif taken > left:
        older = {i: w * left / taken for i, w in older.items()}
    held = {**older, index: weight}
    weights = _holding(panel.weights, held)
    return state.with_panel(side, weights=weights, held=held if state.mode == "both" else {})


def _holding(weights: Floats, held: Mapping[int, float]) -> Floats:
    """Weights that sum to 1, with the held ones as given and the rest in their old proportions."""
    result = np.maximum(weights, LEAST)
    result[list(held)] = 0
    if result.any():
        result *= max(1 - sum(held.values()), LEAST_ROOM) / result.sum()
    result[list(held)] = list(held.values())
    result = np.maximum(result, LEAST)
    return np.asarray(result / result.sum())
