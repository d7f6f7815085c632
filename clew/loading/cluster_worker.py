"""A load's place on a Dask worker: the files sent to it, and the processes that read them.

Parsers and the model run in `Workers`, as on one machine, so the same limits hold and a crash
does not take the Dask worker with it.
"""

import shutil
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from clew.loading.cluster.connection import LostError
from clew.loading.tasks import Chunk, Prose, Reading, annotate, read_chunks
from clew.loading.workers import Workers
from graph.model.errors import ClewError, RefusedError, UnreadableError
from ingest.recognisers.catalogue import describe_model

LEASE_S = 60  # a worker's state whose load has been silent for this long is cleared away
_PULL_CHUNKS = 4
_PULL_S = 0.5


class Lease(NamedTuple):
    id: str
    memory_mb: float


class Model(NamedTuple):
    """A model as the user named it. Each worker finds its own copy."""

    name: str
    description: str
    find: Callable[[str], str]


class Block(NamedTuple):
    """A piece of a file. The last piece comes with how to read it."""

    file: str  # new for each attempt
    name: str
    offset: int
    data: bytes


class Pulled(NamedTuple):
    chunks: list[Chunk]
    ended: bool = False
    error: ClewError | None = None


@dataclass
class _WorkerState:
    folder: Path
    readers: Workers
    annotators: Workers
    heard_at: float = field(default_factory=time.monotonic)
    reading: dict[str, Iterator[Chunk]] = field(default_factory=dict)
    models: dict[str, str] = field(default_factory=dict)


_lock = threading.Lock()
_states: dict[str, _WorkerState] = {}


def receive(lease: Lease, block: Block) -> Path:
    path = _state_of(lease).folder / block.file / block.name
    if block.offset and not path.exists():
        raise LostError
    try:
        path.parent.mkdir(exist_ok=True)
        with path.open("r+b" if block.offset else "wb") as stream:
            stream.seek(block.offset)
            stream.write(block.data)
    except OSError as error:
        shutil.rmtree(path.parent, ignore_errors=True)
        raise UnreadableError(f"a worker could not keep it: {error.strerror}") from error
    return path


def begin(lease: Lease, last: Block, how: Reading, namesake: str, timeout_s: float) -> Pulled:
    path, state = receive(lease, last), _state_of(lease)
    chunks = state.readers.call(read_chunks, path, how, namesake, timeout_s=timeout_s)
    state.reading[last.file] = chunks
    return pull(lease, last.file)


def pull(lease: Lease, file: str) -> Pulled:
    """The next few chunks. Between pulls the reading process waits on its full pipe."""
    state, started_at = _state_of(lease), time.monotonic()
    if file not in state.reading:
        raise LostError
    chunks, error = [], None
    try:
        for chunk in state.reading[file]:
            chunks.append(chunk)
            if len(chunks) >= _PULL_CHUNKS or time.monotonic() - started_at > _PULL_S:
                return Pulled(chunks)
    except ClewError as raised:
        error = raised
    del state.reading[file]
    shutil.rmtree(state.folder / file, ignore_errors=True)
    _check_open(lease, state)
    return Pulled(chunks, True, error)


def find_model(lease: Lease, model: Model) -> str:
    from distributed import get_worker

    models, worker = _state_of(lease).models, f"On the worker at {get_worker().address}"
    if model.name not in models:
        try:
            found = model.find(model.name)
        except ClewError as error:
            raise type(error)(f"{worker}: {error}") from error
        if describe_model(model.name) != model.description:
            raise RefusedError(f"{worker}, {model.name} is another model than here. Copy it again.")
        models[model.name] = found
    return models[model.name]


def find_names(lease: Lease, model: Model | None, items: Sequence[Prose], timeout_s: float) -> Any:
    found, state = model and find_model(lease, model), _state_of(lease)
    try:
        *_, result = state.annotators.call(annotate, found, items, 1, timeout_s=timeout_s)
    finally:
        _check_open(lease, state)
    return result


def renew(id: str) -> None:
    if state := _states.get(id):
        state.heard_at = time.monotonic()


def close(id: str) -> None:
    with _lock:
        state = _states.pop(id, None)
    if state:
        state.readers.close()
        state.annotators.close()
        shutil.rmtree(state.folder, ignore_errors=True)


def _check_open(lease: Lease, state: _WorkerState) -> None:
    """A process that was ended with its lease says nothing about the file that it had."""
    if _states.get(lease.id) is not state:
        raise LostError


def _state_of(lease: Lease) -> _WorkerState:
    from distributed import get_worker

    with _lock:
        if lease.id not in _states:
            # Dask clears a dead worker's own folder when the next one starts.
            folder = Path(tempfile.mkdtemp(prefix="clew-", dir=get_worker().local_directory))
            pools = (Workers(memory_mb=lease.memory_mb, folder=folder) for _ in range(2))
            _states[lease.id] = _WorkerState(folder, *pools)  # type: ignore[arg-type]
            threading.Thread(target=_close_when_silent, args=(lease.id,), daemon=True).start()
        renew(lease.id)
        return _states[lease.id]


def _close_when_silent(id: str) -> None:
    with suppress(KeyError):
        while time.monotonic() - _states[id].heard_at < LEASE_S:
            time.sleep(1)
        close(id)
