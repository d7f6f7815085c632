from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from mining.ordering import count_crossings, order_by_crossings, order_by_size


def sides(groups, size):
    return sparse.csr_array([[int(row in group) for row in range(size)] for group in groups])


def slow_count(edges, orders):
    total = 0
    for n, matrix in enumerate(edges):
        ends = np.argwhere(matrix.toarray()[np.ix_(orders[n], orders[n + 1])])
        total += sum((a - c) * (b - d) < 0 for (a, b), (c, d) in combinations(ends, 2))
    return total


@st.composite
def drawings(draw):
    sizes = draw(st.lists(st.integers(0, 7), min_size=2, max_size=4))
    rng = np.random.default_rng(draw(st.integers(0, 10_000)))
    edges = [sparse.csr_array(rng.random(shape) < 0.35) for shape in pairwise(sizes)]
    return edges, [rng.permutation(size) for size in sizes]


@given(drawings())
def test_the_count_equals_that_of_all_pairs(drawing):
    assert count_crossings(*drawing) == slow_count(*drawing)


@given(drawings(), st.booleans())
def test_no_single_move_saves_a_crossing_and_a_fixed_layer_stays(drawing, fix):
    edges, given_orders = drawing
    orders = order_by_crossings(edges, fixed={0: given_orders[0]} if fix else None)
    assert [sorted(order) for order in orders] == [sorted(order) for order in given_orders]
    assert not fix or orders[0].tolist() == given_orders[0].tolist()
    least, last = slow_count(edges, orders), orders[-1]
    for old in range(len(last)):
        for new in range(len(last)):
            moved = np.insert(np.delete(last, old), new, last[old])
            assert slow_count(edges, [*orders[:-1], moved]) >= least


@pytest.mark.parametrize("top", range(4))
def test_separate_chains_do_not_cross_and_the_chosen_one_is_on_top(top):
    rng = np.random.default_rng(top)
    a, b, c = (rng.permutation(12).reshape(4, 3) for _ in range(3))  # chain, member
    shuffled = rng.permutation(4)
    edges = [sides(a, 12).T, sides(b, 12), sides(b[shuffled], 12).T, sides(c[shuffled], 12)]
    orders = order_by_crossings(edges, top=(1, top))
    assert (count_crossings(edges, orders), orders[1][0]) == (0, top)


def test_a_shared_member_sits_between_its_bundles_and_unbundled_rows_come_last():
    edges = [sides([{4, 1}, {1, 2}], 5).T, sides([{1}, {0}], 2)]
    orders = order_by_crossings(edges, top=(1, 0))
    assert [order.tolist() for order in orders] == [[4, 1, 2, 0, 3], [0, 1], [1, 0]]


def test_algorithm_1_ranks_bundles_by_size_and_entities_by_their_bundles():
    edges = [sides([{1, 2}, {2, 3, 4}], 5).T, sides([{0}, {1}], 2)]
    assert [order.tolist() for order in order_by_size(edges)] == [[3, 4, 2, 1, 0], [1, 0], [1, 0]]


def test_layers_that_do_not_fit_are_refused():
    with pytest.raises(ValueError, match="a row per column"):
        order_by_crossings([sides([{0}], 2), sides([{0}], 2)])
