"""Lets many tasks run together, or one alone."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

ATTEMPTS = 3
"""Workers that one piece of work may cost. The last attempt runs alone, so that it is at fault."""


class SharedLock:
    def __init__(self) -> None:
        self._provider = threading.Lock()  # held by a task that runs alone, or waits to
        self._changed = threading.Condition()
        self._running = 0

    @contextmanager
    def take(self, alone: bool) -> Iterator[None]:
        if alone:
            with self._provider:
                with self._changed:
                    self._changed.wait_for(lambda: not self._running)
                yield
            return
        with self._provider, self._changed:
            self._running += 1
        try:
            yield
        finally:
            with self._changed:
                self._running -= 1
                self._changed.notify_all()
