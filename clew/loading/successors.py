"""Pairs the documents that a file gave with those that the same file gives now."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from graph.db.store import Store
from graph.read.documents import read_spans
from graph.write.properties import Place

_OPENING = 5_000  # characters
_ALIKE = 0.2  # the least share of their words
_BATCH = 500


def find_successors(
    store: Store, gone: Iterable[Place], new: Collection[Place], kept: Iterable[Place]
) -> dict[str, str]:
    """A successor stands in the same place. Of several, as in a workbook, it is the most alike.

    It is among those `kept` if an interrupted run had already written it.
    """
    standing: dict[tuple[object, ...], list[Place]] = defaultdict(list)
    for place in (*new, *kept):
        standing[place[1:]].append(place)
    successors, unsure = {}, []
    for place in gone:
        rivals = standing.get(place[1:], [])
        if len(rivals) == 1 and (rivals[0] in new or place.row is None):
            successors[place.id] = rivals[0].id
        elif rivals:
            unsure.append((place.id, sorted(one.id for one in rivals)))
    for start in range(0, len(unsure), _BATCH):
        batch = unsure[start : start + _BATCH]
        spans = {id: [(0, _OPENING)] for old, rivals in batch for id in (old, *rivals)}
        words = {id: set(text.split()) for id, (text,) in read_spans(store, spans).items()}
        for old, ids in batch:
            shares = {id: _likeness(words.get(old, set()), words.get(id, set())) for id in ids}
            if shares[best := max(shares, key=shares.__getitem__)] >= _ALIKE:
                successors[old] = best
    return successors


def _likeness(these: set[str], those: set[str]) -> float:
    return len(these & those) / (len(these | those) or 1)
