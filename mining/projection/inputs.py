"""Checks tables, weights and positions at the door."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from mining.arrays import Floats, Indices, Matrix, as_floats


def as_table(values: Matrix) -> Matrix:
    """Finite floats, dense or CSR. The result may share memory with the input."""
    table: Matrix
    if sparse.issparse(values):
        table = sparse.csr_array(values, copy=True)
        table.data = as_floats(table.data, "data")
        table.sum_duplicates()
    else:
        table = as_floats(values, "data")
    if table.ndim != 2 or table.shape[1] == 0:
        raise ValueError(f"data must be items by one or more attributes, not {table.shape}.")
    if not np.isfinite(table.data if sparse.issparse(table) else table).all():
        raise ValueError("data holds missing or infinite numbers. Fill or drop them first.")
    return table


def as_weights(weights: ArrayLike, count: int, name: str) -> Floats:
    """The weights scaled to sum to 1."""
    found = as_floats(weights, name)
    if found.shape != (count,):
        raise ValueError(f"{name} needs one number for each of {count} attributes: {found.shape}.")
    if not np.isfinite(found).all() or (found < 0).any() or not found.any():
        raise ValueError(f"{name} must be finite, not negative, and not all zero.")
    found = found / found.max()
    return found / found.sum()


def as_points(points: ArrayLike, count: int | None, name: str, *, gaps: bool = False) -> Floats:
    """An x and a y for each point. With `gaps`, NaN stands for a point that has no place."""
    found = as_floats(points, name)
    if found.ndim != 2 or found.shape[1] != 2 or count not in (None, len(found)):
        rows = "n" if count is None else count
        raise ValueError(f"{name} must have the shape ({rows}, 2), not {found.shape}.")
    if np.isinf(found).any() or (not gaps and np.isnan(found).any()):
        raise ValueError(f"{name} holds missing or infinite numbers.")
    return found


def dense(table: Matrix) -> Floats:
    return table.toarray() if sparse.issparse(table) else table


def sample(count: int, size: int) -> Indices:
    """At most `size` of `count` indices, ascending, and the same every time."""
    if count <= size:
        return np.arange(count)
    return np.sort(np.random.default_rng(0).choice(count, size, replace=False))


def spread(points: Floats) -> float:
    """The root mean square distance of the points from their centre."""
    return float(np.sqrt(points.var(axis=0).sum())) if len(points) else 0.0
