"""Results as the plain tables that commands print and `Workspace` returns.

Each carries what it left out, or assumed, in `attrs["notes"]`.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeVar

import pandas as pd

from clew.core.biclusters import Bundle
from clew.core.corpus import Corpus
from clew.core.relations import Relation
from clew.core.summary import doubtful_notes, list_entities
from graph.model.errors import RefusedError
from graph.model.notes import Message, Setting, command_notes

Result = TypeVar("Result")


def entity_table(corpus: Corpus, *, type: str | None, top: int | None) -> pd.DataFrame:
    check_top(top)
    table = list_entities(corpus, type=type).iloc[:top].copy()
    return noted(table, [*corpus.notes, *doubtful_notes(corpus)])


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


def with_doubtful_note(result: Result, corpus: Corpus) -> Result:
    """For a result that is a dataclass with `notes`, and no table."""
    own: Any = result
    return replace(own, notes=(*own.notes, *command_notes(doubtful_notes(corpus))))


def check_top(top: int | None) -> None:
    if top is not None and top < 1:
        raise RefusedError(Setting.TOP.takes("a number from 1 up"))


def noted(table: pd.DataFrame, notes: Iterable[Message]) -> pd.DataFrame:
    table.attrs["notes"] = list(command_notes(notes))
    return table
