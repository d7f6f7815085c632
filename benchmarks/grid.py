"""Times the Grid page in Chromium at the NVSS paper's largest size, and at ten times that.

    python -m benchmarks.grid [--scale N]... [--load]

The network is invented: 29,555 papers and 352,807 citations, times the scale. A time runs from the
release of the mouse button to the frame after the new picture is drawn. No picture is asked for
twice. The app is the real one, but is handed the network as arrays, since loading millions of links
takes minutes; with `--load` the papers go through `clew ingest` and Neo4j instead. Fails if a
median is over 0.5 s at scale 1, or over 3 s at a larger one.
"""

import argparse
import multiprocessing
import os
import socket
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import Locator, Page, sync_playwright

from clew import Workspace
from tests.support.browser import TOKEN, find_chromium, open_tab, settle

NODES, LINKS = 29_555, 352_807
VENUES = ("Journal", "Conference", "Workshop")
FIRST_YEAR, YEARS = 1992, 12
ROUNDS = 5
TIMEOUT_MS = 300_000
SUBSTRATE = 'nodes = "documents"\nlinks = "cites"\n' + "".join(
    f'[[regions]]\nname = "{venue}"\nwhere = {{ venue = "{venue}" }}\n'
    'x = { attribute = "published", bins = "values" }\ny = { attribute = "field" }\n'
    for venue in VENUES
)

_WATCH = """(picture) => {
    window.drawn = new Promise((done) => {
        let start;
        const note = (event) => (start = event.timeStamp);
        addEventListener("pointerup", note, { capture: true, once: true });
        const finish = () => setTimeout(() => done(performance.now() - start));
        const changed = (_, observer) => (observer.disconnect(), requestAnimationFrame(finish));
        new MutationObserver(changed).observe(picture, { attributeFilter: ["data-scene"] });
    });
}"""


def invent(scale: int) -> tuple[pd.DataFrame, np.ndarray, np.ndarray]:
    """Papers by age, and distinct citations of earlier ones, which favour the oldest."""
    rng, nodes = np.random.default_rng(0), NODES * scale
    papers = pd.DataFrame(
        {
            "key": [f"p{n}" for n in range(nodes)],
            "title": [f"On the theory of strings and their branes, part {n}" for n in range(nodes)],
            "venue": rng.choice(VENUES, nodes, p=[0.5, 0.3, 0.2]),
            "published": FIRST_YEAR + np.arange(nodes) * YEARS // nodes,
            "field": rng.choice([f"Field {letter}" for letter in "ABCDEF"], nodes),
        }
    )
    source = rng.integers(1, nodes, int(1.1 * LINKS * scale))
    target = (source * rng.random(len(source)) ** 1.5).astype(int)
    pairs = pd.unique(source * nodes + target)[: LINKS * scale]
    assert len(pairs) == LINKS * scale
    return papers, *np.divmod(np.sort(pairs), nodes)


def load(workspace: Workspace, scale: int) -> None:
    """Scale 0 is a single paper, so that the page has a case to open."""
    papers, source, target = invent(scale or 1)
    if scale:
        papers["cites"] = pd.Series(papers["key"].to_numpy()[target]).groupby(source).agg(";".join)
    else:
        papers = papers[:1].assign(cites="")
    papers.to_csv(file := workspace.path.with_suffix(".csv"), index=False)
    workspace.ingest([file], model="none", id="key", title="title", cites="cites", split=";")


def serve(folder: Path, port: int, scale: int | None) -> None:
    """With a scale, every layout gets the invented network."""
    from clew.app import server
    from clew.features.grid.analysis import network

    if scale:
        papers, source, target = invent(scale)
        nodes = np.arange(len(papers))
        values = {
            name: network.Values(nodes, papers[name].to_numpy(object), "text")
            for name in ("venue", "field")
        }
        values["published"] = network.Values(nodes, papers["published"].to_numpy(float), "number")
        invented = network.plain_network(
            ["Document"] * len(papers),
            {"cites": network.Links(source, target, np.ones(len(source)), label="Citations")},
            values,
            ids=[f"document:{node:020x}" for node in nodes],
            names=papers["title"].to_numpy(object),
        )
        network.build_network = lambda *_: invented
    server.serve(folder, port=port, browser=False)


@contextmanager
def running(folder: Path, scale: int | None) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    os.environ["CLEW_TOKEN"] = TOKEN
    process = multiprocessing.get_context("spawn").Process(target=serve, args=(folder, port, scale))
    process.start()
    try:
        while process.is_alive():
            with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.join()


def cpu_seconds() -> float:
    """Of the app and the browser."""
    total = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:2]) * (process.name() not in ("java", "node"))
    return total


def measure(page: Page, scale: int) -> dict[str, list[tuple[float, float]]]:
    """By action: each time in seconds, on the clock and of CPU."""
    page.goto(f"/grid?{urlencode({'grid.substrate': SUBSTRATE})}")
    page.get_by_role("button", name=f"Citations {LINKS * scale:,}").wait_for()
    times = defaultdict(list)

    def click(action: str, target: Locator, share: float = 0.5) -> None:
        box = target.bounding_box()
        assert box
        page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
        settle(page, TIMEOUT_MS)
        page.locator(".picture").evaluate(_WATCH)
        before = cpu_seconds()
        page.mouse.down()
        page.mouse.up()
        times[action].append((page.evaluate("drawn") / 1000, cpu_seconds() - before))

    for turn in range(2 * ROUNDS):
        now, other = ("Nodes", "Cells") if turn % 2 else ("Cells", "Nodes")
        track = page.get_by_role("slider", name="Links from Journal").first.locator(".lane")
        click(f"Filter, in {now}", track, (5 * turn % YEARS + 0.5) / YEARS)
        click(f"Switch to {other}", page.get_by_text(other, exact=True))
    return times


def report(address: str, scale: int) -> bool:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright))
        page = open_tab(browser, address)
        page.set_default_timeout(TIMEOUT_MS)
        times = measure(page, scale)
    limit = 0.5 if scale == 1 else 3
    print(f"{NODES * scale:,} nodes, {LINKS * scale:,} links; limit {limit} s")
    for action, each in times.items():
        (median, cpu), worst = np.median(each, axis=0), max(each)[0]
        print(f"  {action:18} median {median:.2f} s, worst {worst:.2f} s, CPU {cpu:.2f} s")
    print(f"  load average {psutil.getloadavg()[0]:.1f}", flush=True)
    return all(np.median(each, axis=0)[0] < limit for each in times.values())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=int, action="append", help="default: 1 and 10")
    parser.add_argument("--load", action="store_true", help="load the papers into Neo4j")
    options = parser.parse_args()
    met = []
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder) / "case")
        try:
            for scale in options.scale or (1, 10):
                load(workspace, scale if options.load else 0)
                with running(workspace.path, None if options.load else scale) as address:
                    met.append(report(address, scale))
        finally:
            workspace.stop()
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
