"""Keeps the parsing of people's files out of the app's process, under a load's limits."""

import atexit
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, TypeVar

from clew.loading.cluster.settings import limit_from
from clew.loading.workers import Workers

T = TypeVar("T")


def parse(function: Callable[..., Iterator[T]], *arguments: Any) -> list[T]:
    timeout_s = limit_from("CLEW_FILE_SECONDS", 120)
    return list(_workers().call(function, *arguments, timeout_s=timeout_s))


@cache
def _workers() -> Workers:
    workers = Workers(memory_mb=limit_from("CLEW_FILE_MEMORY_MB", 4096))
    atexit.register(workers.close)
    return workers
