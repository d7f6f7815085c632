"""Results as the plain tables that commands print and `Workspace` returns.

Each carries what it left out, or assumed, in `attrs["notes"]`.
"""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from clew.analysis.bundles import Bundle, find_bundles
from clew.analysis.corpus import Corpus
from clew.analysis.domains import find_domain
from clew.analysis.overview import list_entities
from clew.analysis.relations import Relation
from graph.model.errors import RefusedError

_BICLUSTER = ["left", "right", "surprise", "documents", "id", "left_ids", "right_ids"]


def entity_table(corpus: Corpus, *, type: str | None, top: int | None) -> pd.DataFrame:
    check_top(top)
    return noted(list_entities(corpus, type=type).iloc[:top].copy(), corpus.notes)


def bicluster_table(
    corpus: Corpus,
    left: str,
    right: str,
    *,
    min_left: int,
    min_right: int,
    window: str | None,
    top: int | None,
) -> pd.DataFrame:
    check_top(top)
    domains = find_domain(corpus, left), find_domain(corpus, right)
    found = find_bundles(
        corpus, *domains, min_left=min_left, min_right=min_right, window=window, limit=top
    )
    rows = [describe_bundle(found.relation, bundle) for bundle in found.items]
    empty = [f"There is no {domain.label} in this scope." for domain in domains if not domain.size]
    table = noted(pd.DataFrame(rows, columns=_BICLUSTER), [*corpus.notes, *found.notes, *empty])
    table.attrs["truncated"] = found.truncated
    return table


def describe_bundle(relation: Relation, bundle: Bundle) -> dict[str, Any]:
    return {
        "left": list(relation.left.names[bundle.left]),
        "right": list(relation.right.names[bundle.right]),
        "surprise": round(bundle.surprise, 3),
        "documents": list(bundle.documents),
        "id": bundle.id,
        "left_ids": list(relation.left.ids[bundle.left]),
        "right_ids": list(relation.right.ids[bundle.right]),
    }


def check_top(top: int | None) -> None:
    if top is not None and top < 1:
        raise RefusedError("--top takes a number from 1 up.")


def noted(table: pd.DataFrame, notes: Iterable[str]) -> pd.DataFrame:
    table.attrs["notes"] = list(dict.fromkeys(notes))
    return table
