"""Screens the SDN list against two workspaces that are already loaded. It changes nothing there.

    python benchmarks/screening.py SANCTIONS REPORT REUTERS

SANCTIONS holds sdn.csv and alt.csv of about April 2021, and russia-related-people.csv, an extract
of 423 names. REPORT holds volume 1 and the appendices of the US Special Counsel's report of 2019,
in which sixteen of those are named (model-labelled). REUTERS holds Reuters-21578. The peer is one
pass that reads every text from Neo4j and splits it into words.

Fails unless 15 of the 16 are found with at most 2 false hits, and Reuters takes under 10 s.
"""

import argparse
import re
import sys
import time
from pathlib import Path

from clew import Workspace
from clew.core.corpus import load_corpus
from clew.storage.stores import open_store
from graph.read.stored import read_divided

NAMED = (
    *("YANUKOVYCH, Viktor", "IVANOV, Sergei", "SECHIN", "PRIGOZHIN", "BYSTROV", "BURCHIK"),
    *("KRYLOVA", "BOGACHEVA", "VASILCHENKO", "KAVERZINA", "KOSTIN", "DERIPASKA", "MORENETS"),
    *("NETYKSHO", "BOYARKIN", "KILIMNIK"),
)
LEAST_FOUND, MOST_FALSE, MOST_S = 15, 2, 10


def check_report(lists: Path, folder: Path) -> bool:
    hits = Workspace(folder).screen(lists / "russia-related-people.csv")
    right = hits["listed"].str.startswith(NAMED)
    missed = [name for name in NAMED if not hits["listed"].str.startswith(name).any()]
    print(hits[["listed", "match", "score", "page"]].assign(named=right).to_string())
    print(f"Found {len(NAMED) - len(missed)} of {len(NAMED)}; missed: {missed or 'none'}")
    print(f"False hits: {(~right).sum()}")
    return len(NAMED) - len(missed) >= LEAST_FOUND and (~right).sum() <= MOST_FALSE


def time_reuters(lists: Path, folder: Path) -> bool:
    store = open_store(folder)
    ids = load_corpus(store).documents["id"].tolist()
    started = time.perf_counter()
    words = sum(len(re.findall(r"\w+", one.text)) for one in read_divided(store, ids))
    between, used = time.perf_counter(), time.process_time()
    hits = Workspace(folder).screen(lists / "sdn.csv")
    took_s, cpu_s = time.perf_counter() - between, time.process_time() - used
    print(*hits.attrs["notes"])
    print(
        f"{len(ids):,} documents, {words:,} words: {took_s:.1f} s ({cpu_s:.1f} s of Python's CPU), "
        f"{took_s / (between - started):.1f} times the peer"
    )
    return took_s < MOST_S


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("sanctions", "report", "reuters"):
        parser.add_argument(name, type=Path)
    given = parser.parse_args()
    quick = time_reuters(given.sanctions, given.reuters)
    if not (check_report(given.sanctions, given.report) and quick):
        sys.exit("A target was missed.")


if __name__ == "__main__":
    main()
