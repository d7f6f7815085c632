"""Checks a caller's matrix and reduces it to which cells are links."""

from typing import Any

import numpy as np
from scipy import sparse


def as_links(matrix: Any) -> sparse.csr_array:
    """A new boolean matrix, true where the value is neither zero nor missing."""
    if not sparse.issparse(matrix):
        values = _as_numbers(matrix)
        _check_shape(values.shape)
        return sparse.csr_array(_is_link(values))
    _check_shape(matrix.shape)
    if matrix.format != "csr" or not matrix.has_canonical_format:
        # Repeated cells add up, as everywhere in SciPy, but in a type where 256 ones are not zero.
        cells = matrix.tocoo()
        wide = cells.data.astype(np.result_type(cells.dtype, np.float64))
        matrix = sparse.csr_array((wide, (cells.row, cells.col)), shape=cells.shape)
    links = sparse.csr_array(
        (_is_link(matrix.data), matrix.indices, matrix.indptr), shape=matrix.shape, copy=True
    )
    links.eliminate_zeros()
    return links


def _as_numbers(matrix: Any) -> np.ndarray:
    try:
        values = np.asarray(matrix.filled(0) if np.ma.isMaskedArray(matrix) else matrix)
        if values.dtype == object and not any(isinstance(v, str | bytes) for v in values.flat):
            values = values.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(
            f"matrix must be a rectangular array of numbers or booleans: {error}"
        ) from error
    if values.dtype.kind not in "biufc":
        raise ValueError(
            f"matrix must hold numbers or booleans, not {values.dtype}. "
            "Pass one that is non-zero where a row and a column are linked."
        )
    return values


def _check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        raise ValueError(f"matrix must have two dimensions, rows and columns, not shape {shape}.")


def _is_link(values: np.ndarray) -> np.ndarray:
    linked = values != 0
    return linked & ~np.isnan(values) if values.dtype.kind in "fc" else linked
