"""Tries a few of the files that a load has yet to read, to learn what a byte of them costs."""

import threading
import time
from bisect import bisect_right
from collections.abc import Callable, Container, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from clew.loading.pools import memory_mb
from clew.loading.tasks import Effort, Reading, read_chunks
from clew.loading.workers import Workers
from graph.model.errors import ClewError

_BITS = 5  # 32 places, evenly spread over the bytes
_FEWEST = 4  # that are tried, however long they take
_BUDGET_S = 4
_FILE_S = 1  # after which the part so far stands for a file
_GIVE_UP_S = 5  # on a file that has said nothing of how far it is


class Expected(NamedTuple):
    key: str
    path: Path
    size: int
    name: str = ""  # the file's, where `path` is a copy that has another


class Sample:
    """Works in the background, in a process of its own. A file's chance goes with its size."""

    def __init__(
        self, files: Sequence[Expected], how: Reading, cost_s: Callable[[Effort], float]
    ) -> None:
        self._how, self._cost_s = how, cost_s
        self._workers = Workers(memory_mb=memory_mb())
        self._found: list[tuple[str, float]] | None = None
        threading.Thread(target=self._run, args=(files,), daemon=True).start()

    def byte_s(self, waiting: Container[str]) -> float | None:
        """The cost of a byte of the files that are still waiting. None until it is known."""
        if not self._found:
            return None
        ahead = [cost for key, cost in self._found if key in waiting]
        return fmean(ahead or [self._found[-1][1]])

    def close(self) -> None:
        self._workers.close()

    def _run(self, files: Sequence[Expected]) -> None:
        ends, ends_at = list(accumulate(file.size for file in files)), time.monotonic() + _BUDGET_S
        costs: dict[int, float | None] = {}
        picks: list[int] = []
        with suppress(CancelledError, OSError):
            for turn in range(2**_BITS):
                if turn >= _FEWEST and time.monotonic() > ends_at:
                    break
                # With its bits reversed, a count is spread evenly wherever it is cut off.
                place = (int(f"{turn:0{_BITS}b}"[::-1], 2) + 0.5) / 2**_BITS
                picks.append(index := bisect_right(ends, place * ends[-1]))
                if index not in costs:
                    costs[index] = self._try(files[index])
        found = ((files[index].key, costs.get(index)) for index in sorted(picks))
        self._found = [(key, cost) for key, cost in found if cost is not None]
        self.close()

    def _try(self, file: Expected, *, again: bool = True) -> float | None:
        how, started_at = replace(self._how, name=file.name), time.monotonic()
        effort, first = Effort(), None
        try:
            for chunk in self._workers.call(read_chunks, file.path, how, "", timeout_s=_GIVE_UP_S):
                effort, spent_s = chunk.effort or effort, time.monotonic() - started_at
                if chunk.position > 1:
                    first = first or (chunk.position, self._cost_s(effort))
                    if spent_s > _FILE_S and chunk.position > first[0]:
                        return (self._cost_s(effort) - first[1]) / (chunk.position - first[0])
                elif spent_s > _GIVE_UP_S and not chunk.items:
                    return None
        except ClewError:
            return 0.0 if time.monotonic() - started_at < _GIVE_UP_S else None
        # The first file of a format pays for importing its libraries.
        if again and self._cost_s(effort) / 2 < effort.cpu_s < _FILE_S:
            return self._try(file, again=False)
        return self._cost_s(effort) / file.size
