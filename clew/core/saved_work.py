"""Keeps named work, such as a map or an inquiry, as versioned JSON with its scope."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from itertools import count
from typing import Any, TypeVar

from clew.core.lookup import find_name
from clew.core.scope import Scope
from graph.db.store import Store
from graph.model.errors import RefusedError
from graph.model.people import current_person
from graph.model.versions import check_format, newer_format
from graph.saved import library

T = TypeVar("T")


@dataclass(frozen=True)
class SavedWork:
    """The format of one kind of saved work."""

    kind: library.Kind
    version: int

    def save(
        self,
        store: Store,
        name: str,
        scope: Scope,
        content: Mapping[str, Any],
        *,
        replace: bool,
        was: str | None,
    ) -> None:
        filters = {key: value for key, value in asdict(scope).items() if value}
        text = json.dumps({"version": self.version, "scope": filters, **content})
        self.kind.save(store, name, text, replace=replace, was=was)

    def place_for(self, store: Store, name: str, steps: Sequence[object]) -> tuple[str, str | None]:
        """Where to save work that was opened as `name` and goes on from these steps: a name, and
        the text that it replaces.

        That is `name` if it is this person's and has no step that they lack, and else a free name.
        """
        if not (found := self.kind.read(store, name)):
            raise library.name_gone(name)
        held = self.open(store, name, lambda _name, _scope, content: content["steps"])
        author = library.read_authors(store, self.kind.label)[found.name][0]
        own = author in ("", current_person().name)
        if own and json.dumps(held) == json.dumps(steps[: len(held)]):
            return found
        taken = set(map(library.name_key, self.kind.names(store)))
        stem = re.sub(r" \(\d+\)$", "", found.name)[: library.MAX_NAME - 10].rstrip()
        copies = (f"{stem} ({number})" for number in count(2))
        return next(copy for copy in copies if library.name_key(copy) not in taken), None

    def open(self, store: Store, name: str, make: Callable[[str, Scope, dict[str, Any]], T]) -> T:
        """What `make` gives for the name as it was saved, the scope and the content."""
        found = self.kind.read(store, name)
        if not found:
            name = find_name(name, self.kind.names(store), f"saved {self.kind.noun}")
        name, text = found or self.kind.read(store, name) or (name, "")
        known = {field.name for field in fields(Scope)}
        try:
            held = json.loads(text)
            what = f'The {self.kind.noun} "{name}"'
            check_format(what, held["version"], self.version)
            if held["scope"].keys() - known:
                raise newer_format(what)
            scope = Scope(**{key: frozen(value) for key, value in held["scope"].items()})
            return make(name, scope, held)
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            raise RefusedError(
                f'The saved {self.kind.noun} "{name}" is damaged. Delete it.'
            ) from error


def frozen(value: Any) -> Any:
    """A value from JSON, with tuples for its lists."""
    return tuple(map(frozen, value)) if isinstance(value, list) else value
