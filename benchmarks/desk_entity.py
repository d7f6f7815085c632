"""Times an entity's page, and `connect`, on a loaded workspace such as Reuters.

    python -m benchmarks.desk_entity WORKSPACE [--no-browser]

A page's time covers its scene and its first quotations, for an entity that was never asked for.
What all entities share is built first and reported apart. The entities are the 10 biggest hubs
and 10 drawn from each of four bands of frequency. Fails unless the median is within 300 ms and
the worst within 1 s.
"""

import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import numpy as np
import psutil

from clew.app.views.quotes import build_panel
from clew.core.corpus import Corpus, load_corpus
from clew.core.domains import entity_domains, members_of
from clew.core.entity_lookup import search_entities
from clew.core.meetings import Named, describe, find_meetings
from clew.core.summary import entity_documents
from clew.features.entity.view import EntitySettings, build
from clew.features.network.analysis.paths import find_paths
from clew.storage.stores import open_store

MEDIAN_MS, WORST_MS = 300, 1000
BANDS = ((1, 1), (2, 5), (6, 50), (51, 10**9))  # documents
EACH = 10


def choose(corpus: Corpus) -> list[int]:
    documents, rng = entity_documents(corpus), np.random.default_rng(0)
    rows = np.argsort(-documents, kind="stable")[:EACH].tolist()
    for least, most in BANDS:
        band = np.setdiff1d(np.flatnonzero((documents >= least) & (documents <= most)), rows)
        rows += rng.permutation(band)[:EACH].tolist()
    return rows


def open_page(corpus: Corpus, id: str) -> None:
    scene = build(corpus, EntitySettings(id))
    assert scene.start
    assert build_panel(corpus, *scene.start, limit=20).quotes


def report(what: str, tasks: Iterable[Callable[[], object]]) -> np.ndarray:
    times = []
    for task in tasks:
        wall, cpu = time.perf_counter(), time.process_time()
        task()
        times.append((time.perf_counter() - wall, time.process_time() - cpu))
    wall, cpu = 1000 * np.array(times).T
    print(
        f"{what} ({len(wall)}): median {np.median(wall):,.0f} ms, worst {wall.max():,.0f} ms; "
        f"this process's CPU {np.median(cpu):,.0f} and {cpu.max():,.0f} ms"
    )
    return wall


def time_in_browser(folder: Path, entities: list[Named]) -> None:
    from playwright.sync_api import expect, sync_playwright

    from tests.support.browser import find_chromium, open_tab, running_app

    with running_app(folder) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright))
        page = open_tab(browser, address)
        page.set_default_timeout(300_000)

        def drawn(entity: Named) -> None:
            page.locator(f'.profile h2[data-pick="{entity.id}"]').wait_for(state="attached")
            page.wait_for_function(
                "([panel, id]) => panel.dataset.subject === id",
                arg=[page.locator(".evidence").element_handle(), entity.id],
            )

        def first() -> None:
            page.goto(f"/entity?entity.id={entities[0].id}")
            drawn(entities[0])

        def offered() -> Iterable[Callable[[], None]]:
            for entity in entities[1:]:
                page.get_by_placeholder("Find an entity").fill(entity.id)
                expect(page.get_by_role("option").first).to_contain_text(
                    entity.name, timeout=60_000
                )
                yield lambda entity=entity: (page.keyboard.press("Enter"), drawn(entity))[1]

        report("Chromium, first page of a new server", [first])
        report("Chromium, from Enter to page and quotations", offered())


def main(folder: Path, browser: bool) -> int:
    corpus = load_corpus(open_store(folder))
    print(f"{len(corpus.documents):,} documents, {len(corpus.entities):,} entities")
    rows = choose(corpus)
    entities = describe(corpus, rows)
    ids = {entity.id for entity in entities}

    def share() -> None:
        find_meetings(corpus)
        search_entities(corpus, "a")
        for domain in entity_domains(corpus):
            others = [id for id in members_of(corpus, domain).ids[: 5 * EACH] if id not in ids]
            for id in others[:1]:
                open_page(corpus, id)

    report("Once for a scope", [share])
    pages = [partial(open_page, corpus, entity.id) for entity in entities]
    hubs = report(f"Hubs, of up to {entities[0].documents:,} documents", pages[:EACH])
    times = np.concatenate([hubs, report("Others", pages[EACH:])])
    median, worst = np.median(times), times.max()
    print(f"All {len(times)} pages: median {median:,.0f} ms, worst {worst:,.0f} ms")
    report("Finding a name", (partial(search_entities, corpus, e.name[:5]) for e in entities))
    pairs = np.random.default_rng(0).permutation(rows)[:30].reshape(-1, 2).tolist()
    report("Three paths, with quotations", (partial(find_paths, corpus, *p, top=3) for p in pairs))
    if browser:
        time_in_browser(folder, entities[::3])
    print(f"Load average {psutil.getloadavg()[0]:.1f} on {psutil.cpu_count()} cores")
    return int(median > MEDIAN_MS or worst > WORST_MS)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]), "--no-browser" not in sys.argv))
