"""Every way of writing a matrix gives the same biclusters, and bad input is refused."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from mining.closed import closed_biclusters, strongest_biclusters

LINKS = np.array([[1, 1, 0], [0, 1, 1]])
EXPECTED = [([0], [0, 1]), ([0, 1], [1]), ([1], [1, 2])]
FORMATS = ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"]


def mined(matrix):
    return sorted((b.rows.tolist(), b.cols.tolist()) for b in closed_biclusters(matrix))


@pytest.mark.parametrize("dtype", [bool, "u1", ">i4", "f2", "f8", "c16", object])
def test_any_dtype(dtype):
    assert mined(LINKS.astype(dtype)) == EXPECTED


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csr_matrix])
@pytest.mark.parametrize("form", FORMATS)
def test_any_sparse_format(kind, form):
    assert mined(kind(LINKS).asformat(form)) == EXPECTED


@pytest.mark.parametrize(
    "matrix",
    [
        [[0.001, -3, 0], [np.nan, np.inf, 256]],
        [[1, 1, None], [0, True, 1]],
        np.asfortranarray(LINKS),
        np.ma.array(np.ones((2, 3)), mask=1 - LINKS),
        pd.DataFrame([[2, 1, None], [None, 5, 1]]),
        sparse.csr_array(np.array([[1, 1, np.nan], [np.nan, 1, 1]])),
    ],
)
def test_a_link_is_any_value_but_zero_or_missing(matrix):
    assert mined(matrix) == EXPECTED


@pytest.mark.parametrize("indices", [[0, 1, 2, 1, 2], [1, 0, 2, 2, 1]])
def test_stored_zeros_are_not_links_and_the_input_is_left_alone(indices):
    matrix = sparse.csr_array(([1, 1, 0, 1, 1], indices, [0, 3, 5]))
    assert mined(matrix) == EXPECTED
    assert (matrix.data.tolist(), matrix.indices.tolist()) == ([1, 1, 0, 1, 1], indices)


def test_repeated_cells_add_up_without_overflow():
    rows, cols = np.repeat(np.nonzero(LINKS), 256, axis=1)
    assert mined(sparse.coo_array((np.ones(len(rows), np.uint8), (rows, cols)))) == EXPECTED
    assert mined(sparse.coo_array(([1, -1], ([0, 0], [0, 0])))) == []


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (2, 3)])
@pytest.mark.parametrize("make", [np.zeros, sparse.csr_array])
def test_no_links_give_no_biclusters(make, shape):
    for found in (closed_biclusters(make(shape)), strongest_biclusters(make(shape), budget=1)):
        assert (list(found), found.truncated) == ([], False)
        assert found.row_membership().shape == (0, shape[0])
        assert found.col_membership().shape == (0, shape[1])


def test_huge_options_are_taken_at_their_word():
    assert len(closed_biclusters(LINKS, min_rows=10**30)) == 0
    assert len(closed_biclusters(LINKS, limit=10**30)) == 3
    assert len(strongest_biclusters(LINKS, budget=10**30)) == 3


@pytest.mark.parametrize(
    "matrix",
    [
        None,
        3,
        [1, 0],
        np.ones((2, 2, 2)),
        [[1, 0], [1]],
        [["a"]],
        np.array([["1"]], dtype=object),
        [[{}]],
        np.zeros((2, 2), "datetime64[s]"),
        sparse.coo_array(np.ones(3)),
    ],
)
def test_what_is_not_a_numeric_matrix_is_refused(matrix):
    with pytest.raises(ValueError, match="matrix must"):
        closed_biclusters(matrix)


@pytest.mark.parametrize("value", [-1, 1.5, "2", True, np.nan])
@pytest.mark.parametrize("name", ["min_rows", "min_cols", "limit"])
def test_a_bad_option_is_named(name, value):
    with pytest.raises(ValueError, match=f"{name} must be a whole number"):
        closed_biclusters(LINKS, **{name: value})


@pytest.mark.parametrize("name", ["min_rows", "min_cols", "budget"])
def test_zero_is_too_few(name):
    with pytest.raises(ValueError, match=f"{name} must be a whole number, 1 or more"):
        strongest_biclusters(LINKS, **{"budget": 5, name: 0})
