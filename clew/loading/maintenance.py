"""Lists the files that loads could not read, and tries them again."""

import os
from collections import defaultdict
from dataclasses import replace

from clew.loading.load import Host, check, load
from clew.loading.request import LoadResult, Request
from graph.db.store import Store
from graph.read.sources import Failure, forget_failures, read_failures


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
