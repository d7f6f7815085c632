"""What follows loads: trying failed files again, and taking a collection out."""

import os
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace

from clew.jobs import originals
from clew.jobs.load import Host, check, load
from clew.jobs.request import LoadResult, Request
from graph.holdings import drop_sources
from graph.locking import writing
from graph.resolve import resolve
from graph.sources import Failure, forget_failures, read_failures, read_sources
from graph.store import Store


@dataclass(frozen=True)
class Removal:
    """A document that another collection holds too stays, and is not counted."""

    collection: str
    files: int
    documents: int


def list_failures(store: Store) -> list[Failure]:
    return [failure for _, failures, _ in read_failures(store) for failure in failures]


def retry(store: Store, host: Host, password: str | None) -> LoadResult:
    """Load each failed file again with the options that it had. One that is gone is forgotten."""
    paths: dict[str, list[str]] = defaultdict(list)
    total = LoadResult()
    for source, _, stored in read_failures(store):
        request = Request.from_json(stored)
        if os.path.lexists(request.paths[0]):
            paths[replace(request, paths=()).to_json()] += request.paths
        else:
            gone = Failure(source, "it is no longer there, so it is taken off the list")
            host.report(gone.describe())
            total += LoadResult(failed=(gone,))
            forget_failures(store, [source])
    for options, files in paths.items():
        request = replace(Request.from_json(options), paths=tuple(files), password=password)
        total += load(store, check(request, host), host)
    return total


def remove(
    store: Store, choose: Callable[[list[str]], str], report: Callable[[str], None]
) -> Removal:
    """`choose` picks the collection from those that there are."""
    with writing(store, report):
        try:
            sources = read_sources(store).values()
            failed = {p: Request.from_json(r).collection for p, _, r in read_failures(store)}
            name = choose(
                sorted({s.collection for s in sources} | {*filter(None, failed.values())})
            )
            keys = [source.key for source in sources if source.collection == name]
            forget_failures(store, [path for path, held in failed.items() if held == name])
            return Removal(name, len(keys), drop_sources(store, keys))
        finally:  # also when the collection is gone because an interrupted run got that far
            resolve(store)
            kept = {digest for one in read_sources(store).values() for digest in one.digests}
            originals.prune(store.folder, kept)
