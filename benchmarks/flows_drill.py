"""Times drill-downs in Flows on two real relations and on a million invented rows.

    pip install scikit-network==0.33.0   # the peer, which Clew does not install
    python -m benchmarks.flows_drill FOLDER   # holds medientransparenz/ and vispubdata/

A drill-down clusters the opened cluster afresh, builds the view's scene and writes it as JSON.
Every cluster of the top level is opened, on both sides and on each, by both methods. The tables
are handed over as arrays, as the cache would hold them. Times are CPU seconds on one thread; the
peer is one run of scikit-network's Leiden on the whole relation. Exits with 1 if the slowest
drill-down takes over 0.5 s on real data, or over 3 s on the million rows.
"""

import argparse
import json
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from threadpoolctl import threadpool_limits

from benchmarks.flows_peer import leiden
from clew.features.flows.analysis.levels import DrillDown, descend
from clew.features.flows.analysis.table import FlowTable
from clew.features.flows.view import draw_scene
from clew.features.flows.view.settings import FlowSettings, Opened
from mining.coclustering import warm_up
from tests.support.flows import make_table

CORPUS: Any = SimpleNamespace(notes=())  # the scene reads no more of it until a mark is clicked


def tabulate(*columns: Any) -> FlowTable:
    return make_table(list(zip(*columns, strict=True)))


def real_tables(folder: Path) -> Iterator[tuple[str, FlowTable]]:
    files = sorted((folder / "medientransparenz").glob("*.gz"))
    media = pd.concat(pd.read_csv(file, sep=";") for file in files)
    media = media.dropna(subset=["RECHTSTRAEGER", "MEDIUM_MEDIENINHABER", "EURO"])
    dates = [f"{quarter // 10}-{quarter % 10 * 3 - 2:02}" for quarter in media["QUARTAL"]]
    columns = (media[name] for name in ("RECHTSTRAEGER", "MEDIUM_MEDIENINHABER", "EURO"))
    yield "media", tabulate(*columns, dates, media["BEKANNTGABE"].astype(str))
    vis = pd.read_csv(next((folder / "vispubdata").glob("*.gz")))
    vis["author"] = vis["AuthorNames-Deduped"].str.split(";")
    vis["keyword"] = vis["AuthorKeywords"].str.lower().str.split("[,;]")
    vis = vis.explode("author").explode("keyword").dropna(subset=["author", "keyword"])
    sides = vis["author"].str.strip(), vis["keyword"].str.strip()
    yield "vis", tabulate(*sides, np.ones(len(vis)), vis["Year"].astype(str), vis["Conference"])


def invented_table(rows: int = 1_000_000, entities: int = 50_000, groups: int = 20) -> FlowTable:
    """Skewed payments, seven in ten of them inside one of the planted groups."""
    random = np.random.default_rng(0)
    left, right = (entities * random.random((2, rows)) ** 3).astype(int)
    right = np.where(random.random(rows) < 0.7, right - right % groups + left % groups, right)
    months = np.datetime64("2020-01") + random.integers(36, size=rows)
    return tabulate(
        [f"payer {n}" for n in left],
        [f"payee {n}" for n in right],
        random.lognormal(8, 1.5, rows).round(2),
        months.astype(str).tolist(),
        random.choice(["grant", "fee", "loan"], rows).tolist(),
    )


def seconds(table: FlowTable, settings: FlowSettings) -> float:
    began = time.process_time()
    json.dumps(draw_scene(CORPUS, table, settings).data)
    return time.process_time() - began


def measure(name: str, table: FlowTable, limit_s: float) -> bool:
    matrix = sparse.csr_matrix((table.weight, (table.left.entity, table.right.entity)))
    began = time.process_time()
    leiden(random_state=0).fit(matrix, force_bipartite=True)
    peer_s = time.process_time() - began
    met = True
    for top in (FlowSettings(method="links"), FlowSettings(method="series")):
        first_s = seconds(table, top)
        (level,) = descend(table, top.clustering)
        times = [
            seconds(table, replace(top, path=(Opened(cluster, side),)))
            for cluster in range(level.k)
            for side in ("both", "left", "right")
            if any((level.labels(one) == cluster).any() for one in DrillDown(cluster, side).sides)
        ]
        met &= max(times) < limit_s
        print(
            f"{name}, {len(table):,} rows, by {top.method}: top level {first_s * 1000:.0f} ms; "
            f"{len(times)} drill-downs, median {np.median(times) * 1000:.0f} ms, slowest "
            f"{max(times) * 1000:.0f} ms, {max(times) / peer_s:.1f} times Leiden's "
            f"{peer_s * 1000:.0f} ms{'' if max(times) < limit_s else ' MISSED'}",
            flush=True,
        )
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    leiden()  # fails early if it is missing, and keeps its import out of the times
    warm_up()
    with threadpool_limits(1):
        met = [measure(name, table, 0.5) for name, table in real_tables(folder)]
        met.append(measure("invented", invented_table(), 3))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
