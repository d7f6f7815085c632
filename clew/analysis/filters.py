"""Applies a scope's filters."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from clew.analysis.naming import find_name
from clew.analysis.scope import Scope
from graph.model.errors import RefusedError
from graph.model.periods import checked_period, period
from graph.search import matching_documents
from graph.snapshot import Snapshot
from graph.store import Store

_MAX_CYPHER_ROWS = 2_000_000


def in_scope(
    store: Store, snapshot: Snapshot, scope: Scope, attributes: Callable[[], pd.DataFrame]
) -> np.ndarray:
    """For each document, whether it passes every filter."""
    included = np.ones(len(snapshot.documents), dtype=bool)

    def keep(rows: Any) -> None:
        passed = np.zeros_like(included)
        passed[rows] = True
        included[:] &= passed

    if scope.collections:
        held = snapshot.collections
        known = list(held["collection"].cat.categories)
        names = [find_name(name, known, "collection") for name in scope.collections]
        keep(held["document"][held["collection"].isin(names)])
    if scope.since or scope.until:
        keep(_dated(snapshot.documents, scope))
    if scope.where:
        table = attributes()
        wanted = defaultdict(list)
        for name, value in scope.where:
            wanted[find_name(name, table["attribute"].cat.categories, "attribute")].append(value)
        for name, values in wanted.items():
            column = table[table["attribute"] == name]
            keep(column["document"][_equals_any(column["value"], values)])
    if scope.matching:
        keep(snapshot.documents["id"].isin(matching_documents(store, scope.matching)).to_numpy())
    if scope.cypher:
        keep(_queried(store, snapshot, scope.cypher))
    if scope.entities or scope.documents:
        keep(_holding(snapshot, {*scope.entities, *scope.documents}))
    return included


def _dated(documents: pd.DataFrame, scope: Scope) -> np.ndarray:
    """A date that is only a month or a year passes if any of it lies in the range."""
    first = checked_period(scope.since, "--since")[0] if scope.since else ""
    last = checked_period(scope.until, "--until")[1] if scope.until else "~"
    if first > last:
        raise RefusedError(f"The range is empty: {scope.since} is after {scope.until}.")
    codes, dates = pd.factorize(documents["date"] + " " + documents["precision"])
    periods = (period(*date.split(" ")) for date in dates)
    passes = np.array([*(start <= last and end >= first for start, end in periods), False])
    return passes[codes]


def _equals_any(column: pd.Series, values: list[str]) -> pd.Series:
    """Without regard to case, or to zeros after a decimal point. Leading zeros do count."""

    def plain(texts: pd.Series) -> pd.Series:
        texts = texts.str.strip().str.casefold()
        texts = texts.str.replace(r"^(-?\d+)\.0+$", r"\1", regex=True)
        return texts.str.replace(r"^(-?\d+\.\d*[1-9])0+$", r"\1", regex=True)

    return plain(column).isin(plain(pd.Series(values, dtype=str)))


def _queried(store: Store, snapshot: Snapshot, query: str) -> np.ndarray:
    from graph.console import run_read_only

    result = run_read_only(store, query, max_rows=_MAX_CYPHER_ROWS, max_bytes=2**30)
    if result.truncated:
        raise RefusedError("The query returns too much for a scope. Return ids only, as in d.id.")
    ids = set(_ids_in(result.rows))
    passed = snapshot.documents["id"].isin(ids).to_numpy()
    if passed.any():  # entities that come along with documents must not bring in others
        return passed
    passed = _holding(snapshot, ids)
    if result.rows and not passed.any():
        raise RefusedError(
            "A query for a scope must return documents or entities, or their ids, such as: "
            "MATCH (d:Document) WHERE d.weight > 1000 RETURN d.id"
        )
    return passed


def _ids_in(values: Iterable[Any]) -> Iterator[str]:
    for value in values:
        if isinstance(value, str):
            yield value
        elif isinstance(value, list | tuple):
            yield from _ids_in(value)
        elif isinstance(value, dict):
            yield from _ids_in(value.values())
        elif hasattr(value, "nodes"):
            yield from _ids_in(value.nodes)
        elif hasattr(value, "labels"):
            yield from _ids_in([value.properties.get("id")])


def _holding(snapshot: Snapshot, ids: set[str]) -> np.ndarray:
    """Whether each document is one of these ids, or mentions one."""
    passed = snapshot.documents["id"].isin(ids).to_numpy(copy=True)
    named = snapshot.entities["id"].isin(ids).to_numpy()
    passed[snapshot.mentions["document"][named[snapshot.mentions["entity"]]]] = True
    return passed
