"""Chooses the bundles between two lists: those in focus, and the mined ones, merged if alike."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy import sparse

from clew.app.views.selection import Part, Pick
from clew.core.biclusters import Bundle, Bundles, make_bundles
from clew.core.corpus import Corpus
from clew.core.relations import Relation
from clew.core.units import say_extent
from clew.core.windows import ones
from clew.features.bundles.view.settings import BundleSettings, Merger, merged_id
from mining.near_duplicates import group_similar, missing_links


@dataclass(frozen=True, eq=False)
class Group:
    """A bundle as it is drawn. `left`, `right` and `missing` index the relation's members."""

    id: str
    left: np.ndarray
    right: np.ndarray
    extent: str  # the passages and documents in which its sides meet
    rank: int = 0  # by surprise, from 1; none if it is only in focus
    focus: Pick | None = None
    merged: tuple[str, ...] = ()
    missing: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), dtype=int))

    def pick(self, relation: Relation, settings: BundleSettings) -> Pick:
        parts = tuple(
            Part(members.domain.key, tuple(map(str, members.ids[side])))
            for members, side in ((relation.left, self.left), (relation.right, self.right))
        )
        return self.focus or Pick(self.id, parts, settings.linked_by)


def choose_groups(
    corpus: Corpus, pair: Bundles, ranks: dict[str, int], settings: BundleSettings
) -> list[Group]:
    """Those in focus, and then the most surprising first. A merged one takes its parts' place."""
    mined = {
        _members(b.left, b.right): Group(b.id, b.left, b.right, _extent(b), ranks[b.id])
        for b in pair.items
    }
    focused = []
    for group in _in_focus(corpus, pair.relation, settings.focus):
        twin = mined.pop(_members(group.left, group.right), group)
        focused.append(replace(group, rank=twin.rank))
    taken = {_members(group.left, group.right) for group in focused}
    rest = _merge(corpus, pair.relation, list(mined.values()), settings)
    groups = focused + [group for group in rest if _members(group.left, group.right) not in taken]
    for merger in settings.mergers:
        groups = _merge_chosen(corpus, pair.relation, groups, merger)
    return groups


def membership(sides: Sequence[np.ndarray], size: int) -> sparse.csr_array:
    """A row for each side, with 1 for each of its members."""
    rows = np.repeat(np.arange(len(sides)), [len(side) for side in sides])
    return ones(rows, np.concatenate([np.zeros(0, dtype=int), *sides]), (len(sides), size))


def _in_focus(corpus: Corpus, relation: Relation, focus: Sequence[Pick]) -> Iterator[Group]:
    lists = (relation.left, relation.right)
    keys = [members.domain.key for members in lists]
    for pick in {pick.id: pick for pick in focus}.values():
        for parts in (pick.parts, pick.parts[::-1]):
            if [part.domain for part in parts] == keys:
                left, right = (
                    np.flatnonzero(pd.Index(members.ids).isin(part.ids))
                    for members, part in zip(lists, parts, strict=True)
                )
                if len(left) and len(right):
                    yield replace(_measure(corpus, relation, pick.id, left, right), focus=pick)
                break


def _merge(
    corpus: Corpus, relation: Relation, groups: list[Group], settings: BundleSettings
) -> list[Group]:
    if settings.similarity == 100:
        return groups
    rows = membership([group.left for group in groups], len(relation.left))
    cols = membership([group.right for group in groups], len(relation.right))
    result = []
    # Those to keep apart leave afterwards, so that splitting one bundle changes no other.
    for alike in group_similar(rows, cols, settings.similarity / 100):
        parts = [groups[n] for n in alike if groups[n].id not in settings.apart]
        result += [groups[n] for n in alike if len(parts) < 2 or groups[n] not in parts]
        if len(parts) > 1:
            result.append(replace(_unite(corpus, relation, parts), rank=parts[0].rank))
    return sorted(result, key=lambda group: group.rank)


def _merge_chosen(
    corpus: Corpus, relation: Relation, groups: list[Group], merger: Merger
) -> list[Group]:
    """The merged group is drawn wherever one of its parts would be."""
    parts = list(_in_focus(corpus, relation, merger.parts))
    own = {_members(part.left, part.right) for part in parts}
    drawn = [group for group in groups if _members(group.left, group.right) in own]
    if not drawn or len(parts) < len(merger.parts):
        return groups
    rank = min((group.rank for group in drawn if group.rank), default=0)
    whole = replace(_unite(corpus, relation, parts), rank=rank)
    return [whole if group is drawn[0] else group for group in groups if group not in drawn[1:]]


def _unite(corpus: Corpus, relation: Relation, parts: Sequence[Group]) -> Group:
    ids = tuple(part.id for part in parts)
    left = np.unique(np.concatenate([part.left for part in parts]))
    right = np.unique(np.concatenate([part.right for part in parts]))
    return replace(_measure(corpus, relation, merged_id(ids), left, right), merged=ids)


def _measure(
    corpus: Corpus, relation: Relation, id: str, left: np.ndarray, right: np.ndarray
) -> Group:
    rows, cols = membership([left], len(relation.left)), membership([right], len(relation.right))
    (bundle,) = make_bundles(corpus, relation, rows, cols, np.zeros(1))
    missing = missing_links(relation.matrix, left, right)
    return Group(id, left, right, _extent(bundle), missing=missing)


def _extent(bundle: Bundle) -> str:
    if not bundle.documents:
        return "asserted links"
    return say_extent(len(bundle.passages), len(bundle.documents))


def _members(left: np.ndarray, right: np.ndarray) -> tuple[tuple[int, ...], tuple[int, ...]]:
    return tuple(left.tolist()), tuple(right.tolist())
