"""A real `clew serve` with shared passwords, asked over HTTP."""

import httpx
import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from clew.app.components import module_address
from tests.support.people import EDITOR_PASSWORD, PASSWORDS
from tests.support.sign_in import guarded_app

HTML = {"accept": "text/html"}


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with guarded_app(tmp_path_factory.mktemp("gate") / "case", PASSWORDS) as address:
        yield address


@pytest.fixture
def client(url):
    with httpx.Client(base_url=url, trust_env=False, timeout=60) as one:
        yield one


def enter(client, headers=None, **form):
    form = {"name": "Ann", "password": EDITOR_PASSWORD} | form
    return client.post("/sign-in", data=form, headers=headers)


def stream(url, cookies, **headers):
    headers["cookie"] = "; ".join(f"{name}={value}" for name, value in cookies.items())
    address = url.replace("http", "ws") + "/_stcore/stream"
    return connect(address, additional_headers=headers, origin=url, proxy=None, open_timeout=60)


def test_a_deep_link_as_the_first_request_gets_the_form_and_is_returned_to(client):
    answer = client.get("/search?scope.text=a%20b&x=1", headers=HTML)
    assert answer.status_code == 401
    assert 'name="next" value="/search?scope.text=a%20b&amp;x=1"' in answer.text
    assert "<script" not in answer.text
    assert enter(client, next="/search?x=1").headers["location"] == "/search?x=1"


@pytest.mark.parametrize(
    ("method", "path", "afterwards"),
    [
        ("GET", "/", 200),
        ("GET", "/export", 200),
        ("GET", "/clew-web/app/web/kit/dom.js", 200),
        ("GET", "/clew-vis/vis-network.min.js", 200),
        ("GET", "/_stcore/metrics", 200),
        ("GET", "/media/0123.csv", 404),
        ("PUT", "/_stcore/upload_file/tab/file", 403),  # Streamlit's own check comes next
        ("GET", "/auth/login", 303),
    ],
)
def test_no_route_answers_before_sign_in(client, method, path, afterwards):
    refused = client.request(method, path)
    assert (refused.status_code, refused.text) == (401, "Sign in first.")
    enter(client)
    assert client.request(method, path).status_code == afterwards


def test_a_tab_that_reconnects_is_told_to_reload(client):
    refused = client.get("/_stcore/host-config")
    assert (refused.status_code, refused.json()) == (401, "You are signed out. Reload to sign in.")
    enter(client)
    assert client.get("/_stcore/host-config").status_code == 200


def test_only_the_health_check_itself_is_open(client):
    assert client.get("/_stcore/health").text == "ok"
    for path in ("/_stcore/health/", "/media/_stcore/health", "/_stcore/health/%2e%2e/metrics"):
        assert client.get(path).status_code == 401


def test_no_cache_may_keep_an_answer(client):
    enter(client)
    assert client.get("/export").headers["cache-control"] == "no-store"
    assert (
        client.get("/clew-web/app/web/kit/dom.js").headers["cache-control"] == "private, no-cache"
    )


def test_a_browser_keeps_a_module_only_under_this_versions_address(client):
    address = module_address("app/web/kit/dom.js")
    assert client.get(address).status_code == 401
    enter(client)
    kept = client.get(address)
    assert kept.text == client.get("/clew-web/app/web/kit/dom.js").text
    assert kept.headers["cache-control"] == "private, max-age=31536000, immutable"
    assert client.get("/clew-web/0123456789ab/kit/dom.js").status_code == 404


def test_the_websocket_takes_no_ones_word_for_who_they_are(url):
    with pytest.raises(InvalidStatus, match="403"):
        stream(url, {}, **{"clew-name": "Ann", "clew-role": "editor"})


def test_signing_out_ends_the_cookie_and_an_open_tab(client, url):
    enter(client)
    cookies = dict(client.cookies)
    with stream(url, cookies) as tab:
        client.post("/sign-out")
        tab.send(b"")
        with pytest.raises(ConnectionClosed, match="1008"):
            tab.recv(30)
    client.cookies.update(cookies)
    assert client.get("/").status_code == 401


def test_the_cookie_is_kept_from_scripts_other_sites_and_plain_http(client, url):
    plain = enter(client).headers["set-cookie"]
    assert "HttpOnly" in plain and "SameSite=lax" in plain and "Secure" not in plain
    assert "Secure" in enter(client, {"origin": url.replace("http", "https")}).headers["set-cookie"]
    assert enter(client, {"origin": "https://other.example"}).status_code == 403


@pytest.mark.parametrize("target", ["//other.example", "https://other.example", "/\\a", "/?a\nb"])
def test_signing_in_leads_to_no_other_site(client, target):
    assert enter(client, next=target).headers["location"] == "/"


@pytest.mark.parametrize("name", ["", "  ", "a" * 61, "Ann\u202e"])
def test_a_name_is_needed(client, name):
    answer = enter(client, name=name)
    assert answer.status_code == 400 and "Give your name" in answer.text
    assert not client.cookies


def test_five_wrong_passwords_hold_back_that_client_alone(client):
    behind_proxy = {"x-forwarded-for": "192.0.2.7"}  # only a label: nothing is sent there
    for password in ("", "wrong", EDITOR_PASSWORD + " ", EDITOR_PASSWORD[:-1], "пароль"):
        answer = enter(client, behind_proxy, name='"><b>', password=password)
        assert answer.status_code == 401 and "<b>" not in answer.text
    held = enter(client, behind_proxy)
    assert held.status_code == 429 and 0 < int(held.headers["retry-after"]) <= 60
    assert not client.cookies
    assert enter(client).status_code == 303
