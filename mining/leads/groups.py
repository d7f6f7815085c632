"""Scores one bicluster or chain exactly, and drops the members that only weaken it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mining.leads.support import Support, Witnesses
from mining.leads.surprise import MARGIN, link_cost, search_cost, surprise, weigh

_ONE_AT_A_TIME = 12  # members; a larger group sheds several in each round


class Block(NamedTuple):
    """A bicluster. `left` and `right` name the domains that its rows and columns index."""

    support: Support
    left: Hashable
    right: Hashable
    rows: np.ndarray
    cols: np.ndarray

    def side(self, domain: Hashable) -> np.ndarray:
        return self.rows if domain == self.left else self.cols

    def links(self) -> np.ndarray:
        """The support's number for each cell, row by row."""
        keys = self.rows.astype(np.int64)[:, None] * self.support.shape[1] + self.cols
        return np.searchsorted(self.support.keys, keys.ravel())

    def passages(self) -> np.ndarray:
        return np.unique(self.support.witnesses[-1].held[self.links()].indices)


@dataclass(frozen=True, eq=False)
class Group:
    """One bicluster, or a chain in which each shares a domain and members with the next."""

    blocks: tuple[Block, ...]
    surprise: float


def score(blocks: Sequence[Block]) -> Group:
    table = _Table(blocks)
    return Group(tuple(blocks), float(table.surprise(np.ones((1, table.count), dtype=bool))[0]))


def trim(blocks: Sequence[Block], *, least: int = 2) -> Group:
    """Closure brings bystanders in. Each side, and each overlap, keeps `least` if it had them."""
    table = _Table(blocks)
    kept = np.ones(table.count, dtype=bool)
    floors = np.minimum(least, table.sides.sum(axis=1))

    def allowed(choices: np.ndarray) -> np.ndarray:
        return (choices.astype(np.int32) @ table.sides.T >= floors).all(axis=1)

    for member in table.passengers():
        kept[member] = False
        kept[member] = not allowed(kept[None])[0]
    best = table.surprise(kept[None])[0]
    while True:
        members = np.flatnonzero(kept)
        choices = np.tile(kept, (len(members), 1))
        choices[np.arange(len(members)), members] = False
        possible = allowed(choices)
        members, choices = members[possible], choices[possible]
        scores = table.surprise(choices)
        if not len(scores) or scores.max() <= best + 1e-9:
            break
        order = np.argsort(-scores, kind="stable")
        kept, before, best = choices[order[0]], best, scores[order[0]]
        if len(members) > _ONE_AT_A_TIME:
            bold = kept.copy()
            worst = order[: len(members) // 4]
            bold[members[worst[scores[worst] > before]]] = False
            if allowed(bold[None])[0] and (found := table.surprise(bold[None])[0]) >= best:
                kept, best = bold, found
    trimmed = (
        block._replace(rows=block.rows[kept[rows]], cols=block.cols[kept[cols]])
        for block, (rows, cols) in zip(blocks, table.places, strict=True)
    )
    return Group(tuple(trimmed), float(best))


class _Table:
    """A group's own members, links and witnesses, numbered from 0."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        numbers: dict[tuple[Hashable, int], int] = {}
        among: dict[Hashable, int] = {}

        def number(domain: Hashable, members: np.ndarray) -> np.ndarray:
            return np.array(
                [numbers.setdefault((domain, m), len(numbers)) for m in members.tolist()]
            )

        self.places = [(number(b.left, b.rows), number(b.right, b.cols)) for b in blocks]
        self.count = len(numbers)
        ends = []
        for block, (rows, cols) in zip(blocks, self.places, strict=True):
            among[block.left], among[block.right] = block.support.shape
            ends.append(np.stack([np.repeat(rows, len(cols)), np.tile(cols, len(rows))]))
        self._ends = np.concatenate(ends, axis=1)
        links = [block.links() for block in blocks]
        kinds = zip(*(block.support.witnesses for block in blocks), strict=True)
        self._witnesses = [_join(kind, links) for kind in kinds]
        self._among = np.array(list(among.values()))
        self._domains = np.array([[own == domain for domain in among] for own, _ in numbers])
        sides = [np.isin(np.arange(self.count), side) for pair in self.places for side in pair]
        overlaps = [a & b for index, a in enumerate(sides) for b in sides[:index]]
        self.sides = np.array(sides + overlaps, dtype=np.int32)

    def passengers(self) -> list[int]:
        """Members that only one passage supports, where another of their domain stands for it."""
        links = np.tile(np.arange(self._ends.shape[1]), 2)
        held = sparse.csr_array((np.ones(len(links), dtype=bool), (self._ends.ravel(), links)))
        held = held @ self._witnesses[-1].held
        counts, domains = np.diff(held.indptr), self._domains.argmax(axis=1)
        seen: set[tuple[int, int]] = set()
        passengers = []
        for member in np.argsort(-counts, kind="stable").tolist():
            documents = held.indices[held.indptr[member] : held.indptr[member + 1]]
            places = {(domains[member], document) for document in documents.tolist()}
            if len(places) == 1 and places <= seen:
                passengers.append(member)
            seen |= places
        return passengers[::-1]

    def surprise(self, choices: np.ndarray) -> np.ndarray:
        """For each row of `choices`, which says for each member whether it is kept."""
        links = sparse.csr_array(choices[:, self._ends[0]] & choices[:, self._ends[1]])
        evidence = weigh(links, self._witnesses)
        cost = search_cost(choices.astype(np.int32) @ self._domains, self._among).sum(axis=1)
        cost += link_cost(np.diff(links.indptr)) + MARGIN * (len(self.places) - 1)
        return surprise(evidence, cost)


def _join(witnesses: Sequence[Witnesses], links: Sequence[np.ndarray]) -> Witnesses:
    """Those of some links of each relation, numbered from 0."""
    held = [one.held[own] for one, own in zip(witnesses, links, strict=True)]
    used, local = np.unique(np.concatenate([one.indices for one in held]), return_inverse=True)
    starts = np.cumsum(np.concatenate([[0], *(np.diff(one.indptr) for one in held)]))
    return Witnesses(
        sparse.csr_array((np.ones(len(local), dtype=bool), local, starts)),
        np.sum([one.sizes[used] for one in witnesses], axis=0),
        np.concatenate([one.expected[own] for one, own in zip(witnesses, links, strict=True)]),
        witnesses[0].worth,
    )
