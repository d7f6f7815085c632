"""Puts clusters into words, and says when a few rows hold much of the total."""

import re
from collections import Counter

import numpy as np

from clew.analysis.flows.table import FlowTable

_WORD = re.compile(r"[^\W\d_]{4,}")
_READ = 200  # names of a cluster, largest first
_FEW, _MUCH = 10, 0.25


def name_cluster(names: np.ndarray, sizes: np.ndarray) -> str:
    """Its one or two largest members, and how many more it has."""
    order = np.argsort(-sizes, kind="stable")[:2]
    if len(names) > 2 and sizes[order[0]] >= sizes.sum() / 2:
        order = order[:1]
    more = len(names) - len(order)
    return ", ".join(names[order]) + (f" and {more:,} more" if more else "")


def concentration(table: FlowTable, rows: np.ndarray) -> tuple[str, ...]:
    """A note if ten rows or fewer, and under 1% of all, hold a quarter of the size or more."""
    size = np.abs(table.weight[rows])
    few = min(_FEW, len(rows) // 100)
    if not few or not size.any():
        return ()
    top = np.argpartition(-size, few)[:few]
    top = top[np.argsort(-size[top], kind="stable")]
    top = top[size[top] >= size[top[0]] / 10]
    share = size[top].sum() / size.sum()
    if share < _MUCH:
        return ()
    first, holds = rows[top[0]], "holds" if len(top) == 1 else "hold"
    pair = " → ".join(end.names[end.entity[first]] for end in (table.left, table.right))
    note = f"{len(top)} of {len(rows):,} rows {holds} {share:.0%} of the total, led by {pair}."
    kinds = np.unique(table.category[rows[top]])
    if len(kinds) == 1 and (table.category[rows] != kinds[0]).any():
        which = "It has" if len(top) == 1 else "All have"
        note += f" {which} {table.category_name} {table.categories[kinds[0]]}."
    return (note,)
