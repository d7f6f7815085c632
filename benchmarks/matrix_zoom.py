"""Times the Matrix's frames in Chromium, with 5,000 items and with 100.

    python -m benchmarks.matrix_zoom

The drawing module runs alone, in a pane as large as a laptop's whole window. Each frame gets one
turn of the wheel, all the way in and out again, or one step of the slider for distance. The time
is that from frame to frame, which is at least 16.7 ms. Fails unless 95% of the frames of a zoom at
5,000 come within two such ticks. CPU time covers all of the browser's processes.
"""

import json
import sys

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import Browser, Page, sync_playwright
from scipy import sparse

from benchmarks.bundles_hover import cpu_seconds
from benchmarks.stage import draw, serve_modules
from clew.features.matrix.analysis.clusters import node_names
from clew.features.matrix.view import MatrixSettings
from clew.features.matrix.view.payload import draw_scene
from tests.support.browser import LAPTOP, find_chromium
from tests.support.matrices import make_matrix

TARGET_MS = 34
_FRAMES = """async (gesture) => {
    const plot = host.shadowRoot.querySelector(".plot");
    const slider = host.shadowRoot.querySelector("[data-focus=distance]");
    const [times, states] = [[], new Set()];
    let last = await new Promise(requestAnimationFrame);
    for (let i = 0; i < 120; i++) {
        if (gesture === "zoom") {
            const deltaY = i < 60 ? -34 : 34;
            plot.dispatchEvent(new WheelEvent("wheel", { deltaY, clientX: 600, clientY: 470 }));
        } else {
            slider.value = +slider.min + ((slider.max - slider.min) * i) / 120;
            slider.dispatchEvent(new Event("input"));
        }
        const now = await new Promise(requestAnimationFrame);
        times.push(now - last);
        states.add(plot.dataset.rows + slider.value);
        last = now;
    }
    if (states.size < 20) throw new Error("The picture did not follow.");
    return times;
}"""


def make_data(n: int) -> str:
    """Documents with five keywords from a topic of 25, and two from anywhere."""
    rng, documents = np.random.default_rng(0), 4 * n
    own = 25 * rng.integers(n // 25, size=(documents, 1)) + rng.integers(25, size=(documents, 5))
    words = np.hstack([own, (n * rng.random((documents, 2)) ** 3).astype(int)]).ravel()
    held = sparse.csr_array((np.ones(len(words)), (words, np.arange(len(words)) // 7))).sign()
    matrix = make_matrix(held @ held.T)
    strip = pd.Series(rng.choice(list("abcd"), len(matrix)), name="kind")
    return json.dumps(draw_scene(matrix, MatrixSettings(), node_names(matrix), strip).data)


def measure(browser: Browser, page: Page, n: int) -> float:
    """Prints the figures, and returns the time within which 95% of a zoom's frames came."""
    data = make_data(n)
    page.goto("http://localhost/")  # answered from files, by `main`'s routes
    first = draw(page, "matrix", data)
    print(f"{n:,} items: {len(data) / 1e6:.2f} MB, first drawn in {first:.0f} ms")
    slowest = {}
    for gesture in ("zoom", "slider"):
        before = cpu_seconds(browser)
        times = page.evaluate(_FRAMES, gesture)
        cpu = 1000 * (cpu_seconds(browser) - before) / len(times)
        median, slowest[gesture] = np.percentile(times, [50, 95])
        print(
            f"  {gesture}: median {median:.1f} ms, 95% within {slowest[gesture]:.1f} ms; "
            f"{cpu:.1f} ms of CPU each"
        )
    return float(slowest["zoom"])


def main() -> int:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(playwright), args=["--disable-gpu"]
        )
        page = browser.new_page(viewport=LAPTOP)
        serve_modules(page)
        small, large = measure(browser, page, 100), measure(browser, page, 5_000)
    print(f"5,000 to 100: {large / small:.1f} times; load average {psutil.getloadavg()[0]:.1f}")
    return int(large > TARGET_MS)


if __name__ == "__main__":
    sys.exit(main())
