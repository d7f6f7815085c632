"""Who reads a load's files and finds their names: processes here, or workers of a cluster."""

import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Protocol

from clew.loading import cluster_worker
from clew.loading.cluster.connection import Cluster, LostError
from clew.loading.cluster.locks import ATTEMPTS
from clew.loading.cluster.settings import limit_from
from clew.loading.tasks import Chunk, Prose, Reading, annotate, read_chunks
from clew.loading.workers import Workers
from graph.model.errors import UnreadableError
from graph.write.properties import Packed

BLOCK_BYTES = 4 * 2**20
_DEADLY = f"{ATTEMPTS} workers of the cluster died while they had it"

Annotated = tuple[list[Packed], list[str]]


class Pool(Protocol):
    """Threads may call at once. What is silent for `timeout_s` is unreadable."""

    def prepare(self) -> None:
        """Called from the load's own thread before prose is given to the model."""

    def read(
        self, path: Path, how: Reading, namesake: str, timeout_s: float
    ) -> Iterator[Chunk]: ...

    def annotate(self, items: Sequence[Prose], timeout_s: float, *, model: bool) -> Annotated: ...

    def close(self) -> None: ...


def _memory_mb() -> float:
    return limit_from("CLEW_FILE_MEMORY_MB", 4096)


class LocalPool:
    """`find_model` gives what spaCy loads. It must remember its answer."""

    def __init__(self, find_model: Callable[[], str | None]) -> None:
        self._find_model = find_model
        self._readers, self._annotators = (Workers(memory_mb=_memory_mb()) for _ in range(2))

    def prepare(self) -> None:
        self._find_model()

    def read(self, path: Path, how: Reading, namesake: str, timeout_s: float) -> Iterator[Chunk]:
        return self._readers.call(read_chunks, path, how, namesake, timeout_s=timeout_s)

    def annotate(self, items: Sequence[Prose], timeout_s: float, *, model: bool) -> Annotated:
        found = self._find_model() if model else None
        (result,) = self._annotators.call(annotate, found, items, timeout_s=timeout_s)
        return result

    def close(self) -> None:
        self._readers.close()
        self._annotators.close()


class ClusterPool:
    """Each call has one task in flight. When its worker dies, another takes over."""

    def __init__(self, cluster: Cluster, model: cluster_worker.Model | None) -> None:
        self._cluster, self._model = cluster, model
        self._lease = cluster_worker.Lease(uuid.uuid4().hex, _memory_mb())
        self._closed = threading.Event()
        threading.Thread(target=self._keep_lease, daemon=True).start()

    def prepare(self) -> None:
        """Each worker finds the model when it first needs it."""

    def check_model(self) -> None:
        for worker in self._cluster.threads() if self._model else ():
            try:
                self._cluster.run(worker, cluster_worker.find_model, self._lease, self._model)
            except LostError:
                continue

    def read(self, path: Path, how: Reading, namesake: str, timeout_s: float) -> Iterator[Chunk]:
        given = losses = 0
        while losses < ATTEMPTS:
            met = 0
            try:
                for chunk in self._read(path, how, namesake, timeout_s, losses == ATTEMPTS - 1):
                    # Chunks with content are the same in every reading. Signs of life are not.
                    if chunk.items or chunk.failures or chunk.warnings:
                        met += 1
                        if met <= given:
                            continue
                        given, losses = met, 0
                    yield chunk
                return
            except LostError as lost:
                losses += lost.running or losses < ATTEMPTS - 1
        raise UnreadableError(_DEADLY)

    def annotate(self, items: Sequence[Prose], timeout_s: float, *, model: bool) -> Annotated:
        arguments = (self._lease, self._model if model else None, items, timeout_s)
        losses = 0
        while losses < ATTEMPTS:
            run = partial(self._cluster.run, alone=losses == ATTEMPTS - 1, stop=self._closed)
            try:
                with self._cluster.claim("annotate", self._closed) as worker:
                    return run(worker, cluster_worker.find_names, *arguments)
            except LostError as lost:
                losses += lost.running
        raise UnreadableError(_DEADLY)

    def close(self) -> None:
        self._closed.set()
        self._cluster.tell_all(cluster_worker.close, self._lease.id)

    def _read(
        self, path: Path, how: Reading, namesake: str, timeout_s: float, alone: bool
    ) -> Iterator[Chunk]:
        lease, file = self._lease, uuid.uuid4().hex
        with self._cluster.claim("read", self._closed) as worker:
            run = partial(self._cluster.run, worker, alone=alone, stop=self._closed)
            for block in _blocks(path, file):
                if len(block.data) == BLOCK_BYTES:
                    run(cluster_worker.receive, lease, block)
            pulled = run(cluster_worker.begin, lease, block, how, namesake, timeout_s)
            yield from pulled.chunks
            while not pulled.ended:
                pulled = run(cluster_worker.pull, lease, file)
                yield from pulled.chunks
        if pulled.error:
            raise pulled.error

    def _keep_lease(self) -> None:
        while not self._closed.wait(cluster_worker.LEASE_S / 6):
            self._cluster.tell_all(cluster_worker.renew, self._lease.id)


def _blocks(path: Path, file: str) -> Iterator[cluster_worker.Block]:
    """Only the last is short of BLOCK_BYTES, and it may be empty."""
    try:
        with path.open("rb") as stream:
            while True:
                block = cluster_worker.Block(
                    file, path.name, stream.tell(), stream.read(BLOCK_BYTES)
                )
                yield block
                if len(block.data) < BLOCK_BYTES:
                    return
    except OSError as error:
        raise UnreadableError(f"it cannot be opened: {error.strerror}") from error
