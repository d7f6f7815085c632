"""Writes a load's steps to the graph in batches, and keeps the tally."""

import time
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from clew.jobs import originals
from clew.jobs.pipeline import File, Step
from clew.jobs.request import Request
from graph.holdings import release
from graph.model.errors import UnreadableError
from graph.packing import Packed
from graph.sources import Failure, Source, forget_failures, read_held, record_failures
from graph.store import Store
from graph.writer import Entry, Writer

_BATCH_DOCUMENTS = 5_000
_BATCH_CHARACTERS = 3_000_000
_BATCH_S = 3


@dataclass
class _Loading:
    """A file from its first step until its last one is written."""

    file: File
    held: dict[str, int | None]  # the documents that it held before, with their rows
    seen: set[str] = field(default_factory=set)  # those of them that it still holds
    added: list[tuple[int | None, str]] = field(default_factory=list)  # kept only if `held`
    failures: list[Failure] = field(default_factory=list)
    documents: int = 0
    whole: bool = False  # read to its end


class Recorder:
    def __init__(
        self,
        store: Store,
        request: Request,
        known: Mapping[str, Source],
        report: Callable[[str], None],
    ) -> None:
        self.counts: Counter[str] = Counter()
        self.failed: list[Failure] = []
        self._store, self._request, self._known, self._report = store, request, known, report
        self._writer: Writer | None = None
        self._loading: dict[str, _Loading] = {}
        self._ended: list[_Loading] = []
        self._changed: list[_Loading] = []
        self._entries: list[Entry] = []
        self._clean: list[str] = []  # files whose earlier failures no longer hold
        self._characters = 0
        self._written_at = time.monotonic()

    def add(self, step: Step) -> None:
        source = step.file.source
        if source.path not in self._loading:
            held = read_held(self._store, source.path) if source.path in self._known else {}
            self._loading[source.path] = _Loading(step.file, held)
        loading = self._loading[source.path]
        for document in step.chunk.items:
            assert isinstance(document, Packed)
            if was_held := document.id in loading.held:
                loading.seen.add(document.id)
            same_row = was_held and loading.held[document.id] == document.row
            self._entries.append(Entry(source, document, same_row))
            self._characters += document.size
        loading.documents += len(step.chunk.items)
        for member, reason in step.chunk.failures:
            loading.failures.append(Failure(f"{source.path}/{member}".rstrip("/"), reason))
        if step.last:
            self._end(loading, step.error)
        if (
            len(self._entries) >= _BATCH_DOCUMENTS
            or self._characters >= _BATCH_CHARACTERS
            or time.monotonic() - self._written_at > _BATCH_S
        ):
            self.flush()

    def skip(self, source: Source) -> None:
        """Count a file that the graph holds as it is."""
        self.counts["unchanged"] += source.documents
        self._clean.append(source.path)

    def fail(self, path: str, source: str, failures: list[Failure]) -> None:
        """Keep the failures of one file, with a request for that file alone."""
        for failure in failures:
            self._report(f"Could not read {failure.source}: {failure.reason}")
        self.failed += failures
        request = replace(self._request, paths=(path,))
        record_failures(self._store, source, failures, request.to_json())

    def flush(self) -> None:
        entries, ended = self._entries, self._ended
        self._entries, self._ended, self._characters = [], [], 0
        sources = {entry.source.path: replace(entry.source, recipe=None) for entry in entries}
        # A file that never held anything is finished in the same transaction as its last rows.
        for loading in ended:
            if loading.documents and not loading.held and not loading.failures:
                sources[loading.file.source.path] = loading.file.source
        if sources:
            outcomes = self._write(entries, list(sources.values()))
            self.counts.update(outcomes)
            for entry, outcome in zip(entries, outcomes, strict=True):
                loading = self._loading[entry.source.path]
                if outcome == "added" and loading.held:
                    loading.added.append((entry.document.row, entry.document.id))
        for loading in ended:
            self._finish(loading)
        self._clean += [loading.file.source.path for loading in ended if not loading.failures]
        if self._clean:
            forget_failures(self._store, self._clean)
            self._clean = []
        self._written_at = time.monotonic()

    def close(self) -> None:
        """Changed files let go of documents last: a later file of this load may count on one."""
        self.flush()
        for loading in self._changed:
            self._drop_stale(loading)
        if done := [loading.file.source for loading in self._changed if not loading.failures]:
            self._write([], done)

    def _end(self, loading: _Loading, error: str | None) -> None:
        file = loading.file
        try:
            if loading.documents:
                originals.keep(self._store.folder, file.path, file.source.hash)
            elif not error and not loading.failures:
                error = "it holds no documents or rows"
        except UnreadableError as changed:
            error = error or str(changed)
        if error:
            loading.failures.append(Failure(file.source.path, error))
        loading.whole = not error
        self._ended.append(loading)

    def _finish(self, loading: _Loading) -> None:
        source = loading.file.source
        del self._loading[source.path]
        if loading.held and loading.whole:
            loading.held = {id: row for id, row in loading.held.items() if id not in loading.seen}
            loading.seen.clear()
            self._changed.append(loading)
        if loading.failures:
            self.fail(str(loading.file.path), source.path, loading.failures)

    def _drop_stale(self, loading: _Loading) -> None:
        """A new document in the place of one that is gone counts as its update."""
        stale = sorted(loading.held)
        at_row = dict(reversed(loading.added))
        rows = Counter(loading.held[id] for id in stale)
        successors = {
            id: at_row[row]
            for id in stale
            if (row := loading.held[id]) in at_row and rows[row] == 1
        }
        release(self._store, loading.file.source.path, stale, successors)
        updated = min(len(stale), len(loading.added))
        self.counts.update(added=-updated, updated=updated, removed=len(stale) - updated)

    def _write(self, entries: list[Entry], sources: list[Source]) -> list[str]:
        self._writer = self._writer or Writer(self._store)
        return self._writer.write(entries, sources)
