"""One app and one Chromium for all browser tests. Each module loads the case that it needs."""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import (
    LAPTOP,
    TIMEOUT_MS,
    launch_chromium,
    patience,
    present_token,
    running_app,
    watch,
)
from tests.support.database import empty


@pytest.fixture(scope="package")
def app(served_store):
    with running_app(served_store.folder) as address:
        yield address


@pytest.fixture(scope="package")
def chromium():
    with sync_playwright() as playwright:
        expect.set_options(timeout=TIMEOUT_MS)
        yield launch_chromium(playwright)


@pytest.fixture(scope="module")
def case(served_store):
    """An empty workspace that lasts for a module."""
    from clew import Workspace

    empty(served_store)
    return Workspace(served_store.folder)


@pytest.fixture(autouse=True)
def _patient():
    """An `expect` can pass in the middle of a run, when the last run's buttons are still there."""
    with patience():
        yield


@pytest.fixture
def page(chromium, app):
    """A new tab. The test fails on a console error or a request that leaves loopback."""
    with chromium.new_context(base_url=app, viewport=LAPTOP) as context:
        context.set_default_timeout(TIMEOUT_MS)
        present_token(context, app)
        tab = context.new_page()
        problems = watch(tab)
        yield tab
        assert problems == []
