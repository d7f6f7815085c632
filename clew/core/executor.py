"""Says which cluster, if any, the searches of an analysis are handed."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from contextvars import ContextVar

from clew.loading.cluster.settings import scheduler_address

_asked: ContextVar[str | None] = ContextVar("scheduler", default=None)


@contextmanager
def mining_on(scheduler: str | None) -> Iterator[None]:
    """Inside, searches run on this cluster. A bad one is reported before any other work."""
    if address := scheduler_address(scheduler):
        from clew.loading.cluster.connection import connect

        connect(address)
    token = _asked.set(scheduler)
    try:
        yield
    finally:
        _asked.reset(token)


@contextmanager
def search_executor() -> Iterator[Executor | None]:
    """On the cluster of `mining_on`, else of CLEW_SCHEDULER. None means this machine."""
    if not (address := scheduler_address(_asked.get())):
        yield None
        return
    from clew.loading.cluster.connection import connect
    from clew.loading.cluster.executor import ClusterExecutor

    with ClusterExecutor(connect(address)) as executor:
        yield executor
