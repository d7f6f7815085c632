"""Signing in through a local OpenID Connect provider."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import LAPTOP
from tests.support.sign_in import app_with_provider


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with app_with_provider(tmp_path_factory.mktemp("provider") / "case") as address:
        yield address


@pytest.fixture
def tab(chromium, url):
    """At the provider's form, by way of a deep link."""
    claimed = {"clew-name": "boss", "clew-role": "editor"}  # which the app must not believe
    with chromium.new_context(base_url=url, viewport=LAPTOP, extra_http_headers=claimed) as context:
        context.set_default_timeout(60_000)
        page = context.new_page()
        page.goto("/search?scope.since=2024")
        page.get_by_role("link", name="Sign in").click()
        yield page


def choose(tab, account):
    tab.get_by_placeholder("sub").fill(account)
    tab.get_by_role("button", name="Authorize").click()


@pytest.mark.parametrize(
    ("account", "shown"), [("ann", "ann@example.org· editor"), ("bo", "bo@readers.example· viewer")]
)
def test_a_listed_person_gets_their_page_and_role_and_signs_out(tab, url, account, shown):
    choose(tab, account)
    expect(tab.locator(".clew-account")).to_contain_text(shown)
    assert tab.url.startswith(f"{url}/search?scope.since=2024")
    assert not [one for one in tab.context.cookies() if "_streamlit_user" in one["name"]]
    tab.get_by_role("button", name="Sign out").click()
    expect(tab.get_by_role("heading", name="Sign in to Clew")).to_be_visible()
    assert tab.request.get("/clew-web/app/web/kit/dom.js").status == 401


@pytest.mark.parametrize(
    ("account", "cause"),
    [
        ("cy", "cy@elsewhere.example has no access here"),
        ("di", "has not verified the address"),
        *((one, "did not confirm") for one in ("forged", "expired", "replayed", "misdirected")),
        (None, "did not confirm the sign-in"),
    ],
)
def test_anyone_else_is_told_why_not(tab, account, cause):
    if account:
        choose(tab, account)
    else:
        tab.get_by_role("button", name="Deny").click()
    expect(tab.get_by_role("alert")).to_contain_text(cause)
    assert tab.request.get("/clew-web/app/web/kit/dom.js").status == 401


def test_the_providers_answer_works_only_in_the_browser_that_asked(tab):
    answer = tab.request.post(tab.url, form={"sub": "ann"}, max_redirects=0).headers["location"]
    tab.context.clear_cookies()
    tab.goto(answer)
    expect(tab.get_by_role("alert")).to_contain_text("did not confirm the sign-in")
