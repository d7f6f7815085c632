"""The app before anything is loaded, and what it refuses."""

from http.client import HTTPConnection
from urllib.parse import urlsplit

import httpx
import pytest
from playwright.sync_api import expect

from tests.support.browser import TOKEN, running_app

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


def status(app, path, headers):
    connection = HTTPConnection(urlsplit(app).netloc, timeout=60)
    try:
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()


def test_a_deep_link_as_first_request_goes_through_the_entry_script(case, page):
    with running_app(case.path) as fresh:
        page.goto(f"{fresh}/bundles?token={TOKEN}")
        expect(page.get_by_text("This case has no documents yet")).to_be_visible()
        expect(page).to_have_title("Bundles · Clew")  # which only main() sets
        expect(page.get_by_role("button", name="Load files")).to_be_visible()
        expect(page.get_by_role("button", name="Deploy")).to_have_count(0)
        page.close()


@pytest.fixture
def cookie(app):
    answer = httpx.get(f"{app}/?token={TOKEN}", trust_env=False, timeout=60)
    return {"Cookie": answer.headers["set-cookie"].partition(";")[0]}


@pytest.mark.parametrize("path", ["/", "/_stcore/health", "/clew-web/app/web/evidence.js"])
def test_a_foreign_host_or_origin_is_refused(app, cookie, path):
    assert status(app, path, cookie) == 200
    assert status(app, path, cookie | {"Host": "other.test"}) == 403
    assert status(app, path, cookie | {"Origin": "http://other.test"}) == 403


def test_another_local_page_cannot_open_a_session(app, cookie):
    assert status(app, "/_stcore/stream", UPGRADE | cookie | {"Origin": app}) == 101
    assert (
        status(app, "/_stcore/stream", UPGRADE | cookie | {"Origin": "http://localhost:1"}) == 403
    )
