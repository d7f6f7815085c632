"""A quick, incomplete way to find large closed itemsets, for when the exact search gives up."""

import numpy as np
from scipy import sparse

from mining.closed.problem import Problem

_MAX_SEEDS = 500
_MAX_LINKS_READ = 200_000_000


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
