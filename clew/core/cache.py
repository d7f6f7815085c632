"""The one cache of results, bounded in bytes and shared by every thread of the process.

Open cases are held apart from results, so that no run of large results pushes out its own source.
"""

import sys
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

import psutil
from cachetools import Cache, LRUCache

from clew.core.memory import is_short, taking_room

T = TypeVar("T")

_BYTES = min(2**30, psutil.virtual_memory().total // 8)
_SAMPLE = 20
_IN_USE_S = 10  # a result used this lately may be needed again by the page that is being made
_LARGE_SHARE = 0.01  # of the cache

_lock = threading.Lock()
_results: "_Results"
_cases: LRUCache[Hashable, tuple[str, Any]]
_making: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()


def remember(key: Hashable, make: Callable[[], T]) -> T:
    """What `make` gave for this key. Callers share the result, so none may change it."""
    with _lock:
        if key in _results:
            return _results[key]
        turn = _making.setdefault(key, threading.RLock())
    with taking_room(), turn:  # two tabs that ask at once compute once
        with _lock:
            if key in _results:
                return _results[key]
        _make_room()
        result = make()
        with _lock:
            _results[key] = result
        return result


def _make_room() -> None:
    """While memory is short, the oldest results make way for work. Half of the cache may stay."""
    if is_short():
        with _lock:
            _results.shed()


def hold(case: Hashable, edition: str, make: Callable[[T | None], T]) -> T:
    """One edition of a case at a time. `make` gets what was held for the one before, if anything.

    Results whose keys hold that earlier edition are dropped, since they would keep it in memory.
    """
    with _lock:
        before, held = _cases.get(case, (None, None))
        if before == edition:
            return cast(T, held)
        turn = _making.setdefault((hold, case), threading.RLock())
    with taking_room(), turn:
        with _lock:
            before, held = _cases.get(case, (None, None))
            if before == edition:
                return cast(T, held)
            if before:
                _forget(before)
        result = make(held)
        with _lock:
            others = dict(_cases)
            _cases[case] = edition, result
            for closed in others.keys() - _cases.keys():
                _forget(others[closed][0])
        return result


def _forget(edition: str) -> None:
    def names(key: object, depth: int) -> bool:
        if isinstance(key, tuple):  # keys are short; a long tuple in one is a list of ids
            return depth < 5 and any(names(one, depth + 1) for one in key[:5])
        return isinstance(key, str) and key.partition(" ")[0] == edition

    for key in [key for key in _results if names(key, 0)]:
        del _results[key]


def _size(value: Any, depth: int = 0) -> int:
    """Roughly. Fields that are marked as `shared` belong to another entry."""
    if hasattr(value, "memory_usage"):
        usage = value.memory_usage(deep=True)
        return int(usage.sum() if hasattr(usage, "sum") else usage)
    if hasattr(value, "indptr"):
        return int(value.data.nbytes + value.indices.nbytes + value.indptr.nbytes)
    if hasattr(value, "nbytes"):
        return int(value.nbytes)
    if is_dataclass(value) and depth < 5:
        own = (f.name for f in fields(value) if not f.metadata.get("shared"))
        return sum(_size(getattr(value, name), depth + 1) for name in own)
    if isinstance(value, dict) and depth < 5:
        return sys.getsizeof(value) + _size([*value], depth) + _size([*value.values()], depth)
    if isinstance(value, list | tuple | set | frozenset) and value and depth < 5:
        items = value if isinstance(value, list | tuple) else list(value)
        sample = items[:: max(1, len(items) // _SAMPLE)]
        return len(items) * (8 + sum(_size(item, depth + 1) for item in sample) // len(sample))
    return sys.getsizeof(value)


class _Results(LRUCache[Hashable, Any]):
    def __init__(self, maxsize: int, getsizeof: Callable[[Any], int]) -> None:
        super().__init__(maxsize, getsizeof)
        self._used: dict[Hashable, float] = {}

    def __getitem__(self, key: Hashable) -> Any:
        value = super().__getitem__(key)
        self._used[key] = time.monotonic()
        return value

    def __setitem__(self, key: Hashable, value: Any) -> None:
        super().__setitem__(key, value)
        self._used[key] = time.monotonic()

    def __delitem__(self, key: Hashable) -> None:
        super().__delitem__(key)
        del self._used[key]

    def shed(self) -> None:
        idle = time.monotonic() - _IN_USE_S
        while self.currsize > self.maxsize / 2 and min(self._used.values()) <= idle:
            self.popitem()

    def popitem(self) -> tuple[Hashable, Any]:
        """Results that hold a large one go with it, or it would stay in memory uncounted."""
        before = self.currsize
        key, value = super().popitem()
        if before - self.currsize > _LARGE_SHARE * self.maxsize:
            # The base class's look-up does not count as a use.
            for other in [one for one in self if _holds(Cache.__getitem__(self, one), value)]:
                del self[other]
        return key, value


def _holds(result: Any, part: object) -> bool:
    """Whether it has the part in a field, and does not count it in its own size."""
    if not is_dataclass(result):
        return False
    uncounted = (f for f in fields(result) if f.metadata.get("shared") or hasattr(result, "nbytes"))
    return any(getattr(result, one.name) is part for one in uncounted)


def _bounded() -> _Results:
    """An entry larger than the whole of it is kept alone."""
    return _Results(_BYTES, getsizeof=lambda value: min(_BYTES, 500 + _size(value)))


_results, _cases = _bounded(), _bounded()
