"""What each mode does with each interaction."""

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist

from mining.steering import MODES, Drag, Recluster, Regroup, Slide, Table, start, step, together
from mining.steering.importance import derive

VALUES = np.random.default_rng(0).random((20, 6))
TABLE = Table(VALUES)
DRAG = together([[0, 1], [2, 3], [4]])


def moved(before, after, side):
    return not np.array_equal(before.layout(side).positions, after.layout(side).positions)


@pytest.mark.parametrize("side", ["items", "attributes"])
@pytest.mark.parametrize("mode", ["both", "round-trip"])
def test_a_drag_in_either_map_changes_both(mode, side):
    before = start(TABLE, mode)
    after = step(before, Drag(side, DRAG.moved))
    assert moved(before, after, "items") and moved(before, after, "attributes")


def test_with_two_maps_a_drag_changes_only_its_own():
    before = start(TABLE, "two-maps")
    after = step(before, DRAG)
    assert moved(before, after, "items")
    assert after.attributes.layout is before.attributes.layout
    assert after.items.weights is before.items.weights


def test_with_two_maps_a_slider_crosses_once_and_in_the_round_trip_twice():
    slide = Slide("attributes", 2, 0.6)
    once, twice = (step(start(TABLE, mode), slide) for mode in ("two-maps", "round-trip"))
    assert once.attributes.weights[2] == pytest.approx(0.6)
    assert once.items.weights == pytest.approx(derive(TABLE, "items", once.attributes.weights))
    assert twice.items.weights == pytest.approx(once.items.weights)
    assert twice.attributes.weights == pytest.approx(
        derive(TABLE, "attributes", once.items.weights)
    )


def test_sliders_start_equal_on_one_map_and_all_make_room():
    state = start(TABLE, "sliders")
    assert state.attributes.layout is None
    assert state.attributes.weights == pytest.approx([1 / 6] * 6)
    state = step(step(state, Slide("attributes", 0, 0.5)), Slide("attributes", 1, 0.55))
    assert state.attributes.weights == pytest.approx([0.25, 0.55, 0.05, 0.05, 0.05, 0.05])


def test_a_slider_stays_where_it_was_put_until_it_is_let_go():
    state = step(start(TABLE), Slide("attributes", 0, 0.4))
    for interaction in Slide("attributes", 1, 0.3), Slide("items", 5, 0.5), DRAG:
        state = step(state, interaction)
        assert state.attributes.weights[0] == pytest.approx(0.4)
    assert state.items.weights[5] == pytest.approx(0.5)
    state = step(state, Slide("attributes", 0, None))
    assert state.attributes.held == {1: 0.3}
    assert step(state, Slide("items", 6, 0.2)).attributes.weights[0] < 0.3


def test_older_sliders_give_way_when_they_cannot_all_stay():
    state = step(step(start(TABLE), Slide("attributes", 0, 0.7)), Slide("attributes", 1, 0.8))
    assert state.attributes.weights[:2] == pytest.approx([0.2, 0.8])
    state = start(Table(VALUES[:, :2]))
    state = step(step(state, Slide("attributes", 0, 0.2)), Slide("attributes", 1, 0.3))
    assert state.attributes.weights == pytest.approx([0.7, 0.3])


def test_a_slider_comes_back_from_the_top_with_the_others_as_they_were():
    before = start(TABLE, "sliders")
    before = step(before, Slide("attributes", 1, 0.5))
    top = step(before, Slide("attributes", 0, 1))
    back = step(top, Slide("attributes", 0, before.attributes.weights[0]))
    assert back.attributes.weights == pytest.approx(before.attributes.weights, abs=1e-4)


def test_a_change_lists_what_gained_and_lost():
    before = start(TABLE)
    change = step(before, Slide("attributes", 3, 0.9)).changes["attributes"]
    (gain,) = change.gained
    assert (gain.index, gain.before) == (3, before.attributes.weights[3])
    assert gain.after == pytest.approx(0.9)
    losses = [shift.before - shift.after for shift in change.lost]
    assert len(losses) == 5 and losses == sorted(losses, reverse=True)


def test_a_point_dragged_to_an_anchor_stays_near_it():
    before = start(TABLE)
    old = before.layout("items").positions
    far = int(np.linalg.norm(old - old[0], axis=1).argmax())
    new = step(before, Drag("items", {far: tuple(old[0])}, anchors=[0])).layout("items").positions
    assert pdist(new[[0, far]]) < pdist(old[[0, far]]) / 2


def test_planted_weights_are_learned_from_a_drag():
    values = np.random.default_rng(1).normal(size=(60, 40))
    screen = 300 * (values / values.std(axis=0))[:12, [7, 21]]
    state = step(start(Table(values)), Drag("items", dict(enumerate(map(tuple, screen)))))
    assert state.attributes.weights[[7, 21]].sum() > 0.9


def test_a_step_is_repeatable_in_any_order_of_moving_and_leaves_its_state_alone():
    before = start(TABLE)
    weights = before.attributes.weights.copy()
    one = step(before, DRAG)
    other = step(before, Drag("items", dict(reversed(DRAG.moved.items()))))
    assert not moved(one, other, "items")
    assert np.array_equal(before.attributes.weights, weights)


@pytest.mark.parametrize("one_unit", [True, False])
def test_sparse_equals_dense(one_unit):
    values = VALUES * (VALUES > 0.5)
    full, thin = (
        step(start(Table(given, one_unit)), DRAG) for given in (values, sparse.csr_matrix(values))
    )
    assert thin.attributes.weights == pytest.approx(full.attributes.weights, abs=1e-4)
    assert thin.layout("attributes").fit == pytest.approx(full.layout("attributes").fit, abs=1e-3)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    "values", [[[1]], [[1, 2]], [[1], [2]], np.zeros((3, 3)), [[0, 0, 5], [1, -2, 5], [1, -2, 5]]]
)
def test_tiny_and_flat_tables_keep_weights_on_the_simplex(mode, values):
    state = step(start(Table(values), mode), Slide("attributes", 0, 0))
    if len(values) > 1:
        state = step(state, together([[0], [1]]))
    for panel in state.items, state.attributes:
        assert panel.weights.sum() == pytest.approx(1) and panel.weights.min() > 0
        assert panel.layout is None or np.isfinite(panel.layout.positions).all()


@pytest.mark.parametrize(
    ("mode", "interaction", "message"),
    [
        ("both", Drag("items", {0: (0, 0)}), "One point alone"),
        ("both", Drag("items", {0: (0, np.nan)}, [1]), "finite x and y"),
        ("both", Drag("items", {0: (0, 0)}, [-1]), "none has the index -1"),
        ("both", Slide("attributes", 6, 0.5), "none has the index 6"),
        ("both", Slide("attributes", 0, np.nan), "from 0 to 1"),
        ("both", Regroup(0, 0), "no clusters"),
        ("sliders", Slide("items", 0, 0.5), "no sliders for items"),
        ("sliders", Drag("attributes", DRAG.moved), "no map of attributes"),
        ("clusters", Regroup(0, 99), "no cluster 99"),
        ("clusters", Recluster(0), "1 or more"),
    ],
)
def test_a_bad_interaction_is_refused_by_its_cause(mode, interaction, message):
    with pytest.raises(ValueError, match=message):
        step(start(TABLE, mode), interaction)


def test_bad_tables_modes_and_groups_are_refused():
    with pytest.raises(ValueError, match="missing or infinite"):
        Table([[1, np.nan]])
    with pytest.raises(ValueError, match="at least one item"):
        Table(np.empty((0, 3)))
    with pytest.raises(ValueError, match="no mode"):
        start(TABLE, "three-maps")
    with pytest.raises(ValueError, match="two groups"):
        together([[0, 1], [1]])
