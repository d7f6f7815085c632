from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from mining.near_duplicates import group_similar, missing_links, similarity

ROWS = sparse.csr_array([[1, 1, 1, 0], [0, 0, 1, 1], [1, 1, 0, 0], [1, 1, 1, 0]])
COLS = sparse.csr_array([[1, 1, 0, 0], [0, 0, 1, 1], [1, 1, 1, 0], [0, 0, 0, 1]])


def test_similarity_is_the_mean_over_the_sides_and_nothing_without_a_shared_link():
    assert similarity(ROWS, COLS)[0] == pytest.approx([1, 0, 2 / 3, 0])


def test_biclusters_merge_at_their_similarity_and_not_above():
    assert group_similar(ROWS, COLS, 2 / 3) == [[0, 2], [1], [3]]
    assert group_similar(ROWS, COLS, 0.7) == [[0], [1], [2], [3]]


@given(st.integers(0, 12), st.integers(0, 10_000), st.floats(0.2, 1))
def test_all_in_a_set_are_alike_and_a_lower_bar_only_joins_sets(n, seed, least):
    rows, cols = map(sparse.csr_array, np.random.default_rng(seed).random((2, n, 5)) < 0.6)
    sets, alike = group_similar(rows, cols, least), similarity(rows, cols)
    assert sorted(index for each in sets for index in each) == list(range(n))
    assert all(alike[pair] >= least - 1e-9 for each in sets for pair in combinations(each, 2))
    wider = group_similar(rows, cols, least / 2)
    assert all(any(set(each) <= set(other) for other in wider) for each in sets)


def test_missing_links_are_named_by_row_and_column():
    assert missing_links(ROWS, np.array([0, 2]), np.array([1, 2])).tolist() == [[2, 2]]
