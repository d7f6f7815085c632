"""Orders the lists so that the members of a bundle sit together and few edges cross."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

_SWEEPS = 12

Gap = tuple[sparse.csr_array, sparse.csr_array]  # bundles by left rows, bundles by right rows


def order_by_bundles(sizes: Sequence[int], gaps: Sequence[Gap]) -> list[np.ndarray]:
    """For each list, its rows from top to bottom. Rows in no bundle come last, as they were.

    Barycentre sweeps (Sugiyama et al., 1981) that start from the order of the bundles, so that
    the first bundle tends to stay near the top. A heuristic: the fewest crossings is NP-hard.
    """
    # Later gaps start in line with the first. Started apart, two chains can pull equally at the
    # list that they share, and stay crossed.
    levels = [_places(np.arange(gaps[0][0].shape[0]))]
    for n in range(1, len(gaps)):
        shared = _place_rows(sizes[n], [(gaps[n - 1][1], levels[n - 1])])
        levels.append(_places(_mean(gaps[n][0], shared)))
    for _ in range(_SWEEPS):
        rows = []
        for n, size in enumerate(sizes):
            beside = [(gaps[n - 1][1], levels[n - 1])] if n else []
            beside += [(gaps[n][0], levels[n])] if n < len(gaps) else []
            rows.append(_place_rows(size, beside))
        levels = [
            _places(_mean(left, rows[n]) + _mean(right, rows[n + 1]))
            for n, (left, right) in enumerate(gaps)
        ]
    return [np.argsort(places) for places in rows]


def _place_rows(size: int, beside: Sequence[tuple[sparse.csr_array, np.ndarray]]) -> np.ndarray:
    """Rows in the order of the mean level of their bundles."""
    pull = sum((side.T @ level for side, level in beside), np.zeros(size))
    degree = sum((side.sum(axis=0) for side, _ in beside), np.zeros(size))
    return _places(np.divide(pull, degree, out=np.full(size, np.inf), where=degree > 0))


def _mean(side: sparse.csr_array, places: np.ndarray) -> np.ndarray:
    return (side @ places) / np.maximum(side.sum(axis=1), 1)


def _places(keys: np.ndarray) -> np.ndarray:
    """Each key's rank, scaled to between 0 and 1 so that long and short columns pull alike."""
    return (np.argsort(np.argsort(keys, kind="stable")) + 0.5) / max(len(keys), 1)
