"""Runs a query for the console, and gives its result as a table, a graph or a file."""

import json
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from clew.core.corpus import Corpus
from clew.core.domains import Domain, default_domains, entity_domains, main_roles
from clew.core.payments import list_payments
from clew.core.tie_relationships import total_key
from clew.core.tie_support import find_ties, ties_key
from graph.console import Link, Node, Path, QueryResult, questions, run_read_only
from graph.console.catalogue import make_examples
from graph.console.forms import as_json, as_text
from graph.db.store import Store
from graph.model import ties as kinds
from graph.model.tie_wording import POSTS
from graph.resolve.entities import find_entities
from graph.saved.bundles import kept_labels

MAX_ROWS = 10_000
TIMEOUT_S = 30
MAX_MB = 50
LARGE = 100_000  # documents and mentions, past which a page should not wait for a scan of them


def ask(store: Store, query: str, *, max_rows: int, timeout_s: float) -> QueryResult:
    return run_read_only(
        store, query, max_rows=max_rows, timeout_s=timeout_s, max_bytes=MAX_MB * 1_000_000
    )


def result_table(result: QueryResult) -> pd.DataFrame:
    """Values as JSON has them. Columns hold objects, so a null turns no integer into a float."""
    table = pd.DataFrame(as_json(result.rows), columns=list(result.columns), dtype=object)
    for name in table:
        if len({type(value) for value in table[name]}) == 1:
            table[name] = table[name].infer_objects()
    table.attrs = {"notes": result_notes(result), "truncated": result.truncated}
    return table


def result_notes(result: QueryResult) -> list[str]:
    if not result.truncated:
        return []
    return [
        f"The result was cut short after {len(result.rows):,} rows, at the row limit or at "
        f"{MAX_MB} MB. Raise the row limit, or narrow the query."
    ]


def readable_rows(result: QueryResult) -> list[dict[str, Any]]:
    """Numbers stay numbers, nodes become their names, and all else becomes text."""
    return [
        {
            column: value if type(value) in (int, float) or value is None else as_text(value)
            for column, value in row.items()
        }
        for row in result.records()
    ]


def result_json(result: QueryResult) -> str:
    return json.dumps(as_json(list(result.records())), ensure_ascii=False)


def result_graph(result: QueryResult) -> tuple[list[Node], list[Link]]:
    """Every node and relationship in the result, once, in the order of their first row."""
    parts = list(_graph_parts(result.rows))
    links = list(dict.fromkeys(part for part in parts if isinstance(part, Link)))
    nodes = [part for part in parts if isinstance(part, Node)]
    return list(dict.fromkeys(nodes)), links


def _graph_parts(value: Any) -> Iterator[Node | Link]:
    match value:
        case Node():
            yield value
        case Link():
            yield from (value.start, value.end, value)
        case Path():
            yield from value.nodes
            yield from value.links
        case list() | tuple() | dict():
            for item in value.values() if isinstance(value, dict) else value:
                yield from _graph_parts(item)


def find_examples(whole: Corpus) -> Mapping[str, str]:
    """Queries by title, with types and roles that meet in this workspace's documents."""

    def meeting(kind: str, most: int) -> list[str]:
        offered = (*default_domains(whole), *entity_domains(whole))
        domains = dict.fromkeys(main_roles(whole, 6) if kind == "role" else offered)
        held = {
            domain.name: _documents_with(whole, domain)
            for domain in [domain for domain in domains if domain.kind == kind][:6]
        }
        choices = (names for size in range(most, 1, -1) for names in combinations(held, size))
        met = (names for names in choices if np.all([held[n] for n in names], axis=0).any())
        return list(next(met, ()))

    def make() -> dict[str, str]:
        general = list(make_examples(meeting("type", 3), meeting("role", 2), large=large).items())
        opening = 1 + large
        return dict([*general[:opening], *_ask_about_ties(whole), *general[opening:]])

    large = len(whole.documents) + len(whole.mentions) > LARGE
    kept = dict(questions.KEPT[label] for label in kept_labels(whole.store))
    return whole.remember(("examples", large, ties_key(whole)), make) | kept


def _ask_about_ties(whole: Corpus) -> Iterator[questions.Example]:
    """Only the questions that have an answer here."""
    ties, types = find_ties(whole), whole.entities["type"]

    def of(*wanted: str) -> pd.DataFrame:
        return ties.loc[ties["kind"].isin(wanted), ["source", "target"]]

    def commonest(rows: ArrayLike) -> str:
        """Its name in the graph, which lacks a namesake's detail. A person or firm comes first."""
        counts = np.bincount(rows, minlength=len(types))
        parties = counts * types.isin(("Person", "Organization")).to_numpy()
        best = whole.entities.iloc[(parties if parties.any() else counts).argmax()]
        return next((one.name for one in find_entities(whole.store, [best["id"]])), best["name"])

    paid = of(kinds.PAID)
    if len(to_owned := paid[paid["target"].isin(of(kinds.OWNS, kinds.RUNS)["target"])]):
        yield questions.ask_owners(commonest(to_owned["source"]))
    payments = list_payments(whole)
    if len(currencies := payments["currency"][payments["payer"] != payments["payee"]].mode()):
        yield questions.ask_totals(total_key(currencies[0]), currencies[0])
    for example, wanted in (
        (questions.POSTS, POSTS),
        (questions.FAMILIES, [kinds.RELATIVE_OF]),
        (questions.CONTACTS, [kinds.CONTACTED]),
    ):
        if len(of(*wanted)):
            yield example
    details = of(kinds.USES, kinds.BASED_IN)["target"]
    if details[(types != "Location").to_numpy()[details]].duplicated().any():
        yield questions.SHARED
    if len(ties):
        yield questions.ask_ties(commonest(ties[["source", "target"]].to_numpy().ravel()))
    mentions = whole.mentions
    if len(written := mentions["entity"][mentions["role"].isna() & (mentions["start"] >= 0)]):
        yield questions.ask_sentences(commonest(written))


def _documents_with(whole: Corpus, domain: Domain) -> np.ndarray:
    """For each document, whether it mentions an entity of this type, or in this role."""
    mentions = whole.mentions
    if domain.kind == "type":
        own = (whole.entities["type"] == domain.name).to_numpy()[mentions["entity"]]
    else:
        own = (mentions["role"] == domain.name).to_numpy()
    return np.bincount(mentions["document"][own], minlength=len(whole.documents)) > 0
