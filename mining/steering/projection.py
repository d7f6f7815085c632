"""The model of maps: weighted MDS going forward, and its inverse for a drag."""

import numpy as np

from mining.pipeline import Finished, Outcome, Passed
from mining.projection import inverse_mds, is_gathered, layout
from mining.steering.importance import Taught
from mining.steering.interactions import Drag, opposite
from mining.steering.state import Layout, State, mapped_sides
from mining.steering.table import Floats


class Projection:
    """Lays out each side under the other's weights, unless those are as they were."""

    def forward(self, state: State) -> State:
        for side in mapped_sides(state.mode):
            weights, old = state.panel(opposite(side)).weights, state.panel(side).layout
            if old is not None and np.array_equal(old.weights, weights):
                continue
            start = None if old is None else old.positions
            new = layout(state.table.coordinates(side), weights, start=start)
            made = Layout(new.positions, new.fit, new.landmarks or None, weights)
            state = state.with_panel(side, layout=made)
        return state

    def inverse(self, state: State, interaction: object) -> Outcome[State]:
        if not isinstance(interaction, Drag):
            return Passed(state, interaction)
        side = interaction.side
        places = dragged_places(state, interaction)
        if len(places) < 2:
            raise ValueError("One point alone says nothing. Move or anchor at least one more.")
        if not interaction.moved:
            return Finished(state)
        prior = state.panel(opposite(side)).weights
        weights = inverse_mds(
            state.table.coordinates(side),
            np.array(list(places.values())),
            prior=prior,
            moved=list(places),
            before=state.layout(side).positions,
            by_contrast=interaction.by_contrast,
        )
        if np.allclose(weights, prior, rtol=1e-9, atol=0):
            return Finished(state)
        return Passed(state, Taught(opposite(side), weights))


def gathers(state: State, drag: Drag) -> bool:
    """Whether the drag makes one group of its points, to be compared with the rest."""
    places, before = dragged_places(state, drag), state.layout(drag.side).positions
    positions, moved = np.array(list(places.values())), np.array(list(places))
    return drag.by_contrast and is_gathered(positions, moved, before)


def dragged_places(state: State, drag: Drag) -> dict[int, Floats]:
    """Where each point that takes part now is, by rising index, whatever the order of moving."""
    before = state.layout(drag.side).positions
    places = {}
    for index in sorted({*drag.moved, *drag.anchors}):
        state.check_index(drag.side, index)
        place = np.asarray(drag.moved.get(index, before[index]), dtype=np.float64)
        if place.shape != (2,) or not np.isfinite(place).all():
            raise ValueError(f"A moved point needs a finite x and y, not {drag.moved[index]}.")
        places[index] = place
    return places
