"""The cluster as an executor, for calls that need nothing but their arguments."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from clew.loading.cluster.connection import Cluster, LostError
from clew.loading.cluster.locks import ATTEMPTS
from graph.model.errors import ClewError

T = TypeVar("T")


class ClusterExecutor(ThreadPoolExecutor):
    """Two calls for each thread of the cluster are in flight. The rest wait here."""

    def __init__(self, cluster: Cluster) -> None:
        super().__init__(2 * sum(cluster.threads().values()), "clew-cluster")
        self._cluster, self._stop = cluster, threading.Event()

    def submit(self, function: Callable[..., T], /, *arguments: Any, **options: Any) -> Future[T]:
        return super().submit(self._run, function, arguments, options)

    def __exit__(self, *exception: object) -> None:
        self._stop.set()
        self.shutdown(cancel_futures=True)

    def _run(self, function: Callable[..., T], arguments: Any, options: dict[str, Any]) -> T:
        cluster, stop, losses = self._cluster, self._stop, 0
        while losses < ATTEMPTS:
            alone = losses == ATTEMPTS - 1
            try:
                with cluster.claim("search", stop) as worker:
                    return cluster.run(
                        worker, function, *arguments, options=options, alone=alone, stop=stop
                    )
            except LostError as lost:
                losses += lost.running
        raise ClewError(
            f"{ATTEMPTS} workers of {cluster.address} died in the same part of the search. "
            "Give them more memory, or narrow the scope."
        )
