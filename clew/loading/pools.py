"""Who reads a load's files and finds their names: processes here, or workers of a cluster."""

import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Protocol

from clew.loading import cluster_worker
from clew.loading.cluster.connection import Cluster, LostError
from clew.loading.cluster.locks import ATTEMPTS
from clew.loading.cluster.settings import limit_from
from clew.loading.tasks import Annotated, Chunk, Prose, Reading, annotate, read_chunks
from clew.loading.workers import Workers
from graph.model.errors import UnreadableError
from ingest.recognisers.catalogue import describe_model

BLOCK_BYTES = 4 * 2**20
_DEADLY = f"{ATTEMPTS} workers of the cluster died while they had it"

Listener = Callable[[int], None]  # is told how many characters are done so far


class Pool(Protocol):
    """Threads may call at once. What is silent for `timeout_s` is unreadable."""

    def provide(self, model: str) -> None:
        """Fetch the model if need be. Called from the load's own thread, before it is used."""

    def read(
        self, path: Path, how: Reading, namesake: str, timeout_s: float
    ) -> Iterator[Chunk]: ...

    def annotate(
        self, model: str | None, items: Sequence[Prose], timeout_s: float, listener: Listener
    ) -> Annotated: ...

    def close(self) -> None: ...


def memory_mb() -> float:
    return limit_from("CLEW_FILE_MEMORY_MB", 4096)


class LocalPool:
    """`find_model` gives what `load_recogniser` takes. `threads` share one long document."""

    def __init__(self, find_model: Callable[[str], str], threads: int) -> None:
        self._find_model, self._threads = find_model, threads
        self._found: dict[str, str] = {}
        self._readers, self._annotators = (Workers(memory_mb=memory_mb()) for _ in range(2))

    def provide(self, model: str) -> None:
        self._found[model] = self._find_model(model)

    def read(self, path: Path, how: Reading, namesake: str, timeout_s: float) -> Iterator[Chunk]:
        return self._readers.call(read_chunks, path, how, namesake, timeout_s=timeout_s)

    def annotate(
        self, model: str | None, items: Sequence[Prose], timeout_s: float, listener: Listener
    ) -> Annotated:
        arguments = (model and self._found[model], items, self._threads)
        for said in self._annotators.call(annotate, *arguments, timeout_s=timeout_s):
            if isinstance(said, int):
                listener(said)
            else:
                result = said
        return result

    def close(self) -> None:
        self._readers.close()
        self._annotators.close()


class ClusterPool:
    """Each call has one task in flight. When its worker dies, another takes over."""

    def __init__(self, cluster: Cluster, find_model: Callable[[str], str]) -> None:
        self._cluster, self._find_model = cluster, find_model
        self._models: dict[str, cluster_worker.Model] = {}
        self._lease = cluster_worker.Lease(uuid.uuid4().hex, memory_mb())
        self._closed = threading.Event()
        threading.Thread(target=self._keep_lease, daemon=True).start()

    def provide(self, model: str) -> None:
        """Each worker finds its own copy. One that joins later does so when it first needs it."""
        wanted = cluster_worker.Model(model, describe_model(model), self._find_model)

        def ask(worker: str) -> None:
            with suppress(LostError):
                self._cluster.run(
                    worker, cluster_worker.find_model, self._lease, wanted, stop=self._closed
                )

        threads = ThreadPoolExecutor()
        try:
            list(threads.map(ask, self._cluster.threads()))
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
        self._models[model] = wanted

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

    def annotate(
        self, model: str | None, items: Sequence[Prose], timeout_s: float, listener: Listener
    ) -> Annotated:
        arguments = (self._lease, self._models[model] if model else None, items, timeout_s)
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
