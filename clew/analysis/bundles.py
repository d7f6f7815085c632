"""The closed biclusters of a relation, most surprising first, with their documents."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from clew.analysis.corpus import Corpus
from clew.analysis.domains import Domain
from clew.analysis.relations import Relation, relate
from clew.analysis.windows import find_windows, incidence, ones
from graph.model.documents import make_id
from graph.model.errors import RefusedError

BUDGET = 50_000  # biclusters mined for one relation, unless the limit asks for more
_BLOCK = 2_000


@dataclass(frozen=True, eq=False)
class Bundle:
    """Every one of `left` is related to every one of `right`. Both index the relation's members."""

    id: str
    left: np.ndarray
    right: np.ndarray
    surprise: float
    documents: tuple[str, ...]  # those in which the two sides meet


@dataclass(frozen=True, eq=False)
class Bundles:
    relation: Relation = field(metadata={"shared": True})
    items: list[Bundle]
    total: int  # found, before `limit`
    notes: tuple[str, ...]
    truncated: bool = False  # whether there were too many to find them all


def find_bundles(
    corpus: Corpus,
    left: Domain,
    right: Domain,
    *,
    min_left: int = 2,
    min_right: int = 2,
    window: str | None = None,
    limit: int | None = None,
) -> Bundles:
    if min(min_left, min_right, 1 if limit is None else limit) < 1:
        raise RefusedError("The smallest size of a side, and the number to show, start at 1.")

    def make() -> Bundles:
        from mining.closed import strongest_biclusters

        relation = relate(corpus, left, right, window=window)
        found = strongest_biclusters(
            relation.matrix, min_rows=min_left, min_cols=min_right, budget=max(BUDGET, limit or 0)
        )
        notes = relation.notes
        if found.truncated:
            notes += (
                "There are too many groups to list. These are the ones with at least "
                f"{found.min_rows:,} of {left.label} and {found.min_cols:,} of {right.label}.",
            )
        rows, cols = found.row_membership(), found.col_membership()
        surprise = _surprise(relation.matrix, rows, cols)
        best = np.argsort(-surprise.round(9), kind="stable")[:limit]
        items = make_bundles(corpus, relation, rows[best], cols[best], surprise[best])
        return Bundles(relation, items, len(found), notes, found.truncated)

    key = ("bundles", left.key, right.key, min_left, min_right, window or "auto", limit)
    return corpus.remember(key, make)


def make_bundles(
    corpus: Corpus,
    relation: Relation,
    rows: sparse.csr_array,
    cols: sparse.csr_array,
    surprise: np.ndarray,
) -> list[Bundle]:
    """`rows` and `cols` have a row for each bundle, with its members."""
    lefts, rights = relation.left, relation.right
    in_left = incidence(corpus, lefts, relation.window).T.tocsr()
    in_right = incidence(corpus, rights, relation.window).T.tocsr()
    document = find_windows(corpus, relation.window).document
    to_documents = ones(np.arange(len(document)), document, (len(document), len(corpus.documents)))
    ids = corpus.remember("id objects", lambda: corpus.documents["id"].to_numpy(dtype=object))
    bundles = []
    for start in range(0, len(surprise), _BLOCK):
        block = slice(start, start + _BLOCK)
        left, right = rows[block].astype(np.int32), cols[block].astype(np.int32)
        support = ((left @ in_left).multiply(right @ in_right) @ to_documents).tocsr()
        support.sort_indices()
        for index, score in enumerate(surprise[block]):
            a, b = np.sort(_row(left, index)), np.sort(_row(right, index))
            id = make_id(*sorted(lefts.ids[a]), "", *sorted(rights.ids[b]))
            bundles.append(Bundle(id, a, b, float(score), tuple(ids[_row(support, index)])))
    return bundles


def _row(matrix: sparse.csr_array, index: int) -> np.ndarray:
    return matrix.indices[matrix.indptr[index] : matrix.indptr[index + 1]]


def _surprise(
    matrix: sparse.csr_array, rows: sparse.csr_array, cols: sparse.csr_array
) -> np.ndarray:
    """Minus log10 of the chance of all its links, if links fell at random by members' degrees."""
    links = matrix.tocoo()
    left = np.bincount(links.row, minlength=matrix.shape[0])
    right = np.bincount(links.col, minlength=matrix.shape[1])
    chance = -np.expm1(-left[links.row] * (right[links.col] / max(links.nnz, 1)))
    cost = sparse.csr_array((-np.log10(chance), (links.row, links.col)), shape=matrix.shape)
    blocks = (slice(start, start + _BLOCK) for start in range(0, rows.shape[0], _BLOCK))
    return np.concatenate([[], *((rows[b] @ cost).multiply(cols[b]).sum(axis=1) for b in blocks)])
