"""Relations: which members of one domain share a window with which of another."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import sparse

from clew.core.corpus import Corpus
from clew.core.domains import PHRASES, Domain, Members, members_of
from clew.core.windows import find_windows, incidence, ones
from graph.model.errors import RefusedError

_MAX_PAIRS = 200_000_000
_SHARED = {"shared": True}


@dataclass(frozen=True, eq=False)
class Relation:
    """`matrix` is left by right, and counts the windows that a pair shares."""

    left: Members = field(metadata=_SHARED)
    right: Members = field(metadata=_SHARED)
    matrix: sparse.csr_array
    window: str
    notes: tuple[str, ...]


def relate(corpus: Corpus, left: Domain, right: Domain, *, window: str | None = None) -> Relation:
    """Nothing is related to itself, except in two different roles, as when A pays A."""
    window = window or "auto"
    if (left == PHRASES) != (right == PHRASES):
        raise RefusedError("Key phrases can be related only to each other, as in the matrix.")

    def make() -> Relation:
        lefts, rights = members_of(corpus, left), members_of(corpus, right)
        in_left, in_right = incidence(corpus, lefts, window), incidence(corpus, rights, window)
        pairs = np.diff(in_left.indptr).astype(np.int64) @ np.diff(in_right.indptr)
        if min(pairs, len(lefts) * len(rights)) > _MAX_PAIRS:
            raise RefusedError(
                f"{left.label} and {right.label} meet in {pairs:,} pairs, and the limit is "
                f"{_MAX_PAIRS:,}. Narrow the scope, or count by paragraph or sentence."
            )
        matrix = (in_left.T @ in_right).tocsr()
        if not (left.kind == right.kind == "role" and left != right):
            same = pd.Index(rights.ids).get_indexer(lefts.ids)
            rows = np.flatnonzero(same >= 0)
            if len(rows):
                matrix = matrix - matrix.multiply(ones(rows, same[rows], matrix.shape))
        matrix.eliminate_zeros()
        matrix.sort_indices()
        return Relation(lefts, rights, matrix, window, find_windows(corpus, window, left).notes)

    return corpus.remember(("relation", left.key, right.key, window), make)


def list_links(corpus: Corpus, relation: Relation) -> pd.DataFrame:
    """left, right, document, weight, time: a row for each pair and each document that relates it.

    `left` and `right` index the members. A document with no weight of its own weighs 1, and
    has False in a last column, `weighed`.
    """

    def make() -> pd.DataFrame:
        sides = []
        for name, members in (("left", relation.left), ("right", relation.right)):
            held = incidence(corpus, members, relation.window).tocoo()
            sides.append(pd.DataFrame({"window": held.row, name: held.col}))
        pairs = sides[0].merge(sides[1], on="window")
        keys = find_windows(corpus, relation.window, relation.left.domain).keys[pairs.pop("window")]
        pairs["document"] = keys >> 32
        if corpus.result:  # each of its rows has a weight and a time of its own
            pairs["row"] = keys & 0xFFFFFFFF
        pairs = pairs.drop_duplicates()
        if len(pairs):
            pairs = pairs[relation.matrix[pairs["left"].to_numpy(), pairs["right"].to_numpy()] > 0]
        table = corpus.result.rows if corpus.result else corpus.documents
        rows = pairs.pop("row") if corpus.result else pairs["document"]
        documents = table[["weight", "date"]].iloc[rows]
        return pairs.reset_index(drop=True).assign(
            weight=documents["weight"].fillna(1.0).to_numpy(),
            time=documents["date"].array,
            weighed=documents["weight"].notna().to_numpy(),
        )

    key = ("links", relation.left.domain.key, relation.right.domain.key, relation.window)
    return corpus.remember(key, make)
