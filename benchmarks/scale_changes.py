"""Times small changes to a large case, and the pages that are drawn next.

    python -m benchmarks.scale_changes WORKSPACE

The changes are a text file that names entities of the case, a table of payments with new names,
and a merge of two organisations. The peer is the same work from cold: a whole `resolve` without
its digests, and the mention table from its parts. Everything is undone again. Fails unless a file
takes under 10 s and a merge under 5 s, each with the Overview, and the table at the end equals one
that is read afresh.
"""

import secrets
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple, TypeVar

import psutil

import clew
from benchmarks.corrections import resolve_whole
from clew.core import corrections
from clew.core.corpus import load_corpus
from clew.core.suggestions import suggest
from clew.core.summary import list_entities, summarise
from clew.features.identity.view.review import build_review
from clew.features.overview.view import VIEW, OverviewSettings
from clew.storage.stores import open_store
from graph.cache.layout import read_layout
from graph.cache.snapshot import Snapshot, read_snapshot
from graph.db.schema import read_marker
from graph.db.store import Store

T = TypeVar("T")
TEXT, TABLE, MERGE = "Add a text file", "Add a table of 100 new names", "Merge two entities"
LIMITS_S = {TEXT: 10.0, TABLE: 10.0, MERGE: 5.0}
RANKS = (10, 40, 160)  # of the organisations; a round for each
_ENDS = ("--entity", "payer:Organization", "--entity", "payee:Organization")


class Took(NamedTuple):
    wall_s: float
    cpu_s: float  # of this process and the commands that it ran, but not of Neo4j

    def __str__(self) -> str:
        return f"{self.wall_s:.1f} ({self.cpu_s:.1f})"


def time_changes(folder: Path) -> list[str]:
    """Print the times, and return the misses."""
    store = open_store(folder)
    pages = partial(_draw_overview, store), partial(_draw_suggestions, store)
    times: dict[str, list[list[Took]]] = defaultdict(list)

    def change(what: str, work: Callable[[], T]) -> T:
        result, took = _timed(work)
        times[what].append([took, *(_timed(page)[1] for page in pages)])
        return result

    for page in pages:
        page()
    start = load_corpus(store).snapshot
    firms = list_entities(load_corpus(store), type="Organization")
    collection = f"benchmark-{secrets.token_hex(4)}"
    with tempfile.TemporaryDirectory() as scratch:
        load = partial(_ingest, folder, "--collection", collection, "--model", "none")
        try:
            for number, rank in enumerate(RANKS):
                pair = firms.iloc[min(rank, len(firms) - 2) :][:2]
                text, table = _write_files(Path(scratch), number, *pair["name"])
                change(TEXT, partial(load, text))
                change(TABLE, partial(load, table, *_ENDS))
                made = change(MERGE, partial(corrections.merge, store, pair["id"]))
                change("Undo the merge", partial(corrections.undo, store, made.id))
            quick = load_corpus(store).snapshot
            afresh, peer = _timed(partial(_from_cold, store))
        finally:
            clew.Workspace(folder).remove(collection=collection)

    misses = _report(times, peer)
    if not _equal(quick, afresh):
        misses.append("the changed case differs from one that is read afresh")
    if not _equal(start, load_corpus(store).snapshot):
        misses.append("undoing the changes did not give back the case")
    return misses


def _report(times: dict[str, list[list[Took]]], peer: Took) -> list[str]:
    print(f"\nSeconds on the clock (and of Clew's CPU). From cold: {peer}\n")
    print("| Change | Itself | Then Overview | Both (target) | Against cold | Then Who is who |")
    print("|---|--:|--:|--:|--:|--:|")
    misses = []
    for what, rounds in times.items():
        steps = zip(*rounds, strict=True)
        own, overview, review = (Took(*map(median, zip(*one, strict=True))) for one in steps)
        both = median(first.wall_s + second.wall_s for first, second, _ in rounds)
        limit = LIMITS_S.get(what)
        total = f"{both:.1f} ({limit:.0f})" if limit else f"{both:.1f}"
        print(f"| {what} | {own} | {overview} | {total} | {both / peer.wall_s:.2f}x | {review} |")
        if limit and both >= limit:
            misses.append(f"{what}: {both:.1f} s")
    return misses


def _timed(work: Callable[[], T]) -> tuple[T, Took]:
    def now() -> tuple[float, float]:
        return time.perf_counter(), sum(psutil.Process().cpu_times()[:4])

    before, result = now(), work()
    return result, Took(*(end - start for start, end in zip(before, now(), strict=True)))


def _ingest(folder: Path, *arguments: str | Path) -> None:
    command = [sys.executable, "-m", "clew", "-w", folder, "ingest", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(done.stderr)


def _draw_overview(store: Store) -> None:
    summarise(corpus := load_corpus(store))
    VIEW.build(corpus, OverviewSettings())


def _draw_suggestions(store: Store) -> None:
    corpus = load_corpus(store)
    build_review(corpus, suggest(corpus).items, "", ())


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
