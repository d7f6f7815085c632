"""A connection to a Dask scheduler, which any thread may use.

Each task is bound to one worker. Dask would otherwise try a task that kills workers on one after
another, and a file that is being read must stay where its bytes are. Callers decide what to try
again.
"""

import asyncio
import atexit
import logging
import pickle
import threading
import time
import uuid
import warnings
from collections import Counter
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from clew.loading.cluster.locks import SharedLock
from clew.loading.cluster.payloads import run_payload
from clew.loading.cluster.settings import limit_from
from clew.loading.cluster.versions import differences, versions
from graph.model.errors import ClewError, RefusedError
from graph.model.notes import Note, Remedy

T = TypeVar("T")

_POLL_S = 0.2
_THREAD = "clew-dask"
_SAME = "Install the same Clew, from the same lock file, on every machine."

_lock = threading.Lock()
_open: dict[str, "Cluster"] = {}


class LostError(Exception):
    """The worker is gone, with what it held. `running` says that the task may be the cause."""

    def __init__(self, running: bool = False) -> None:
        super().__init__(running)
        self.running = running


def connect(address: str) -> "Cluster":
    """This process's connection, with at least one worker. One that has failed is replaced."""
    with _lock:
        if address in _open and _open[address].fault:
            _open.pop(address).close()
        if address not in _open:
            _open[address] = Cluster(address)
        cluster = _open[address]
    cluster.threads()
    return cluster


def _from_elsewhere(record: logging.LogRecord) -> bool:
    """A program that uses Dask for itself keeps its log."""
    return record.threadName != _THREAD


class Cluster:
    def __init__(self, address: str) -> None:
        self.address = address
        self.fault: ClewError | None = None
        self._wait_s = limit_from("CLEW_CLUSTER_SECONDS", 30)
        self._workers: dict[str, int] = {}  # those that passed the check, with their threads
        self._claims: Counter[tuple[str, str]] = Counter()
        self._lock, self._access = threading.Lock(), SharedLock()
        self._client: Any = None
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, name=_THREAD, daemon=True).start()
        atexit.register(self.close)
        try:
            self._start(self._connect()).result()
        except BaseException:
            self.close()
            raise

    def threads(self, stop: threading.Event | None = None) -> dict[str, int]:
        """The threads of each worker. It waits a while if there is none."""
        deadline = time.monotonic() + self._wait_s
        while True:
            self._check(stop)
            if workers := self._workers:
                return workers
            if time.monotonic() > deadline:
                raise ClewError(
                    f"The cluster at {self.address} has had no workers for {self._wait_s:g} "
                    f"seconds. Start one with `dask worker {self.address}`, and try again."
                )
            time.sleep(_POLL_S)

    @contextmanager
    def claim(self, kind: str, stop: threading.Event | None = None) -> Iterator[str]:
        """The worker that has the least of this kind of work for its size."""
        workers = self.threads(stop)
        with self._lock:
            worker = min(workers, key=lambda one: (self._claims[kind, one] + 1) / workers[one])
            self._claims[kind, worker] += 1
        try:
            yield worker
        finally:
            with self._lock:
                self._claims[kind, worker] -= 1

    def run(
        self,
        worker: str,
        function: Callable[..., T],
        *arguments: Any,
        options: dict[str, Any] | None = None,
        alone: bool = False,
        stop: threading.Event | None = None,
    ) -> T:
        """The function's result. With `alone`, no other task of this process runs meanwhile."""
        payload = pickle.dumps((function, arguments, options or {}))
        with self._access.take(alone):
            self._check(stop)
            if worker not in self._workers:
                raise LostError
            task = self._start(self._submit(worker, payload))
            try:
                while not wait([task], _POLL_S).done:
                    self._check(stop)
                    if worker not in self._workers:
                        raise LostError(running=True)
                returned, value = pickle.loads(task.result())
            finally:
                task.cancel()
        if not returned:
            raise value
        return value

    def tell_all(self, function: Callable[..., None], *arguments: Any) -> None:
        """Run something quick on every worker that answers, however busy its threads are."""

        async def tell() -> None:
            told = self._client.run(function, *arguments, on_error="ignore")
            await asyncio.wait_for(told, 5)

        if not self.fault:
            with suppress(Exception):
                self._start(tell()).result(6)

    def close(self) -> None:
        async def close() -> None:
            for task in asyncio.all_tasks() - {asyncio.current_task()}:
                if task.get_name() == "watch":
                    task.cancel()
            if self._client:
                await self._client.close(timeout=2)

        atexit.unregister(self.close)
        self.fault = self.fault or ClewError(f"The connection to {self.address} is closed.")
        with suppress(Exception):
            self._start(close()).result(3)
        self._loop.call_soon_threadsafe(self._loop.stop)

    def _start(self, work: Coroutine[Any, Any, T]) -> Future[T]:
        return asyncio.run_coroutine_threadsafe(work, self._loop)

    def _check(self, stop: threading.Event | None) -> None:
        if stop and stop.is_set():
            raise CancelledError
        if self.fault:
            raise type(self.fault)(*self.fault.args)

    async def _connect(self) -> None:
        from distributed import Client
        from distributed.versions import VersionMismatchWarning

        # Dask's own accounts of these faults would come before the ones below, as tracebacks.
        self._loop.set_exception_handler(lambda loop, context: None)
        logging.getLogger("tornado.application").addFilter(_from_elsewhere)
        for name in [*logging.root.manager.loggerDict]:
            if name.partition(".")[0] == "distributed":
                logging.getLogger(name).addFilter(_from_elsewhere)
        warnings.filterwarnings("ignore", category=VersionMismatchWarning)
        warnings.filterwarnings("ignore", "Sending large graph")
        wait_s = min(self._wait_s, 10)
        try:
            self._client = Client(
                self.address, asynchronous=True, set_as_default=False, timeout=wait_s, name="clew"
            )
            await asyncio.wait_for(self._client, wait_s + 1)
        except Exception as error:
            cause = "" if isinstance(error, OSError) else f" ({type(error).__name__}: {error})"
            raise ClewError(
                Note(f"No Dask scheduler answers at {self.address}{cause}.", Remedy.SCHEDULER)
            ) from error
        try:
            theirs = await asyncio.wait_for(self._client.run_on_scheduler(versions), 60)
        except Exception as error:
            theirs = error
        self._compare(f"The scheduler at {self.address}", theirs)
        await self._look()
        self._watching = asyncio.create_task(self._watch(), name="watch")

    async def _watch(self) -> None:
        try:
            while True:
                await asyncio.sleep(2 * _POLL_S)
                await self._look()
        except ClewError as error:
            self.fault = error

    async def _look(self) -> None:
        """Forget the workers that left, and check those that joined."""
        try:
            present = await asyncio.wait_for(self._client.nthreads(), max(self._wait_s, 5))
        except Exception as error:
            raise ClewError(
                f"The scheduler at {self.address} stopped answering. Nothing is lost: when it is "
                "back, the same command finishes the job."
            ) from error
        self._workers = {one: present[one] for one in self._workers if one in present}
        if new := sorted(present.keys() - self._workers.keys()):
            with suppress(OSError):  # one that is leaving or slow is asked again
                asked = self._client.run(versions, workers=new, on_error="return")
                for worker, theirs in (await asyncio.wait_for(asked, 10)).items():
                    if not isinstance(theirs, OSError):
                        self._compare(f"The worker at {worker}", theirs)
                        self._workers = self._workers | {worker: present[worker]}

    def _compare(self, who: str, theirs: dict[str, str] | Exception) -> None:
        if isinstance(theirs, Exception):
            raise RefusedError(f"{who} cannot run Clew ({theirs!r}). {_SAME}")
        if found := differences(theirs):
            raise RefusedError(f"{who} differs from this machine: {'; '.join(found)}. {_SAME}")

    async def _submit(self, worker: str, payload: bytes) -> bytes:
        future = None
        try:
            key = f"clew-{uuid.uuid4().hex}"
            future = self._client.submit(run_payload, payload, key=key, workers=[worker])
            return await future
        except Exception as error:  # the call's own exceptions come back in the payload
            await asyncio.sleep(3 * _POLL_S)  # by then it is known whether the scheduler went too
            raise LostError(running=True) from error
        finally:
            if future is not None:
                future.release()
