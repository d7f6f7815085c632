"""Scores and times co-clustering against scikit-network's Leiden on three real matrices.

    pip install scikit-network==0.33.0   # the peer, which Clew does not install
    python -m benchmarks.flows_modularity FOLDER   # holds medientransparenz/ and vispubdata/

Exits with 1 if a target is missed. Everything runs on one thread and is timed in CPU seconds.
"""

import argparse
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from threadpoolctl import threadpool_limits

from benchmarks.flows_peer import leiden
from mining.coclustering import cocluster, modularity, warm_up

SEEDS = 10
TIME_RATIO = 2


def summed(left: pd.Series, right: pd.Series, weights: np.ndarray) -> sparse.csr_matrix:
    rows, cols = (pd.factorize(side, sort=True)[0] for side in (left, right))
    return sparse.csr_matrix((weights.astype(float), (rows, cols)))


def matrices(folder: Path) -> Iterator[tuple[str, sparse.csr_matrix, int, float]]:
    """Each one's name, weights, k and least modularity."""
    files = sorted((folder / "medientransparenz").glob("*.gz"))
    media = pd.concat(pd.read_csv(file, sep=None, engine="python") for file in files)
    for name, rows, least in (
        ("media", media, 0.582),
        ("media without fees", media[media["BEKANNTGABE"] != 31], 0.530),
    ):
        euros = rows["EURO"].to_numpy()
        yield name, summed(rows["RECHTSTRAEGER"], rows["MEDIUM_MEDIENINHABER"], euros), 9, least
    papers = pd.read_csv(next((folder / "vispubdata").glob("*.gz")))
    pairs = pd.DataFrame(
        {
            "author": papers["AuthorNames-Deduped"].str.split(";"),
            "keyword": papers["AuthorKeywords"].str.lower().str.split("[,;]"),
        }
    )
    pairs = pairs.explode("author").explode("keyword").dropna().map(str.strip)
    pairs = pairs[(pairs != "").all(axis=1)].reset_index().drop_duplicates()
    yield "vis", summed(pairs["author"], pairs["keyword"], np.ones(len(pairs))), 7, 0.605


def compare(name: str, matrix: sparse.csr_matrix, k: int, least: float) -> bool:
    """The peer chooses its own k, and is spared its membership matrix and cluster graph."""
    runs = []
    for seed in range(SEEDS):
        peer = leiden(random_state=seed, return_aggregate=False)
        began = time.process_time()
        peer.fit(matrix, force_bipartite=True)
        middle = time.process_time()
        found = cocluster(matrix, k=k, seed=seed)
        own_s, peer_s = time.process_time() - middle, middle - began
        theirs = modularity(matrix, peer.labels_row_, peer.labels_col_)
        runs.append((found.modularity, own_s, theirs, peer_s, peer.labels_row_.max() + 1))
    score, own_s, theirs, peer_s, peer_k = np.median(runs, axis=0)
    met = bool(score >= least and own_s <= TIME_RATIO * peer_s)
    print(
        f"{name}, {matrix.shape[0]:,} by {matrix.shape[1]:,}: {score:.4f} at k={k} "
        f"(target {least:.3f}) in {own_s * 1000:.0f} ms; Leiden {theirs:.4f} at k={peer_k:.0f} "
        f"in {peer_s * 1000:.0f} ms; time ratio {own_s / peer_s:.2f}{'' if met else ' MISSED'}"
    )
    return met


def time_large(entities: int, rows: int = 1_000_000) -> None:
    """Eight planted blocks hold four fifths of the rows, and the rest fall anywhere."""
    random = np.random.default_rng(0)
    left, right = random.integers(entities, size=(2, rows))
    right = np.where(random.random(rows) < 0.8, right // 8 * 8 + left % 8, right)
    matrix = sparse.csr_array((random.lognormal(size=rows), (left, right)), (entities, entities))
    began = time.process_time()
    found = cocluster(matrix)
    own_s = time.process_time() - began
    blocks = np.arange(entities) % 8
    print(
        f"{rows:,} rows, {entities:,} entities a side: {found.modularity:.4f} at k={found.k} "
        f"in {own_s:.2f} s; the planted blocks score {modularity(matrix, blocks, blocks):.4f}"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    leiden()  # fails early if it is missing, and keeps its import out of the times
    for needed in ("medientransparenz", "vispubdata"):
        if not any((folder / needed).glob("*.gz")):
            parser.error(f"{folder / needed} holds no .gz file")
    warm_up()
    with threadpool_limits(1):
        met = [compare(*case) for case in matrices(folder)]
        for entities in (20_000, 200_000):
            time_large(entities)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
