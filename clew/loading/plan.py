"""Decides for each file whether it must be read, and under which collection and table name."""

import os
import unicodedata
from collections import defaultdict
from collections.abc import Container, Iterable
from itertools import chain, count
from operator import attrgetter
from pathlib import Path, PurePath

from clew.loading.originals import hash_file
from clew.loading.pipeline import File
from clew.loading.request import Request
from graph.model.errors import UnreadableError
from graph.read.sources import Source, SourceKey
from ingest.walk import Found

MAX_FILE_BYTES = 20 * 2**30


def shown(path: str | os.PathLike[str]) -> str:
    """A path as text that can be stored and printed, even if its bytes are not UTF-8."""
    return os.fsencode(path).decode("utf-8", "backslashreplace")


def bare_name(path: PurePath) -> str:
    """A file's name without its ending, which in `leak.tar.gz` has two parts."""
    return PurePath(path.stem).stem if path.suffix.lower() in (".gz", ".bz2", ".xz") else path.stem


class Planner:
    def __init__(
        self, request: Request, recipe: str, known: Iterable[Source], choices: str | None = None
    ) -> None:
        self._request, self._recipe, self._choices = request, recipe, choices
        self._roots = {Path(path) for path in request.paths}
        self._at: dict[str, list[Source]] = defaultdict(list)  # by path
        self._tables: dict[str, dict[SourceKey, str]] = defaultdict(dict)  # each holder's hash
        self._hashes: dict[str, str] = {}  # of the files that were planned, by path
        for source in sorted(known, key=attrgetter("key")):
            self._at[source.path].append(source)
            self._tables[source.table][source.key] = source.hash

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
        key = SourceKey(shown(path), self.collection(path, digest))
        self._hashes[key.path] = digest
        before = next((one for one in self._at[key.path] if one.key == key), None)
        name = unicodedata.normalize("NFC", Path(key.path).name)
        model = before or self.twin(key, digest)
        table = self._table(key, digest, model.table if model else name)
        source = Source(*key, digest, table, self._recipe, unfinished=True, choices=self._choices)
        return File(path, size, source, namesake="" if table == name else table)

    def collection(self, path: Path, digest: str = "") -> str:
        """The one asked for, the one it has, or the name of the folder or file that was given."""
        if self._request.collection:
            return self._request.collection
        held = self._at[shown(path)]
        same = [one for one in held if one.hash == digest]
        if (same := same or [one for one in held if digest in one.earlier]) or len(held) == 1:
            return (same or held)[0].collection
        folder = next((parent for parent in path.parents if parent in self._roots), None)
        return shown(folder.name if folder else bare_name(path)) or "files"

    def twin(self, key: SourceKey, digest: str) -> Source | None:
        """The same file at the same path, if just one collection has it and this one has none."""
        held = self._at[key.path]
        twins = [one for one in held if one.hash == digest]
        return twins[0] if len(twins) == 1 and all(one.key != key for one in held) else None

    def left_behind(self) -> set[str]:
        """The collections that had other files than these where this load's are.

        Such a folder is not the one that they came from, as when a second disk is mounted in the
        first one's place. Ask once all files are planned.
        """
        folders = {shown(root if root.is_dir() else root.parent) for root in self._roots}
        return {
            one.collection
            for path, held in self._at.items()
            for one in held
            if is_under(path, folders)
            and (self._hashes.get(path, one.hash) != one.hash or not self._exists(path))
        }

    def _exists(self, path: str) -> bool:
        return path in self._hashes or os.path.lexists(path)

    def _table(self, key: SourceKey, digest: str, table: str) -> str:
        """The file's name, or its path if a different file has the name: rows must not collide."""
        self._tables[table].pop(key, None)
        others = chain([key.path], (f"{key.path} ({number})" for number in count(2)))
        while next(iter(self._tables[table].values()), digest) != digest:  # all have one hash
            table = next(others)
        self._tables[table][key] = digest
        return table


def is_under(path: str, roots: Container[str]) -> bool:
    return path in roots or any(str(parent) in roots for parent in PurePath(path).parents)
