"""Keeps the process's memory near what it really holds, however many threads work in it."""

import ctypes
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import psutil
import pyarrow as pa

_ROOM_BYTES = 3_400_000_000
_SHORT_BYTES = 2_700_000_000  # the largest piece of work still fits under 4 GB
_EACH_BYTES = 700_000_000  # that a piece of work under way may yet take
_SLOW_S = 0.3  # quicker work leaves little behind

_changed = threading.Condition()
_working: set[int] = set()  # threads


@contextmanager
def taking_room() -> Iterator[None]:
    """Waits for other threads' work while memory is short. One thread can always go on.

    Enter it before taking any lock that such work may need. Nested uses count once.
    """
    me = threading.get_ident()
    if me in _working:
        yield
        return
    with _changed:
        while _working and _resident_bytes() + _EACH_BYTES * len(_working) > _ROOM_BYTES:
            _changed.wait(1)
        _working.add(me)
    start = time.thread_time()
    try:
        yield
    finally:
        if time.thread_time() - start > _SLOW_S:
            _give_back()
        with _changed:
            _working.remove(me)
            _changed.notify_all()


def is_short() -> bool:
    return _resident_bytes() > _SHORT_BYTES


def share_one_heap() -> None:
    """Each run of a page has a new thread, and both allocators would keep freed memory for each."""
    pa.set_memory_pool(pa.system_memory_pool())
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        libc.mallopt(-8, 1)  # M_ARENA_MAX


def _resident_bytes() -> int:
    return int(psutil.Process().memory_info().rss)


def _give_back() -> None:
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "malloc_trim"):
        libc.malloc_trim(0)
