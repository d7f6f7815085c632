"""The two ways to ask for closed biclusters: all of them, or as many as a budget allows."""

from concurrent.futures import Executor
from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse

from mining.closed.problem import Problem, pose
from mining.closed.result import Biclusters
from mining.closed.tasks import find_all, find_best

_MAX_SEEDS = 500
_MAX_LINKS_READ = 200_000_000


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


def grow_itemsets(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """From each of the commonest items, add the item that keeps most baskets until big enough.

    Returns the distinct closed sets that meet both minimums, as `Output.nodes` and `Output.sets`.
    """
    basket_start, basket_items, item_start, item_baskets = problem.incidence
    items = len(problem.item_index)
    matrix = sparse.csr_array((np.ones(len(basket_items), bool), basket_items, basket_start))
    supports: dict[tuple[int, ...], int] = {}
    links_read = 0
    for seed in range(items)[::-1][:_MAX_SEEDS]:
        baskets = item_baskets[item_start[seed] : item_start[seed + 1]]
        while len(baskets) >= problem.min_support and links_read < _MAX_LINKS_READ:
            held = matrix[baskets].indices
            links_read += len(held) + items + 20_000  # the last term is a step's fixed cost
            counts = np.bincount(held, minlength=items)
            closure = np.flatnonzero(counts == len(baskets))
            if len(closure) >= problem.min_size:
                supports[tuple(closure.tolist())] = len(baskets)
                break
            counts[closure] = -1
            best = counts.argmax()
            if counts[best] < problem.min_support:
                break
            baskets = np.intersect1d(
                baskets, item_baskets[item_start[best] : item_start[best + 1]], assume_unique=True
            )
    members = [item for itemset in supports for item in itemset]
    sizes = np.array([len(itemset) for itemset in supports], np.int64)
    nodes = np.column_stack([members, np.arange(len(members)) - 1])
    sets = np.column_stack([np.cumsum(sizes) - 1, sizes, list(supports.values())])
    return nodes.astype(np.int32), sets.astype(np.int32)


def closed_biclusters(
    matrix: Any,
    *,
    min_rows: int = 1,
    min_cols: int = 1,
    limit: int | None = None,
    executor: Executor | None = None,
) -> Biclusters:
    """Find every closed bicluster with at least `min_rows` rows and `min_cols` columns.

    A bicluster is a set of rows and a set of columns, neither empty, with every row linked to
    every column. It is closed when no row or column can be added. A cell of `matrix`, a NumPy or
    SciPy array, is a link unless it is zero or NaN.

    The order is not a ranking, but is the same in every run and on any number of cores. With a
    `limit`, the result is the start of that order, and `.truncated` says whether there is more.
    The search runs on this machine's cores, or in parts on `executor`, such as a Dask client's
    `get_executor()`, with the same result.

    The number of biclusters can be exponential in the size of the matrix. While one minimum is
    small, the time for each is polynomial; when both are large, even the first may take long.
    Raises ValueError for a matrix that is not two-dimensional and numeric, or a bad option.

    >>> found = closed_biclusters([[1, 1, 0], [1, 1, 1]], min_rows=2)
    >>> [(b.rows.tolist(), b.cols.tolist()) for b in found]
    [([0, 1], [0, 1])]
    """
    min_rows, min_cols = _whole("min_rows", min_rows, 1), _whole("min_cols", min_cols, 1)
    limit = None if limit is None else _whole("limit", limit, 0)
    problem = pose(as_links(matrix), min_rows, min_cols)
    nodes, sets, *_ = find_all(problem, None if limit is None else limit + 1, executor)
    truncated = limit is not None and len(sets) > limit
    return Biclusters(
        problem, nodes, sets[:limit], min_rows=min_rows, min_cols=min_cols, truncated=truncated
    )


def strongest_biclusters(
    matrix: Any,
    *,
    min_rows: int = 1,
    min_cols: int = 1,
    budget: int,
    executor: Executor | None = None,
) -> Biclusters:
    """Find at most `budget` closed biclusters, with bounded work, by raising one minimum.

    The minimum on the side that is cheaper to count rises just until the budget holds, or further
    if the search drags on. The result has every bicluster that meets its own `.min_rows` and
    `.min_cols`, and is `.truncated` if either was raised. Where raising would leave nothing, it has
    the best supported of those met on the way instead, and is `.truncated` too.

    An empty result that is not truncated proves that there is none. An empty, truncated one is
    possible only when both minimums exceed 2, where finding even one is NP-hard, and a greedy
    attempt has failed too.
    """
    min_rows, min_cols = _whole("min_rows", min_rows, 1), _whole("min_cols", min_cols, 1)
    budget = _whole("budget", budget, 1)
    problem = pose(as_links(matrix), min_rows, min_cols)
    nodes, sets, min_support, _ = find_best(problem, budget, executor)
    truncated = min_support > problem.min_support
    if truncated and not len(sets):
        nodes, sets = grow_itemsets(problem)
    supports = sets[:, 2]
    kept = np.flatnonzero(supports >= min_support)
    if len(sets) and not len(kept):
        kept = np.sort(np.lexsort((-sets[:, 1], -supports))[:budget])
        min_support = int(supports[kept].min())
    if problem.items_are_rows:
        min_cols = max(min_cols, min_support)
    else:
        min_rows = max(min_rows, min_support)
    return Biclusters(
        problem, nodes, sets[kept], min_rows=min_rows, min_cols=min_cols, truncated=truncated
    )


def warm_up() -> None:
    """Compile every kernel, or load it from the cache, so that no later call waits for that."""
    found = closed_biclusters(np.ones((1, 1)))
    found.row_membership()
    found.col_membership()


def _whole(name: str, value: Any, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number, {least} or more, not {value!r}.")
    return int(value)
