"""Times the Map's frames in Chromium, with 50,000 places and with 500.

    python -m benchmarks.map_pan

The places are the gazetteer's largest towns, with a line for every tenth and all countries shaded.
The drawing module runs alone, without a GPU, in a pane as large as the page gives it on a laptop.
Each frame pans by 12 pixels, at three scales, or zooms by one turn of the wheel. The time is that
from frame to frame, which is at least 16.7 ms. Fails unless 95% of the frames of each pan at
50,000 come within two such ticks. CPU time covers all of the browser's processes.
"""

import json
import sys

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.bundles_hover import cpu_seconds
from benchmarks.stage import draw, serve_modules
from clew.core.places.gazetteer import open_gazetteer
from tests.support.browser import find_chromium

TARGET_MS = 34
# By gesture, the turns of the wheel that come before it, over central Europe.
GESTURES = {"pan, world": 1, "pan, continent": 3, "pan, country": 3, "zoom": 0}
_FRAMES = """async ([gesture, turns]) => {
    const plot = host.shadowRoot.querySelector(".world");
    const turn = (by) => plot.dispatchEvent(new WheelEvent("wheel", { ...by, ...at }));
    const [times, views, at] = [[], new Set(), { clientX: 378, clientY: 170 }];
    for (let i = 0; i < turns; i++) turn({ deltaY: -200 });
    await new Promise(requestAnimationFrame);
    let last = await new Promise(requestAnimationFrame);
    for (let i = 0; i < 120; i++) {
        if (gesture === "zoom") turn({ deltaY: i < 60 ? 24 : -24 });
        else turn({ deltaX: (i + 15) % 60 < 30 ? 12 : -12 });
        const now = await new Promise(requestAnimationFrame);
        times.push(now - last);
        views.add(plot.dataset.view);
        last = now;
    }
    if (views.size < 20) throw new Error("The picture did not follow.");
    return times;
}"""


def make_data(n: int) -> str:
    known, rng = open_gazetteer().places, np.random.default_rng(0)
    towns = known[known["kind"] == "town"].nlargest(n, "population")
    places = pd.concat([towns, known[known["kind"] == "country"]])
    places = places.assign(
        ending=0,
        area=(places["kind"] != "town").astype(int),
        count=places["population"] // 100_000 + 1,
    )
    position = ["name", "latitude", "longitude"]
    ends = {end: rng.integers(n, size=n // 10).tolist() for end in ("source", "target")}
    sums = dict.fromkeys(("count", "directed", "summed", "amount"), [1] * (n // 10))
    return json.dumps(
        {
            "places": places[[*position, "id", "ending", "area", "count"]].to_dict("list")
            | {"endings": [""]},
            "lines": ends | sums | {"noun": "payment", "currency": "EUR"},
            "towns": towns[position][:2_400].to_dict("list"),
            **{"frame": ["all"], "viewpoint": "", "unit": "passage", "time": None, "most": 200},
            **{name: [] for name in ("inside", "within", "routes")},
        }
    )


def measure(browser: Browser, page: Page, n: int) -> float:
    """Prints the figures, and returns the time within which 95% of the slowest pan came."""
    data = make_data(n)
    page.goto("http://localhost/")  # answered from files, by `main`'s routes
    first = draw(page, "places", data)
    print(f"{n:,} places: {len(data) / 1e6:.2f} MB, first drawn in {first:.0f} ms")
    slowest = {}
    for gesture, turns in GESTURES.items():
        before = cpu_seconds(browser)
        times = page.evaluate(_FRAMES, [gesture, turns])
        cpu = 1000 * (cpu_seconds(browser) - before) / len(times)
        median, slowest[gesture] = np.percentile(times, [50, 95])
        print(
            f"  {gesture}: median {median:.1f} ms, 95% within {slowest[gesture]:.1f} ms; "
            f"{cpu:.1f} ms of CPU each"
        )
    return float(max(time for gesture, time in slowest.items() if gesture != "zoom"))


def main() -> int:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(playwright), args=["--disable-gpu"]
        )
        page = browser.new_page(viewport={"width": 720, "height": 510})
        serve_modules(page)
        small, large = measure(browser, page, 500), measure(browser, page, 50_000)
    print(f"50,000 to 500: {large / small:.1f} times; load average {psutil.getloadavg()[0]:.1f}")
    return int(large > TARGET_MS)


if __name__ == "__main__":
    sys.exit(main())
