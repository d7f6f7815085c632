"""The memory that one search works in."""

from typing import NamedTuple, Self

import numpy as np

from mining.closed.problem import Incidence

STATE = np.dtype(
    [
        (name, np.int64)
        for name in (
            "min_support",
            "min_size",
            "limit",  # stop once this many sets are found
            "budget",  # raise min_support when more sets than this reach it
            "max_effort",  # raise min_support when effort passes this
            "root",  # counts down to last_root
            "last_root",
            "depth",  # the top of `frames`; -1 between roots
            "words",  # per bitset, for this root
            "touched",
            "written",  # how much of `path` is in `nodes` already
            "nodes",
            "found",
            "kept",  # the sets found that reach min_support
            "effort",  # roughly, in words read; unlike time, the same in every run
        )
    ]
)


class Scratch(NamedTuple):
    """What the search knows of the current root and the path below it."""

    count: np.ndarray  # type: ignore[assignment]  # item -> how many of the root's baskets hold it
    home: np.ndarray  # item -> the slot of those baskets
    barred: np.ndarray  # item -> its home while it is barred, else the slot of zeros
    touched: np.ndarray  # the items with a count
    path: np.ndarray  # the current itemset
    path_node: np.ndarray  # place in `path` -> its node in the output
    frames: np.ndarray  # depth -> last key taken, first key, end of keys, size of the itemset
    keys: np.ndarray
    slot_item: np.ndarray
    bits: np.ndarray

    @classmethod
    def fitting(cls, incidence: Incidence) -> Self:
        """Room for any root's own bitsets. Pages that are never touched cost nothing."""
        items = len(incidence.item_start) - 1
        longest = int(incidence.basket_start[-1] - incidence.basket_start[-2]) + 2
        return cls(
            count=np.zeros(items, np.int64),
            home=np.zeros(items, np.uint32),
            barred=np.zeros(items, np.uint32),
            touched=np.empty(items + 1, np.uint32),
            path=np.empty(longest, np.uint32),
            path_node=np.empty(longest, np.int64),
            frames=np.empty((longest, 4), np.int64),
            keys=np.empty(items + 2, np.int64),
            slot_item=np.empty(items + 2, np.uint32),
            # A barred item has at most two words a link. A candidate is at least as common as the
            # root, so it has at most one. The two constant slots take no more than the root would.
            bits=np.empty(2 * len(incidence.basket_items), np.uint64),
        )

    def with_more_slots(self, words: int) -> Self:
        keys, slot_item = _doubled(self.keys), _doubled(self.slot_item)
        bits = _doubled(self.bits) if len(self.keys) * words > len(self.bits) else self.bits
        return self._replace(keys=keys, slot_item=slot_item, bits=bits)


class Output(NamedTuple):
    """Itemsets as a tree of shared prefixes, so that a long one takes no more than a short one."""

    nodes: np.ndarray  # node -> item, parent node
    sets: np.ndarray  # itemset -> its last node, size, support
    tally: np.ndarray  # support -> how many itemsets have it

    @classmethod
    def fitting(cls, incidence: Incidence) -> Self:
        most = int(incidence.item_start[-1] - incidence.item_start[-2])
        nodes, sets = np.empty((1 << 15, 2), np.int32), np.empty((1 << 14, 3), np.int32)
        return cls(nodes, sets, np.zeros(most + 1, np.int64))

    def with_more_room(self, found: int) -> Self:
        if found == len(self.sets):
            return self._replace(sets=_doubled(self.sets))
        if 2 * len(self.nodes) > np.iinfo(np.int32).max:
            raise MemoryError("Too many biclusters to hold. Raise the minimums or give a limit.")
        return self._replace(nodes=_doubled(self.nodes))


def _doubled(array: np.ndarray) -> np.ndarray:
    larger = np.empty((2 * len(array), *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger
