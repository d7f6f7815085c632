"""The closed biclusters of a relation, most surprising first, with their documents."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from clew.core.corpus import Corpus
from clew.core.domains import Domain
from clew.core.executor import search_executor
from clew.core.independence import UNDOCUMENTED, is_undocumented, support_of, tempered
from clew.core.relations import Relation, incidences, relate, relation_windows
from clew.core.tie_relations import window_key
from clew.core.units import number_passages
from clew.core.windows import documents_in, member_windows, ones
from graph.model.documents import make_id
from graph.model.errors import RefusedError

BUDGET = 50_000  # biclusters mined for one relation, unless the limit asks for more
_BUDGET_AROUND = 5_000  # and for one member
_BLOCK = 2_000
_MOST_CELLS = 10_000_000  # that are weighed, once the search has passed its budget


@dataclass(frozen=True, eq=False)
class Bundle:
    """Every one of `left` is related to every one of `right`. Both index the relation's members."""

    id: str
    left: np.ndarray
    right: np.ndarray
    surprise: float
    documents: tuple[str, ...]  # those in which the two sides meet
    passages: np.ndarray  # likewise, as `number_passages` numbers them


@dataclass(frozen=True, eq=False)
class Bundles:
    relation: Relation = field(metadata={"shared": True})
    items: list[Bundle]
    total: int  # found, before `limit`
    notes: tuple[str, ...]
    truncated: bool = False  # whether there were too many to find them all


@dataclass(frozen=True, eq=False)
class Mined:
    """Biclusters by left and by right members, most surprising first."""

    relation: Relation = field(metadata={"shared": True})
    rows: sparse.csr_array
    cols: sparse.csr_array
    surprise: np.ndarray
    notes: tuple[str, ...]
    truncated: bool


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
        budget = max(BUDGET, limit or 0)
        mined = mine_relation(corpus, left, right, min_left, min_right, window, budget)
        best = slice(limit)
        items = make_bundles(
            corpus, mined.relation, mined.rows[best], mined.cols[best], mined.surprise[best]
        )
        return Bundles(mined.relation, items, len(mined.surprise), mined.notes, mined.truncated)

    key = ("bundles", left.key, right.key, min_left, min_right, window_key(corpus, window), limit)
    return corpus.remember(key, make)


def mine_relation(
    corpus: Corpus,
    left: Domain,
    right: Domain,
    min_left: int,
    min_right: int,
    window: str | None,
    budget: int = BUDGET,
    *,
    both_ways: bool = False,
) -> Mined:
    """A group within one domain is listed once, unless `both_ways` asks for its mirror image."""

    def make() -> Mined:
        from mining.closed import strongest_biclusters
        from mining.leads.candidates import closures_of_best
        from mining.leads.surprise import surprise, weigh_biclusters

        relation = relate(corpus, left, right, window=window)
        support = support_of(corpus, relation)
        with search_executor() as executor:
            found = strongest_biclusters(
                relation.matrix,
                min_rows=min_left,
                min_cols=min_right,
                budget=budget,
                executor=executor,
            )
        notes = relation.notes + (UNDOCUMENTED,) * is_undocumented(corpus)
        kept = found[_affordable(found.row_counts, found.col_counts)] if found.truncated else found
        rows, cols = kept.row_membership(), kept.col_membership()
        if found.truncated:  # raising the support drops small groups, which are often the best
            with search_executor() as executor:
                rows, cols = closures_of_best(support, rows, cols, min_left, min_right, executor)
            notes += (
                "There are too many groups to list. These are the ones with at least "
                f"{found.min_rows:,} of {left.label} and {found.min_cols:,} of {right.label}, "
                "and the most surprising of the smaller ones.",
            )
        if len(kept) < len(found):
            notes += (f"The largest {len(found) - len(kept):,} are left out, as too slow to rank.",)
        if relation.is_symmetric and not both_ways and not found.truncated:
            first = [side.sorted_indices().indices[side.indptr[:-1]] for side in (rows, cols)]
            mirrored = (np.diff(cols.indptr) >= min_left) & (np.diff(rows.indptr) >= min_right)
            once = (first[0] < first[1]) | ~mirrored
            rows, cols = rows[once], cols[once]
        scores = surprise(*weigh_biclusters(support, rows, cols)).round(9)
        cells = np.diff(rows.indptr).astype(np.int64) * np.diff(cols.indptr)
        best = np.lexsort((-cells, -scores))
        return Mined(relation, rows[best], cols[best], scores[best], notes, found.truncated)

    key = ("mined", left.key, right.key, min_left, min_right, window_key(corpus, window), budget)
    return corpus.remember((*key, both_ways and left.key == right.key), make)


def mine_around(
    corpus: Corpus, mined: Mined, left: np.ndarray, right: np.ndarray, min_left: int, min_right: int
) -> Mined:
    """With the groups of these members too, which a search that was cut short may have missed.

    A member's groups are the closed biclusters of the relation, cut to that member's neighbours.
    """
    from mining.closed import strongest_biclusters
    from mining.leads.surprise import surprise, weigh_biclusters

    if not mined.truncated or not len(left) + len(right):
        return mined
    relation = mined.relation
    links = sparse.csr_array(relation.matrix > 0)
    cuts = [links.multiply(links[[member]].toarray()) for member in left]
    if not relation.is_symmetric:
        cuts += [links.multiply(links[:, [member]].toarray()) for member in right]
    rows, cols, scores = [mined.rows], [mined.cols], [mined.surprise]
    for cut in map(sparse.csr_array, cuts):
        cut.eliminate_zeros()
        found = strongest_biclusters(
            cut, min_rows=min_left, min_cols=min_right, budget=_BUDGET_AROUND
        )
        found = found[_affordable(found.row_counts, found.col_counts)]
        rows.append(found.row_membership())
        cols.append(found.col_membership())
        weighed = weigh_biclusters(support_of(corpus, relation), rows[-1], cols[-1])
        scores.append(surprise(*weighed).round(9))
    lefts, rights = (sparse.vstack(side, format="csr") for side in (rows, cols))
    # One side tells a closed bicluster from the others.
    marks = np.random.default_rng(0).integers(2**62, size=lefts.shape[1])
    once = np.sort(np.unique(lefts.astype(np.int64) @ marks, return_index=True)[1])
    best = once[np.argsort(-(every := np.concatenate(scores))[once], kind="stable")]
    return replace(mined, rows=lefts[best], cols=rights[best], surprise=every[best])


def make_bundles(
    corpus: Corpus,
    relation: Relation,
    rows: sparse.csr_array,
    cols: sparse.csr_array,
    surprise: np.ndarray,
) -> list[Bundle]:
    """`rows` and `cols` have a row for each bundle, with its members."""
    lefts, rights = relation.left, relation.right
    in_left, in_right = (
        (side.turned() for side in incidences(corpus, relation))
        if relation.tied
        else (member_windows(corpus, side, relation.window) for side in (lefts, rights))
    )
    factors = in_left.factors(in_right)

    def by_passages() -> sparse.csr_array:
        windows = relation_windows(corpus, relation)
        rows = np.flatnonzero(windows.document >= 0)
        passage = number_passages(corpus, windows.document[rows], windows.passage[rows])
        return ones(rows, passage, (len(windows.keys), passage.max(initial=0) + 1))

    key = relation.key if relation.tied else relation.window
    to_passages = corpus.remember(("windows by passages", key), by_passages)
    to_documents = corpus.remember(
        ("windows by documents", key),
        lambda: documents_in(corpus, relation_windows(corpus, relation)),
    )
    tying = [relation.window] * bool(relation.tied)
    bundles = []
    for start in range(0, len(surprise), _BLOCK):
        block = slice(start, start + _BLOCK)
        left, right = rows[block].astype(np.int32), cols[block].astype(np.int32)
        first, *rest = ((left @ a).multiply(right @ b) for a, b in factors)
        met = sum(rest, first)
        support, cited = (
            (met @ one).tocsr().sorted_indices() for one in (to_passages, to_documents)
        )
        used, places = np.unique(cited.indices, return_inverse=True)
        ids = corpus.documents["id"].iloc[used].to_numpy(dtype=object)
        for index, score in enumerate(surprise[block]):
            a, b = np.sort(_row(left, index)), np.sort(_row(right, index))
            id = make_id(*sorted(lefts.ids[a]), "", *sorted(rights.ids[b]), *tying)
            own = slice(cited.indptr[index], cited.indptr[index + 1])
            documents, passages = tuple(dict.fromkeys(ids[places[own]])), _row(support, index)
            bundles.append(Bundle(id, a, b, tempered(corpus, float(score)), documents, passages))
    return bundles


def _affordable(heights: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """The smallest biclusters that hold `_MOST_CELLS` links together, in their own order."""
    cells = heights.astype(np.int64) * widths
    smallest = np.argsort(cells, kind="stable")
    return np.sort(smallest[: max(1, (np.cumsum(cells[smallest]) <= _MOST_CELLS).sum())])


def _row(matrix: sparse.csr_array, index: int) -> np.ndarray:
    return matrix.indices[matrix.indptr[index] : matrix.indptr[index + 1]]
