"""Times a Streamlit page from inside Chromium: from a request or an input to the last drawing."""

from collections.abc import Callable
from typing import NamedTuple

import psutil
from playwright.sync_api import Browser, Page, Request

from tests.support.browser import LAPTOP, watch

PATIENCE_MS = 600_000
_DEAF_MS = 45_000  # with no word from the app for so long, the action has missed its mark
_QUIET_MS = 700

# Views draw in shadow roots, after the script has ended, so both kinds of change are watched.
_WATCH = """
window.clock = { input: 0, heard: 0, drawn: 0 };
const drawn = () => {
    clock.drawn = performance.now();
    requestAnimationFrame(() => setTimeout(() => (clock.drawn = performance.now())));
};
const changes = new MutationObserver(drawn);
const what = { subtree: true, childList: true, attributeFilter: ["data-test-script-state"] };
changes.observe(document, what);
const attach = Element.prototype.attachShadow;
Element.prototype.attachShadow = function (options) {
    const root = attach.call(this, options);
    changes.observe(root, what);
    return root;
};
window.WebSocket = class extends WebSocket {
    constructor(...given) {
        super(...given);
        this.addEventListener("message", () => (clock.heard = performance.now()));
    }
};
for (const type of ["pointerup", "keydown"])
    addEventListener(type, (event) => (clock.input = event.timeStamp), true);
"""
_ANSWERED = "() => clock.heard > clock.input"
_SETTLED = f"""() => document.querySelector("[data-test-script-state=notRunning]")
    && performance.now() - Math.max(clock.heard, clock.drawn) > {_QUIET_MS}"""


class Took(NamedTuple):
    wall_s: float
    cpu_s: float  # the app's, without the browser and the database


class Tab:
    """A browser of its own: it shares no cookies, files or session with another."""

    def __init__(self, browser: Browser, address: str, app: psutil.Process) -> None:
        self.page = browser.new_page(base_url=address, viewport=LAPTOP)
        self.page.add_init_script(_WATCH)
        self.problems: list[str] = watch(self.page)
        self._app = app
        self._fetching: set[Request] = set()
        self.page.on("request", lambda request: self._fetching.add(request))
        self.page.on("requestfinished", lambda request: self._fetching.discard(request))
        self.page.on("requestfailed", lambda request: self._fetching.discard(request))
        self.page.on("domcontentloaded", lambda _: self._fetching.clear())

    def timed(self, step: Callable[[Page], object]) -> Took:
        """From the step's last key or click, or else from the request for the page."""
        before = sum(self._app.cpu_times()[:2])
        step(self.page)
        self.settle()
        wall_ms = self.page.evaluate("Math.max(clock.heard, clock.drawn) - clock.input")
        return Took(wall_ms / 1000, sum(self._app.cpu_times()[:2]) - before)

    def open(self, address: str) -> Took:
        return self.timed(lambda page: page.goto(address, timeout=PATIENCE_MS))

    def settle(self) -> None:
        self.page.wait_for_function(_ANSWERED, polling=200, timeout=_DEAF_MS)
        self.page.wait_for_function(_SETTLED, polling=200, timeout=PATIENCE_MS)
        while self._fetching:  # a view's modules, on a busy machine
            self.page.wait_for_timeout(_QUIET_MS)
            self.page.wait_for_function(_SETTLED, polling=200, timeout=PATIENCE_MS)
        icon = self.page.get_by_role("img", name="error icon")
        notices = self.page.get_by_test_id("stHorizontalBlock").filter(has=icon)
        faults = notices.or_(self.page.get_by_test_id("stException")).all_inner_texts()
        self.problems += [f"{self.page.url}: {fault}" for fault in faults[-1:]]
