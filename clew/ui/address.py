"""The state of a browser tab (scope, selection, each view's settings), kept in its address.

The session holds a copy, because Streamlit empties the query string when the page changes.
"""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import streamlit as st

from clew.ui.links import expand, shorten
from clew.ui.messages import reporting_errors
from clew.views import codec
from graph.model.errors import RefusedError

T = TypeVar("T")


@dataclass
class _Tab:
    fields: codec.Fields = field(default_factory=dict)  # by "section.field"
    written: codec.Fields = field(default_factory=dict)  # the same, as the address has them
    page: str | None = None
    changed: bool = False  # by a callback, since the address was last written
    by_menu: bool = False  # whether this run follows a click in the navigation


def _tab() -> _Tab:
    return st.session_state.setdefault("clew.tab", _Tab())


def synchronise(page: str) -> None:
    """Bring the address and the session together. Call it once, at the start of each run."""
    tab = _tab()
    address = {name: st.query_params.get_all(name) for name in st.query_params}
    tab.by_menu = not address and tab.page not in (None, page)
    if not tab.changed and (address or page == tab.page):
        if address != tab.written:  # a reload, a link, or the Back button
            tab.fields, tab.written = expand(address), address
    else:
        tab.written = shorten(tab.fields)
        if address != tab.written:
            st.query_params.from_dict(tab.written)
    tab.page, tab.changed = page, False


def came_by_menu() -> bool:
    """As opposed to by a link, a button or the Back button, which say what the page is to show."""
    return _tab().by_menu


def current_address() -> codec.Fields:
    return shorten(_tab().fields)


def kept_address() -> codec.Fields:
    """Every section in full, for a finding. The case is left out, since a backup may rename it."""
    return {name: texts for name, texts in _tab().fields.items() if not name.startswith("case.")}


def open_address(fields: Mapping[str, list[str]]) -> None:
    """Put what `kept_address` gave in place of this tab's sections, in the same case."""
    tab = _tab()
    case = {name: texts for name, texts in tab.fields.items() if name.startswith("case.")}
    tab.fields, tab.changed = {**fields, **case}, True


def clear_address() -> None:
    """Forget every section, as when another case is opened."""
    tab = _tab()
    tab.fields, tab.changed = {}, True


@dataclass(frozen=True)
class Section(Generic[T]):
    """One frozen dataclass in the address. Change it in callbacks, which precede the run."""

    name: str
    kind: type[T]

    def read(self) -> T:
        prefix = f"{self.name}."
        own = {k.removeprefix(prefix): v for k, v in _tab().fields.items() if k.startswith(prefix)}
        try:
            return codec.decode(self.kind, own)
        except RefusedError as error:
            self.write(self.kind())
            st.toast(f"{error} Showing the defaults.")
            return self.kind()

    def write(self, value: T) -> None:
        tab, prefix = _tab(), f"{self.name}."
        tab.fields = {k: v for k, v in tab.fields.items() if not k.startswith(prefix)}
        tab.fields |= {prefix + name: texts for name, texts in codec.encode(value).items()}
        tab.changed = True

    def change(self, **changes: Any) -> None:
        self.write(dataclasses.replace(self.read(), **changes))  # type: ignore[type-var]

    def bind(self, name: str, *, shown: Any = ...) -> dict[str, Any]:
        """Keywords that tie a widget to a field; `shown` stands in for the field's value."""

        def store(value: Any) -> None:
            self.change(**{name: tuple(value) if isinstance(value, list) else value})

        value = getattr(self.read(), name) if shown is ... else shown
        return control(f"{self.name}.{name}", value, store)

    def bind_number(self, name: str) -> dict[str, Any]:
        """Like `bind`, for a number input that keeps to the field's range."""
        fields = dataclasses.fields(self.kind)  # type: ignore[arg-type]
        least, most = next(field.metadata["range"] for field in fields if field.name == name)
        return {"min_value": least, "max_value": most, **self.bind(name)}


def control(
    key: str, value: Any, store: Callable[[Any], None], *, typed: bool = False
) -> dict[str, Any]:
    """Keywords that make a widget show `value` and hand the user's changes to `store`.

    The value is sent on every run, because a widget in a closed popover misses earlier ones.
    A `typed` widget gets it only when it changes, so that a run does not wipe a half-typed word.
    """
    value = list(value) if isinstance(value, tuple) else value
    if not typed or st.session_state.get(key) != value:
        st.session_state[key] = value
    return {"key": key, "on_change": reporting_errors()(lambda: store(st.session_state[key]))}
