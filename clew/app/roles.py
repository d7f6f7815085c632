"""Shows a viewer which controls are an editor's. The store refuses their writes either way."""

from typing import Any

from graph.model.people import current_person
from graph.model.rights import VIEWING


def may_edit() -> bool:
    return current_person().may_edit


def editors_only(**given: Any) -> dict[str, Any]:
    """A widget's keywords, which for a viewer also disable it and say why."""
    return given if may_edit() else given | {"disabled": True, "help": VIEWING}
