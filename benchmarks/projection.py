"""Times weighted MDS against scikit-learn's SMACOF, and a whole update of both maps.

    python -m benchmarks.projection

Exits with 1 if a target is missed. Everything runs on one thread and is timed in CPU seconds.
"""

import argparse
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist, squareform
from sklearn.datasets import load_digits
from sklearn.decomposition import PCA
from sklearn.manifold import smacof
from threadpoolctl import threadpool_limits

from mining.projection import layout, warm_up, weighted_mds
from mining.steering import Drag, Interaction, Slide, Table, start, step, together

SPEEDUP = 20
UPDATE_S = 0.3


def timed(work: Callable[[], Any], runs: int) -> tuple[float, Any]:
    """The shortest of several runs, and the result."""
    times = []
    for _ in range(runs):
        began = time.process_time()
        result = work()
        times.append(time.process_time() - began)
    return min(times), result


def digits(n: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Standardised digits and random weights. Past the 1,797 there are, noisy copies fill up."""
    random = np.random.default_rng(seed)
    values = random.permutation(load_digits().data)
    copies = values[: max(0, n - len(values))]
    values = np.vstack([values, copies + random.normal(size=copies.shape) * (copies > 0)])[:n]
    values = (values - values.mean(axis=0)) / np.where(values.std(axis=0), values.std(axis=0), 1)
    return values, random.dirichlet(np.ones(values.shape[1]))


def against_smacof(n: int, seed: int) -> bool:
    """The peer is handed its distances and classical start, untimed. Clew works out its own."""
    values, weights = digits(n, seed)
    scaled = values * np.sqrt(weights)
    wanted = pdist(scaled)
    classical = PCA(2, svd_solver="full").fit_transform(scaled)
    peer = partial(smacof, squareform(wanted), init=classical, n_init=1)
    peer_s, (theirs, _) = timed(peer, 3 if n <= 500 else 1)
    own_s, ours = timed(partial(weighted_mds, values, weights), 3)
    own, other = (
        np.linalg.norm(pdist(points) - wanted) / np.linalg.norm(wanted) for points in (ours, theirs)
    )
    met = peer_s >= SPEEDUP * own_s and own <= other
    print(
        f"{n:,} items, seed {seed}: Clew {own_s * 1e3:.1f} ms, stress {own:.5f}; "
        f"SMACOF {peer_s * 1e3:.0f} ms, stress {other:.5f}; "
        f"{peer_s / own_s:.0f}x{'' if met else '  MISSED'}"
    )
    return met


def grouped(n: int, width: int) -> np.ndarray:
    """Invented items in eight noisy groups."""
    random = np.random.default_rng(0)
    return random.normal(size=(8, width))[np.arange(n) % 8] + random.normal(size=(n, width))


def whole_updates() -> bool:
    """Each interaction through the pipeline in the default mode, where both maps respond."""
    state = start(Table(grouped(500, 500)))
    scattered = np.random.default_rng(0).uniform(-1, 1, (30, 2))
    interactions: dict[str, Interaction] = {
        "2 items together": together([[0, 1]]),
        "9 items in three groups": together([[0, 8, 16], [1, 9, 17], [2, 10, 18]]),
        "30 items scattered": Drag("items", {i: (x, y) for i, (x, y) in enumerate(scattered)}),
        "6 attributes in two groups": together([[0, 1, 2], [3, 4, 5]], side="attributes"),
        "a slider": Slide("attributes", 0, 0.2),
    }
    met = True
    for name, interaction in interactions.items():
        seconds, _ = timed(partial(step, state, interaction), 3)
        met &= seconds < UPDATE_S
        print(
            f"500 by 500, {name}: {seconds * 1e3:.0f} ms{'' if seconds < UPDATE_S else '  MISSED'}"
        )
    return met


def large_table() -> None:
    seconds, found = timed(partial(layout, grouped(50_000, 50), np.ones(50)), 1)
    print(f"50,000 items by 50, {found.landmarks:,} landmarks: {seconds:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, nargs="*", default=[500, 2000])
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    warm_up()
    with threadpool_limits(1):
        met = [against_smacof(n, seed) for n in options.items for seed in range(options.seeds)]
        met.append(whole_updates())
        large_table()
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
