"""Which nodes are the case's: all in a private database, and else those with a label of Clew's.

A backup of a private database may hold nodes that its user made in Cypher. Restored among other
programs' data they get the label `ClewRestored`, so that they go on belonging to the case.
"""

import re
from collections.abc import Collection
from typing import Any

from graph.db.schema import LABELS
from graph.db.store import Store

# The marker's properties that describe this database, and not the case in it.
LOCAL = ("_schema", "_identity", "_folder", "_restored")
IS_WORK = "NOT n:Clew|ClewPart|ClewAddress"  # of a node `n` of the case: not bookkeeping
_RESTORED = "ClewRestored"


def is_own(label: str) -> bool:
    return label in LABELS or bool(re.fullmatch("Clew[A-Z][A-Za-z]*", label))


def own_labels(store: Store) -> str:
    """What follows a variable in a pattern, so that it matches only the case's nodes."""
    if store.private:
        return ""
    return ":" + "|".join(sorted({*LABELS, *filter(is_own, _list_labels(store))}))


def foreign_labels(store: Store) -> set[str]:
    """The labels of other programs' nodes."""
    if store.private:
        return set()
    own = own_labels(store)
    quoted = {one: one.replace("\\", "\\u005C").replace("`", "``") for one in _list_labels(store)}
    return {
        label
        for label, name in quoted.items()
        if not is_own(label) and store.read(f"MATCH (n:`{name}`) WHERE NOT n{own} RETURN 1 LIMIT 1")
    }


def adopt(labels: list[str], properties: dict[str, Any], foreign: Collection[str]) -> list[str]:
    """The labels for a restored node on a shared server.

    One with a `foreign` label is stored without its labels. Earlier releases backed up other
    programs' nodes too, and such a program must not find stale copies among its own.
    """
    if any(map(is_own, labels)):
        return labels
    if any(label in foreign for label in labels):
        properties["_clew_labels"] = labels
        return [_RESTORED]
    return [*labels, _RESTORED]


def disown(labels: list[str], properties: dict[str, Any]) -> list[str]:
    """The reverse of `adopt`."""
    if _RESTORED not in labels:
        return labels
    return [*properties.pop("_clew_labels", ()), *(one for one in labels if one != _RESTORED)]


def _list_labels(store: Store) -> list[str]:
    return [row["label"] for row in store.read("CALL db.labels() YIELD label RETURN label")]
