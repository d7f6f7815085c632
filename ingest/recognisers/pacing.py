"""How the program that runs a recogniser shares out, and follows, its work on one document."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

_FEWEST_TO_SHARE = 64  # pieces: about a second of work

_threads: ContextVar[int] = ContextVar("threads", default=1)
_listener: ContextVar[Callable[[float], None]] = ContextVar("listener", default=lambda done: None)


@contextmanager
def pacing(threads: int, listener: Callable[[float], None]) -> Iterator[None]:
    """`listener` is told how much of the document is read, from 0 to 1."""
    tokens = _threads.set(threads), _listener.set(listener)
    try:
        yield
    finally:
        _threads.reset(tokens[0])
        _listener.reset(tokens[1])


def read_pieces(read: Callable[[T], R], pieces: Sequence[T], *, thread_safe: bool) -> Iterator[R]:
    """In order. Each piece is read alone, so the number of threads changes no result."""
    threads = _threads.get() if thread_safe and len(pieces) >= _FEWEST_TO_SHARE else 1
    with ThreadPoolExecutor(threads) as pool:
        for done, result in enumerate((pool.map if threads > 1 else map)(read, pieces), 1):
            _listener.get()(done / len(pieces))
            yield result
