"""Loads and mines on a Dask cluster and on this machine, and checks that the results agree.

    python benchmarks/cluster.py DATA --scheduler ADDRESS [--stories N]

DATA is the folder of public data sets. Each load goes into a new workspace whose server is
running. The exit status is 1 if the graphs or the biclusters differ.
"""

import argparse
import hashlib
import sys
import time
from concurrent.futures import Executor
from itertools import islice
from pathlib import Path

from convert_reuters import read_stories, write_stories
from loading import STORY_OPTIONS, empty_workspace, ingest, scratch
from mining_fimi import as_matrix, read_baskets
from scipy import sparse

from clew.loading.cluster.connection import connect
from clew.loading.cluster.executor import ClusterExecutor
from graph.db.store import Store
from mining.closed import closed_biclusters, warm_up

SEARCHES = (("mushroom.dat", 8), ("retail.dat.gz", 10))
_NODES = """
    MATCH (n) WHERE n:Document OR n:Entity OR n:Source
    RETURN n {.*, _part: null} AS properties
"""
_LINKS = """
    MATCH (a)-[r]->(b)
    RETURN r {.*, _start: coalesce(a.id, a.path), _type: type(r), _end: b.id} AS properties
"""

Outcome = tuple[float, bytes]  # seconds, and a digest of the result


def digest_graph(store: Store) -> bytes:
    rows = (row["properties"] for query in (_NODES, _LINKS) for row in store.read(query))
    lines = sorted(repr(sorted(row.items())) for row in rows)
    return hashlib.sha256("\n".join(lines).encode()).digest()


def load(path: Path, documents: int, scheduler: str) -> Outcome:
    with empty_workspace() as store:
        options = [*STORY_OPTIONS, "--scheduler", scheduler]
        return ingest(store, path, options, documents=documents).wall_s, digest_graph(store)


def mine(matrix: sparse.csr_array, support: int, executor: Executor | None) -> Outcome:
    started = time.perf_counter()
    found = closed_biclusters(matrix, min_rows=support, executor=executor)
    seconds, cols = time.perf_counter() - started, found.col_membership()
    arrays = (cols.indptr, cols.indices, found.row_counts)
    return seconds, hashlib.sha256(b"".join(array.tobytes() for array in arrays)).digest()


def compare(work: str, here: Outcome, there: Outcome) -> bool:
    equal = here[1] == there[1]
    print(f"| {work} | {here[0]:.2f} | {there[0]:.2f} | {'equal' if equal else 'DIFFERENT'} |")
    return equal


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--scheduler", required=True)
    parser.add_argument("--stories", type=int, default=2_000)
    arguments = parser.parse_args()
    cluster = connect(arguments.scheduler)
    workers = cluster.threads()
    print(f"{len(workers)} workers, {sum(workers.values())} threads in all\n")
    print("| Work | This machine, s | The cluster, s | Results |\n|---|---|---|---|")

    stories = list(islice(read_stories(arguments.data / "reuters21578"), arguments.stories))
    with scratch() as folder:
        write_stories(stories, path := folder / "reuters.jsonl")
        loads = (load(path, len(stories), where) for where in ("none", arguments.scheduler))
        agreed = [compare(f"Load {len(stories):,} Reuters stories", *loads)]

    warm_up()
    for worker in workers:
        cluster.run(worker, warm_up)
    with ClusterExecutor(cluster) as executor:
        for name, support in SEARCHES:
            matrix = as_matrix(read_baskets(arguments.data / "fimi" / name))
            searches = (mine(matrix, support, where) for where in (None, executor))
            agreed.append(compare(f"Mine {name} at support {support}", *searches))
    return int(not all(agreed))


if __name__ == "__main__":
    sys.exit(main())
