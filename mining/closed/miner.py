"""The two ways to ask for closed biclusters: all of them, or as many as a budget allows."""

from concurrent.futures import Executor
from numbers import Integral
from typing import Any

import numpy as np

from mining.closed.greedy import grow_itemsets
from mining.closed.links import as_links
from mining.closed.problem import pose
from mining.closed.result import Biclusters
from mining.closed.tasks import find_all, find_best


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
