import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import pytest

from clew.core import cache, memory
from clew.core.cache import remember


def test_with_room_two_threads_work_at_once(monkeypatch):
    monkeypatch.setattr(memory, "_resident_bytes", lambda: 0)
    both = threading.Barrier(2, timeout=30)
    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(lambda _: remember(object(), both.wait), "ab")) == [0, 1]


def test_without_room_new_work_waits_but_a_kept_result_does_not(monkeypatch):
    begun, waiting, finish = (threading.Event() for _ in range(3))
    kept, order = object(), []
    remember(kept, lambda: "kept")
    monkeypatch.setattr(memory, "_resident_bytes", lambda: waiting.set() or 2**40)

    def first():
        begun.set()
        finish.wait(30)
        remember(object(), lambda: order.append("first, nested"))

    with ThreadPoolExecutor(2) as pool:
        pool.submit(remember, object(), first)
        assert begun.wait(30)
        pool.submit(remember, object(), lambda: order.append("second"))
        assert waiting.wait(30)
        order.append(remember(kept, str))
        finish.set()
    assert order == ["kept", "first, nested", "second"]


@dataclass(frozen=True)
class Holder:
    part: bytes = field(metadata={"shared": True})


def test_a_result_goes_with_the_large_one_that_it_holds(monkeypatch):
    monkeypatch.setattr(cache, "_BYTES", 100_000)
    monkeypatch.setattr(cache, "_results", cache._bounded())
    large = remember("large", lambda: bytes(60_000))
    remember("holder", lambda: Holder(large))
    remember("other", lambda: Holder(b"its own"))
    remember("next", lambda: bytes(60_000))
    assert set(cache._results) == {"other", "next"}


@pytest.mark.parametrize(
    ("resident", "in_use_s", "kept"), [(0, 0, 41), (2**40, 0, 25), (2**40, 3600, 41)]
)
def test_idle_results_make_way_while_memory_is_short(monkeypatch, resident, in_use_s, kept):
    monkeypatch.setattr(cache, "_IN_USE_S", in_use_s)
    monkeypatch.setattr(cache, "_BYTES", 100_000)
    monkeypatch.setattr(cache, "_results", cache._bounded())
    monkeypatch.setattr(memory, "_resident_bytes", lambda: 0)
    for key in range(40):
        remember(key, lambda: bytes(1500))
    monkeypatch.setattr(memory, "_resident_bytes", lambda: resident)
    remember(40, str)
    assert sorted(cache._results) == list(range(41))[-kept:]
