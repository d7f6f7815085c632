import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist

from clew.mining import weighted_mds
from mining.projection import align, fit, forward, kernels, layout, warm_up

MIRROR = np.array([[0.6, 0.8], [0.8, -0.6]])


def table(n=60, width=8):
    return np.random.default_rng(0).normal(size=(n, width))


def test_a_flat_table_keeps_its_weighted_distances():
    points = weighted_mds([[0, 0, 9], [6, 0, 1], [0, 8, 5]], [0.5, 0.5, 0])
    assert pdist(points) == pytest.approx(np.array([6, 8, 10]) / np.sqrt(2), rel=1e-4)


@pytest.mark.parametrize("shape", [(60, 8), (30, 3000), (250, 5)])
def test_no_smacof_step_improves_the_map_and_the_fit_is_its_stress(shape):
    values, weights = table(*shape), np.arange(1, shape[1] + 1)
    found = layout(values, weights)
    wanted = pdist(values * np.sqrt(weights / weights.sum()))
    stress = np.linalg.norm(pdist(found.positions) - wanted) / np.linalg.norm(wanted)
    assert found.fit == pytest.approx(1 - stress, abs=1e-4)
    assert fit(values, weights, found.positions * 300) == pytest.approx(found.fit, abs=1e-4)
    i, j = np.triu_indices(len(values), 1)
    pushes = (found.positions[i] - found.positions[j]) * (wanted / pdist(found.positions))[:, None]
    stepped = np.zeros_like(found.positions)
    np.add.at(stepped, i, pushes)
    np.add.at(stepped, j, -pushes)
    assert fit(values, weights, stepped) < found.fit + 1e-4


def test_equal_input_gives_equal_output_and_is_left_alone():
    values = table()
    assert (weighted_mds(values, np.ones(8)) == weighted_mds(values, np.ones(8))).all()
    assert (values == table()).all()


@pytest.mark.parametrize(("unit", "offset"), [(1e-200, 0), (1e200, 0), (1, 1e9)])
def test_the_unit_of_the_table_changes_only_the_size(unit, offset):
    plain = weighted_mds(table(), np.ones(8))
    other = weighted_mds(table() * unit + offset, np.ones(8))
    assert other / unit == pytest.approx(plain, abs=0.01)


def test_sparse_equals_dense():
    values = sparse.random_array((40, 200), density=0.1, format="csr", rng=0)
    kept = values.toarray()
    found = layout(values, np.arange(200))
    assert found.positions == pytest.approx(layout(kept, np.arange(200)).positions, abs=0.005)
    assert (values.toarray() == kept).all()


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_tiny_and_constant_tables(form):
    assert weighted_mds(form(np.empty((0, 2))), [1, 1]).shape == (0, 2)
    assert weighted_mds(form([[1, 2]]), [1, 1]).tolist() == [[0, 0]]
    assert not weighted_mds(form([[0.1, 0.7]] * 3), [1, 1]).any()
    assert pdist(weighted_mds(form([[1], [4]]), [1])) == pytest.approx([3], rel=1e-4)


def test_equal_rows_share_a_place_and_unequal_ones_do_not():
    points = weighted_mds(np.tile(np.eye(9), (2, 1)), np.ones(9))
    assert (points[:9] == points[9:]).all()
    assert pdist(points[:9]).min() > 0.1


def test_a_map_keeps_the_direction_of_its_start_even_with_new_rows():
    old = weighted_mds(table(), np.ones(8)) @ MIRROR
    start = old * 300 + 50
    start[:5] = np.nan
    new = weighted_mds(table(), np.linspace(1, 1.05, 8), start=start)
    assert np.median(np.linalg.norm(new - old, axis=1)) < 0.05


@pytest.mark.parametrize("start", [np.zeros((60, 2)), np.full((60, 2), np.nan), table(60, 2)])
def test_a_bad_start_does_not_spoil_the_map(start):
    fresh = layout(table(), np.ones(8))
    assert layout(table(), np.ones(8), start=start).fit > fresh.fit - 0.005


def test_align_undoes_a_mirror_and_a_shift():
    old = table(10, 2)
    assert align(old @ MIRROR + 7, old) == pytest.approx(old)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_landmarks_are_announced_and_fit_nearly_as_well(monkeypatch, form):
    values = form(np.hstack([table(400) * 0.7 ** np.arange(8), np.zeros((400, 40))]))
    exact = layout(values, np.ones(48))
    monkeypatch.setattr(forward, "MAX_EXACT", 300)
    monkeypatch.setattr(forward, "LANDMARKS", 100)
    rough = layout(values, np.ones(48), start=exact.positions)
    monkeypatch.undo()
    assert (exact.landmarks, rough.landmarks) == (0, 100)
    assert fit(values, np.ones(48), rough.positions) > exact.fit - 0.01


def test_nothing_is_left_to_compile_after_warm_up():
    warm_up()
    weighted_mds(np.asfortranarray(table(), dtype=np.float32), np.ones(8), start=table(2, 60).T)
    used = (kernels.pair_distances, kernels.stress_and_slope, kernels.descent, kernels.settle)
    assert [len(kernel.signatures) for kernel in used] == [1] * 4


@pytest.mark.parametrize(
    ("values", "weights", "cause"),
    [
        ([1, 2], [1], "items by"),
        ([["a"]], [1], "real numbers"),
        ([[1j]], [1], "complex"),
        ([[np.nan]], [1], "missing"),
        (np.ma.masked_equal([[1]], 1), [1], "missing"),
        ([[1, 2]], [1], "each of 2 attributes"),
        ([[1, 2]], [1, -1], "not negative"),
        ([[1, 2]], [0, 0], "not all zero"),
    ],
)
def test_bad_input_is_named(values, weights, cause):
    with pytest.raises(ValueError, match=cause):
        weighted_mds(values, weights)


@pytest.mark.parametrize("size", [1e-200, 1, 4e307])
def test_weights_are_used_as_given(size):
    points = weighted_mds(data=[[0, 0], [3, 0], [0, 2]], weights=[size, 4 * size])
    assert pdist(points / np.sqrt(size)) == pytest.approx([3, 4, 5], rel=1e-3)
