"""Chooses the lists with which the page opens, by the groups that they have."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, islice

import numpy as np

from clew.core.biclusters import Mined, mine_relation
from clew.core.corpus import Corpus
from clew.core.domains import Domain, default_domains, entity_domains, main_roles
from clew.core.ties import tied_roles
from clew.features.bundles.view.choice import Picker
from clew.features.bundles.view.settings import BundleSettings
from graph.model.errors import RefusedError

_TRIED = 4  # pairs of lists
_ROLES = 4
_SCREEN = 28  # names in a list that show without scrolling
_USUAL = BundleSettings()


def opening_lists(corpus: Corpus) -> list[Domain]:
    """The first of the likely pairs that has a group. A third list must earn its room."""

    def make() -> list[Domain]:
        usual = default_domains(corpus)
        if corpus.result or len(usual) < 2:
            return usual
        if len(usual) == 3 and (trimmed := _trim(corpus, usual)):
            return trimmed
        pairs = islice(dict.fromkeys(_likely_pairs(corpus, usual)), _TRIED)
        return next((list(pair) for pair in pairs if _mine(corpus, *pair)), usual)

    return corpus.remember("bundles opening", make)


def _likely_pairs(corpus: Corpus, usual: list[Domain]) -> Iterator[tuple[Domain, Domain]]:
    """Among columns, who pays or writes to whom comes first."""
    if usual[0].kind != "role":
        yield usual[0], usual[-1]
    roles = {one.name: one for one in entity_domains(corpus) if one.kind == "role"}
    for tie in tied_roles(corpus):
        if tie.source != tie.target and {tie.source, tie.target} <= roles.keys():
            yield roles[tie.source], roles[tie.target]
    yield from combinations(main_roles(corpus, _ROLES), 2)


def _trim(corpus: Corpus, lists: list[Domain]) -> list[Domain]:
    """Of organisations, people and places. Places stay if they have the best group, and fit."""
    left, right = _mine(corpus, *lists[:2]), _mine(corpus, *lists[1:])
    with_whom = [lists[1], lists[0]]
    if not (left and right):
        return with_whom if left else lists[1:] if right else []
    if right.surprise[0] < left.surprise[0]:
        return with_whom
    first, second = (Picker(one, _USUAL.groups).take() for one in (left, right))
    shown = first.members(0), np.union1d(first.members(1), second.members(0)), second.members(1)
    return lists if max(map(len, shown)) <= _SCREEN else with_whom


def _mine(corpus: Corpus, left: Domain, right: Domain) -> Mined | None:
    """None if they have no group."""
    with suppress(RefusedError):  # they meet too often to be related
        sizes = _USUAL.min_left, _USUAL.min_right
        mined = mine_relation(corpus, left, right, *sizes, _USUAL.linked_by)
        return mined if len(mined.surprise) else None
    return None
