"""Times searches on a workspace that holds the Reuters corpus. It changes nothing there.

    python -m benchmarks.desk_search WORKSPACE [--no-browser]

"Computed" is all that the Search page works out for a query that Clew has not seen: hits,
snippets, facets and histogram. "Drawn" is from Enter to the results on screen in Chromium. The
peer is Neo4j alone, listing the same hits with their scores; it runs second, on warm caches.
Fails unless the computed median is within 300 ms and the worst within 1 s.
"""

import argparse
import sys
import time
from pathlib import Path
from statistics import median

from clew.core.corpus import load_corpus
from clew.features.search.view import SearchSettings, build_results
from clew.storage.stores import open_store
from graph.search.documents import ranked_documents

QUERIES = (
    *("the", "said", "of the", "reuter", "mln dlrs", "a OR the OR in OR to", "-oil", '"of the"'),
    *("oil", "bank", "cocoa", "volcker", "japan trade", "Müller", "u.s.", "25,000", "qzxv"),
    *('"interest rates"', '"federal reserve board"', '"oil prices"~5', '"the said"~10'),
    *("(wheat OR corn) export -soviet", "gold NOT silver", "opec AND (saudi OR kuwait)"),
    *("acqui*", "s*", "*tion", "b?nk", "reagen~", "compnay~ proffit~"),
)
# The server compiles its code as it is used. None of these shares a word with those above.
WARM_UP = ("and", "for it", '"net loss"', '"per share"~3', "inv*", "*ment", "suger~", "-year")
MEDIAN_MS, WORST_MS = 300, 1_000

_DRAWN = """(list) => {
    const root = list.getRootNode();
    window.drawn = new Promise((done) => addEventListener("keydown", ({ timeStamp }) => {
        const look = () => root.querySelector(".results") === list
            ? requestAnimationFrame(look)
            : setTimeout(() => done(performance.now() - timeStamp));
        look();
    }, { once: true, capture: true }));
}"""


def compute(folder: Path) -> tuple[dict[str, float], dict[str, float]]:
    store = open_store(folder)
    started = time.perf_counter()
    opened = build_results(load_corpus(store), SearchSettings())
    print(f"Opening {opened['summary']}: {time.perf_counter() - started:.1f} s, once")
    own, peer = {}, {}
    for query in (*WARM_UP, *QUERIES):
        started = time.perf_counter()
        page = build_results(load_corpus(store), SearchSettings(query))
        between = time.perf_counter()
        ids, _ = ranked_documents(store, query, other_alphabets=False)
        if len(ids) != page["total"]:
            sys.exit(f"{query}: the page has {page['total']} hits and the index {len(ids)}")
        own[query], peer[query] = 1e3 * (between - started), 1e3 * (time.perf_counter() - between)
        print(f"{query:32} {len(ids):7,} hits {own[query]:6.0f} ms, Neo4j {peer[query]:4.0f} ms")
    return own, peer


def draw(folder: Path) -> dict[str, float]:
    from playwright.sync_api import sync_playwright

    from tests.support.browser import find_chromium, open_tab, running_app

    times = {}
    with running_app(folder) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright))
        page = open_tab(browser, address)
        page.set_default_timeout(120_000)
        page.goto(f"{address}/search")
        for query in (*WARM_UP, *QUERIES):
            page.get_by_role("textbox", name="Search the documents").fill(query)
            page.locator(".results").evaluate(_DRAWN)
            page.keyboard.press("Enter")
            times[query] = page.evaluate("window.drawn")
    return times


def report(what: str, times: dict[str, float]) -> tuple[float, float]:
    slowest = max(QUERIES, key=times.__getitem__)
    middle = median(times[query] for query in QUERIES)
    print(f"{what}: median {middle:.0f} ms, worst {times[slowest]:.0f} ms ({slowest})")
    return middle, times[slowest]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workspace", type=Path)
    parser.add_argument("--no-browser", action="store_true")
    given = parser.parse_args()
    own, peer = compute(given.workspace.resolve())
    middle, worst = report("Computed", own)
    print(f"Computed takes {middle / report('Neo4j alone', peer)[0]:.1f} times as long")
    if not given.no_browser:
        report("Drawn", draw(given.workspace.resolve()))
    return int(middle > MEDIAN_MS or worst > WORST_MS)


if __name__ == "__main__":
    sys.exit(main())
