"""Times a Streamlit page from inside Chromium: from a request or an input to the last drawing."""

from collections.abc import Callable
from typing import NamedTuple

import psutil
from playwright.sync_api import Page

from tests.support.browser import settle, watch

TIMEOUT_MS = 600_000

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
        this.addEventListener("message", ({ data }) => {
            const heartbeat = new Uint8Array(data).subarray(-3).join() === "208,1,1"; // `settle`'s
            if (!heartbeat) clock.heard = performance.now();
        });
    }
};
for (const type of ["pointerup", "keydown"])
    addEventListener(type, (event) => (clock.input = event.timeStamp), true);
"""


class Took(NamedTuple):
    wall_s: float
    cpu_s: float  # the app's, without the browser and the database


class Tab:
    """A browser of its own: it shares no cookies, files or session with another."""

    def __init__(self, page: Page, app: psutil.Process) -> None:
        self.page = page
        self.page.add_init_script(_WATCH)
        self.problems: list[str] = watch(self.page)
        self._app = app

    def timed(self, step: Callable[[Page], object]) -> Took:
        """From the step's last key or click, or else from the request for the page."""
        before = sum(self._app.cpu_times()[:2])
        step(self.page)
        self.settle()
        wall_ms = self.page.evaluate("Math.max(clock.heard, clock.drawn) - clock.input")
        return Took(wall_ms / 1000, sum(self._app.cpu_times()[:2]) - before)

    def open(self, address: str) -> Took:
        return self.timed(lambda page: page.goto(address, timeout=TIMEOUT_MS))

    def settle(self) -> None:
        settle(self.page, TIMEOUT_MS)
        assert self.page.evaluate("clock.heard > clock.input"), "the action has missed its mark"
        icon = self.page.get_by_role("img", name="error icon")
        notices = self.page.get_by_test_id("stHorizontalBlock").filter(has=icon)
        faults = notices.or_(self.page.get_by_test_id("stException")).all_inner_texts()
        self.problems += [f"{self.page.url}: {fault}" for fault in faults[-1:]]
