"""Saved maps. A map is kept as its steps, so it opens on the documents of the day."""

import json
from dataclasses import asdict, dataclass, fields
from typing import Any

from clew.analysis.naming import find_name
from clew.analysis.projection.source import TableSource
from clew.analysis.projection.steps import Step
from clew.analysis.scope import Scope
from graph import maps
from graph.model.errors import RefusedError
from graph.store import Store
from mining.steering import Mode

VERSION = 1


@dataclass(frozen=True)
class SavedMap:
    name: str
    source: TableSource
    scope: Scope
    mode: Mode
    steps: tuple[Step, ...]
    colour: str = ""  # the column that colours the items


def list_maps(store: Store) -> list[str]:
    return maps.list_maps(store)


def save_map(store: Store, saved: SavedMap, *, replace: bool = False) -> None:
    """Refuses a name that holds another map, unless told to `replace` it."""
    scope = {key: value for key, value in asdict(saved.scope).items() if value}
    content = {"source": saved.source.key, "scope": scope, "mode": saved.mode, "steps": saved.steps}
    content["colour"] = saved.colour
    maps.save_map(store, saved.name, json.dumps({"version": VERSION, **content}), replace=replace)


def open_map(store: Store, name: str) -> SavedMap:
    found = maps.read_map(store, name)
    found = found or maps.read_map(store, find_name(name, list_maps(store), "saved map"))
    name, text = found or (name, "")
    try:
        held = json.loads(text)
        if held["version"] > VERSION or held["scope"].keys() - {f.name for f in fields(Scope)}:
            raise RefusedError(
                f'The map "{name}" comes from a newer Clew. Upgrade Clew to open it.'
            )
        scope = Scope(**{key: _frozen(value) for key, value in held["scope"].items()})
        steps = tuple(Step(*_frozen(one)) for one in held["steps"])
        source = TableSource.parse(held["source"])
        return SavedMap(name, source, scope, held["mode"], steps, held.get("colour", ""))
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise RefusedError(f'The saved map "{name}" is damaged. Delete it.') from error


def delete_map(store: Store, name: str) -> None:
    maps.delete_map(store, name)


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
