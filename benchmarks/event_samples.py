"""Draws random events from a loaded case to be graded, and sums up the grades.

    python benchmarks/event_samples.py                       # the grades in event_samples.csv
    python benchmarks/event_samples.py --draw CASE --seed 7  # new rows, each with its words

The draw is from the sentences and entries that `clew timeline` lists by default. The grades are
model-labelled, from the sentence and, for an inferred date, the text before it. An event is right
if its source says that what the row tells of happened, or was planned and is marked so, and the
row's time is when. A citation, a label, a state, a denial or a bound is "no event". Any other time,
also a more exact one than the source gives, is "misdated". The file holds every sample that was
graded, and no sentences. A sample is `final` if no event or date changed after it.
"""

import argparse
import csv
import random
from collections import Counter
from pathlib import Path

from clew import Workspace

GRADES = Path(__file__).with_suffix(".csv")


def draw(case: Path, seed: int, size: int, collection: str | None) -> None:
    table = Workspace(case).timeline(kind="sentences", collection=collection)
    table = table[table["kind"].isin(["sentence", "entry"])]
    print(f"{len(table):,} events")
    for row in table.iloc[random.Random(seed).sample(range(len(table)), size)].itertuples():
        print(f"{row.document},{row.start},{row.time}")
        status = row.status if isinstance(row.status, str) else ""
        print(f"  {row.words} | {status} | {str(row.what)[:120]} | {row.quote}")


def sum_up() -> None:
    samples: dict[tuple[str, ...], Counter[str]] = {}
    with GRADES.open(newline="") as file:
        for row in csv.DictReader(file):
            key = row["corpus"], row["seed"], row["stage"]
            samples.setdefault(key, Counter())[row["grade"]] += 1
    for (corpus, seed, stage), grades in samples.items():
        print(f"{corpus}, seed {seed}, {stage}: {grades['right']} of {grades.total()} right")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--draw", type=Path, metavar="CASE")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--size", type=int, default=40)
    parser.add_argument("--collection")
    given = parser.parse_args()
    if given.draw:
        draw(given.draw, given.seed, given.size, given.collection)
    else:
        sum_up()
