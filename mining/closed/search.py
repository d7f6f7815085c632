"""The compiled depth-first search for closed itemsets.

As in LCM, each closed set is reached from one parent only, so nothing found is looked up again.
The baskets of one *root* item become bit positions. A node's *candidates* are the items that may
extend it, sorted by support; the child made by one candidate may take only later ones, and the
earlier ones are *barred*. A child whose baskets all hold a barred item belongs to another branch.

A *slot* is one bitset of `words` words in `bits`. A *key* is support << 32 | slot.
The search allocates nothing: when an array is full it returns, and can be called again.
"""

from typing import Any

import numpy as np
from numba import int64
from numba.extending import intrinsic

from mining.closed.state import Output, Scratch
from mining.jit import kernel

DONE, NEEDS_OUTPUT, NEEDS_SLOTS = range(3)
NOWHERE, EVERYWHERE = 0, 1  # slots of zeros and ones; an item too rare for a slot has the ones
SLOT = 0xFFFFFFFF
u64 = np.uint64


def _popcount(_context: Any, word: Any) -> Any:
    return int64(word), lambda _context, builder, _signature, args: builder.ctpop(args[0])


_count_ones: Any = intrinsic(_popcount)


@kernel
def _lowest_one(word: Any) -> int:
    return _count_ones(~word & (word - u64(1)))


@kernel
def _is_copy(root: int, incidence: Any) -> bool:
    """Whether an earlier item has the same baskets, and so finds all that this one would."""
    basket_start, basket_items, item_start, item_baskets = incidence
    start, support = item_start[root], item_start[root + 1] - item_start[root]
    for place in range(basket_start[item_baskets[start]], basket_start[item_baskets[start] + 1]):
        item = basket_items[place]
        if item < root and item_start[item + 1] - item_start[item] == support:
            same = 0
            while same < support and (
                item_baskets[item_start[item] + same] == item_baskets[start + same]
            ):
                same += 1
            if same == support:
                return True
    return False


@kernel
def _project(root: int, incidence: Any, scratch: Scratch, state: Any) -> tuple[int, int, int]:
    """Make bitsets over the root's baskets. Returns its closure's size and its range of keys."""
    basket_start, basket_items, item_start, item_baskets = incidence
    count, home, barred, touched, path, _, _, keys, slot_item, bits = scratch
    for k in range(state.touched):
        count[touched[k]] = home[touched[k]] = barred[touched[k]] = 0
    start, support = item_start[root], item_start[root + 1] - item_start[root]
    words, seen = (support + 63) >> 6, 0
    for position in range(support):
        basket = item_baskets[start + position]
        state.effort += 2 * (basket_start[basket + 1] - basket_start[basket])
        for at in range(u64(basket_start[basket]), u64(basket_start[basket + 1])):
            item = basket_items[at]
            touched[u64(seen)] = item
            seen += count[item] == 0
            count[item] += 1
    state.touched, state.words = seen, words
    path[0], size, low = root, 1, EVERYWHERE + 1
    for k in range(seen):
        item = touched[k]
        if item < root and count[item] >= state.min_support:
            # Bitsets for rare items could take far more memory than the matrix does.
            home[item] = barred[item] = low if 2 * count[item] >= words else EVERYWHERE
            low += home[item] == low
    high = low
    for k in range(seen):
        item = touched[k]
        if item > root and count[item] == support:
            path[size] = item
            size += 1
        elif item > root and count[item] >= state.min_support:
            keys[high], slot_item[high], home[item] = count[item] << 32 | high, item, high
            high += 1
    if high > low:
        for k in range(high * words):
            bits[k] = 0
        for position in range(support):
            basket, word, bit = item_baskets[start + position], position >> 6, 1 << (position & 63)
            for at in range(u64(basket_start[basket]), u64(basket_start[basket + 1])):
                bits[u64(home[basket_items[at]] * words + word)] |= u64(bit)
        for k in range(words):
            bits[NOWHERE * words + k], bits[EVERYWHERE * words + k] = u64(0), ~u64(0)
    return size, low, high


@kernel
def _all_hold(item: int, root: int, at: int, words: int, bits: Any, incidence: Any) -> bool:
    """Whether every basket in the bitset at `at` holds an item that has no bitset of its own."""
    basket_start, basket_items, item_start, item_baskets = incidence
    for k in range(words):
        word = bits[at + k]
        while word:
            basket = item_baskets[item_start[root] + 64 * k + _lowest_one(word)]
            place = basket_start[basket]
            while basket_items[place] < item:  # ends at the root, which is a later item
                place += 1
            if basket_items[place] != item:
                return False
            word &= word - u64(1)
    return True


@kernel
def _raise_support(state: Any, tally: Any) -> None:
    """Raise the support until the budget holds, and by a quarter if the search is dragging on."""
    floor = state.min_support
    # With nothing found yet, a rise may lose the only sets there are, so wait twice as long.
    # Up to pairs the first set comes in polynomial time, so wait for it.
    barren_too_long = state.min_size > 2 and state.effort > 2 * state.max_effort
    if barren_too_long or (state.found and state.effort > state.max_effort):
        floor += 1 + floor // 4
        allowed = state.max_effort if state.found else 2 * state.max_effort
        state.effort = allowed - state.max_effort // 16
    while state.min_support < len(tally) and (
        state.kept > state.budget or state.min_support < floor
    ):
        state.kept -= tally[state.min_support]
        state.min_support += 1


@kernel
def search(states: Any, incidence: Any, scratch: Scratch, output: Output, stop: Any) -> int:
    """Go on with the search that `states[0]` describes, until it ends or needs a larger array."""
    state = states[0]
    basket_start, basket_items, item_start, item_baskets = incidence
    count, home, barred, _, path, path_node, frames, keys, slot_item, bits = scratch
    nodes, sets, tally = output
    while not stop[0] and state.found < state.limit:
        if state.kept > state.budget or state.effort > state.max_effort:
            _raise_support(state, tally)
        if state.found == len(sets) or state.nodes + len(path) > len(nodes):
            return NEEDS_OUTPUT
        depth, words, min_support = state.depth, state.words, state.min_support
        if depth < 0:
            state.root -= 1
            root = state.root
            if root < state.last_root or item_start[root + 1] - item_start[root] < min_support:
                break
            if _is_copy(root, incidence):
                continue
            support, state.written = item_start[root + 1] - item_start[root], 0
            size, low, high = _project(root, incidence, scratch, state)
        else:
            # Candidates are taken last to first: the best supported sets come early.
            pick, low, size = frames[depth, 0] - 1, frames[depth, 2], frames[depth, 3]
            if pick < frames[depth, 1]:
                state.depth -= 1
                continue
            if 2 * low - pick > len(keys) or (2 * low - pick) * words > len(bits):
                return NEEDS_SLOTS
            frames[depth, 0] = pick
            support, slot = keys[pick] >> 32, keys[pick] & SLOT
            barred[slot_item[slot]] = NOWHERE
            if support < min_support or size + low - pick < state.min_size:
                continue

            # Only items of the child's first, and so shortest, basket can be in all its baskets.
            at, k = slot * words, 0
            while not bits[u64(at + k)]:
                k += 1
            word, elsewhere = bits[u64(at + k)], False
            basket = item_baskets[item_start[state.root] + 64 * k + _lowest_one(word)]
            state.effort += 20 + basket_start[basket + 1] - basket_start[basket]
            for place in range(u64(basket_start[basket]), u64(basket_start[basket + 1])):
                item = basket_items[place]
                other = barred[item] * words
                if word & ~bits[u64(other + k)] or count[item] < support:
                    continue
                if barred[item] == EVERYWHERE:
                    elsewhere = _all_hold(item, state.root, at, words, bits, incidence)
                else:
                    w = k + 1
                    while w < words and not bits[u64(at + w)] & ~bits[u64(other + w)]:
                        w += 1
                    elsewhere = w == words
                if elsewhere:
                    break
            if elsewhere:
                continue

            state.written = min(state.written, size)
            state.effort += (low - pick) * (words + 4)
            path[size], high = slot_item[slot], low
            size += 1
            for later in range(u64(pick + 1), u64(low)):
                slot = keys[later] & SLOT
                left, right, both = u64(at), u64(slot * words), u64(high * words)
                if words == 1:
                    bits[both] = word & bits[right]
                    shared = _count_ones(word & bits[right])
                else:
                    shared = 0
                    for step in range(u64(words)):
                        common = bits[left + step] & bits[right + step]
                        bits[both + step] = common
                        shared += _count_ones(common)
                # Written in any case and kept by advancing, since a branch here is unpredictable.
                path[u64(size)] = slot_item[u64(high)] = slot_item[u64(slot)]
                keys[u64(high)] = shared << 32 | high
                size += shared == support
                high += (shared >= min_support) & (shared < support)

        if size >= state.min_size:
            for k in range(state.written, size):
                nodes[state.nodes, 0] = path[k]
                nodes[state.nodes, 1] = path_node[k - 1] if k else -1
                path_node[k] = state.nodes
                state.nodes += 1
            sets[state.found, 0], sets[state.found, 1] = state.nodes - 1, size
            sets[state.found, 2], state.written = support, size
            state.found += 1
            state.kept += 1
            tally[support] += 1
        if high > low and size + high - low >= state.min_size:
            gap = 1  # Shell sort: most lists have a few keys
            while 9 * gap < high - low:
                gap = 3 * gap + 1
            while gap:
                for k in range(low + gap, high):
                    key, to = keys[u64(k)], k
                    while to - gap >= low and keys[u64(to - gap)] > key:
                        keys[u64(to)] = keys[u64(to - gap)]
                        to -= gap
                    keys[u64(to)] = key
                gap //= 3
            for k in range(low, high):
                barred[slot_item[u64(k)]] = home[slot_item[u64(k)]]
            state.depth = depth = depth + 1
            frames[depth, 0], frames[depth, 1] = high, low
            frames[depth, 2], frames[depth, 3] = high, size
    return DONE
