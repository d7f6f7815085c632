"""The cluster view: two heaps, and an item of the first that is like the second in one way."""

import numpy as np
import pytest

from mining.steering import Drag, Recluster, Regroup, Table, start, step

ODD, SHARED = 0, 3


@pytest.fixture
def state():
    values = np.repeat([[0.0] * 6, [1.0] * 6], 10, axis=0)
    values[ODD, SHARED] = 1
    values += np.random.default_rng(0).normal(scale=0.05, size=values.shape)
    state = step(start(Table(values), "clusters"), Recluster(2))
    assert state.clusters.labels[ODD] != state.clusters.labels[10]
    return state


def middle(state, rows):
    return state.layout("items").positions[rows].mean(axis=0)


def test_joining_a_cluster_raises_what_the_item_shares_with_it(state):
    target = state.clusters.labels[10]
    after = step(state, Regroup(ODD, target))
    assert [shift.index for shift in after.changes["attributes"].gained] == [SHARED]
    assert after.clusters.labels[ODD] == after.clusters.labels[10] == target
    place = middle(after, [ODD])
    old, new = (np.linalg.norm(place - middle(after, rows)) for rows in (range(1, 10), [10, 11]))
    assert new < old


def test_leaving_a_cluster_raises_what_sets_the_item_apart(state):
    inside = step(state, Regroup(ODD, state.clusters.labels[1]))
    assert inside.clusters.labels[ODD] == inside.clusters.labels[1]
    after = step(inside, Regroup(ODD, None))
    assert after.changes["attributes"].gained[0].index == SHARED
    assert after.clusters.labels[ODD] == -1


def test_a_move_that_changes_no_membership_teaches_nothing(state):
    within = Drag("items", {5: tuple(middle(state, [6, 7]))})
    for interaction in within, Regroup(5, state.clusters.labels[5]):
        after = step(state, interaction)
        assert after.attributes is state.attributes and after.items is state.items
        assert not after.changes["attributes"].gained


def test_a_drag_into_a_hull_or_out_of_all_is_a_regrouping(state):
    for place, label in (middle(state, range(10, 20)), state.clusters.labels[10]), ((0, 9), None):
        dragged = step(state, Drag("items", {5: tuple(place)}))
        assert dragged.clusters.labels[5] == (-1 if label is None else label)
        assert dragged.changes["attributes"] == step(state, Regroup(5, label)).changes["attributes"]


def test_reclustering_keeps_the_map_and_forgets_placings(state):
    placed = step(state, Regroup(5, None))
    after = step(placed, Recluster(1))
    assert after.items.layout is placed.items.layout
    assert len(after.clusters.hulls) == 1
    assert after.clusters.labels[5] == 0


def test_regrouping_keeps_the_number_of_clusters_that_was_found():
    state = start(Table(np.random.default_rng(2).random((40, 12))), "clusters")
    count = len(state.clusters.hulls)
    for index in range(4):
        after = step(state, Regroup(index, (state.clusters.labels[index] + 1) % count))
        assert len(after.clusters.hulls) == count
