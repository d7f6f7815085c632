import threading
from concurrent.futures import ThreadPoolExecutor

from clew.analysis import memory
from clew.analysis.cache import remember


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
