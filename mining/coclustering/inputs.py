"""Checks weights, series and options at the door."""

from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse

from mining.arrays import Floats, Matrix, as_floats

_ROUNDING = 1e-14  # of the largest weight: what is left of 0.3 - 0.1 - 0.2 is not a debt


def as_shares(matrix: Matrix) -> sparse.csr_array:
    """A copy that sums to 1, or is empty, and stores only positive cells."""
    given: Matrix = matrix if sparse.issparse(matrix) else as_floats(matrix, "matrix")
    if given.ndim != 2:
        raise ValueError(f"matrix must have two dimensions, not the shape {given.shape}.")
    if sparse.issparse(given) and given.format not in ("csr", "csc", "coo"):
        given = given.tocoo()
    if sparse.issparse(given):
        # Before repeats are added up: small integers would overflow, and a NaN would spread.
        given = given.copy()
        given.data = _finite(given.data, "matrix")
        shares = sparse.csr_array(given)
    else:
        shares = sparse.csr_array(given)
        shares.data = _finite(shares.data, "matrix")
    shares.data /= np.abs(shares.data).max(initial=0) or 1  # so that no sum overflows
    shares.sum_duplicates()
    shares.data[(shares.data < 0) & (shares.data > -_ROUNDING)] = 0
    if (negative := np.flatnonzero(shares.data < 0)).size:
        row = np.searchsorted(shares.indptr, negative[0], side="right") - 1
        raise ValueError(
            f"matrix is negative at row {row}, column {shares.indices[negative[0]]}. Modularity "
            "needs weights of 0 or more: drop the negative ones, or use their absolute values."
        )
    shares.data /= shares.data.sum() or 1
    shares.eliminate_zeros()
    return shares


def as_series(series: Matrix, name: str = "series") -> Floats:
    """A dense copy, entities by time bins, with 0 for what is missing."""
    found = _finite(series.toarray() if sparse.issparse(series) else series, name)
    if found.ndim != 2:
        raise ValueError(f"{name} must be entities by time bins, not the shape {found.shape}.")
    return found


def check_whole(value: Any, name: str, *, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number, {least} or more, not {value!r}.")


def _finite(numbers: Any, name: str) -> Floats:
    found = as_floats(numbers, name)
    if np.isinf(found).any():
        raise ValueError(f"{name} holds infinite numbers. Drop them first.")
    return np.where(np.isnan(found), 0.0, found)
