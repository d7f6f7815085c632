"""Times the closed bicluster miner against pyfim's closed itemset miners on the FIMI data.

    python benchmarks/mining_fimi.py FOLDER

FOLDER holds chess.dat, mushroom.dat and retail.dat.gz. pyfim is needed only here. The exit status
is 1 if a count is wrong, Clew is slower in any case, or it takes over half the time on average.
"""

import argparse
import gzip
import multiprocessing
import sys
import time
from collections.abc import Callable, Sized
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mining.closed import closed_biclusters, warm_up

CASES = [
    ("chess.dat", 1598, 369_450),
    ("chess.dat", 1279, 1_361_157),
    ("mushroom.dat", 81, 51_672),
    ("mushroom.dat", 8, 164_117),
    ("retail.dat.gz", 10, 159_396),
    ("retail.dat.gz", 3, 1_172_354),
]
PEERS = ("fpgrowth", "eclat")  # its ista is many times slower on these data


class Timing(NamedTuple):
    wall_s: float
    cpu_s: float
    sets: int


def read_baskets(path: Path) -> list[list[int]]:
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return [[int(item) for item in line.split()] for line in data.splitlines()]


def as_matrix(baskets: list[list[int]]) -> sparse.csr_array:
    rows = np.repeat(np.arange(len(baskets)), [len(basket) for basket in baskets])
    cols = np.fromiter((item for basket in baskets for item in basket), np.int64)
    return sparse.csr_array((np.ones(len(rows), bool), (rows, cols)))


def timed(mine: Callable[[], Sized]) -> Timing:
    wall, cpu = time.perf_counter(), time.process_time()
    found = mine()
    return Timing(time.perf_counter() - wall, time.process_time() - cpu, len(found))


def run_miner(miner: str, path: Path, support: int, repeats: int, results: Connection) -> None:
    """Send one timing for each run. Each miner starts from its own form of input, in memory."""
    baskets = read_baskets(path)
    if miner == "clew":
        matrix = as_matrix(baskets)
        warm_up()

        def mine() -> Sized:
            return closed_biclusters(matrix, min_rows=support)
    else:
        import fim

        def mine() -> Sized:
            return getattr(fim, miner)(baskets, target="c", supp=-support, report="a")

    results.send(None)
    for _ in range(repeats):
        results.send(timed(mine))


def measure(miner: str, path: Path, support: int, repeats: int, timeout_s: float) -> Timing | None:
    """The best of several runs, in a process that can be ended if one takes too long."""
    context = multiprocessing.get_context("spawn")
    reader, writer = context.Pipe(duplex=False)
    process = context.Process(target=run_miner, args=(miner, path, support, repeats, writer))
    process.start()
    writer.close()
    runs: list[Timing] = []
    try:
        reader.recv()
        while len(runs) < repeats and reader.poll(timeout_s):
            runs.append(reader.recv())
    finally:
        process.kill()
        process.join()
    if not runs:
        return None
    return Timing(min(r.wall_s for r in runs), min(r.cpu_s for r in runs), runs[0].sets)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--timeout", type=float, default=15, help="seconds for one run")
    options = parser.parse_args()
    try:
        import fim  # noqa: F401
    except ImportError:
        parser.error("pyfim is not installed. Install it with: pip install pyfim")

    print("| data, support | closed sets | Clew wall / CPU s | pyfim wall / CPU s | ratios |")
    print("|-|-|-|-|-|")
    walls, cpus, faults = [], [], []
    for name, support, expected in CASES:
        case = f"{name.split('.')[0]} {support}"
        runs = {
            miner: measure(miner, options.folder / name, support, options.repeats, options.timeout)
            for miner in ("clew", *PEERS)
        }
        ours = runs.pop("clew")
        peers = {miner: run for miner, run in runs.items() if run}
        if not ours or not peers:
            print(f"{case}: no result in time. Raise --timeout.", file=sys.stderr)
            return 1
        fastest = min(peers, key=lambda miner: peers[miner].wall_s)
        peer = peers[fastest]
        walls.append(ours.wall_s / peer.wall_s)
        cpus.append(ours.cpu_s / peer.cpu_s)
        print(
            f"| {case} | {ours.sets:,} | {ours.wall_s:.3f} / {ours.cpu_s:.3f} "
            f"| {peer.wall_s:.3f} / {peer.cpu_s:.3f} ({fastest}) "
            f"| {walls[-1]:.2f} / {cpus[-1]:.2f} |",
            flush=True,
        )
        if ours.sets != expected:
            faults.append(f"{case}: {ours.sets:,} closed sets, expected {expected:,}")
        if walls[-1] > 1:
            faults.append(f"{case}: slower than {fastest}")
    print(f"| geometric mean | | | | {geometric_mean(walls):.2f} / {geometric_mean(cpus):.2f} |")
    if geometric_mean(walls) > 0.5:
        faults.append("over half of pyfim's time in the geometric mean")
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
