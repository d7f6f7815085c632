"""The one cache of results, bounded in bytes and shared by every thread of the process."""

import sys
import threading
from collections.abc import Callable, Hashable
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import psutil
from cachetools import LRUCache

T = TypeVar("T")

_BYTES = min(4 * 2**30, psutil.virtual_memory().total // 4)
_SAMPLE = 20

_lock = threading.Lock()
_results: LRUCache[Hashable, Any]
_making: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()


def remember(key: Hashable, make: Callable[[], T]) -> T:
    """What `make` gave for this key. Callers share the result, so none may change it."""
    with _lock:
        turn = _making.setdefault(key, threading.RLock())
    with turn:  # two tabs that ask at once compute once
        with _lock:
            if key in _results:
                return _results[key]
        result = make()
        with _lock:
            _results[key] = result
        return result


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
    if isinstance(value, list | tuple | dict) and value and depth < 5:
        items = list(value.values()) if isinstance(value, dict) else value
        sample = items[:: max(1, len(items) // _SAMPLE)]
        return len(items) * (8 + sum(_size(item, depth + 1) for item in sample) // len(sample))
    return sys.getsizeof(value)


# A result larger than the whole cache is kept alone.
_results = LRUCache(_BYTES, getsizeof=lambda value: min(_BYTES, 500 + _size(value)))
