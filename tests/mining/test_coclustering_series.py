"""Clustering by time series, the matching of the two sides, and the band around a mean."""

from itertools import permutations

import numpy as np
import pytest
from scipy import sparse, stats

from mining.coclustering import cluster_series, cocluster_series, modularity, series_band

SHAPES = np.array([[1, 2, 3, 4, 5, 6], [6, 5, 4, 3, 2, 1], [1, 6, 1, 6, 1, 6], [0, 0, 6, 6, 0, 0]])


def planted(count, kinds, seed=0):
    random = np.random.default_rng(seed)
    kind = np.arange(count) % kinds
    noisy = SHAPES[kind] + random.normal(scale=0.2, size=(count, 6))
    return kind, noisy * random.lognormal(sigma=3, size=(count, 1))


def same_partition(first, second):
    return len(set(zip(first, second, strict=True))) == len(set(first)) == len(set(second))


@pytest.mark.parametrize(("count", "kinds", "k"), [(40, 2, None), (40, 4, None), (1500, 3, 3)])
def test_series_cluster_by_shape_and_not_by_size(count, kinds, k):
    kind, series = planted(count, kinds)
    assert same_partition(cluster_series(series, k=k), kind)


def test_constant_series_share_the_last_cluster():
    series = [[1, 2, 3], [0.1, 0.1, 0.1], [3, 2, 1], [0, 0, 0], [np.nan] * 3, [15, 25, 35]]
    found = cluster_series(series, k=3)
    assert same_partition(found, "abcbba")
    assert found[1] == 2
    assert cluster_series(series, k=2).tolist() == [0, 1, 0, 1, 1, 0]
    assert cluster_series(series, k=1).tolist() == [0] * 6


def test_equal_shapes_are_never_split_and_ties_still_give_k():
    assert same_partition(cluster_series([[1, 2, 4], [3, 6, 12], [4, 2, 1]], k=9), "aab")
    assert set(cluster_series(sparse.eye_array(8), k=4)) == {0, 1, 2, 3}


@pytest.mark.parametrize("shape", [(0, 4), (3, 0), (3, 1), (1, 4)])
def test_too_little_to_correlate_gives_one_cluster(shape):
    assert cluster_series(np.random.default_rng(0).random(shape)).tolist() == [0] * shape[0]


@pytest.mark.parametrize("right_kinds", [2, 4])
def test_no_other_matching_puts_more_weight_inside(right_kinds):
    (left_kind, left), (right_kind, right) = planted(20, 4), planted(30, right_kinds)
    for seed in range(5):
        matrix = np.random.default_rng(seed).lognormal(sigma=2, size=(20, 30))
        found = cocluster_series(matrix, left, right)
        rows, cols = found.row_labels, found.col_labels
        assert same_partition(rows, left_kind) and same_partition(cols, right_kind)
        inside = [
            matrix[np.equal.outer(np.array(p)[rows], cols)].sum() for p in permutations(range(4))
        ]
        assert inside[0] == max(inside)
        assert found.modularity == pytest.approx(modularity(matrix, rows, cols))


def test_the_band_is_students_interval():
    series = np.random.default_rng(0).random((7, 5))
    band = series_band(series)
    expected = stats.t.interval(0.95, 6, loc=series.mean(axis=0), scale=stats.sem(series))
    np.testing.assert_allclose([band.mean, band.low, band.high], [series.mean(axis=0), *expected])


def test_one_series_or_none_has_a_band_without_width():
    for series, mean in (([[1, np.nan]], [1, 0]), (np.zeros((0, 2)), [0, 0])):
        band = series_band(series)
        assert band.low.tolist() == band.mean.tolist() == band.high.tolist() == mean


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="a series for each row and column, not 3 and 2"):
        cocluster_series(np.eye(2), np.eye(3), np.eye(2))
    with pytest.raises(ValueError, match="infinite"):
        cluster_series([[1, np.inf]])
    with pytest.raises(ValueError, match="entities by time bins"):
        cluster_series([1, 2])
