"""The miner against a slow twin, and against answers that can be checked by eye."""

import pickle
from math import comb

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

import clew.mining
from mining.closed import closed_biclusters, strongest_biclusters, tasks


def brute_force(matrix, min_rows=1, min_cols=1):
    """Close every subset of the shorter side."""
    if matrix.shape[1] > matrix.shape[0]:
        return sorted((r, c) for c, r in brute_force(matrix.T, min_cols, min_rows))
    found = set()
    for subset in range(1, 2 ** matrix.shape[1]):
        chosen = [col for col in range(matrix.shape[1]) if subset >> col & 1]
        rows = np.flatnonzero(matrix[:, chosen].all(axis=1))
        cols = np.flatnonzero(matrix[rows].all(axis=0))
        if len(rows) >= min_rows and len(cols) >= min_cols:
            found.add((tuple(rows.tolist()), tuple(cols.tolist())))
    return sorted(found)


def by_intersection(matrix, min_rows):
    """A second twin, for large sparse input: closed row sets are intersections of columns."""
    closed = set()
    for column in matrix.T:
        rows = frozenset(np.flatnonzero(column).tolist())
        closed |= {both for both in (rows, *(rows & c for c in closed)) if len(both) >= min_rows}
    return sorted(tuple(sorted(rows)) for rows in closed)


def pairs(found):
    return [(tuple(b.rows.tolist()), tuple(b.cols.tolist())) for b in found]


def random_links(seed, shape, density):
    return np.random.default_rng(seed).random(shape) < density


def all_but_diagonal(n):
    """Every proper subset of the rows is closed: 2**n - 2 biclusters."""
    return ~np.eye(n, dtype=bool)


@st.composite
def tall_or_wide(draw):
    """Long enough for bitsets of several words, with columns of uneven density."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    height = draw(st.sampled_from([9, 20, 63, 64, 65, 129, 400]))
    width = draw(st.integers(1, 8))
    matrix = rng.random((height, width)) < rng.choice([0.01, 0.1, 0.5, 0.9, 0.99, 1], width)
    return matrix.T if draw(st.booleans()) else matrix


matrices = arrays(bool, array_shapes(min_dims=2, max_dims=2, min_side=0, max_side=7))
matrices |= tall_or_wide()
minimums = st.integers(1, 4)


def test_small_example():
    matrix = [[1, 1, 0], [1, 1, 1], [0, 1, 1], [0, 0, 0]]
    assert sorted(pairs(clew.mining.closed_biclusters(matrix))) == [
        ((0, 1), (0, 1)),
        ((0, 1, 2), (1,)),
        ((1,), (0, 1, 2)),
        ((1, 2), (1, 2)),
    ]


@settings(max_examples=400)
@given(matrices, minimums, minimums)
def test_equals_brute_force(matrix, min_rows, min_cols):
    found = closed_biclusters(matrix, min_rows=min_rows, min_cols=min_cols)
    assert sorted(pairs(found)) == brute_force(matrix, min_rows, min_cols)
    assert not found.truncated


@pytest.mark.parametrize("min_rows", [1, 2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_hubs_among_rare_columns_equal_the_twin(seed, min_rows):
    density = np.r_[0.9, 0.6, 0.4, 0.2, 0.1, 0.05, 0.03, 0.02, np.full(150, 0.002)]
    matrix = random_links(seed, (1200, len(density)), density)
    found = pairs(closed_biclusters(matrix, min_rows=min_rows))
    assert sorted(rows for rows, _ in found) == by_intersection(matrix, min_rows)
    for rows, cols in found:
        assert cols == tuple(np.flatnonzero(matrix[list(rows)].all(axis=0)))


def test_a_rare_column_joins_the_hubs_that_it_lies_within():
    matrix = np.zeros((900, 4), dtype=bool)
    matrix[:600, 0] = matrix[598:, 1] = matrix[[598, 599], 2] = matrix[[0, 598, 899], 3] = True
    matrix = np.vstack([matrix, np.tile([False, True, False, False], (400, 1))])
    found = sorted(pairs(closed_biclusters(matrix)))
    assert ((598, 599), (0, 1, 2)) in found
    assert found == brute_force(matrix)


def test_counts_follow_the_binomials_when_every_subset_is_closed():
    found = closed_biclusters(all_but_diagonal(19))
    assert np.bincount(found.row_counts).tolist() == [0] + [comb(19, k) for k in range(1, 19)]
    both = found.row_membership() + found.col_membership()
    assert both.nnz == 19 * len(found)
    assert both.max() == 1


def test_nested_rows_give_one_bicluster_each():
    found = closed_biclusters(np.tri(300))
    assert sorted(pairs(found), reverse=True) == [
        (tuple(range(k, 300)), tuple(range(k + 1))) for k in reversed(range(300))
    ]


def test_a_full_matrix_is_one_bicluster():
    assert pairs(closed_biclusters(np.ones((900, 700)))) == [(tuple(range(900)), tuple(range(700)))]


@given(matrices, minimums, minimums)
def test_arrays_agree_with_the_biclusters(matrix, min_rows, min_cols):
    found = closed_biclusters(matrix, min_rows=min_rows, min_cols=min_cols)
    for chosen in (found, found[::-2], found[found.row_counts > 2]):
        rows, cols = chosen.row_membership(), chosen.col_membership()
        assert (rows.shape, cols.shape) == tuple((len(chosen), side) for side in matrix.shape)
        for index, bicluster in enumerate(chosen):
            for members, table in ((bicluster.rows, rows), (bicluster.cols, cols)):
                stored = table.indices[table.indptr[index] : table.indptr[index + 1]]
                assert stored.tolist() == members.tolist()
        assert chosen.row_counts.tolist() == rows.sum(axis=1).tolist()
        assert chosen.col_counts.tolist() == cols.sum(axis=1).tolist()


def test_result_behaves_as_a_sequence():
    found = closed_biclusters(all_but_diagonal(4))
    listed = list(found)
    assert found[-1] == found[np.int64(13)] == listed[13]
    assert list(found[2:9:3]) == listed[2:9:3]
    assert list(found[[5, 1]]) == [listed[5], listed[1]]
    assert found.index(listed[6]) == 6
    assert len(set(found)) == 14
    assert list(pickle.loads(pickle.dumps(found))) == listed
    with pytest.raises(IndexError):
        found[14]


@given(matrices, minimums, st.integers(0, 40))
def test_limit_keeps_the_start_and_says_so(matrix, min_cols, limit):
    everything = pairs(closed_biclusters(matrix, min_cols=min_cols))
    found = closed_biclusters(matrix, min_cols=min_cols, limit=limit)
    assert pairs(found) == everything[:limit]
    assert found.truncated == (len(everything) > limit)


def test_limit_ends_a_search_that_could_never_finish():
    found = closed_biclusters(all_but_diagonal(200), limit=1000)
    assert (len(found), found.truncated) == (1000, True)


@pytest.mark.parametrize("limit", [None, 700])
def test_order_does_not_depend_on_the_cores(monkeypatch, limit):
    matrix = random_links(0, (400, 200), 0.06)
    results = []
    for cores in (1, 7):
        monkeypatch.setattr(tasks, "_cores", lambda cores=cores: cores)
        results.append(closed_biclusters(matrix, limit=limit).col_membership())
    assert results[0].shape[0] >= 700
    assert (results[0] != results[1]).nnz == 0


@settings(max_examples=200)
@given(matrices, minimums, minimums, st.integers(1, 20))
def test_budget_raises_one_minimum_just_enough(matrix, min_rows, min_cols, budget):
    everything = brute_force(matrix, min_rows, min_cols)
    found = strongest_biclusters(matrix, min_rows=min_rows, min_cols=min_cols, budget=budget)

    def meeting(least_rows, least_cols):
        return [(r, c) for r, c in everything if len(r) >= least_rows and len(c) >= least_cols]

    assert found.truncated == (len(everything) > budget)
    assert bool(found) == bool(everything)
    assert found.min_rows == min_rows or found.min_cols == min_cols
    eligible = meeting(found.min_rows, found.min_cols)
    assert len(set(pairs(found)) & set(eligible)) == len(found) == min(budget, len(eligible))
    if len(eligible) > budget:  # only a tie at the very top is cut
        assert not meeting(found.min_rows + 1, min_cols) or not meeting(
            min_rows, found.min_cols + 1
        )
    elif found.truncated:
        lower = max(min_rows, found.min_rows - 1), max(min_cols, found.min_cols - 1)
        assert len(meeting(*lower)) > budget


def test_budget_tames_a_dense_relation():
    matrix = random_links(0, (300, 200), 0.6)
    found = strongest_biclusters(matrix, min_rows=2, min_cols=2, budget=2000)
    assert found.truncated
    assert 1000 < len(found) <= 2000
    exact = closed_biclusters(matrix, min_rows=found.min_rows, min_cols=found.min_cols)
    assert set(found) == set(exact)


def test_budget_cuts_a_tie_rather_than_return_nothing():
    found = strongest_biclusters(np.eye(50), budget=10)
    assert (len(found), found.truncated, found.min_rows, found.min_cols) == (10, True, 1, 1)


def test_a_hopeless_search_gives_up_and_says_so(monkeypatch):
    monkeypatch.setattr(tasks, "_MAX_EFFORT", 1_000_000)
    matrix = random_links(0, (300, 300), 0.5)
    found = strongest_biclusters(matrix, min_rows=20, min_cols=20, budget=100)
    assert (len(found), found.truncated) == (0, True)


@pytest.mark.parametrize("least", [6, 15, 35])
def test_a_search_that_drags_on_still_finds_a_planted_block(monkeypatch, least):
    monkeypatch.setattr(tasks, "_MAX_EFFORT", 1_000_000)
    matrix = random_links(0, (300, 300), 0.5)
    matrix[:40, :40] = True
    found = strongest_biclusters(matrix, min_rows=least, min_cols=least, budget=100)
    assert found.truncated
    assert 0 < len(found) <= 100
    assert len(set(found)) == len(found)
    assert found.row_counts.min() >= found.min_rows >= least
    assert found.col_counts.min() >= found.min_cols >= least
    for b in found:
        assert np.array_equal(b.rows, np.flatnonzero(matrix[:, b.cols].all(axis=1)))
        assert np.array_equal(b.cols, np.flatnonzero(matrix[b.rows].all(axis=0)))


@pytest.mark.parametrize(
    ("name", "support", "count"),
    [("chess.dat", 1598, 369_450), ("mushroom.dat", 81, 51_672), ("retail.dat.gz", 10, 159_396)],
)
def test_fimi_counts(shared, name, support, count):
    from benchmarks.mining_fimi import as_matrix, read_baskets

    matrix = as_matrix(read_baskets(shared / "data" / "fimi" / name))
    assert len(closed_biclusters(matrix, min_rows=support)) == count
