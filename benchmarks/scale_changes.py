"""Times small changes to a large case, each with what the next page needs before it can draw.

    python -m benchmarks.scale_changes WORKSPACE

The changes are a text file that names entities of the case, a table of payments with new names,
and a merge of two organisations. The peer is the same work from cold: a whole `resolve` without
its digests, and the mention table from its parts. Everything is undone again. Fails unless a file
takes under 10 s and a merge under 5 s, and the table at the end equals one that is read afresh.
"""

import secrets
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import TypeVar

import clew
from benchmarks.corrections import resolve_whole
from clew.analysis import corrections
from clew.analysis.corpus import load_corpus
from clew.analysis.overview import list_entities, summarise
from clew.stores import open_store
from graph.layout import read_layout
from graph.schema import read_marker
from graph.snapshot import Snapshot, read_snapshot
from graph.store import Store

T = TypeVar("T")
LIMITS_S = {"add a text file": 10.0, "add a table": 10.0, "merge two entities": 5.0}
PEER = "from cold"
RANKS = (500, 10, 40, 160)  # of the organisations; a round for each, and the first is not timed


def time_changes(folder: Path) -> list[str]:
    """Print the times, and return the misses."""
    store, workspace = open_store(folder), clew.Workspace(folder)
    times: dict[str, list[tuple[float, float]]] = defaultdict(list)

    def timed(what: str, work: Callable[[], T]) -> T:
        wall, cpu = time.perf_counter(), time.process_time()
        result = work()
        summarise(load_corpus(store))
        times[what].append((time.perf_counter() - wall, time.process_time() - cpu))
        return result

    start = load_corpus(store).snapshot
    firms = list_entities(load_corpus(store), type="Organization")
    collection = f"benchmark-{secrets.token_hex(4)}"
    with tempfile.TemporaryDirectory() as scratch:
        load = partial(workspace.ingest, collection=collection, model="none")
        try:
            for number, rank in enumerate(RANKS):
                pair = firms.iloc[min(rank, len(firms) - 2) :][:2]
                text, table = _write_files(Path(scratch), number, *pair["name"])
                timed("add a text file", partial(load, text))
                ends = ["payer:Organization", "payee:Organization"]
                timed("add a table", partial(load, table, entity=ends))
                made = timed("merge two entities", partial(corrections.merge, store, pair["id"]))
                timed("undo the merge", partial(corrections.undo, store, made.id))
                if not number:
                    times.clear()
            quick = load_corpus(store).snapshot
            same = _equal(quick, timed(PEER, partial(_from_cold, store)))
        finally:
            workspace.remove(collection=collection)

    medians = {what: median(wall for wall, _ in found) for what, found in times.items()}
    for what, found in times.items():
        print(
            f"{what:20} median {medians[what]:5.2f} s, worst {max(found)[0]:5.2f} s, "
            f"this process's CPU {median(cpu for _, cpu in found):5.2f} s, "
            f"{medians[PEER] / medians[what]:5.1f}x"
        )
    misses = [
        f"{what}: {medians[what]:.1f} s, over {limit:.0f} s"
        for what, limit in LIMITS_S.items()
        if medians[what] > limit
    ]
    if not same:
        misses.append("the changed case differs from one that is read afresh")
    if not _equal(start, load_corpus(store).snapshot):
        misses.append("undoing the changes did not give back the case")
    return misses


def _write_files(folder: Path, number: int, one: str, other: str) -> tuple[Path, Path]:
    text, table = folder / f"note-{number}.txt", folder / f"transfers-{number}.csv"
    text.write_text(f"Note {number} says that {one} has paid {other} twice.\n", "utf-8")
    rows = (f'"{one}",Newcomer{number}x{row} Shipping,{row}\n' for row in range(100))
    table.write_text(f"payer,payee,amount\n{''.join(rows)}", "utf-8")
    return text, table


def _from_cold(store: Store) -> Snapshot:
    for path in (store.folder / "cache").glob("digest-*"):
        path.unlink()
    resolve_whole(store)
    return read_snapshot(store, read_marker(store), read_layout(store))


def _equal(one: Snapshot, other: Snapshot) -> bool:
    return all(table.equals(getattr(other, name)) for name, table in vars(one).items())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    raise SystemExit("\n".join(time_changes(Path(sys.argv[1]))) or None)
