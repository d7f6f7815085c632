"""Deletes and rewrites nodes in transactions that are bounded by size.

Until it commits, Neo4j holds in memory every value that a transaction deletes, and also the
values that are stored beside one that it changes. So a count of nodes bounds nothing.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

from graph.db.store import Store, TooLargeError, Transaction, run

T = TypeVar("T")
R = TypeVar("R")

MAX_WEIGHT = 8_000_000  # of one transaction, in characters
_MAX_ITEMS = 5_000
_READ_DOCUMENTS, _READ_CHARACTERS = 1_000, 4_000_000
_RELATIONSHIP = 200  # what deleting one weighs
_LISTED = "UNWIND $nodes AS node MATCH (n) WHERE id(n) = node AND"
_ANY_WEIGHT = f"""
reduce(sum = {_RELATIONSHIP} * COUNT {{ (n)--() }}, value IN [key IN keys(n) | n[key]] | sum + CASE
    WHEN value IS :: STRING THEN size(value)
    WHEN value IS :: LIST<STRING> THEN reduce(own = 0, text IN value | own + size(text))
    WHEN value IS :: LIST<ANY> THEN 8 * size(value)
    ELSE 8 END)
"""
# The text is there again for search, and a mail's a third time.
DOCUMENT_WEIGHT = "3 * size(coalesce(d.text, '')) + 2 * size(coalesce(d._raw, ''))"


def delete_nodes(store: Store, where: str, /, **parameters: Any) -> int:
    """Delete each node `n` that passes this test, with its relationships. Returns how many."""
    listed = f"{_LISTED} ({where})"
    cut = f"{listed} MATCH (n)-[r]-() WITH DISTINCT r LIMIT $most DELETE r RETURN count(*) AS gone"
    most = MAX_WEIGHT // _RELATIONSHIP

    def delete(tx: Transaction, nodes: list[int]) -> None:
        run(tx, f"{listed} DETACH DELETE n", nodes=nodes, **parameters)

    count = 0
    for weighed in _weigh(store, where, parameters):
        for hub in (node for node, weight in weighed if weight > MAX_WEIGHT):
            while store.write(cut, nodes=[hub], most=most, **parameters)[0]["gone"] == most:
                pass
        in_batches(store, delete, weighed)
        count += len(weighed)
    return count


def change_nodes(store: Store, where: str, change: str, /, **parameters: Any) -> None:
    """Run these clauses on each node `n` that passes this test."""

    def apply(tx: Transaction, nodes: list[int]) -> None:
        run(tx, f"{_LISTED} ({where}) {change}", nodes=nodes, **parameters)

    for weighed in _weigh(store, where, parameters):
        in_batches(store, apply, weighed)


def _weigh(store: Store, where: str, parameters: dict[str, Any]) -> Iterator[list[tuple[int, int]]]:
    """The nodes that pass the test, with their weights, some at a time."""
    found = store.read(f"MATCH (n) WHERE {where} RETURN collect(id(n)) AS all", **parameters)
    nodes = found[0]["all"]
    for start in range(0, len(nodes), _MAX_ITEMS):
        yield store.read(
            f"{_LISTED} ({where}) RETURN collect([node, {_ANY_WEIGHT}]) AS weighed",
            nodes=nodes[start : start + _MAX_ITEMS],
            **parameters,
        )[0]["weighed"]


def change_documents(
    store: Store,
    work: Callable[[Transaction, list[T]], R],
    items: Sequence[T],
    id_of: Callable[[T], str] = str,
) -> list[R]:
    """Run `work` on all items, some in each transaction. Each item changes one document."""
    query = f"""
    UNWIND $ids AS id MATCH (d:Document {{id: id}})
    RETURN collect([id, {DOCUMENT_WEIGHT}]) AS weighed
    """
    results = []
    for start in range(0, len(items), _MAX_ITEMS):
        some = items[start : start + _MAX_ITEMS]
        weights = dict(store.read(query, ids=list(map(id_of, some)))[0]["weighed"])
        results += in_batches(store, work, [(one, weights.get(id_of(one), 0)) for one in some])
    return results


def write_documents(
    store: Store,
    cypher: str,
    rows: Sequence[T],
    id_of: Callable[[T], str] = str,
    /,
    **parameters: Any,
) -> None:
    """`change_documents` for one statement, which gets its items as `$rows`."""
    change_documents(store, lambda tx, some: run(tx, cypher, rows=some, **parameters), rows, id_of)


def by_size(store: Store, ids: Sequence[str]) -> list[list[str]]:
    """These documents, in order, in batches whose texts can be read at once."""
    query = "UNWIND $ids AS id MATCH (d:Document {id: id}) RETURN collect([id, size(d.text)]) AS n"
    return [
        batch
        for start in range(0, len(ids), _READ_DOCUMENTS)
        for batch in _cut(
            store.read(query, ids=list(ids[start : start + _READ_DOCUMENTS]))[0]["n"],
            _READ_CHARACTERS,
        )
    ]


def in_batches(
    store: Store, work: Callable[[Transaction, list[T]], R], weighed: Iterable[tuple[T, int]]
) -> list[R]:
    """Run `work` on items that come with their weights. A batch that is refused is halved."""

    def commit(batch: list[T]) -> list[R]:
        try:
            return [store.transact(partial(_apply, work, batch))]
        except TooLargeError:
            if len(batch) < 2:
                raise
            return commit(batch[: len(batch) // 2]) + commit(batch[len(batch) // 2 :])

    return [result for batch in _cut(weighed, MAX_WEIGHT) for result in commit(batch)]


def _apply(work: Callable[[Transaction, list[T]], R], batch: list[T], tx: Transaction) -> R:
    return work(tx, batch)


def _cut(weighed: Iterable[tuple[T, int]], most: int) -> Iterator[list[T]]:
    batch: list[T] = []
    total = 0
    for item, weight in weighed:
        if batch and total + weight > most:
            yield batch
            batch, total = [], 0
        batch.append(item)
        total += weight
    if batch:
        yield batch
