"""A table of numbers, and the three scalings of it that steering needs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from mining.arrays import Floats, Matrix
from mining.steering.interactions import Side


@dataclass(frozen=True, eq=False)
class Table:
    """Items by attributes: dense or sparse, finite, and not scaled.

    `one_unit` says that the columns can be compared as they are, like ratings or TF-IDF.
    """

    values: Matrix
    one_unit: bool = False

    def __post_init__(self) -> None:
        if sparse.issparse(self.values):
            values = sparse.csr_array(self.values, dtype=np.float64, copy=True)
            numbers = values.data
        else:
            values = numbers = np.array(self.values, dtype=np.float64)
        if values.ndim != 2 or 0 in values.shape:
            raise ValueError("A map needs a table with at least one item and one attribute.")
        if not np.isfinite(numbers).all():
            raise ValueError("The table has missing or infinite values. Fill or drop them first.")
        object.__setattr__(self, "values", values)

    def count(self, side: Side) -> int:
        return int(self.values.shape[0 if side == "items" else 1])

    def coordinates(self, side: Side) -> Matrix:
        """One row for each point of that side's map, with columns of unit variance."""
        return self._items if side == "items" else self._attributes

    @cached_property
    def amounts(self) -> Matrix:
        """How much of each attribute each item has: not negative, and comparable throughout."""
        values = self.values
        if self.one_unit and values.min() >= 0:
            return values
        low, high = _flat(values.min(axis=0)), _flat(values.max(axis=0))
        if low.any():
            values = dense(values) - low
        return _divided(values, high - low)

    @cached_property
    def _items(self) -> Matrix:
        return _standardised(self.amounts)

    @cached_property
    def _attributes(self) -> Matrix:
        # Each item's row is z-scored. Transposing the items' z-scores would instead put every
        # attribute equally far from the centre, and lose which are high together.
        return _standardised(self.amounts.T)


def dense(matrix: Matrix) -> Floats:
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix)


def _flat(matrix: Matrix) -> Floats:
    return dense(matrix).ravel()


def _divided(matrix: Matrix, by: Floats) -> Matrix:
    """Each column over its divisor, or zero where that is zero."""
    factor = np.divide(1.0, by, out=np.zeros_like(by), where=by > 0)
    if sparse.issparse(matrix):
        return sparse.csr_array(matrix @ sparse.diags_array(factor))
    return np.ascontiguousarray(matrix * factor)


def _standardised(matrix: Matrix) -> Matrix:
    """Z-scores. A sparse matrix is not centred, which changes no distance and keeps it sparse."""
    varies = _flat(matrix.max(axis=0)) > _flat(matrix.min(axis=0))
    mean = _flat(matrix.mean(axis=0))
    if sparse.issparse(matrix):
        variance = np.maximum(_flat(matrix.power(2).mean(axis=0)) - mean**2, 0)
    else:
        matrix = matrix - mean
        variance = np.square(matrix).mean(axis=0)
    return _divided(matrix, np.sqrt(variance) * varies)
