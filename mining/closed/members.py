"""Kernels that write out the members of mined sets. Only their first use imports Numba."""

from typing import Any

import numpy as np

from mining.jit import kernel


@kernel
def write_items(nodes: Any, sets: Any, out: Any) -> None:
    """Write each set's items in turn, root first."""
    end = 0
    for index in range(len(sets)):
        node, size = sets[index, 0], sets[index, 1]
        end += size
        for back in range(size):
            out[end - 1 - back], node = nodes[node, 0], nodes[node, 1]


@kernel
def write_baskets(incidence: Any, sets: Any, items: Any, pool: Any, held: Any, out: Any) -> None:
    """Write each set's baskets in turn, given the sets' items as `write_items` wrote them.

    `pool[:held[k]]` are the baskets that hold a set's first k + 1 items. Each step only reorders
    that stretch, so the next set starts from the prefix that it shares with this one.
    """
    basket_start, basket_items, item_start, item_baskets = incidence
    start = end = last_size = 0
    for index in range(len(sets)):
        size, support, level = sets[index, 1], sets[index, 2], 0
        while level < min(size, last_size) and (
            items[start + level] == items[start - last_size + level]
        ):
            level += 1
        if level == 0:
            first = item_start[items[start]]
            held[0], level = item_start[items[start] + 1] - first, 1
            for place in range(held[0]):
                pool[place] = item_baskets[first + place]
        for k in range(level, size):
            held[k] = held[k - 1]
            if held[k] == support:
                continue
            item, kept = items[start + k], 0
            for place in range(held[k]):
                basket = pool[place]
                low, length = basket_start[basket], basket_start[basket + 1] - basket_start[basket]
                while length > 1:
                    half = length >> 1
                    low += half * (basket_items[np.uint64(low + half)] <= item)
                    length -= half
                if basket_items[low] == item:
                    pool[place], pool[kept] = pool[kept], basket
                    kept += 1
            held[k] = kept
        for place in range(support):
            out[end + place] = pool[place]
        start, end, last_size = start + size, end + support, size
