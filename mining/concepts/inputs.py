"""Checks vectors and links at the door."""

import numpy as np
from scipy import sparse

from mining.arrays import Matrix, as_floats

Lists = tuple[np.ndarray, np.ndarray, np.ndarray]  # start, index, value


def as_amounts(matrix: Matrix, name: str) -> sparse.csr_array:
    """A copy in floats, with sorted indices, that stores only positive cells."""
    given: Matrix = matrix if sparse.issparse(matrix) else as_floats(matrix, name)
    if given.ndim != 2:
        raise ValueError(f"{name} must have two dimensions, not the shape {given.shape}.")
    if sparse.issparse(given):
        given = given.copy() if given.format in ("csr", "csc") else given.tocoo(copy=True)
        given.data = as_floats(given.data, name)  # small integers would overflow in a sum
    amounts = sparse.csr_array(given)
    amounts.sum_duplicates()
    if (bad := np.flatnonzero(~np.isfinite(amounts.data) | (amounts.data < 0))).size:
        row = np.searchsorted(amounts.indptr, bad[0], side="right") - 1
        raise ValueError(
            f"{name} holds {amounts.data[bad[0]]:g} at row {row}, column "
            f"{amounts.indices[bad[0]]}. Every cell must be a finite amount, not negative or "
            "missing: write 0 for none, and give votes as rates of agreement."
        )
    amounts.eliminate_zeros()
    return amounts


def as_lists(matrix: Matrix) -> Lists:
    """A CSR or CSC array in fixed types, so that each kernel is compiled once."""
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data


def rescaled(values: np.ndarray) -> np.ndarray:
    """Under 1, so that no sum overflows; by a power of two, so that nothing is rounded."""
    return np.asarray(np.ldexp(values, -np.frexp(values.max(initial=0))[1]))
