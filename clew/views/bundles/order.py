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
    levels = [_places(np.arange(left.shape[0])) for left, _ in gaps]
    rows = [np.zeros(size) for size in sizes]
    for _ in range(_SWEEPS):
        for n, size in enumerate(sizes):
            beside = [(gaps[n - 1][1], levels[n - 1])] if n else []
            beside += [(gaps[n][0], levels[n])] if n < len(gaps) else []
            pull = sum((side.T @ level for side, level in beside), np.zeros(size))
            degree = sum((side.sum(axis=0) for side, _ in beside), np.zeros(size))
            rows[n] = _places(np.divide(pull, degree, out=np.full(size, np.inf), where=degree > 0))
        levels = [
            _places(_mean(left, rows[n]) + _mean(right, rows[n + 1]))
            for n, (left, right) in enumerate(gaps)
        ]
    return [np.argsort(places) for places in rows]


def _mean(side: sparse.csr_array, places: np.ndarray) -> np.ndarray:
    return (side @ places) / np.maximum(side.sum(axis=1), 1)


def _places(keys: np.ndarray) -> np.ndarray:
    """Each key's rank, scaled to between 0 and 1 so that long and short columns pull alike."""
    return (np.argsort(np.argsort(keys, kind="stable")) + 0.5) / max(len(keys), 1)
