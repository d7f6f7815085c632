"""Counts edge crossings on Crescent under BiSet's Algorithm 1 and under Clew's default order.

    python benchmarks/bundles_crossings.py crescent.jig

The lists are Person, Location, Phone and Date, as tagged in the file. Fails unless the default
order has at least 55% fewer crossings in each setting.
"""

import argparse
import sys
import time
from itertools import pairwise
from pathlib import Path

from defusedxml import ElementTree
from scipy import sparse

from mining.closed import closed_biclusters
from mining.ordering import count_crossings, order_by_crossings, order_by_size

TYPES = ("Person", "Location", "Phone", "Date")
SETTINGS = {"3 or more on the left": (3, 1), "2 by 2 or more": (2, 2), "all": (1, 1)}
TARGET = 0.55


def read_relations(path: Path) -> list[sparse.csr_array]:
    documents = list(ElementTree.parse(path).iter("document"))
    tables = []
    for type in TYPES:
        tagged = [
            {tag.text.strip() for tag in document if tag.tag.lower() == type.lower()}
            for document in documents
        ]
        names = sorted(set().union(*tagged))
        tables.append(sparse.csr_array([[int(name in held) for name in names] for held in tagged]))
    return [sparse.csr_array(left.T @ right) for left, right in pairwise(tables)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    relations = read_relations(parser.parse_args().file)
    order_by_crossings(relations)  # compiles
    print("| Groups | Number | Algorithm 1 | Default | Fewer | CPU seconds |\n" + "|---" * 6 + "|")
    savings = []
    for name, (min_rows, min_cols) in SETTINGS.items():
        edges = []
        for relation in relations:
            found = closed_biclusters(relation, min_rows=min_rows, min_cols=min_cols)
            edges += [found.row_membership().T, found.col_membership()]
        start = time.process_time()
        orders = order_by_crossings(edges)
        seconds = time.process_time() - start
        theirs, ours = count_crossings(edges, order_by_size(edges)), count_crossings(edges, orders)
        savings.append(1 - ours / theirs)
        groups = sum(map(len, orders[1::2]))
        print(f"| {name} | {groups} | {theirs:,} | {ours:,} | {savings[-1]:.0%} | {seconds:.2f} |")
    return int(min(savings) < TARGET)


if __name__ == "__main__":
    sys.exit(main())
