"""Chooses which members each list shows, and in what order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from clew.analysis.bundles import Bundles
from clew.analysis.domains import Members
from clew.views.bundles.order import Gap, order_by_bundles

LEAST_ROWS = 20  # a list with fewer bundled members is filled up with the most frequent others
MOST_PER_SIDE = 40  # of one bundle, so that a huge one cannot crowd out the rest
MOST_LINKS = 5_000


@dataclass(frozen=True)
class Between:
    """What joins two neighbouring lists, by the rows that they show."""

    sides: Gap
    loose: sparse.coo_array  # the links that no shown bundle holds, strongest first
    loose_total: int


def choose_rows(lists: Sequence[Members], pairs: Sequence[Bundles], order: str) -> list[np.ndarray]:
    """For each list, the indices of the members to show, from top to bottom."""
    rows = []
    for n, members in enumerate(lists):
        sides = [bundle.right for bundle in pairs[n - 1].items] if n else []
        sides += [bundle.left for bundle in pairs[n].items] if n < len(pairs) else []
        rows.append(_choose(members, sides))
    if order == "frequency":
        return rows
    if order == "name":
        return [
            shown[np.argsort([str(members.names[i]).casefold() for i in shown], kind="stable")]
            for members, shown in zip(lists, rows, strict=True)
        ]
    gaps = [_pulls(join(pair, rows[n], rows[n + 1])) for n, pair in enumerate(pairs)]
    orders = order_by_bundles([len(shown) for shown in rows], gaps)
    return [shown[order] for shown, order in zip(rows, orders, strict=True)]


def join(pair: Bundles, left: np.ndarray, right: np.ndarray) -> Between:
    in_left = _membership([bundle.left for bundle in pair.items], left)
    in_right = _membership([bundle.right for bundle in pair.items], right)
    links = sparse.csr_array(pair.relation.matrix)[left][:, right].astype(np.float64)
    loose = sparse.coo_array(links - links.multiply((in_left.T @ in_right) > 0))
    loose.eliminate_zeros()
    keep = np.argsort(-loose.data, kind="stable")[:MOST_LINKS]
    kept = sparse.coo_array((loose.data[keep], (loose.row[keep], loose.col[keep])), loose.shape)
    return Between((in_left, in_right), kept, loose.nnz)


def _choose(members: Members, sides: Sequence[np.ndarray]) -> np.ndarray:
    """The bundles' members and enough others, most frequent first."""
    shown = np.zeros(len(members), dtype=bool)  # members come most frequent first
    for side in sides:
        shown[np.sort(side)[:MOST_PER_SIDE]] = True
    shown[np.flatnonzero(~shown)[: max(0, LEAST_ROWS - int(shown.sum()))]] = True
    return np.flatnonzero(shown)


def _membership(sides: Sequence[np.ndarray], shown: np.ndarray) -> sparse.csr_array:
    held = np.array([np.isin(shown, side) for side in sides], dtype=np.float64)
    return sparse.csr_array(held.reshape(len(sides), len(shown)))


def _pulls(between: Between) -> Gap:
    """What draws rows together: the bundles, or where there are none, each single link."""
    if between.sides[0].shape[0]:
        return between.sides
    loose = between.loose
    left, right = (sparse.eye_array(size, format="csr") for size in loose.shape)
    return left[loose.row], right[loose.col]
