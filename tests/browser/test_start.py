"""`clew serve` as a user starts it: no sign-in, a browser, and other apps' Streamlit files."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit
from urllib.request import url2pathname

import httpx
import pytest
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from graph.model.user_cache import cache_dir
from tests.support.browser import LAPTOP, ROOT, settle, watch
from tests.support.cases import write_tagged

# Stands in for a browser, and says what the process list would show of it.
BROWSER = '#!/bin/sh\necho "opened $*"\n'


@pytest.fixture(scope="module")
def started(case, tmp_path_factory):
    home, current = (tmp_path_factory.mktemp(name) for name in ("home", "current"))
    file = write_tagged(home / "a.jsonl", {"Memo": "Ann flew."}, Person=["Ann"])
    case.ingest(file, model="none", workers=1)
    for folder in (home, current):
        (folder / ".streamlit").mkdir()
        (folder / ".streamlit/secrets.toml").write_text('NEO4J_URI = "of another app"')
        (folder / ".streamlit/config.toml").write_text('theme.sidebar.backgroundColor = "#ff0000"')
    (browser := home / "browser").write_text(BROWSER)
    browser.chmod(0o700)
    settings = {"HOME": home, "CLEW_CACHE": cache_dir(), "BROWSER": browser, "PYTHONPATH": ROOT}
    with subprocess.Popen(
        [sys.executable, "-m", "clew", "-w", case.path, "serve"],
        cwd=current,
        env=os.environ | {name: str(value) for name, value in settings.items()},
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            printed, opened = (process.stdout.readline().split() for _ in range(2))
            url, _, token = printed[3].partition("/?token=")
            file = Path(url2pathname(urlsplit(opened[1]).path))
            yield SimpleNamespace(url=url, token=token, opened=opened[1], file=file)
        finally:
            process.send_signal(signal.SIGINT)
    assert not file.exists()


@pytest.fixture
def stranger(chromium):
    """A browser that has never been to the app."""
    with chromium.new_page(viewport=LAPTOP) as page:
        watch(page)
        yield page


def test_the_opened_address_signs_in_and_no_other_account_sees_its_token(started, app, page):
    assert started.token and started.token not in started.opened
    assert started.file.stat().st_mode & 0o777 == 0o600
    with page.context.new_page() as tab:
        tab.goto(started.opened)
        tab.wait_for_url(f"{started.url}/")
        settle(tab)
        # Its own case in its own colours, whatever the files of other Streamlit apps say.
        sidebar = tab.get_by_test_id("stSidebar")
        expect(sidebar).to_contain_text("1 document")
        expect(sidebar).not_to_have_css("background-color", "rgb(255, 0, 0)")
        expect(tab.locator(".clew-account")).to_have_count(0)
    assert [page.request.get(one).status for one in (app, started.url)] == [200, 200]


def test_a_bookmark_says_what_to_do_and_then_opens(started, stranger):
    stranger.goto(f"{started.url}/search?token=of-an-earlier-start")
    expect(stranger.get_by_text("Open the address that Clew printed")).to_be_visible()
    for token in ("of-an-earlier-start", started.token):
        stranger.get_by_label("Or paste that address here").fill(f"{started.url}/?token={token} ")
        stranger.get_by_role("button", name="Sign in").click()
        if token != started.token:
            expect(stranger.get_by_role("alert")).to_contain_text("not the address")
    expect(stranger).to_have_title("Search · Clew")
    assert stranger.url == f"{started.url}/search"


@pytest.mark.parametrize(
    ("method", "path", "afterwards"),
    [
        ("GET", "/", 200),
        ("GET", "/clew-web/app/web/kit/dom.js", 200),
        ("GET", "/_stcore/host-config", 200),
        ("GET", "/_stcore/metrics", 200),
        ("GET", "/media/0123.csv", 404),
        ("PUT", "/_stcore/upload_file/tab/file", 403),  # Streamlit's own check comes next
    ],
)
def test_no_route_answers_without_the_token(started, method, path, afterwards):
    with httpx.Client(base_url=started.url, trust_env=False, timeout=60) as client:
        for wrong in ("", started.token[:-1], "ключ"):
            client.get("/", params={"token": wrong})
            assert client.request(method, path).status_code == 401
        welcome = client.get("/search", params={"a": "b c", "token": started.token})
        assert welcome.headers["location"] == "/search?a=b%20c"
        assert client.request(method, path).status_code == afterwards


def test_no_session_opens_without_the_token(started):
    address = started.url.replace("http", "ws") + "/_stcore/stream"
    with pytest.raises(InvalidStatus, match="403"):
        connect(address, origin=started.url, proxy=None, open_timeout=60)
