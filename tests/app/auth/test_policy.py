"""Which set-ups are taken, who is let in, and for how long."""

import asyncio
import os
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from clew.app import server
from clew.app.auth.middleware import AuthMiddleware
from clew.app.auth.policy import read_policy, read_token
from clew.app.auth.sessions import LIFETIME_S, Sessions, Throttle
from clew.backup.files import list_kept
from clew.storage.ownership import PASSWORD_FILE
from clew.storage.stores import prepare_folder
from graph.model.errors import RefusedError
from graph.model.people import Person
from ingest.walk import find_files

PROVIDER = {
    "CLEW_OIDC_ISSUER": "https://id.example.org/",
    "CLEW_OIDC_CLIENT_ID": "clew",
    "CLEW_OIDC_CLIENT_SECRET": "secret",
    "CLEW_URL": "https://clew.example.org/",
    "CLEW_EDITORS": "@example.org, Kim@guests.example",
    "CLEW_VIEWERS": "intern@example.org @guests.example",
}


@pytest.fixture(autouse=True)
def environment(monkeypatch):
    monkeypatch.setattr(os, "environ", {})


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"CLEW_EDITOR_PASSWORD": "short"}, "CLEW_EDITOR_PASSWORD is too short"),
        ({"CLEW_EDITOR_PASSWORD": "12345678", "CLEW_VIEWER_PASSWORD": "12345678"}, "the same"),
        (PROVIDER | {"CLEW_VIEWER_PASSWORD": "12345678"}, "both set"),
        (PROVIDER | {"CLEW_EDITORS": "", "CLEW_VIEWERS": ","}, "needs CLEW_EDITORS or"),
        ({"CLEW_EDITORS": "ann@example.org"}, "needs CLEW_OIDC_ISSUER"),
        (PROVIDER | {"CLEW_EDITORS": "*@example.org"}, "CLEW_EDITORS holds"),
        (PROVIDER | {"CLEW_OIDC_ISSUER": "http://id.example.org"}, "must be an https"),
        (PROVIDER | {"CLEW_URL": "https://example.org/clew"}, "with no path"),
        (PROVIDER | {"CLEW_OIDC_TRUST_EMAIL": "no"}, "Set it to 1 or 0"),
        (
            PROVIDER
            | {"CLEW_OIDC_TRUST_EMAIL": "1", "CLEW_OIDC_ISSUER": "https://id.example/common/v2.0"},
            "your own tenant",
        ),
    ],
)
def test_a_set_up_that_would_not_hold_is_refused(settings, cause):
    os.environ.update(settings)
    with pytest.raises(RefusedError, match=cause):
        server.choose_host(None)


def test_the_password_for_locked_files_sets_up_no_sign_in():
    os.environ.update(CLEW_PASSWORD="for locked files", CLEW_EDITOR_PASSWORD="")
    assert read_policy() is None


def test_a_password_that_is_not_set_lets_nobody_in():
    os.environ["CLEW_VIEWER_PASSWORD"] = "12345678"
    assert read_policy().admit("Ann", "") is None
    assert read_policy().admit("Ann", "12345678") == Person("Ann", may_edit=False)


@pytest.mark.parametrize(
    ("email", "edits"),
    [
        ("Ann@Example.org", True),
        ("intern@example.org", False),
        ("kim@guests.example", True),
        ("bo@guests.example", False),
    ],
)
def test_an_address_outranks_its_domain(email, edits):
    os.environ.update(PROVIDER)
    person = read_policy().admit({"email": email, "email_verified": True})
    assert person == Person(email.lower(), may_edit=edits)


@pytest.mark.parametrize(
    ("email", "verified", "cause"),
    [
        ("ann@sub.example.org", True, "no access"),
        ("ann@example.org@other.example", True, "no access"),
        ("\u212aim@guests.example", True, "no e-mail address"),
        (None, True, "no e-mail address"),
        ("ann@example.org", None, "accept that with CLEW_OIDC_TRUST_EMAIL"),
        ("ann@example.org", "false", "not verified"),
    ],
)
def test_others_are_refused(email, verified, cause):
    os.environ.update(PROVIDER)
    with pytest.raises(RefusedError, match=cause):
        read_policy().admit({"email": email, "email_verified": verified})


def test_an_operator_can_trust_a_provider_that_is_silent_on_verification():
    os.environ.update(PROVIDER, CLEW_OIDC_TRUST_EMAIL="1")
    assert read_policy().admit({"email": "ann@example.org"}) == Person("ann@example.org")
    for denial in (False, "false", 0, ""):
        with pytest.raises(RefusedError, match="not verified"):
            read_policy().admit({"email": "ann@example.org", "email_verified": denial})
    with pytest.raises(RefusedError, match="no access"):
        read_policy().admit({"email": "cy@elsewhere.example"})


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.1"])
def test_listening_beyond_loopback_needs_a_sign_in(host, tmp_path, monkeypatch):
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("it listened"))
    with pytest.raises(RefusedError, match="without sign-in"):
        server.serve(tmp_path / "case", host=host, browser=False)
    assert not (tmp_path / "case").exists()
    os.environ["CLEW_EDITOR_PASSWORD"] = "12345678"
    assert server.choose_host(host) == host


@pytest.mark.parametrize(("address", "status"), [("127.0.0.1", 401), ("192.0.2.1", 403)])
def test_under_another_launcher_loopback_needs_a_printed_token(address, status, capsys):
    sent = []

    async def app(scope, receive, send):
        await send({"status": 200})

    async def keep(message):
        sent.append(message)

    scope = {"type": "http", "method": "GET", "path": "/", "query_string": b"", "headers": []}
    request = AuthMiddleware(app)(scope | {"server": (address, 8501)}, None, keep)
    assert f"/?token={os.environ['CLEW_TOKEN']}" in capsys.readouterr().out
    with ThreadPoolExecutor(1) as thread:  # Playwright may have a loop running in this one
        thread.submit(asyncio.run, request).result()
    assert sent[0]["status"] == status


@pytest.mark.parametrize("token", ["short", "long enough, but with spaces"])
def test_a_chosen_token_must_be_hard_to_guess_and_fit_an_address(token):
    os.environ["CLEW_TOKEN"] = token
    with pytest.raises(RefusedError, match="CLEW_TOKEN needs 20"):
        read_token()


def test_a_container_makes_a_password_and_keeps_it_out_of_the_case(tmp_path, capsys):
    prepare_folder(tmp_path)
    passwords = set()
    for _ in range(2):
        os.environ.clear()
        os.environ["CLEW_CONTAINER"] = "1"
        server._settle_sign_in(tmp_path, server.choose_host(None))
        password = capsys.readouterr().out.split("the password ")[1].split()[0]
        assert read_policy().admit("Ann", password) == Person("Ann")
        passwords.add(password)
    assert len(passwords) == 1
    assert (tmp_path / PASSWORD_FILE).stat().st_mode & 0o777 == 0o600
    assert list(find_files([tmp_path])) == list_kept(tmp_path) == []


def test_a_ticket_holds_for_its_time_in_the_app_that_gave_it():
    now = 0
    tickets = Sessions(lambda: now)
    viewer, editor = (tickets.issue(Person("Ann", edits)) for edits in (False, True))
    assert tickets.read(viewer).person == Person("Ann", may_edit=False)
    assert tickets.read(f"{editor.rpartition('.')[0]}.{viewer.rpartition('.')[2]}") is None
    assert Sessions(lambda: now).read(viewer) is None
    now = LIFETIME_S
    assert tickets.read(viewer) is None


def test_many_clients_share_a_limit_that_lapses():
    now = 0
    throttle = Throttle(lambda: now)
    for client in range(50):
        assert throttle.wait_s(str(client)) == 0
        throttle.count(str(client))
    now = 20
    assert throttle.wait_s("new") == 40
    now = 60
    assert throttle.wait_s("new") == 0
