"""Results as the plain tables that commands print and `Workspace` returns.

Each carries what it left out, or assumed, in `attrs["notes"]`.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import pandas as pd

from clew.core.biclusters import Bundle
from clew.core.corpus import Corpus
from clew.core.relations import Relation
from clew.core.summary import list_entities
from graph.model.errors import RefusedError
from graph.model.notes import Message, Setting, command_notes

if TYPE_CHECKING:
    pass


def entity_table(corpus: Corpus, *, type: str | None, top: int | None) -> pd.DataFrame:
    check_top(top)
    return noted(list_entities(corpus, type=type).iloc[:top].copy(), corpus.notes)


def describe_bundle(relation: Relation, bundle: Bundle) -> dict[str, Any]:
    return {
        "left": list(relation.left.names[bundle.left]),
        "right": list(relation.right.names[bundle.right]),
        "surprise": round(bundle.surprise, 3),
        "documents": list(bundle.documents),
        "passages": len(bundle.passages),
        "id": bundle.id,
        "left_ids": list(relation.left.ids[bundle.left]),
        "right_ids": list(relation.right.ids[bundle.right]),
    }


def check_top(top: int | None) -> None:
    if top is not None and top < 1:
        raise RefusedError(Setting.TOP.takes("a number from 1 up"))


def noted(table: pd.DataFrame, notes: Iterable[Message]) -> pd.DataFrame:
    table.attrs["notes"] = list(command_notes(notes))
    return table
