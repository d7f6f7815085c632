"""Which documents are independent witnesses, and which links they support."""

import numpy as np
from scipy import sparse

from clew.core.corpus import Corpus
from clew.core.relations import Relation
from clew.core.windows import find_windows, incidence, ones
from graph.model.sketches import PLACES, group_similar
from mining.leads.support import Support, find_support

_LONG = 12  # entities; shorter documents may well name the same few and still be independent


def support_of(corpus: Corpus, relation: Relation) -> Support:
    def make() -> Support:
        return find_support(
            relation.matrix,
            incidence(corpus, relation.left, relation.window),
            incidence(corpus, relation.right, relation.window),
            find_windows(corpus, relation.window).document,
            originals(corpus),
        )

    key = ("support", relation.left.domain.key, relation.right.domain.key, relation.window)
    return corpus.remember(key, make)


def originals(corpus: Corpus) -> np.ndarray:
    """For each document in the scope, the first in the scope that it is a copy of, or itself.

    A copy has nearly the same text, or names nearly the same long list of entities.
    """

    def make() -> np.ndarray:
        from scipy.sparse.csgraph import connected_components

        count = len(corpus.documents)
        shape = (count, len(corpus.entities))
        named = ones(corpus.mentions["document"], corpus.mentions["entity"], shape)
        long = np.flatnonzero(np.diff(named.indptr) >= _LONG)
        alike = long[group_similar(_sketch(named[long]))] if len(long) > 1 else long
        copies = np.concatenate([np.arange(count), long])
        firsts = np.concatenate([corpus.documents["original"].to_numpy(), alike])
        _, family = connected_components(ones(copies, firsts, (count, count)), directed=False)
        rows = np.flatnonzero(corpus.included)
        first = np.arange(count)
        earliest = np.full(count, count)
        np.minimum.at(earliest, family[rows], rows)
        first[rows] = earliest[family[rows]]
        return first

    return corpus.remember("originals", make)


def _sketch(sets: sparse.csr_array) -> np.ndarray:
    random = np.random.default_rng(0)
    sketches = np.empty((sets.shape[0], PLACES), dtype="<u2")
    for place in range(PLACES):
        hashes = random.integers(2**62, size=sets.shape[1])
        sketches[:, place] = np.minimum.reduceat(hashes[sets.indices], sets.indptr[:-1]) & 0xFFFF
    return sketches
