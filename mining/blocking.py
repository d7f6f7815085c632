"""Groups items by key, so that only those which share a key need be compared."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import combinations
from typing import TypeVar

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)

MAX_BLOCK = 12  # a key that more items share tells nothing about any two


def pairs_in_blocks(keyed: Iterable[tuple[Hashable, int]]) -> set[tuple[int, int]]:
    """The pairs of items that share a key, the lower first. Crowded blocks are skipped."""
    return {
        pair
        for block in group(keyed).values()
        if 1 < len(block) <= MAX_BLOCK
        for pair in combinations(sorted(set(block)), 2)
    }


def group(keyed: Iterable[tuple[K, T]]) -> dict[K, list[T]]:
    groups: dict[K, list[T]] = defaultdict(list)
    for key, item in keyed:
        groups[key].append(item)
    return dict(groups)
