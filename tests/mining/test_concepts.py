"""FOIL clustering, against a slow twin in exact fractions."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from scipy import sparse
from scipy.cluster import hierarchy
from scipy.spatial.distance import braycurtis, pdist

from clew.mining import foil_cluster
from mining.concepts import cut_tree, node_heights, node_ranges


def distance(a, b):
    total = sum(a + b)
    return sum(abs(a - b)) / total if total else 1


def slow_cluster(vectors):
    """The paper's steps, with every distance worked out afresh at each merge."""
    rows = np.array([[Fraction(x) for x in row] for row in vectors.tolist()])
    members, centres, merges = {i: [i] for i in range(len(rows))}, dict(enumerate(rows)), []
    for node in range(len(rows), 2 * len(rows) - 1):
        pairs = combinations(members, 2)
        least, b, a = min((distance(centres[a], centres[b]), b, a) for a, b in pairs)
        one, two = members.pop(a), members.pop(b)
        centres[node] = (len(one) * centres[a] + len(two) * centres[b]) / len(one + two)
        turns = [(x, y) for x in (one, one[::-1]) for y in (two, two[::-1])]
        one, two = min(turns, key=lambda turn: distance(rows[turn[0][-1]], rows[turn[1][0]]))
        members[node] = one + two
        merges.append([a, b, float(least), len(one + two)])
    return np.array(merges), members.popitem()[1]


@pytest.mark.parametrize("seed", range(60))
def test_fast_equals_slow_with_and_without_ties(seed):
    random = np.random.default_rng(seed)
    shape = random.integers(2, 16), random.integers(1, 9)
    vectors = random.integers(1, (2, 4, 10_000)[seed % 3], shape)
    vectors *= random.random(shape) < random.uniform(0.15, 1)
    merges, order = slow_cluster(vectors)
    tree = foil_cluster(vectors)
    assert tree.order.tolist() == order == hierarchy.leaves_list(tree.linkage).tolist()
    assert np.sort(tree.linkage[:, :2]).tolist() == merges[:, :2].tolist()
    np.testing.assert_allclose(tree.linkage[:, 2:], merges[:, 2:], rtol=0, atol=1e-12)


def test_each_merge_of_a_larger_tree_joins_the_nearest_centroids():
    random = np.random.default_rng(0)
    vectors = random.random((120, 30)) * (random.random((120, 30)) < 0.4)
    members = {i: [i] for i in range(120)}
    for node, (a, b, height, size) in enumerate(foil_cluster(vectors).linkage, 120):
        centres = {key: vectors[rows].mean(axis=0) for key, rows in members.items()}
        assert height == pytest.approx(pdist(list(centres.values()), "braycurtis").min())
        assert height == pytest.approx(braycurtis(centres[a], centres[b]))
        members[node] = members.pop(a) + members.pop(b)
        assert size == len(members[node])


def test_flips_put_a_shuffled_band_back_in_line():
    places = np.random.default_rng(0).permutation(40)
    band = np.maximum(0, 6 - abs(places[:, None] - np.arange(-6, 46)))
    assert set(np.diff(places[foil_cluster(band).order])) in ({1}, {-1})


@pytest.mark.parametrize("seed", range(3))
def test_planted_clusters_are_recovered(seed):
    random = np.random.default_rng(seed)
    topic = random.permutation(np.repeat(np.arange(6), [5, 8, 12, 15, 20, 30]))
    about = random.integers(6, size=(900, 1))
    holds = (random.random((900, 90)) < np.where(about == topic, 0.4, 0.01)).astype(int)
    tree = foil_cluster(holds.T @ holds)
    spans = node_ranges(tree)[cut_tree(tree, min_size=3, max_distance=0.5)]
    found = sorted(sorted(tree.order[start:stop].tolist()) for start, stop in spans)
    assert found == sorted(np.flatnonzero(topic == t).tolist() for t in range(6))


def test_a_low_merge_keeps_its_distance_but_is_drawn_and_cut_at_its_childs():
    tree = foil_cluster([[4, 0, 2, 0], [0, 4, 2, 0], [2, 2, 0, 3]])
    assert tree.linkage[:, 2] == pytest.approx([2 / 3, 5 / 13])
    assert node_heights(tree) == pytest.approx([0, 0, 0, 2 / 3, 2 / 3])
    assert cut_tree(tree, min_size=2, max_distance=0.5).tolist() == []
    assert cut_tree(tree, min_size=2, max_distance=0.7).tolist() == [4]


def test_rows_of_zeros_are_far_from_everything():
    tree = foil_cluster([[0, 0], [1, 2], [0, 0], [1, 2]])
    assert tree.linkage[:, 2].tolist() == [0, 1, 1]
    assert cut_tree(tree, min_size=2, max_distance=0.99).tolist() == [4]


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (1, 3), (3, 0), (3, 3)])
def test_empty_input_gives_a_whole_tree(shape):
    tree, n = foil_cluster(np.zeros(shape)), shape[0]
    assert tree.linkage.shape == (max(n - 1, 0), 4)
    assert sorted(tree.order) == list(range(n))
    assert len(node_heights(tree)) == len(node_ranges(tree)) == max(2 * n - 1, 0)
    assert len(cut_tree(tree, min_size=1, max_distance=0.5)) == n


@pytest.mark.parametrize(
    "form",
    [
        *(sparse.csr_array, sparse.csc_matrix, sparse.coo_array, sparse.lil_array),
        *(sparse.dok_array, sparse.bsr_array, np.asfortranarray, np.ndarray.tolist),
        lambda counts: counts.astype(np.uint8),
        lambda counts: counts * 2.0**1016,
        lambda counts: counts * 2.0**-1060,
        lambda counts: sparse.hstack([sparse.csr_array((9, 10**11)), sparse.csr_array(counts)]),
    ],
)
def test_form_and_unit_do_not_matter(form):
    counts = np.random.default_rng(0).integers(-100, 250, (9, 7)).clip(0)
    assert foil_cluster(form(counts)).linkage.tolist() == foil_cluster(counts).linkage.tolist()


def test_repeated_cells_add_up_and_the_input_is_left_alone():
    given = sparse.csr_array(([200.0, 9, 200, 400, 9], [1, 0, 1, 1, 0], [0, 3, 5]))
    assert foil_cluster(given).linkage.tolist() == [[0, 1, 0, 2]]
    assert given.data.tolist() == [200, 9, 200, 400, 9]
    assert given.indices.tolist() == [1, 0, 1, 1, 0]


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("bad", [-1, np.nan, np.inf])
def test_a_bad_cell_is_named(form, bad):
    with pytest.raises(ValueError, match=f"holds {bad} at row 2, column 1"):
        foil_cluster(form([[1, 0], [0, 0], [1, bad]]))


@pytest.mark.parametrize("bad", [[1, 2], None, [["a"]], [[1], [1, 2]], [[1j]], np.ones((2, 2, 2))])
def test_what_is_not_a_matrix_of_numbers_is_refused(bad):
    with pytest.raises(ValueError, match="vectors"):
        foil_cluster(bad)
