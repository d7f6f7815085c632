"""What the graph knows of the files that were loaded, and of those that failed."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from graph.packing import Place

if TYPE_CHECKING:
    from graph.store import Store


@dataclass(frozen=True)
class Source:
    """A file. Its `recipe` is stored last, so one without it was not loaded to its end."""

    path: str
    collection: str
    hash: str  # SHA-256 of its bytes
    table: str  # the name that its rows' ids come from
    recipe: str | None = None  # stands for the options, model and code that read it
    documents: int = 0

    @property
    def name(self) -> str:
        return os.path.basename(self.path)  # noqa: PTH119


@dataclass(frozen=True)
class Failure:
    source: str
    reason: str

    def describe(self) -> str:
        return f"Could not read {self.source}: {self.reason}"


def read_sources(store: Store) -> dict[str, Source]:
    rows = store.read(
        """
        MATCH (s:Source) WHERE s.hash IS NOT NULL
        RETURN collect([s.path, s.collection, s.hash, s._table, s._recipe,
                        COUNT { (s)-[:HOLDS]->() }]) AS sources
        """
    )
    return {values[0]: Source(*values) for values in rows[0]["sources"]}


def read_held(store: Store, path: str) -> set[Place]:
    query = "MATCH (:Source {path: $path})-[h:HOLDS]->(d) RETURN collect([d.id, h.row, h.member])"
    return {Place(*place) for place in store.read(f"{query} AS held", path=path)[0]["held"]}


def read_fingerprints(store: Store, ids: Iterable[str]) -> dict[str, str]:
    rows = store.read(
        "UNWIND $ids AS id MATCH (d:Document {id: id}) RETURN collect([id, d._print]) AS found",
        ids=list(ids),
    )
    return dict(rows[0]["found"])


def record_failures(store: Store, path: str, failures: list[Failure], request: str) -> None:
    """Replace what is known to be wrong with one file. `request` is kept for a retry."""
    store.write(
        """
        MERGE (f:ClewFailure {path: $path})
        SET f.sources = $sources, f.reasons = $reasons, f.request = $request
        """,
        path=path,
        sources=[failure.source for failure in failures],
        reasons=[failure.reason for failure in failures],
        request=request,
    )


def read_failures(store: Store) -> list[tuple[str, list[Failure], str]]:
    """For each file with a failure: its path, what failed in it, and the request that met it."""
    rows = store.read("MATCH (f:ClewFailure) RETURN properties(f) AS f ORDER BY f.path")
    return [
        (f["path"], list(map(Failure, f["sources"], f["reasons"])), f["request"])
        for f in (row["f"] for row in rows)
    ]


def forget_failures(store: Store, paths: Iterable[str]) -> None:
    store.write(
        "UNWIND $paths AS path MATCH (f:ClewFailure {path: path}) DELETE f", paths=list(paths)
    )
