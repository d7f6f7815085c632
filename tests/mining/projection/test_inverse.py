import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist

from clew.mining import inverse_mds, weighted_mds


def table(n, width, seed=0):
    return np.random.default_rng(seed).normal(size=(n, width))


def relative_gap(points, rows):
    return pdist(points[rows]).mean() / pdist(points).mean()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("width", "moved"), [(30, 10), (2000, 30)])
def test_planted_weights_are_recovered_from_noisy_drags(width, moved, seed):
    random = np.random.default_rng(seed)
    values, planted = random.normal(size=(moved, width)), random.choice(width, 2, replace=False)
    places = weighted_mds(values, np.isin(np.arange(width), planted))
    dragged = (places + random.normal(scale=0.1 * places.std(), size=places.shape)) * 240
    weights = inverse_mds(data=values, positions=dragged)
    assert set(np.argsort(weights)[-2:]) == set(planted)
    assert weights[planted].sum() > 0.8
    assert weights.min() >= 0
    assert weights.sum() == pytest.approx(1)


@pytest.mark.parametrize("unit", [1e-3, 300])
@pytest.mark.parametrize("count", [2, 3, 8])
def test_the_screen_does_not_matter(count, unit):
    values, before, after = table(20, 6), table(20, 2, 1), table(count, 2, 2)
    screen = unit * np.array([[0.6, 0.8], [0.8, -0.6]])
    known = {"prior": np.ones(6), "moved": range(count)}
    weights = inverse_mds(values, after, before=before, **known)
    assert (weights == inverse_mds(values, after, before=before, **known)).all()
    other = inverse_mds(values, after @ screen + 9, before=before @ screen + 9, **known)
    assert other == pytest.approx(weights, abs=1e-4)
    assert np.ptp(weights) > 0.01


@pytest.mark.parametrize(("rows", "factor"), [([0, 1], 0), ([0, 1], 2.5), ([0, 1, 2], 0.1)])
def test_a_pair_or_a_heap_follows_the_gesture(rows, factor):
    values = table(40, 10)
    before = weighted_mds(values, np.ones(10))
    centre = before[rows].mean(axis=0)
    dragged = centre + (before[rows] - centre) * factor
    weights = inverse_mds(values, dragged, prior=np.ones(10), moved=rows, before=before)
    change = relative_gap(weighted_mds(values, weights), rows) / relative_gap(before, rows)
    assert change > 1.3 if factor > 1 else change < 0.7


def test_two_points_brought_together_raise_what_they_share():
    values = np.array([[1, 0], [1, 1], [0, 0], [0, 1]])
    for form in (values, sparse.csr_array(values)):
        weights = inverse_mds(form, [[1, 0.4], [1, 0.6]], prior=[1, 1], moved=[0, 1], before=values)
        assert weights[0] > 0.8


@pytest.mark.parametrize(
    ("values", "positions"),
    [
        ([[1, 2]], [[0, 0]]),
        ([[1, 2], [3, 7]], [[0, 0], [1, 1]]),
        ([[1, 2]] * 3, [[0, 0], [1, 1], [5, 0]]),
        ([[1, 2], [3, 7], [0, 0]], [[1, 1]] * 3),
    ],
)
def test_a_move_that_says_nothing_returns_the_prior(values, positions):
    assert inverse_mds(values, positions, prior=[1, 3]) == pytest.approx([0.25, 0.75])


def test_a_weight_of_zero_can_come_back_despite_repeated_rows():
    values = np.tile(table(8, 4), (2, 1))
    assert inverse_mds(values, values[:, :2], prior=[0, 1, 1, 1])[0] > 0.3


def test_many_points_are_sampled():
    values = table(3000, 4)
    weights = inverse_mds(values, values[:, :2], prior=np.ones(4), before=values[:, 2:])
    assert weights == pytest.approx([0.5, 0.5, 0, 0], abs=0.03)


@pytest.mark.parametrize("moved", [[0, 0], [0, 3], [-1, 0], [0.5, 1]])
def test_bad_rows_are_refused(moved):
    with pytest.raises(ValueError, match="moved must"):
        inverse_mds(table(3, 2), table(2, 2), prior=[1, 1], moved=moved)


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_extreme_units_change_nothing(unit):
    values = table(8, 4)
    weights = inverse_mds(values * unit, values[:, :2] / unit)
    assert weights == pytest.approx(inverse_mds(values, values[:, :2]), abs=1e-4)
