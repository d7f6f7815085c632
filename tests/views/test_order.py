from itertools import combinations

import numpy as np
import pytest
from scipy import sparse

from clew.views.bundles.order import order_by_bundles


def sides(groups, size):
    return sparse.csr_array([[float(row in group) for row in range(size)] for group in groups])


@pytest.mark.parametrize("seed", range(5))
def test_separate_chains_do_not_cross(seed):
    rng = np.random.default_rng(seed)
    chains = [rng.permutation(12).reshape(4, 3) for _ in range(3)]  # list, chain, member
    shuffled = rng.permutation(4)
    gaps = [
        (sides(chains[0], 12), sides(chains[1], 12)),
        (sides(chains[1][shuffled], 12), sides(chains[2][shuffled], 12)),
    ]
    places = [np.argsort(order) for order in order_by_bundles([12] * 3, gaps)]
    for a, b in combinations(range(4), 2):
        above = {
            i < j
            for n in range(3)
            for i in places[n][chains[n][a]]
            for j in places[n][chains[n][b]]
        }
        assert len(above) == 1


def test_a_shared_member_sits_between_its_bundles_and_unbundled_rows_come_last():
    gap = (sides([{4, 1}, {1, 2}], 5), sides([{1}, {0}], 2))
    left, right = order_by_bundles([5, 2], [gap])
    assert (left.tolist(), right.tolist()) == ([4, 1, 2, 0, 3], [1, 0])
