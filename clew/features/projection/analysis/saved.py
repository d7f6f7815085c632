"""Saved maps. A map is kept as its steps, so it opens on the documents of the day."""

from dataclasses import dataclass
from typing import Any

from clew.core.saved_work import SavedWork, frozen
from clew.core.scope import Scope
from clew.features.projection.analysis.source import TableSource
from clew.features.projection.analysis.steps import MapStep
from graph.db.store import Store
from graph.saved.library import MAPS
from mining.steering import Mode

SAVED = SavedWork(MAPS, version=1)


@dataclass(frozen=True)
class SavedMap:
    name: str
    source: TableSource
    scope: Scope
    mode: Mode
    steps: tuple[MapStep, ...]
    colour: str = ""  # the column that colours the items


def save_map(
    store: Store, saved: SavedMap, *, replace: bool = False, was: str | None = None
) -> None:
    """Refuses a name that holds another map, unless told to `replace` it."""
    content = {"source": saved.source.key, "mode": saved.mode, "steps": saved.steps}
    SAVED.save(
        store, saved.name, saved.scope, content | {"colour": saved.colour}, replace=replace, was=was
    )


def open_map(store: Store, name: str) -> SavedMap:
    def make(name: str, scope: Scope, held: dict[str, Any]) -> SavedMap:
        steps = tuple(MapStep(*frozen(one)) for one in held["steps"])
        source = TableSource.parse(held["source"])
        return SavedMap(name, source, scope, held["mode"], steps, held.get("colour", ""))

    return SAVED.open(store, name, make)
