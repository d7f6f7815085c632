"""Decides for each file whether it must be read, and under which collection and table name."""

import os
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path, PurePath

from clew.jobs.originals import hash_file
from clew.jobs.pipeline import File
from clew.jobs.request import Request
from graph.model.errors import UnreadableError
from graph.sources import Source
from ingest.walk import Found

MAX_FILE_BYTES = 20 * 2**30


def shown(path: str | os.PathLike[str]) -> str:
    """A path as text that can be stored and printed, even if its bytes are not UTF-8."""
    return os.fsencode(path).decode("utf-8", "backslashreplace")


def bare_name(path: PurePath) -> str:
    """A file's name without its ending, which in `leak.tar.gz` has two parts."""
    return PurePath(path.stem).stem if path.suffix.lower() in (".gz", ".bz2", ".xz") else path.stem


class Planner:
    def __init__(self, request: Request, recipe: str, known: Mapping[str, Source]) -> None:
        self._request, self._recipe, self._known = request, recipe, known
        self._roots = {Path(path) for path in request.paths}
        self._tables: dict[str, dict[str, str]] = defaultdict(dict)  # table -> path -> hash
        for source in known.values():
            self._tables[source.table][source.path] = source.hash

    def plan(self, found: Found) -> File:
        path = found.path
        if found.problem:
            raise UnreadableError(found.problem)
        try:
            size = path.stat().st_size
            if size > MAX_FILE_BYTES:
                raise UnreadableError(f"it is over {MAX_FILE_BYTES >> 30} GB, the limit. Split it")
            digest = hash_file(path)
        except OSError as error:
            raise UnreadableError(f"it cannot be opened: {error.strerror}") from error
        key = shown(path)
        table = self._table(key, digest, self._known.get(key))
        source = Source(key, self.collection(path), digest, table, self._recipe)
        return File(path, size, source, namesake=key if table == key else "")

    def collection(self, path: Path) -> str:
        """The one asked for, the one it has, or the name of the folder or file that was given."""
        if self._request.collection:
            return self._request.collection
        if before := self._known.get(shown(path)):
            return before.collection
        folder = next((parent for parent in path.parents if parent in self._roots), None)
        return shown(folder.name if folder else bare_name(path)) or "files"

    def _table(self, path: str, digest: str, before: Source | None) -> str:
        """The file's name, or its path if a different file has the name: rows must not collide."""
        table = before.table if before else unicodedata.normalize("NFC", Path(path).name)
        holders = self._tables[table]
        holders.pop(path, None)
        if holders and next(iter(holders.values())) != digest:  # all holders have one hash
            table = path
        self._tables[table][path] = digest
        return table
