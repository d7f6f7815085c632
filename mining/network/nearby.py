"""The best biclusters that hold one member, found among its closest company alone."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from mining.closed import closed_biclusters
from mining.incidence import Incidence
from mining.integer_sets import distinct
from mining.leads.support import find_support
from mining.leads.surprise import link_cost, search_cost, surprise, weigh
from mining.network.meetings import association

_NEAREST = 12  # members of each side, which bounds the biclusters at 2 ** 12


class Side(NamedTuple):
    held: Incidence  # windows by members
    windows: Incidence  # the same, turned
    entities: np.ndarray  # for each member, a number that is the same on the other side


class Nearby(NamedTuple):
    rows: np.ndarray
    cols: np.ndarray
    witnesses: np.ndarray
    score: float  # as surprise, but blind to the lengths of the passages that chance would use


def biclusters_near(
    member: int, left: Side, right: Side, witness: np.ndarray, *, count: int
) -> list[Nearby]:
    """At least 2 by 2, with `member` of `left`, and resting on two witnesses or more, of which
    each window has one. Best first; one that has most of its members in a better one is passed
    over."""
    f_left, f_right = np.diff(left.windows.held.indptr), np.diff(right.windows.held.indptr)
    pairs = left.held.pair_counts(right.held)
    rate = pairs.sum() / max(float(f_left.sum()) * f_right.sum(), 1)
    met = _meet(left.windows[[member]], right.held).toarray()[0]
    met[right.entities == left.entities[member]] = 0
    cols = _best(met > 0, association(met, rate * f_left[member] * f_right))
    if len(cols) < 2:
        return []
    met = _meet(right.windows[cols], left.held).tocoo()
    scores = np.log1p(association(met.data, rate * f_right[cols][met.row] * f_left[met.col]))
    fit = np.bincount(met.col, minlength=len(f_left)) > 1
    fit &= ~np.isin(left.entities, right.entities[cols])
    fit[member] = False
    rows = np.append(member, _best(fit, np.bincount(met.col, scores, len(f_left))))
    in_left, in_right = left.windows[rows], right.windows[cols]
    both = np.intersect1d(
        distinct(in_left.held.indices), distinct(in_right.held.indices), assume_unique=True
    )
    in_left, in_right = in_left[:, both].turned(), in_right[:, both].turned()
    matrix = in_left.count(in_right)
    found = closed_biclusters(matrix, min_rows=2, min_cols=2)
    if not len(found):
        return []
    # Witnesses are numbered anew, so that the work does not grow with the corpus.
    involved, local = np.unique(witness[both], return_inverse=True)
    support = find_support(matrix, in_left, in_right, local, np.arange(len(involved)))
    sizes = np.zeros(len(involved), dtype=int)
    np.maximum.at(sizes, local, pairs[both])
    own = support.witnesses[0]._replace(
        expected=rate * f_left[rows][support.rows] * f_right[cols][support.cols],
        sizes=np.maximum(support.witnesses[0].sizes, sizes),
    )
    links = support.links_in(found.row_membership(), found.col_membership())
    evidence = weigh(links, [own])
    cost = search_cost(found.row_counts, len(f_left)) + search_cost(found.col_counts, len(f_right))
    scores = surprise(evidence, cost + link_cost(np.diff(links.indptr)))
    kept: list[Nearby] = []
    for index in np.argsort(-scores, kind="stable").tolist():
        if scores[index] <= 0 or len(kept) == count:
            break
        a, b = rows[found[index].rows], cols[found[index].cols]
        shared = (len({*a} & {*one.rows}) - 1 + len({*b} & {*one.cols}) for one in kept)
        if all(2 * size <= len(a) - 1 + len(b) for size in shared):
            witnesses = involved[np.unique(own.held[links[[index]].indices].indices)]
            kept.append(Nearby(a, b, witnesses, float(scores[index])))
    return kept


def _meet(windows: Incidence, held: Incidence) -> sparse.csr_array:
    """What `Incidence.count` gives, for a left side that is already turned."""
    first, *rest = (left @ right for left, right in windows.factors(held))
    return sum(rest, first)


def _best(allowed: np.ndarray, scores: np.ndarray) -> np.ndarray:
    members = np.flatnonzero(allowed)
    return members[np.argsort(-scores[members], kind="stable")[:_NEAREST]]
