import numpy as np
import pytest

from mining.projection import cluster, hulls

GROUPS = np.repeat([0, 1, 2], [30, 20, 10])
CENTRES = np.array([[0, 0], [10, 0], [5, 9]])
BLOBS = CENTRES[GROUPS] + np.random.default_rng(0).uniform(-1, 1, (60, 2))


@pytest.mark.parametrize("unit", [1e-3, 1, 500])
def test_the_count_is_found_in_any_unit(unit):
    assert cluster(BLOBS * unit).tolist() == GROUPS.tolist()


@pytest.mark.parametrize("k", [None, 3])
@pytest.mark.parametrize("outlier", [[5, 3], [60, 60]])
def test_an_outlier_stays_out_and_takes_no_centre(k, outlier):
    assert cluster([*BLOBS, outlier], k=k).tolist() == [*GROUPS, -1]


def test_a_given_count_and_radius_are_obeyed():
    assert set(cluster([*BLOBS, [5, 3]], k=2, radius=9)) == {0, 1}
    assert (cluster(BLOBS, k=3, radius=0.1) == -1).sum() > 20


def test_few_or_equal_points():
    assert cluster(np.empty((0, 2))).tolist() == []
    assert cluster([[1, 1]]).tolist() == [-1]
    assert cluster([[0.1, 0.1]] * 3).tolist() == [0, 0, 0]
    assert sorted(cluster([[0, 0], [1, 1]] * 2, k=9)) == [0, 0, 1, 1]


def test_hulls_of_a_square_a_line_and_a_spot():
    points = [[0, 0], [2, 0], [1, 1], [2, 2], [0, 2], [5, 5], [5, 6], [5, 7], [9, 9], [9, 9]]
    found = hulls([*points, [50, 50]], [0, 0, 0, 0, 0, 1, 1, 1, 2, 2, -1])
    assert [sorted(corners) for corners in found] == [[0, 1, 3, 4], [5, 7], [8]]


@pytest.mark.parametrize("options", [{"k": 0}, {"radius": 0}, {"radius": np.nan}])
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match="must be"):
        cluster(BLOBS, **options)
