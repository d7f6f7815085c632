"""Groups the entries of a sparse matrix by the groups of their rows and columns.

This is the product `R.T @ A @ C` of a matrix with two membership matrices, taken apart so that
the slow step is done once and any subset of the entries can then be summed quickly.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Membership:
    """A *place* is an item in a group. Places are in the order of their items, then groups."""

    item: np.ndarray  # by place
    group: np.ndarray  # by place
    first: np.ndarray  # by item, and one more: item i has places first[i] to first[i + 1] - 1
    groups: int

    @property
    def is_partition(self) -> bool:
        return bool((np.diff(self.first) == 1).all())


@dataclass(frozen=True)
class Grouping:
    """A *route* is an entry between one place of its row and one of its column."""

    rows: np.ndarray  # by pair of groups, in order
    cols: np.ndarray  # by pair
    pair: np.ndarray  # by route
    row_place: np.ndarray  # by route
    col_place: np.ndarray  # by route
    entry: np.ndarray | None  # by route; None where route i is entry i
    repeated: np.ndarray | None  # by route: an earlier one has the same entry and pair

    def by_route(self, by_entry: np.ndarray) -> np.ndarray:
        return by_entry if self.entry is None else by_entry[self.entry]

    def totals(
        self, weights: np.ndarray | None = None, kept: np.ndarray | None = None
    ) -> np.ndarray:
        """By pair: how many entries it has, or their weight. `kept` is a mask of the routes."""
        if self.repeated is not None:
            kept = ~self.repeated if kept is None else kept & ~self.repeated
        chosen = slice(None) if kept is None else kept
        summed = None if weights is None else self.by_route(weights)[chosen]
        return np.bincount(self.pair[chosen], summed, minlength=len(self.rows))


def membership(item: np.ndarray, group: np.ndarray, *, items: int, groups: int) -> Membership:
    """From pairs in any order, with repeats. An item may be in several groups, or in none."""
    item, group = np.asarray(item, dtype=np.int64), np.asarray(group, dtype=np.int64)
    if item.shape != group.shape:
        raise ValueError("item and group must have the same length")
    _check(item, items, "item")
    _check(group, groups, "group")
    keys = np.sort(item * groups + group)
    item, group = np.divmod(keys[np.diff(keys, prepend=-1) > 0], max(groups, 1))
    first = np.concatenate([[0], np.cumsum(np.bincount(item, minlength=items))])
    return Membership(item.astype(np.int32), group.astype(np.int32), first, groups)


def places_of(items: np.ndarray, members: Membership) -> tuple[np.ndarray, np.ndarray]:
    """A row for each place of each of `items`: the index into `items`, and the place."""
    sizes = np.diff(members.first)[items]
    index = np.repeat(np.arange(len(items), dtype=np.int32), sizes)
    shift = members.first[items] - (np.cumsum(sizes) - sizes)
    return index, (np.arange(len(index)) + shift[index]).astype(np.int32)


def count_routes(rows: np.ndarray, cols: np.ndarray, left: Membership, right: Membership) -> int:
    """How many routes `group_entries` would make, which is what its time and memory follow."""
    return int(np.diff(left.first)[rows] @ np.diff(right.first)[cols])


def group_entries(
    rows: np.ndarray,
    cols: np.ndarray,
    left: Membership,
    right: Membership,
    *,
    symmetric: bool = False,
) -> Grouping:
    """Entry i is at `rows[i]`, `cols[i]`. It counts once for each pair of groups that it joins.

    If `symmetric`, both sides have the same groups, and a pair has its lower group first.
    """
    _check(rows, len(left.first) - 1, "rows")
    _check(cols, len(right.first) - 1, "cols")
    entry, row_place, col_place = None, rows, cols
    if not (left.is_partition and right.is_partition):
        entry, row_place = places_of(rows, left)
        index, col_place = places_of(cols[entry], right)
        entry, row_place = entry[index], row_place[index]
    low, high = left.group[row_place], right.group[col_place]
    if symmetric:
        low, high = np.minimum(low, high), np.maximum(low, high)
    pair, keys = pd.factorize(low.astype(np.int64) * right.groups + high, sort=True)
    repeated = None
    if symmetric and entry is not None:
        repeated = pd.Index(entry.astype(np.int64) * len(keys) + pair).duplicated()
    low, high = np.divmod(keys, max(right.groups, 1))
    return Grouping(low, high, pair, row_place, col_place, entry, repeated)


def _check(indices: np.ndarray, size: int, name: str) -> None:
    if len(indices) and not 0 <= indices.min() <= indices.max() < size:
        raise ValueError(f"{name} must be from 0 to {size - 1}")
