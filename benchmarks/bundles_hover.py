"""Times hovering in the running app, with 3 lists of 1,000 entities and 2,000 bundles.

    python -m benchmarks.bundles_hover

The time is the browser's own, from the pointer's event to the next frame on screen (Event Timing,
which rounds to 8 ms and counts anything faster than 16 ms as 16). CPU time covers all of the
browser's processes. Fails unless 95% of hovers answer within 50 ms.
"""

import json
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Browser, Page, expect, sync_playwright

from clew import Workspace
from tests.support.browser import find_chromium, open_tab, running_app

TYPES = ("Ship", "Port", "Cargo")
SIZE = 1_000
QUERY = "&".join(
    [*(f"bundles.lists={type}" for type in TYPES), f"bundles.groups={SIZE}&bundles.names={SIZE}"]
)
TARGET_MS = 50
TIMEOUT_MS = 300_000

_OBSERVE = """() => {
    window.slowest = 16;
    new PerformanceObserver((list) => {
        for (const { name, duration } of list.getEntries())
            if (name === "pointerover") window.slowest = Math.max(window.slowest, duration);
    }).observe({ type: "event", durationThreshold: 16 });
}"""
_COLLECT = """async () => {
    for (let i = 0; i < 4; i++) await new Promise(requestAnimationFrame);
    await new Promise((done) => setTimeout(done, 100));
    return [window.slowest, (window.slowest = 16)][0];
}"""
_IN_VIEW = """(stage) => {
    const pane = stage.getBoundingClientRect();
    return [...stage.querySelectorAll("[data-mark]")]
        .map((mark) => mark.getBoundingClientRect())
        .filter(({ top, bottom }) => top > pane.top + 50 && bottom < pane.bottom - 30)
        .map(({ x, y, width, height }) => [x + width / 2, y + height / 2]);
}"""


def write_case(path: Path) -> None:
    """For each pair of lists, 1,000 documents with 2 to 5 names a side. Some names are hubs."""
    rng = np.random.default_rng(0)
    chance = 1 / np.sqrt(np.arange(1, SIZE + 1))
    with path.open("w", encoding="utf-8") as file:
        for pair in pairwise(TYPES):
            for own in range(SIZE):
                entities = []
                for type in pair:
                    others = rng.choice(SIZE, rng.integers(2, 5), False, chance / chance.sum())
                    entities += [{"name": f"{type} {n:03}", "type": type} for n in {own, *others}]
                text = ", ".join(entity["name"] for entity in entities)
                print(json.dumps({"text": text, "entities": entities}), file=file)


def cpu_seconds(browser: Browser) -> float:
    processes = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")
    return sum(process["cpuTime"] for process in processes["processInfo"])


def measure(browser: Browser, page: Page) -> tuple[list[float], float]:
    """The milliseconds of each hover, at five depths, and the CPU milliseconds of a mean one."""
    page.goto(f"/bundles?{QUERY}")
    expect(page.locator(".head .figure")).to_have_text(["1,000"] * 3, timeout=TIMEOUT_MS)
    expect(page.locator(".head .middle")).to_have_text(["1,000 groups"] * 2)
    page.locator("blockquote").first.wait_for()
    page.evaluate(_OBSERVE)
    stage = page.locator(".stage")
    rng = np.random.default_rng(0)
    times, cpu = [], 0.0
    for depth in (0, 0.25, 0.5, 0.75, 1):
        stage.evaluate("(stage, depth) => (stage.scrollTop = depth * stage.scrollHeight)", depth)
        page.evaluate(_COLLECT)
        before = cpu_seconds(browser)
        for x, y in rng.permutation(stage.evaluate(_IN_VIEW))[:20]:
            page.mouse.move(x, y)
            times.append(page.evaluate(_COLLECT))
        cpu += cpu_seconds(browser) - before
        expect(page.locator(".lit .hovered")).to_have_count(1)
    return times, 1000 * cpu / len(times)


def report(address: str) -> int:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright))
        page = open_tab(browser, address)
        page.set_default_timeout(TIMEOUT_MS)
        times, cpu = measure(browser, page)
    median, most, worst = np.percentile(times, [50, 95, 100])
    print(
        f"{len(times)} hovers: median {median:.0f} ms, 95% within {most:.0f} ms, worst {worst:.0f} "
        f"ms; {cpu:.0f} ms of CPU each; load average {psutil.getloadavg()[0]:.1f}"
    )
    return int(most > TARGET_MS)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        write_case(file := Path(folder) / "voyages.jsonl")
        workspace = Workspace(Path(folder) / "case")
        try:
            workspace.ingest([file], model="none")
            with running_app(workspace.path) as address:
                return report(address)
        finally:
            workspace.stop()


if __name__ == "__main__":
    sys.exit(main())
