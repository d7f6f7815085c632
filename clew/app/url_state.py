"""The state of a browser tab (scope, selection, each view's settings), kept in its address.

The session holds the state, and the address follows it. The browser sends its address with every
click, but that one is empty after a turn of the page, and out of date if the click was quick. So
it is believed only when the tab opens, and after Back or Forward.
"""

import dataclasses
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from clew.app.messages import reporting_errors
from clew.app.short_urls import from_address, plain_fields, to_address
from clew.app.views import codec
from graph.model.errors import ClewError, RefusedError
from graph.model.notes import for_page

T = TypeVar("T")


@dataclass
class _Tab:
    arrived: codec.Fields | None  # an address to be believed, until it has been read
    fields: codec.Fields = field(default_factory=dict)  # by "section.field"
    written: codec.Fields = field(default_factory=dict)  # the same, as the address has them
    versions: dict[str, int] = field(default_factory=dict)  # of the sections that were read
    page: str | None = None
    changed: bool = False  # by a callback, since the address was last written
    emptied: bool = False  # whether Streamlit has dropped the address, as on a turn of the page
    by_menu: bool = False  # whether this run follows a click in the navigation


def _tab() -> _Tab:
    """A run that a later one has replaced ends here, so ask again after anything slow."""
    if "clew.tab" not in st.session_state:
        st.session_state["clew.tab"] = _Tab(_browser_address())
    return st.session_state["clew.tab"]


def _browser_address() -> codec.Fields:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def hold_address() -> None:
    """Call it before the navigation is drawn, since a click there can end the run at once."""
    tab, address, run = _tab(), _browser_address(), get_script_run_ctx()
    went_back = run is not None and run.is_history_navigation
    tab.emptied = not address and not went_back
    if went_back:
        tab.arrived = address
    elif not tab.changed:  # so that a new page enters the history once, with its address
        st.query_params.from_dict(tab.written if tab.arrived is None else tab.arrived)


def synchronise(page: str) -> None:
    """Bring the address and the session together. Call it once in each run, before the page."""
    tab = _tab()
    if tab.changed:
        written = to_address(tab.fields)
        tab = _tab()
        tab.written, tab.arrived, tab.changed = written, None, False
    elif (arrived := tab.arrived) is not None:
        tab.fields, tab.written = plain_fields(arrived), arrived
        with suppress(ClewError):  # the page gives the cause, and the next run tries again
            fields = from_address(arrived)
            written = to_address(fields)
            tab = _tab()
            tab.fields, tab.written, tab.arrived = fields, written, None
    tab.by_menu, tab.page = tab.emptied and tab.page not in (None, page), page
    # Even if the browser sent this address: an earlier run may have given it another since.
    st.query_params.from_dict(tab.written)


def came_by_menu() -> bool:
    """As opposed to by a link, a button or the Back button, which say what the page is to show."""
    return _tab().by_menu


def current_address() -> codec.Fields:
    return to_address(_tab().fields)


def kept_address(page: str) -> codec.Fields:
    """Every section in full, for a finding. The case is left out, since a backup may rename it.

    The page's own has its version even if it has only defaults, since those may change.
    """
    tab = _tab()
    kept = {name: texts for name, texts in tab.fields.items() if not name.startswith("case.")}
    return _versioned(kept, page, tab.versions.get(page, 1))


def open_address(fields: Mapping[str, list[str]], page: str) -> None:
    """Put what `kept_address` gave in place of this tab's sections, in the same case."""
    tab = _tab()
    case = {name: texts for name, texts in tab.fields.items() if name.startswith("case.")}
    tab.fields, tab.changed = _versioned({**fields, **case}, page, 1), True


def _versioned(fields: codec.Fields, section: str, version: int) -> codec.Fields:
    return {f"{section}.{codec.VERSION_FIELD}": [str(version)]} | fields


@dataclass(frozen=True)
class Section(Generic[T]):
    """One frozen dataclass in the address. Change it in callbacks, which precede the run."""

    name: str
    kind: type[T]

    def read(self) -> T:
        tab, prefix = _tab(), f"{self.name}."
        tab.versions[self.name] = getattr(self.kind, "VERSION", 1)
        own = {k.removeprefix(prefix): v for k, v in tab.fields.items() if k.startswith(prefix)}
        try:
            return codec.decode(self.kind, own)
        except RefusedError as error:
            self.write(self.kind())
            st.toast(f"{for_page(error)} Showing the defaults.")
            return self.kind()

    def write(self, value: T, *, alone: bool = False) -> None:
        """With `alone`, every other section is forgotten in the same step."""
        tab, prefix = _tab(), f"{self.name}."
        own = {prefix + name: texts for name, texts in codec.encode(value).items()}
        others = {} if alone else {k: v for k, v in tab.fields.items() if not k.startswith(prefix)}
        tab.fields, tab.changed = others | own, True

    def change(self, **changes: Any) -> None:
        self.write(dataclasses.replace(self.read(), **changes))  # type: ignore[type-var]

    def bind(self, name: str, *, shown: Any = ..., typed: bool = False) -> dict[str, Any]:
        """A `control` for a field; `shown` stands in for the field's value."""
        value = getattr(self.read(), name) if shown is ... else shown
        return control(
            f"{self.name}.{name}", value, lambda new: self.change(**{name: new}), typed=typed
        )

    def bind_number(self, name: str) -> dict[str, Any]:
        """Like `bind`, for a number input or a slider that keeps to the field's range."""
        fields = dataclasses.fields(self.kind)  # type: ignore[arg-type]
        least, most = next(field.metadata["range"] for field in fields if field.name == name)
        return {"min_value": least, "max_value": most, **self.bind(name, typed=True)}


@dataclass
class _Widget:
    name: str
    number: int  # how many the control has had before this one
    held: Any  # the value that it was drawn with, or the user's last change

    @property
    def key(self) -> str:
        return f"{self.name} {self.number}"


def control(
    name: str, value: Any, store: Callable[[Any], object], *, typed: bool = False
) -> dict[str, Any]:
    """Keywords that make a widget show `value` and hand the user's changes to `store`.

    The browser sends every widget's value with every click, and Streamlit takes any that differs
    from its own for a change. But a widget in a closed popover hears of no new value, and goes on
    sending its old one. So a widget is never given another value: a new one takes its place.

    A text field, or a slider with two ends, must be `typed`. It gets the value as its default,
    so that a run does not wipe a half-typed word. Several choices reach `store` as a tuple.
    """
    value, widgets = _frozen(value), _widgets()
    widget = widgets.setdefault(name, _Widget(name, 0, value))
    # A run that is cut short may leave Streamlit with a change that no callback was told of.
    unheard = typed and st.session_state.get(widget.key, value) != value
    if widget.held != value or unheard:
        widget = widgets[name] = _Widget(name, widget.number + 1, value)

    @reporting_errors()
    def changed() -> None:
        # Streamlit also calls this if a quick click brings the value of a replaced widget.
        if (new := _frozen(st.session_state[widget.key])) != widget.held:
            widget.held = new
            store(new)

    keywords = {"key": widget.key, "on_change": changed}
    if typed:
        return {**keywords, "value": value}
    # On every run, since a widget sees only the last one when its popover opens.
    st.session_state[widget.key] = list(value) if isinstance(value, tuple) else value
    return keywords


def entered(name: str) -> Any:
    """What a control holds, or None if the last run did not draw it."""
    widget = _widgets().get(name)
    return _frozen(st.session_state.get(widget.key)) if widget else None


def _widgets() -> dict[str, _Widget]:
    return st.session_state.setdefault("clew.widgets", {})


def _frozen(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value
