"""Times FOIL clustering against SciPy's distances, linkage and optimal leaf ordering.

    python -m benchmarks.matrix FOLDER   # holds vispubdata/

Exits with 1 if a target is missed. Everything runs on one thread and is timed in CPU seconds.
"""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist
from threadpoolctl import threadpool_limits

from mining.concepts import foil_cluster, warm_up

SMALL, LARGE = 1_677, 5_000
PEER_RATIO = 1 / 3
GROWTH = 15


def cooccurrence(file: Path) -> sparse.csr_array:
    """Papers shared by each pair of author keywords, commonest first, with the diagonal."""
    words = pd.read_csv(file)["AuthorKeywords"].str.lower().str.split("[,;]").explode().str.strip()
    pairs = words[words.notna() & (words != "")].reset_index().drop_duplicates()
    keyword = pd.factorize(pairs["AuthorKeywords"], sort=True)[0]
    holds = sparse.csr_array((np.ones(len(pairs)), (pairs["index"], keyword)))
    holds = holds[:, np.argsort(-holds.sum(axis=0), kind="stable")]
    return sparse.csr_array(holds.T @ holds)


def unclustered(n: int) -> np.ndarray:
    """A hard case: 20,000 documents of ten words each, drawn independently by Zipf's law."""
    odds = 1 / (np.arange(n) + 30)
    words = np.random.default_rng(0).choice(n, 200_000, p=odds / odds.sum())
    holds = sparse.csr_array((np.ones(len(words)), (np.arange(len(words)) // 10, words)))
    return np.asarray((holds.T @ holds).toarray(order="C"))


def scipy_order(vectors: np.ndarray) -> np.ndarray:
    linkage = hierarchy.linkage(pdist(vectors, "braycurtis"), "average", optimal_ordering=True)
    return np.asarray(hierarchy.leaves_list(linkage))


def own_order(vectors: np.ndarray) -> np.ndarray:
    return foil_cluster(vectors).order


def timed(
    name: str, method: Callable[..., np.ndarray], vectors: np.ndarray, runs: int = 3
) -> float:
    """Also prints how alike the rows are that the order puts side by side."""
    times = []
    for _ in range(runs):
        began = time.process_time()
        order = method(vectors)
        times.append(time.process_time() - began)
    rows = sparse.csr_array(vectors)[order]
    gaps = abs(rows[1:] - rows[:-1]).sum(axis=1) / (rows[1:] + rows[:-1]).sum(axis=1)
    print(f"{name}, {len(order):,}: {min(times):.3f} s; neighbours {gaps.mean():.3f} apart")
    return min(times)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder / "vispubdata"
    if not (files := sorted(folder.glob("*.gz"))):
        parser.error(f"{folder} holds no .gz file")
    counts = cooccurrence(files[0])
    if counts.shape[0] < LARGE:
        parser.error(f"{files[0]} has {counts.shape[0]:,} keywords, and {LARGE:,} are needed")
    small, large = (counts[:n, :n].toarray(order="C") for n in (SMALL, LARGE))
    warm_up()
    with threadpool_limits(1):
        peer_s = timed("SciPy", scipy_order, small)
        small_s, large_s = timed("Clew", own_order, small), timed("Clew", own_order, large)
        timed("Clew, no zero cells", own_order, np.random.default_rng(0).random((1_000, 1_000)))
        timed("Clew, 5% of cells filled", own_order, unclustered(LARGE), runs=1)
    ratio, growth = small_s / peer_s, large_s / small_s
    met = ratio <= PEER_RATIO and growth <= GROWTH
    print(
        f"{ratio:.3f} of SciPy's time (target {PEER_RATIO:.3f}); {LARGE:,} take {growth:.1f} times "
        f"as long as {SMALL:,} (target {GROWTH}){'' if met else ' MISSED'}"
    )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
