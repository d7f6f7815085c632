"""Co-clustering by modularity, against planted answers and a slow twin."""

from itertools import product

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import block_diag

from clew.mining import cocluster
from mining.coclustering import find_groups, kernels, modularity, warm_up
from mining.coclustering.inputs import as_shares
from mining.coclustering.multilevel import as_graph, improve

TWO = np.array([[1.0, 1, 0, 0], [1, 1, 0, 0], [0, 0, 3, 3]])


def excess(matrix):
    shares = matrix / matrix.sum()
    return shares - np.outer(shares.sum(axis=1), shares.sum(axis=0))


def slow_modularity(matrix, rows, cols):
    return excess(matrix)[np.equal.outer(rows, cols)].sum()


def best_modularity(matrix, k):
    """Try every labelling of the rows. Each column then has a best cluster of its own."""
    labellings = np.eye(k)[list(product(range(k), repeat=len(matrix)))]
    return (labellings.transpose(0, 2, 1) @ excess(matrix)).max(axis=1).sum(axis=1).max()


def scattered(seed, shape, density=0.4):
    random = np.random.default_rng(seed)
    return random.integers(1, 9, shape) * (random.random(shape) < density)


def labels(found):
    return found.row_labels.tolist(), found.col_labels.tolist()


def test_two_blocks_come_heaviest_first():
    found = cocluster(TWO)
    assert labels(found) == ([1, 1, 0], [1, 1, 0, 0])
    assert (found.k, found.modularity) == (2, pytest.approx(1 - 0.4**2 - 0.6**2))


@pytest.mark.parametrize("blocks", [2, 5, 9])
@pytest.mark.parametrize("given", [True, False])
def test_planted_blocks_are_found_through_noise(blocks, given):
    random = np.random.default_rng(blocks)
    rows, cols = random.integers(blocks, size=200), random.integers(blocks, size=300)
    matrix = random.random((200, 300)) < np.where(np.equal.outer(rows, cols), 0.5, 0.02)
    found = cocluster(matrix, k=blocks if given else None)
    pairs = zip([*rows, *cols], [*found.row_labels, *found.col_labels], strict=True)
    assert len(set(pairs)) == found.k == blocks


@pytest.mark.parametrize("k", [2, 3])
def test_small_matrices_come_near_the_optimum(k):
    matrices = [scattered(seed, (7, 9)) for seed in range(40)]
    reached = np.array([cocluster(m, k=k).modularity / best_modularity(m, k) for m in matrices])
    assert 0.9 < reached.min() <= reached.max() < 1 + 1e-9
    assert np.median(reached) == pytest.approx(1)


@pytest.mark.parametrize("k", [None, 1, 2, 4, 10**12])
def test_labels_are_gapless_two_sided_and_rightly_scored(k):
    for seed in range(15):
        matrix = scattered(seed, (5 + seed, 20), 0.15)
        found = cocluster(matrix, k=k, seed=seed)
        rows, cols = found.row_labels, found.col_labels
        assert found.k <= (k or 10)
        assert set(rows[matrix.any(axis=1)]) == set(cols[matrix.any(axis=0)]) == {*range(found.k)}
        assert found.modularity == pytest.approx(slow_modularity(matrix, rows, cols), abs=1e-9)
        assert modularity(matrix, rows - 7, cols - 7) == pytest.approx(found.modularity)
        weights = np.bincount(rows, matrix.sum(axis=1)) + np.bincount(cols, matrix.sum(axis=0))
        assert (np.diff(weights) <= 0).all()


def test_a_cycle_never_lowers_modularity():
    matrix, random = scattered(0, (60, 80), 0.06), np.random.default_rng(0)
    graph, found = as_graph(as_shares(matrix)), random.integers(5, size=140)
    scores = []
    for _ in range(6):
        scores.append(slow_modularity(matrix, found[:60], found[60:]))
        found = improve(graph, found, 5, random)
    assert (np.diff(scores) > -1e-12).all()
    assert scores[-1] > scores[0] + 0.3


def test_the_seed_decides_the_labels():
    matrix = scattered(0, (80, 80), 0.1)
    first, again, other = (labels(cocluster(matrix, seed=seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_many_disconnected_parts_are_shared_out_evenly():
    found = cocluster(sparse.eye_array(500))
    assert np.bincount(found.row_labels).tolist() == [50] * 10
    assert (found.row_labels == found.col_labels).all()


def test_automatic_k_spends_no_cluster_on_a_crumb():
    matrix = block_diag(TWO, [[0.001]])
    assert (cocluster(matrix).k, cocluster(matrix, k=3).k) == (2, 3)


def test_entities_without_links_join_the_last_cluster():
    found = cocluster(block_diag([[0]], TWO, [[np.nan]]))
    assert labels(found) == ([1, 1, 1, 0, 1], [1, 1, 1, 0, 0, 1])
    assert found.modularity == cocluster(TWO).modularity


@pytest.mark.parametrize(
    "matrix",
    [np.zeros((2, 3)), np.zeros((0, 3)), np.ones((1, 4)), np.outer([1, 2, 3], [4, 5, 6, 7])],
)
def test_no_structure_gives_one_cluster(matrix):
    found = cocluster(matrix, k=3)
    assert labels(found) == ([0] * matrix.shape[0], [0] * matrix.shape[1])
    assert found.modularity == 0


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        sparse.csr_matrix,
        sparse.csc_array,
        sparse.lil_array,
        sparse.dok_array,
        lambda m: m * 5e307,
        lambda m: m * 1e-310,
        lambda m: sparse.coo_array(m.astype(np.uint8)),
        lambda m: np.ma.masked_equal(np.where(m, m, 99), 99),
    ],
)
def test_form_and_unit_do_not_matter(convert):
    assert labels(cocluster(convert(TWO))) == labels(cocluster(TWO))


def test_repeats_are_added_up_and_the_input_is_left_alone():
    weights = [5, -2, np.nan, 1, 0]
    matrix = sparse.coo_array((weights, ([0, 0, 0, 1, 1], [0, 0, 0, 1, 0])))
    assert cocluster(matrix).modularity == pytest.approx(1 - 0.75**2 - 0.25**2)
    np.testing.assert_array_equal(matrix.data, weights)


def test_refunds_that_cancel_a_cell_leave_no_link():
    matrix = sparse.coo_array(([0.3, -0.1, -0.2, 1], ([0, 0, 0, 1], [0, 0, 0, 1])))
    assert labels(cocluster(matrix)) == ([0, 0], [0, 0])


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        ([[1, 0], [0, 0], [0, -1]], {}, "negative at row 2, column 1"),
        ([[np.inf]], {}, "infinite"),
        ([1, 2], {}, "two dimensions"),
        ([["a"]], {}, "real numbers"),
        ([[1j]], {}, "real numbers"),
        (TWO, {"k": 0}, "k must be"),
        (TWO, {"k": 2.5}, "k must be"),
        (TWO, {"seed": -1}, "seed must be"),
    ],
)
def test_bad_input_is_named(matrix, options, message):
    with pytest.raises(ValueError, match=message):
        cocluster(matrix, **options)


def test_nothing_is_left_to_compile_after_warm_up():
    warm_up()
    cocluster(sparse.csc_array(scattered(0, (30, 30))), k=np.int32(3))
    assert [len(k.signatures) for k in (kernels.pair_up, kernels.contract, kernels.move)] == [1] * 3


def test_groups_are_not_limited_in_number():
    matrix = block_diag(*[np.full((2, 3), 40.0 - n) for n in range(30)])
    matrix[::2, 0] += 0.01  # so that all is connected
    found = find_groups(matrix)
    assert list(found.row_labels) == list(np.repeat(range(30), 2))
    assert list(found.col_labels) == list(np.repeat(range(30), 3))
    assert found.modularity > cocluster(matrix).modularity
    assert find_groups(np.ones((3, 4))).k == 1
    with pytest.raises(ValueError, match="without a link"):
        find_groups([[1, 0]])
