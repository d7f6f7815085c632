"""Times every page in Chromium on a case of 100,000 documents and 1,000,000 table rows.

    python -m benchmarks.scale [--workspace DIR] [--documents N --rows N] [--page NAME]...

The case is invented. It is loaded into the workspace if that is empty, and stays there for the next
run. The peer is a Streamlit app of one text box, opened in the same way. Exits with 1 if a warm
page takes 2 s, an action 1 s or the app 4 GB, or if any of ten browsers at once sees an error.
Unless pages are named, `benchmarks.scale_changes` runs last, with its own targets.
"""

import argparse
import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Page, sync_playwright
from playwright.sync_api import Error as PlaywrightError

from benchmarks.scale_browser import TIMEOUT_MS, Tab, Took
from benchmarks.scale_changes import time_changes
from benchmarks.scale_corpus import load_case
from benchmarks.scale_pages import Visit, enter, narrow, plan_visits
from clew import Workspace
from clew.features import pages
from tests.support.browser import LAPTOP, TOKEN, find_chromium, open_tab

DRAW_S, ACTION_S, MEMORY_GB, BROWSERS = 2, 1, 4, 10
TURNS = 3
_EMPTY = ("conversations", "places")  # the corpus has no mail, and its towns are invented
TITLES = {name: one.title for name, one in pages().items() if name not in _EMPTY}
NAMES = list(TITLES)
_PEER = "import streamlit as st\nst.text(st.text_input('Words'))\n"


@contextmanager
def serving(*arguments: str) -> Iterator[tuple[str, psutil.Process]]:
    """Run a module whose last argument is a port, and yield its address and its process."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", *arguments, str(port)]
    environment = os.environ | {"CLEW_TOKEN": TOKEN}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment) as process:
        try:
            while process.poll() is None:
                with suppress(ConnectionError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}", psutil.Process(process.pid)
        finally:
            process.kill()


@contextmanager
def watching_memory(app: psutil.Process) -> Iterator[list[float]]:
    """Yields a list that fills with the app's resident size in GB, twenty times a second."""
    sizes, done = [0.0], threading.Event()

    def sample() -> None:
        with suppress(psutil.Error):
            while not done.wait(0.05):
                sizes.append(app.memory_info().rss / 1e9)

    threading.Thread(target=sample, daemon=True).start()
    try:
        yield sizes
    finally:
        done.set()


def median(times: Sequence[Took]) -> Took:
    return Took(*(statistics.median(each) for each in zip(*times, strict=True)))


def time_page(tab: Tab, address: str, visit: Visit) -> list[Took]:
    """The first visit, then the medians of later ones and of the action, and its worst."""
    cold = tab.open(address)
    warm = [tab.open(address) for _ in range(TURNS)]
    acts = [tab.timed(partial(_act, visit, turn)) for turn in range(TURNS)]
    return [cold, median(warm), median(acts), max(acts)]


def _act(visit: Visit, turn: int, page: Page) -> None:
    visit.act(page, turn)


def show_row(name: str, action: str, times: Sequence[Took], memory_gb: float) -> None:
    cells = [f"{one.wall_s:.2f} ({one.cpu_s:.2f})" for one in times] + [""] * (5 - len(times))
    cold, warm, *answers = cells
    row = (name, cold, warm, action, *answers, f"{memory_gb:.1f}")
    print(f"| {' | '.join(row)} |", flush=True)


def time_peer(browser: Browser, scratch: Path) -> None:
    (script := scratch / "peer.py").write_text(_PEER)
    options = ("server.headless=true", "server.address=127.0.0.1", "browser.gatherUsageStats=false")
    command = ("streamlit", "run", str(script), *(f"--{one}" for one in options), "--server.port")
    visit = Visit("Enter a word", lambda page, n: enter(page.get_by_label("Words"), f"word {n}"))
    with serving(*command) as (address, app):
        tab = Tab(browser.new_page(base_url=address, viewport=LAPTOP), app)
        show_row("The peer", visit.action, time_page(tab, "/", visit), app.memory_info().rss / 1e9)
        tab.page.close()


def time_pages(tab: Tab, visits: dict[str, Visit], sizes: list[float]) -> Iterator[str]:
    """Yields what missed its target."""
    for name, visit in visits.items():
        first = len(sizes) - 1
        try:
            cold, warm, action, worst = time_page(tab, visit.address(name), visit)
        except PlaywrightError as error:
            yield f"{name} could not be used: {error.message}"
            continue
        # A scope that no other page has seen, so that each pays for all that it needs.
        scope = tab.timed(partial(narrow, turn=TURNS + NAMES.index(name)))
        show_row(TITLES[name], visit.action, [cold, warm, action, worst, scope], max(sizes[first:]))
        if warm.wall_s >= DRAW_S:
            yield f"{name} draws in {warm.wall_s:.2f} s"
        if action.wall_s >= ACTION_S:
            yield f"{name} answers in {action.wall_s:.2f} s"
    yield from tab.problems


def crowd(tabs: list[Tab], visits: dict[str, Visit]) -> Iterator[str]:
    """All open one page, then each opens another and acts there. Yields the errors seen."""
    start, names = time.perf_counter(), list(visits)
    rounds = [[names[0]] * len(tabs)] + [
        [names[(first + n) % len(names)] for n in range(len(tabs))]
        for first in range(0, len(names), len(tabs))
    ]
    for names in rounds:
        for tab, name in zip(tabs, names, strict=True):
            tab.page.goto(visits[name].address(name), wait_until="commit", timeout=TIMEOUT_MS)
        for tab, name in zip(tabs, names, strict=True):
            tab.settle()
            visits[name].act(tab.page, 0)
        for tab in tabs:
            tab.settle()
    problems = [problem for tab in tabs for problem in tab.problems]
    print(
        f"\n{len(tabs)} browsers at once: {len(rounds) * len(tabs)} visits with an action each, in "
        f"{time.perf_counter() - start:.0f} s, with {len(problems)} errors"
    )
    yield from problems


def time_app(workspace: Workspace, names: Sequence[str], scratch: Path) -> list[str]:
    planned = plan_visits(workspace)
    visits = {name: planned[name] for name in names}
    command = ("clew", "-w", str(workspace.path), "serve", "--no-browser", "--port")
    print("Seconds on the clock (and of the app's CPU), and the app's peak memory\n")
    print("| Page | Cold | Warm | Action | Answer | Worst | New scope | GB |")
    print("|---|--:|--:|---|--:|--:|--:|--:|")
    with sync_playwright() as playwright:
        chromium = shutil.which("chromium-headless-shell") or find_chromium(playwright)
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        time_peer(browser, scratch)
        with serving(*command) as (address, app), watching_memory(app) as sizes:
            tab = Tab(open_tab(browser, address), app)
            missed = list(time_pages(tab, visits, sizes))
            tab.page.close()
            missed += crowd([Tab(open_tab(browser, address), app) for _ in range(BROWSERS)], visits)
    print(f"Peak memory {max(sizes):.2f} GB; load average {os.getloadavg()[0]:.1f}", flush=True)
    return missed + [f"the app took {max(sizes):.2f} GB"] * (max(sizes) >= MEMORY_GB)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workspace", type=Path, help="default: a temporary one")
    parser.add_argument("--documents", type=int, default=100_000)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--page", action="append", choices=NAMES, help="time only this page")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="clew-benchmark-") as folder:
        scratch = Path(folder)
        workspace = Workspace(options.workspace or scratch / "case")
        try:
            if workspace.cypher("MATCH (d:Document) RETURN d.id LIMIT 1").empty:
                load_case(workspace.path, scratch, documents=options.documents, rows=options.rows)
            missed = time_app(workspace, options.page or NAMES, scratch)
            missed += [] if options.page else time_changes(workspace.path)
        finally:
            if not options.workspace:
                workspace.stop()
    for miss in missed:
        print(f"Missed: {miss}")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
