"""Chains of biclusters: along given domains, best first, or wherever they lead."""

import heapq
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from scipy import sparse

from mining.leads.groups import Block, Group, score, trim

_TRIED = 4  # of the biclusters that overlap a chain's end
_LONGEST = 4  # biclusters


def overlaps(before: sparse.csr_array, after: sparse.csr_array, least: float) -> sparse.csr_array:
    """Which rows of the two membership matrices have a Jaccard index of `least` or more."""
    shared = (before.astype(np.int32) @ after.astype(np.int32).T).tocoo()
    union = np.diff(before.indptr)[shared.row] + np.diff(after.indptr)[shared.col] - shared.data
    enough = shared.data >= least * union - 1e-9
    places = (shared.row[enough], shared.col[enough])
    return sparse.csr_array((shared.data[enough], places), shape=shared.shape)


def best_paths(
    gains: Sequence[np.ndarray], steps: Sequence[sparse.csr_array]
) -> Iterator[tuple[int, ...]]:
    """Every path with one item of each layer, in falling order of the sum of their gains.

    `steps[i]` says which items of layer i may precede which of the next. The best completion of
    each item is known beforehand, so the next path costs one heap operation for each layer.
    """
    ahead = [np.asarray(gains[-1], dtype=float)]
    for gain, step in zip(gains[-2::-1], steps[::-1], strict=True):
        best = np.full(len(gain), -np.inf)
        np.maximum.at(
            best, np.repeat(np.arange(len(gain)), np.diff(step.indptr)), ahead[0][step.indices]
        )
        ahead.insert(0, gain + best)

    heap: list[tuple[float, tuple[int, ...], float, int, list[int]]] = []

    def offer(path: tuple[int, ...], gained: float, options: list[int], rank: int) -> None:
        if rank < len(options):
            bound = gained + ahead[len(path)][options[rank]]
            heapq.heappush(heap, (-bound, (*path, options[rank]), gained, rank, options))

    def ranked(layer: int, items: np.ndarray) -> list[int]:
        items = items[np.isfinite(ahead[layer][items])]
        return items[np.argsort(-ahead[layer][items], kind="stable")].tolist()

    offer((), 0.0, ranked(0, np.arange(len(gains[0]))), 0)
    while heap:
        _, path, gained, rank, options = heapq.heappop(heap)
        offer(path[:-1], gained, options, rank + 1)
        layer, item = len(path) - 1, path[-1]
        if layer == len(steps):
            yield path
        else:
            step = steps[layer]
            following = np.sort(step.indices[step.indptr[item] : step.indptr[item + 1]])
            offer(path, gained + gains[layer][item], ranked(layer + 1, following), 0)


def grow_chains(groups: Sequence[Group], *, seeds: int) -> list[Group]:
    """Extend the first of these biclusters, at either end, for as long as the surprise rises.

    Neighbours share two members or more, and at least half of all that they have in that domain.
    A chain passes through a domain once, and grows past two biclusters only if it is significant.
    """
    holding: dict[tuple[Hashable, int], list[int]] = defaultdict(list)
    for index, group in enumerate(groups):
        (block,) = group.blocks
        for domain in (block.left, block.right):
            for member in block.side(domain).tolist():
                holding[domain, member].append(index)

    def extensions(blocks: tuple[Block, ...]) -> Iterator[tuple[Block, ...]]:
        domains = [domain for block in blocks for domain in (block.left, block.right)]
        for at_start, end in ((True, blocks[0]), (False, blocks[-1])):
            for domain in (end.left, end.right):
                if domains.count(domain) > 1:
                    continue
                met = [index for m in end.side(domain).tolist() for index in holding[domain, m]]
                indices, counts = np.unique(np.array(met, dtype=int), return_counts=True)
                fresh = [
                    block
                    for index, shared in zip(indices.tolist(), counts.tolist(), strict=True)
                    for block in groups[index].blocks
                    if (block.left in domains) != (block.right in domains)
                    and shared >= 2
                    and 3 * shared >= len(block.side(domain)) + len(end.side(domain))
                ]
                for block in fresh[:_TRIED]:
                    yield (block, *blocks) if at_start else (*blocks, block)
            if len(blocks) == 1:
                return

    chains = []
    for group in groups[:seeds]:
        chain = group
        while len(chain.blocks) < _LONGEST:
            longer = max(map(score, extensions(chain.blocks)), key=_surprise, default=chain)
            if longer.surprise <= max(chain.surprise, len(chain.blocks) > 1):
                break
            chain = longer
        if chain is not group:
            chains.append(trim(chain.blocks))
    return chains


def _surprise(group: Group) -> float:
    return group.surprise
