"""Results as the plain tables that commands print and `Workspace` returns.

Each carries what it left out, or assumed, in `attrs["notes"]`.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from clew.core.biclusters import Bundle, find_bundles
from clew.core.corpus import Corpus
from clew.core.domains import find_domain
from clew.core.relations import Relation
from clew.core.summary import list_entities
from graph.model.errors import RefusedError

if TYPE_CHECKING:
    from clew.features.leads.analysis import Leads

_LEAD = ["sentence", "kind", "surprise", "significant", "documents", "independent", "folded"]
_LEAD += ["id", "biclusters"]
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


def lead_table(corpus: Corpus, *, top: int, kind: str | None, window: str | None) -> pd.DataFrame:
    from clew.features.leads.analysis import find_leads

    check_top(top)
    return _lead_rows(corpus, find_leads(corpus, top=top, kind=kind, window=window))


def chain_table(
    corpus: Corpus,
    domains: Sequence[str],
    *,
    overlap: float,
    min_size: int,
    window: str | None,
    top: int,
) -> pd.DataFrame:
    from clew.features.leads.analysis import find_chains

    check_top(top)
    found = [find_domain(corpus, name) for name in domains]
    return _lead_rows(
        corpus,
        find_chains(corpus, found, overlap=overlap, min_size=min_size, window=window, top=top),
    )


def _lead_rows(corpus: Corpus, leads: "Leads") -> pd.DataFrame:
    rows = [
        {
            "sentence": lead.sentence,
            "kind": lead.kind,
            "surprise": round(lead.surprise, 3),
            "significant": lead.significant,
            "documents": list(lead.documents),
            "independent": lead.independent,
            "folded": lead.folded,
            "id": lead.id,
            "biclusters": [
                describe_bundle(link.relation, link.bundle)
                | {"domains": [members.domain.key for members, _ in link.sides]}
                for link in lead.links
            ],
        }
        for lead in leads.items
    ]
    return noted(pd.DataFrame(rows, columns=_LEAD), [*corpus.notes, *leads.notes])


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
