"""Spares bulk work most of the garbage collector's passes."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# Python looks for cycles after every 700 new objects. Bulk work makes millions, and few cycles.
OBJECTS_PER_COLLECTION = 20_000


@contextmanager
def seldom_collecting() -> Iterator[None]:
    before = gc.get_threshold()
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    try:
        yield
    finally:
        gc.set_threshold(*before)
