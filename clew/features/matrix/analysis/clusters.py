"""Names the clusters of a matrix, and keeps them as sets. A cluster is a node of the tree."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.redirects import current_ids
from clew.features.matrix.analysis.model import Matrix
from graph.model.wording import and_more
from graph.saved.sets import read_sets, rename_set, save_set

_LEADERS = 3


def node_items(matrix: Matrix, node: int) -> np.ndarray:
    """In the order in which they are drawn."""
    starts, sizes = _places(matrix)
    return matrix.order[starts[node] : starts[node] + sizes[node]]


def node_names(matrix: Matrix) -> list[str]:
    """For every node, its two best supported members, and the third or how many more it has."""

    def make() -> list[str]:
        leaders = [[item] for item in range(len(matrix))]
        for a, b in _children(matrix):
            leaders.append(sorted(leaders[a] + leaders[b])[:_LEADERS])
        return [
            ", ".join(matrix.names[own[:2]])
            + (f" and {matrix.names[own[2]]}" if size == _LEADERS else and_more(max(size - 2, 0)))
            for own, size in zip(leaders, _places(matrix)[1].tolist(), strict=True)
        ]

    return remember((matrix.key, "names"), make)


def kept_names(corpus: Corpus, matrix: Matrix) -> dict[int, str]:
    """The name of each node whose members are exactly those of a named set.

    It reads people's work, so it is not cached, and belongs in the key of what is made from it.
    """
    place = pd.Index(matrix.ids[matrix.order])
    starts, sizes = _places(matrix)
    found = {}
    for name, ids in _sets(corpus, at_most=2 * len(matrix)):
        places = place.get_indexer(list(ids))
        if len(places) and places.min() >= 0 and np.ptp(places) == len(places) - 1:
            for node in np.flatnonzero((starts == places.min()) & (sizes == len(places))):
                found[int(node)] = name
    return found


def keep_cluster(corpus: Corpus, ids: Iterable[str], name: str) -> None:
    """Saves the members as a set. If they are one already, that set takes the new name."""
    members = list(dict.fromkeys(ids))
    same = [old for old, held in _sets(corpus, at_most=2 * len(members)) if held == set(members)]
    if same:
        rename_set(corpus.store, same[-1], name)
    else:
        save_set(corpus.store, name, members)


def _sets(corpus: Corpus, *, at_most: int) -> list[tuple[str, set[str]]]:
    """With today's ids, the last saved last. Merges shrink a set, so `at_most` has room."""

    def today(ids: tuple[str, ...]) -> set[str]:
        key = (corpus.edition, "today's ids", ids)
        return remember(key, lambda: set(current_ids(corpus, ids).values()))

    return [(name, today(ids)) for name, ids in read_sets(corpus.store, at_most=at_most).items()]


def _places(matrix: Matrix) -> tuple[np.ndarray, np.ndarray]:
    """Where each node starts in `order`, and its size."""
    from mining.concepts import ConceptTree, node_ranges

    def make() -> tuple[np.ndarray, np.ndarray]:
        starts, stops = node_ranges(ConceptTree(matrix.linkage, matrix.order)).T
        return starts, stops - starts

    return remember((matrix.key, "ranges"), make)


def _children(matrix: Matrix) -> list[list[int]]:
    return matrix.linkage[:, :2].astype(int).tolist()
