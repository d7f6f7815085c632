"""Chooses which of the mined groups are drawn: varied ones, or those of some names."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import sparse

from clew.core.biclusters import Bundles, Mined, make_bundles, mine_around, mine_relation
from clew.core.corpus import Corpus
from clew.core.domains import Domain, Members
from clew.core.tie_relations import window_key
from clew.features.bundles.view.rows import find_names
from clew.features.bundles.view.settings import BundleSettings

# A group repeats another if the shares of the smaller left sides and right sides that the two have
# in common multiply to this. One name of two on each side is not enough.
_REPEATS = 0.4
_LEAST = 0.01  # added to a surprise, so that groups without any have an order too
_MOST_VARIED = 50  # groups whose repeats are looked for
_MOST_NAMES = 10  # of a list, that take turns to bring a group


@dataclass(frozen=True, eq=False)
class Choice:
    pairs: list[Bundles]  # for each two neighbouring lists, most surprising first
    matching: list[np.ndarray]  # for each list, the members that the search finds
    named: list[np.ndarray]  # those, and the selected ones
    own: int  # how many groups hold one of the named
    own_shown: int  # of those, if `narrowed`
    narrowed: bool  # whether theirs have taken the place of the most surprising of all
    varied: bool  # whether repeats were passed over

    @property
    def lists(self) -> list[Members]:
        return [self.pairs[0].relation.left, *(pair.relation.right for pair in self.pairs)]


class Picker:
    """Takes up to `most` of the mined groups. With `vary`, repeats come after all others."""

    def __init__(self, mined: Mined, most: int, *, vary: bool = True) -> None:
        self.mined, self._most, self._vary = mined, most, vary
        self.taken: list[int] = []
        self.passed_over = False
        self._sides = [side.astype(np.int32, copy=False) for side in (mined.rows, mined.cols)]
        self._free = np.ones(len(mined.surprise), dtype=bool)
        self._fresh = self._free.copy()

    def shared(self, side: int, members: np.ndarray) -> np.ndarray:
        """How many of these each group has on its left (0) or its right (1)."""
        flags = np.zeros(self._sides[side].shape[1], dtype=np.int32)
        flags[members] = 1
        return self._sides[side] @ flags

    def members(self, side: int, groups: Sequence[int] | None = None) -> np.ndarray:
        """Those on one side of these groups, or else of all that are taken."""
        rows = np.array(self.taken if groups is None else groups, dtype=int)
        return np.unique(self._sides[side][rows].indices)

    def merit(self, side: int, member: int) -> np.ndarray:
        """Of each group for one member: 0 without it, else its surprise times two closenesses.

        A much-named person is in many surprising groups that are hardly about them. Closeness to
        the other side is by shared passages, and to its own side by shared neighbours. The member
        counts for less in a large group.
        """
        relation = self.mined.relation
        lists = relation.left, relation.right
        links = sparse.csr_array(relation.matrix.T if side else relation.matrix)
        own, linked = links[[member]].toarray().ravel(), links > 0
        degrees = linked.sum(axis=1)
        dice = {
            1 - side: 2 * own / (lists[side].passages[member] + lists[1 - side].passages),
            side: 2 * (linked @ (own > 0).astype(float)) / (degrees[member] + degrees).clip(1),
        }
        merit = self.shared(side, np.array([member])) * (self.mined.surprise + _LEAST)
        for groups, close in ((self._sides[n], close) for n, close in dice.items()):
            # A geometric mean, so that one strong link does not make up for several faint ones.
            logs = np.log(close, out=np.zeros(len(close)), where=close > 0)
            merit *= np.exp((groups @ logs) / np.diff(groups.indptr))
        return merit / np.sqrt(sum(np.diff(groups.indptr) for groups in self._sides))

    def take(self, *merits: np.ndarray) -> "Picker":
        """Each array in turn brings its best group, never one of no merit, and of equals the most
        surprising. Without one, all groups are equal."""
        merits = merits or (np.ones_like(self._free),)
        for allowed in (self._fresh, self._free):
            turns = list(merits)
            while turns and len(self.taken) < self._most:
                merit = turns.pop(0)
                if (left := merit * allowed).any():
                    best = int(left.argmax())
                    self.passed_over |= best != (merit * self._free).argmax()
                    self._add(best)
                    turns.append(merit)
        return self

    def _add(self, group: int) -> None:
        self.taken.append(group)
        self._free[group] = self._fresh[group] = False
        if not self._vary or len(self.taken) > _MOST_VARIED:
            return
        own = [self.members(side, [group]) for side in (0, 1)]
        for sides in (own, own[::-1])[: 1 + self.mined.relation.is_symmetric]:
            left, right = (
                self.shared(side, members)
                / np.minimum(np.diff(self._sides[side].indptr), len(members))
                for side, members in enumerate(sides)
            )
            self._fresh &= left * right < _REPEATS


def choose(corpus: Corpus, domains: Sequence[Domain], settings: BundleSettings) -> Choice:
    """The most surprising groups stay for as long as they include all those of the named."""
    sizes, window = (settings.min_left, settings.min_right), settings.linked_by
    vary = settings.similarity == 100  # merging needs the groups that are alike

    def make() -> Choice:
        mined = [mine_relation(corpus, *pair, *sizes, window) for pair in pairwise(domains)]
        lists = [mined[0].relation.left, *(one.relation.right for one in mined)]
        matching = [find_names(members, settings.find) for members in lists]
        named = [
            np.union1d(found, np.flatnonzero(pd.Index(members.ids).isin(settings.selected)))
            for members, found in zip(lists, matching, strict=True)
        ]
        pickers = [Picker(one, settings.groups, vary=vary).take() for one in mined]
        own, own_shown, narrowed = 0, 0, False
        if any(map(len, named)):
            whole = (
                mine_around(corpus, one, left[:_MOST_NAMES], right[:_MOST_NAMES], *sizes)
                for one, (left, right) in zip(mined, pairwise(named), strict=True)
            )
            theirs = [Picker(one, settings.groups, vary=vary) for one in whole]
            own = sum(map(_take_own, theirs, pairwise(named)))
            if narrowed := any(map(_adds_to, theirs, pickers)):
                own_shown = sum(len(picker.taken) for picker in theirs)
                pickers = _with_chains(theirs)
        pairs = [_bundles(corpus, picker) for picker in pickers]
        varied = any(picker.passed_over for picker in pickers)
        return Choice(pairs, matching, named, own, own_shown, narrowed, varied)

    keys = tuple(domain.key for domain in domains)
    asked = settings.groups, vary, settings.find, settings.selected
    return corpus.remember(("bundles choice", keys, sizes, window_key(corpus, window), asked), make)


def _take_own(picker: Picker, named: tuple[np.ndarray, np.ndarray]) -> int:
    """Takes the groups of these members, first those that join most of them, and counts all."""
    held = picker.shared(0, named[0]) + picker.shared(1, named[1])
    each = [
        picker.merit(side, member)
        for side, members in enumerate(named)
        for member in members[:_MOST_NAMES]
    ]
    picker.take((held >= held.max(initial=2)) * sum(each), *each).take(held > 0)
    return int((held > 0).sum())


def _adds_to(theirs: Picker, usual: Picker) -> bool:
    if theirs.mined is not usual.mined:  # they were mined anew
        return bool(theirs.taken)
    return not set(theirs.taken) <= set(usual.taken)


def _with_chains(pickers: list[Picker]) -> list[Picker]:
    """Where the names have no group, those that carry theirs on, from list to list."""
    for side, line in enumerate((pickers, pickers[::-1])):
        for before, picker in pairwise(line):
            if not picker.taken:
                shared = picker.shared(side, before.members(1 - side))
                picker.take(shared > 1).take(shared > 0)
    return pickers


def _bundles(corpus: Corpus, picker: Picker) -> Bundles:
    mined, best = picker.mined, np.sort(np.array(picker.taken, dtype=int))
    rows, cols = mined.rows[best], mined.cols[best]
    items = make_bundles(corpus, mined.relation, rows, cols, mined.surprise[best])
    return Bundles(mined.relation, items, len(mined.surprise), mined.notes, mined.truncated)
