"""Times each kind of correction and its undo on a loaded workspace such as Reuters.

    python -m benchmarks.corrections WORKSPACE

A time covers the correction and the next `load_corpus`. The peer is a whole `resolve` and
`load_corpus` in the same run. The subjects are the organisations at fixed ranks of frequency, and
for `add` the capitalised words at those ranks that are no entity. A first round, untimed, lets the
server plan its queries. Everything is undone again, but use a copy: withdrawn decisions stay.
Fails unless each median is within 1 s, and a whole resolve after the corrections changes nothing.
"""

import re
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import TypeVar

import numpy as np

from clew.core import corrections
from clew.core.corpus import Corpus, load_corpus
from clew.core.corrections import Decision
from clew.core.summary import entity_documents
from clew.storage.stores import open_store
from graph.db.lock import writing
from graph.db.schema import mark_changed
from graph.db.store import Store
from graph.read.documents import read_stats
from graph.resolve.resolver import resolve
from graph.search import documents_naming

T = TypeVar("T")
LIMIT_S = 1.0
RANKS = (500, 10, 40, 160)  # a round for each; the first is not timed
WHOLE = "whole resolve"


def resolve_whole(store: Store) -> None:
    with writing(store, print):
        store.transact(lambda tx: mark_changed(tx, set()))
        resolve(store)


def missed_words(corpus: Corpus) -> list[str]:
    texts = corpus.store.read("MATCH (d:Document) RETURN d.text AS text ORDER BY d.id LIMIT 2000")
    words = Counter(
        w for row in texts for w in re.findall(r"[a-z] ([A-Z][a-z]{4,})\b", row["text"])
    )
    names = set(corpus.entities["name"])
    missed = [word for word, _ in words.most_common() if word not in names]
    return [missed[min(rank, len(missed) - 1)] for rank in RANKS]


def steps(corpus: Corpus, rank: int, word: str) -> dict[str, Callable[[], Decision]]:
    store, documents = corpus.store, entity_documents(corpus)
    rows = np.flatnonzero(corpus.entities["type"] == "Organization")
    rows = rows[np.argsort(-documents[rows], kind="stable")]
    first, second = rows[min(rank, len(rows) - 2) :][:2]
    one, other = corpus.entities["id"].iloc[[first, second]]
    holding = corpus.mentions["document"][corpus.mentions["entity"] == first].unique()
    half = corpus.documents["id"].iloc[holding[::2]].tolist()
    print(f"{corpus.entities['name'][first]}: {documents[first]:,} documents", end="; ")
    print(f"adding {word}: up to {len(documents_naming(store, [word])):,}")
    return {
        "merge": partial(corrections.merge, store, [one, other]),
        "split": partial(corrections.split, store, one, documents=half),
        "rename": partial(corrections.rename, store, one, "Another name"),
        "retype": partial(corrections.retype, store, one, "Company"),
        "hide": partial(corrections.hide, store, one),
        "different": partial(corrections.differ, store, one, other),
        "add": partial(corrections.add, store, word, "Term"),
    }


def main(folder: Path) -> None:
    store = open_store(folder)
    times: dict[str, list[tuple[float, float]]] = defaultdict(list)

    def timed(what: str, work: Callable[[], T]) -> T:
        wall, cpu = time.perf_counter(), time.process_time()
        result = work()
        load_corpus(store)
        times[what].append((time.perf_counter() - wall, time.process_time() - cpu))
        return result

    resolve_whole(store)
    corpus = load_corpus(store)
    print(f"{len(corpus.documents):,} documents, {len(corpus.entities):,} entities")
    rounds = [steps(corpus, *each) for each in zip(RANKS, missed_words(corpus), strict=True)]
    for number, round in enumerate(rounds):
        for kind, step in round.items():
            decision = timed(kind, step)
            timed(f"undo {kind}", partial(corrections.undo, store, decision.id))
        if not number:
            times.clear()

    made = [rounds[1]["merge"](), rounds[2]["hide"](), rounds[3]["split"](), rounds[0]["add"]()]
    quick, stats = load_corpus(store), read_stats(store)
    timed(WHOLE, partial(resolve_whole, store))
    whole = load_corpus(store)
    same = quick.entities.equals(whole.entities) and quick.mentions.equals(whole.mentions)
    same &= stats == read_stats(store)
    with corrections.batch(store):
        for decision in made:
            corrections.undo(store, decision.id)

    medians = {what: median(wall for wall, _ in found) for what, found in times.items()}
    for what, found in times.items():
        print(
            f"{what:15} median {medians[what]:5.2f} s, worst {max(found)[0]:5.2f} s, "
            f"this process's CPU {median(cpu for _, cpu in found):5.2f} s, "
            f"{medians[WHOLE] / medians[what]:5.1f}x"
        )
    if not same:
        raise SystemExit("A whole resolve changed what the corrections had left.")
    if slow := [what for what, seconds in medians.items() if seconds > LIMIT_S and what != WHOLE]:
        raise SystemExit(f"Over {LIMIT_S:.0f} s: {', '.join(slow)}.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]))
