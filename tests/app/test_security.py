import pytest

from clew.app.security import refusal


@pytest.mark.parametrize("host", ["localhost:8501", "127.0.0.1:9000", "[::1]:8501", "LOCALHOST"])
def test_loopback_is_answered(host):
    assert refusal(host, None) is None
    assert refusal(host, f"http://{host}") is None


@pytest.mark.parametrize("host", ["", "other.test", "localhost.other.test", "localhost:1; x"])
def test_another_host_name_is_refused(host):
    assert "CLEW_ALLOWED_HOSTS" in refusal(host, None)


@pytest.mark.parametrize("origin", ["http://other.test", "null", "http://localhost:3000"])
def test_another_origin_is_refused(origin):
    assert "other sites" in refusal("localhost:8501", origin)


def test_a_listed_host_name_is_answered(monkeypatch):
    monkeypatch.setenv("CLEW_ALLOWED_HOSTS", "a.test, Clew.test")
    assert refusal("clew.test", "https://clew.test") is None
