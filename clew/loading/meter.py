"""Reckons how much of a load is done, and how long the rest will take.

Bytes are a poor measure: a scan is slow to read, a text is slow in the model, and a PDF may be
mostly pictures. So work is counted in rough seconds of one core, as the workers report it. What is
left of a file follows from its part so far, and the files not yet begun from a sample of them.
"""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from operator import add
from typing import Any

from clew.loading.request import Progress
from clew.loading.sampling import Expected, Sample
from clew.loading.tasks import Chunk, Effort, Reading
from ingest.recognisers.catalogue import SPACY_NAME

# Only the ratios matter, since the pace is measured.
_TRANSFORMER_S, _SPACY_S, _PATTERNS_S = 32e-6, 12e-6, 3e-6  # for a character
_DOCUMENT_S, _FILE_S = 60e-6, 1e-3

_SHOW_EVERY_S = 0.1
_SAMPLE_AFTER_S = 2  # A shorter load needs no estimate.
_WATCH_S = 5  # before the pace is believed
_SMALL_BYTES = 100_000  # So little that is not begun is taken for prose, unseen.


@dataclass
class _Reading:
    """A file that is being read, with the bytes and the effort at its first and last report."""

    size: int
    first: tuple[int, Effort] = (0, Effort())
    position: int = 0
    effort: Effort = Effort()  # noqa: RUF009


class Meter:
    """Any thread may report work. Only the load's own ticks, which tells `show`."""

    def __init__(
        self,
        show: Callable[[Progress], None] | None = None,
        count: Callable[[], int] = int,
        expected: Iterable[Expected] = (),
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.stage = "Loading"
        self._show, self._count, self._clock = show, count, clock
        self._lock = threading.Lock()
        self._waiting = {one.key: one for one in expected} if show else {}
        self._waiting_bytes = sum(one.size for one in self._waiting.values())
        self._reading: dict[str, _Reading] = {}
        self._how: Reading | None = None
        self._sample: Sample | None = None
        self._character_s = _TRANSFORMER_S
        self._known = Effort()  # of all that has been read
        self._done_s = 0.0
        self._threads, self._has_named = 1, False
        self._marks: deque[tuple[float, float]] = deque()  # time, and work done
        self._started_at, self._shown_at, self._paused_s = clock(), -math.inf, 0.0
        self._working_since: float | None = None
        self._joining = False
        self._last: tuple[float, float | None] = 0.0, None

    def begin(self, how: Reading, model: str | None, workers: int) -> None:
        self._how = how
        is_spacy = model and SPACY_NAME.fullmatch(model)
        self._character_s = _SPACY_S if is_spacy else _TRANSFORMER_S if model else _PATTERNS_S
        self._threads = workers if model and not is_spacy else 1

    def read(self, key: str, size: int, chunk: Chunk) -> None:
        with self._lock:
            self._take(key)
            file = self._reading.setdefault(key, _Reading(size))
            if not (effort := chunk.effort):
                return
            self._know(*(now - before for now, before in zip(effort, file.effort, strict=True)))
            self._done_s += effort.cpu_s - file.effort.cpu_s
            file.position, file.effort = max(file.position, chunk.position), effort
            # Starting up, and the look through a table before its first row, are not repeated.
            if file.first[0] <= 1:
                file.first = (file.position, effort)

    def ended(self, key: str) -> None:
        """No more of this file will be read."""
        with self._lock:
            self._take(key)
            self._know(_FILE_S if self._reading.pop(key, None) else 0, 0, 0)

    def spared(self, characters: int) -> None:
        """Prose that was read, and needs no model."""
        with self._lock:
            self._know(0, -characters, 0)

    @contextmanager
    def naming(self, characters: int) -> Iterator[Callable[[int], None]]:
        """Gives a function that takes how many of them are done so far."""
        done = 0

        def advance(to: int) -> None:
            nonlocal done
            with self._lock:
                self._done_s += max(0, to - done) * self._character_s
                if not self._has_named:  # Until now one core read, or the model was loading.
                    self._has_named, self._working_since = True, None
                    self._marks.clear()
            done = max(done, to)

        yield advance
        advance(characters)

    def written(self, documents: int, *, ended: bool) -> None:
        with self._lock:
            self._done_s += documents * _DOCUMENT_S + ended * _FILE_S
        self.tick()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Time in here, such as a download's, says nothing of the pace."""
        before = self._clock()
        try:
            yield
        finally:
            self._paused_s += self._clock() - before

    def join(self) -> None:
        self.stage, self._joining, self._shown_at = "Joining names", True, -math.inf
        self.tick()

    def tick(self, stage: str | None = None) -> None:
        now = self._clock()
        if not self._show or now - self._shown_at < _SHOW_EVERY_S:
            return
        self._shown_at = now
        with self._lock:
            fraction, left_s = (1.0, None) if self._joining else self._reckon(now - self._paused_s)
        elapsed_s = now - self._started_at
        self._show(Progress(stage or self.stage, self._count(), elapsed_s, fraction, left_s))

    def stop_sampling(self) -> None:
        if self._sample:
            self._sample.close()

    def _reckon(self, now: float) -> tuple[float, float | None]:
        pace = self._pace(now)
        # While one core reads a lone document, the pace does not show that all will find its names.
        is_lone = not (self._has_named or self._waiting) and len(self._reading) <= 1
        threads = self._threads if is_lone else 1
        rests = (self._rest_s(file, threads) for file in self._reading.values())
        parts = [self._cost_s(self._known, threads), self._waiting_s(now), *rests]
        if self._done_s and None not in parts:
            total_s = max(self._done_s, sum(filter(None, parts)))
            left_s = (total_s - self._done_s) / pace if pace else self._last[1]
            self._last = self._done_s / total_s, left_s
        return self._last

    def _pace(self, now: float) -> float | None:
        """Work done in a second, over the last two thirds: the start is slow, and bursts early."""
        if not self._done_s:
            return None
        since = self._working_since = now if self._working_since is None else self._working_since
        if not self._marks or now - self._marks[-1][0] >= (now - since) / 100:
            self._marks.append((now, self._done_s))
        while len(self._marks) > 1 and self._marks[1][0] <= since + (now - since) / 3:
            self._marks.popleft()
        then, done_s = self._marks[0]
        return (self._done_s - done_s) / (now - then) if now - since >= _WATCH_S else None

    def _rest_s(self, file: _Reading, threads: int) -> float | None:
        position, effort = file.first
        if file.position > position:
            spent_s = self._cost_s(file.effort, threads) - self._cost_s(effort, threads)
            return (file.size - file.position) * spent_s / (file.position - position)
        return None if 0 < file.position < file.size else 0.0

    def _waiting_s(self, now: float) -> float | None:
        if self._waiting_bytes <= _SMALL_BYTES:
            return self._waiting_bytes * self._character_s + len(self._waiting) * _FILE_S
        if not self._sample and self._how and now - self._started_at >= _SAMPLE_AFTER_S:
            self._sample = Sample(list(self._waiting.values()), self._how, self._cost_s)
        if not self._sample or (byte_s := self._sample.byte_s(self._waiting)) is None:
            return None
        return self._waiting_bytes * byte_s + len(self._waiting) * _FILE_S

    def _take(self, key: str) -> None:
        if begun := self._waiting.pop(key, None):
            self._waiting_bytes -= begun.size

    def _know(self, *more: Any) -> None:
        self._known = Effort(*map(add, self._known, more))

    def _cost_s(self, effort: Effort, threads: int = 1) -> float:
        names_s = effort.characters * self._character_s / threads
        return effort.cpu_s + names_s + effort.documents * _DOCUMENT_S
