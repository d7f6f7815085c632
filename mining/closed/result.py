"""The lazy sequence of biclusters that the miner returns."""

import operator
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import overload

import numpy as np
from scipy import sparse

from mining.closed.problem import Problem

# Compiled code can't be interrupted, so members are written in batches of about this many.
_BATCH = 1 << 20


class Bicluster:
    """Rows and columns that are all linked to each other. Each side is worked out when read."""

    def __init__(self, source: "Biclusters", index: int) -> None:
        self._source, self._index = source, index

    @cached_property
    def rows(self) -> np.ndarray:
        """Row indices, ascending."""
        return self._source._members(self._index, axis=0)

    @cached_property
    def cols(self) -> np.ndarray:
        """Column indices, ascending."""
        return self._source._members(self._index, axis=1)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Bicluster):
            return NotImplemented
        return np.array_equal(self.cols, other.cols) and np.array_equal(self.rows, other.rows)

    def __hash__(self) -> int:
        return hash((self.rows.tobytes(), self.cols.tobytes()))

    def __repr__(self) -> str:
        return f"Bicluster(rows={self.rows!r}, cols={self.cols!r})"


class Biclusters(Sequence[Bicluster]):
    """Biclusters in a fixed order. A slice, mask or array of positions gives another such sequence.

    `truncated` says that biclusters of the size asked for were, or may have been, left out.
    `min_rows` and `min_cols` are the minimums that were really used.
    """

    def __init__(
        self,
        problem: Problem,
        nodes: np.ndarray,
        sets: np.ndarray,
        *,
        min_rows: int,
        min_cols: int,
        truncated: bool,
    ) -> None:
        self._problem, self._nodes, self._sets = problem, nodes, np.ascontiguousarray(sets)
        self.min_rows, self.min_cols, self.truncated = min_rows, min_cols, truncated

    def __len__(self) -> int:
        return len(self._sets)

    @overload
    def __getitem__(self, index: int | np.integer) -> Bicluster: ...
    @overload
    def __getitem__(self, index: slice | np.ndarray | list[int]) -> "Biclusters": ...
    def __getitem__(
        self, index: int | np.integer | slice | np.ndarray | list[int]
    ) -> "Bicluster | Biclusters":
        if isinstance(index, slice | list) or (isinstance(index, np.ndarray) and index.ndim == 1):
            return Biclusters(
                self._problem,
                self._nodes,
                self._sets[index],
                min_rows=self.min_rows,
                min_cols=self.min_cols,
                truncated=self.truncated,
            )
        position = operator.index(index)
        if not -len(self) <= position < len(self):
            raise IndexError(f"There is no bicluster {position} among {len(self):,}.")
        return Bicluster(self, position % len(self))

    def __iter__(self) -> Iterator[Bicluster]:
        return (Bicluster(self, index) for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<{len(self):,} biclusters{', truncated' if self.truncated else ''}>"

    @cached_property
    def row_counts(self) -> np.ndarray:
        """How many rows each bicluster has."""
        return self._counts(axis=0)

    @cached_property
    def col_counts(self) -> np.ndarray:
        """How many columns each bicluster has."""
        return self._counts(axis=1)

    @property
    def nbytes(self) -> int:
        """The memory that the sequence holds."""
        problem = self._problem
        held = (self._nodes, self._sets, problem.basket_index, problem.item_index)
        return sum(array.nbytes for array in (*held, *problem.incidence))

    def row_membership(self) -> sparse.csr_array:
        """Biclusters by rows, with an int32 one for each of the `row_counts.sum()` members."""
        return self._membership(axis=0)

    def col_membership(self) -> sparse.csr_array:
        """Biclusters by columns, with an int32 one for each of the `col_counts.sum()` members."""
        return self._membership(axis=1)

    def _is_items(self, axis: int) -> bool:
        return self._problem.items_are_rows == (axis == 0)

    def _counts(self, axis: int) -> np.ndarray:
        return self._sets[:, 1 if self._is_items(axis) else 2].astype(np.int64)

    def _members(self, index: int, axis: int) -> np.ndarray:
        return np.sort(self._spell(self._sets[index : index + 1], axis))

    def _membership(self, axis: int) -> sparse.csr_array:
        starts = np.concatenate([[0], np.cumsum(self._counts(axis))])
        shape = (len(self), self._problem.shape[axis])
        index_type = np.int32 if max(starts[-1], *shape) < 2**31 else np.int64
        indices = np.empty(starts[-1], index_type)
        first = 0
        while first < len(self):
            last = min(int(np.searchsorted(starts, starts[first] + _BATCH)), len(self))
            indices[starts[first] : starts[last]] = self._spell(self._sets[first:last], axis)
            first = last
        ones = np.ones(len(indices), np.int32)
        membership = sparse.csr_array((ones, indices, starts.astype(index_type)), shape=shape)
        membership.sort_indices()
        return membership

    def _spell(self, sets: np.ndarray, axis: int) -> np.ndarray:
        """The members of each set in turn, unsorted, as indices into the caller's matrix."""
        from mining.closed.members import write_baskets, write_items

        problem = self._problem
        _, size, support = sets.sum(axis=0)
        items = np.empty(size, np.uint32)
        write_items(self._nodes, sets, items)
        if self._is_items(axis):
            return problem.item_index[items]
        pool, held = np.empty(len(problem.basket_index), np.uint32), np.empty(size, np.int64)
        baskets = np.empty(support, np.uint32)
        write_baskets(problem.incidence, sets, items, pool, held, baskets)
        return problem.basket_index[baskets]
