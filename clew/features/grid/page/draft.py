"""The layout on the page. A change becomes text in the address, and can be undone."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from clew.app.library import Library
from clew.app.messages import notice
from clew.app.state import current_corpus
from clew.app.undo import UndoStack
from clew.app.url_state import Section, control
from clew.features.grid.analysis import file
from clew.features.grid.analysis.substrate import Substrate
from clew.features.grid.page.changes import carry_over
from clew.features.grid.view import VIEW, GridSettings, choose_substrate
from graph.model.errors import ClewError
from graph.saved.library import LAYOUTS

LIBRARY = Library(LAYOUTS)
_EARLIER = UndoStack("grid")
_PROBLEM = "grid.problem"


@dataclass(frozen=True)
class Designer:
    open: bool = False
    details: bool = True  # whether those of a selection show, while the designer is shut
    region: int = 0  # the one whose controls show


SETTINGS = Section(VIEW.name, GridSettings)
DESIGNER = Section("designer", Designer)


def current() -> Substrate:
    return choose_substrate(current_corpus(), SETTINGS.read())


def switch_to(*, text: str = "", saved: str = "", proposal: str = "") -> None:
    """Show another layout, without this one's filters. With no argument, the proposed one."""
    now = SETTINGS.read()
    _step(GridSettings(text, saved, proposal, mode=now.mode, labels=now.labels))
    DESIGNER.change(region=0)


def revise(new: Substrate, text: str | None = None) -> None:
    """Change the layout, unless its file would be refused. `text` is that file as typed."""
    text = text or file.dump(new)
    file.parse(text)
    try:
        old = current()
    except ClewError:
        old = Substrate()
    _step(replace(carry_over(SETTINGS.read(), old, new), substrate=text))


def can_undo() -> bool:
    return bool(_EARLIER.last)


def undo() -> None:
    _EARLIER.undo(_EARLIER.last)


def guarded(work: Callable[..., object]) -> Callable[..., None]:
    """A callback whose expected failure `show_problem` shows once."""

    def run(*arguments: Any) -> None:
        try:
            work(*arguments)
        except ClewError as error:
            st.session_state[_PROBLEM] = str(error)

    return run


def field(name: str, value: Any, store: Callable[[Any], object], **options: bool) -> dict[str, Any]:
    """Keywords that tie a widget to a part of the layout."""
    return control(f"designer.{name}", value, guarded(store), **options)


def show_problem() -> None:
    if problem := st.session_state.pop(_PROBLEM, None):
        notice(problem, icon=":red[:material/error:]")


def _step(new: GridSettings) -> None:
    if new != (old := SETTINGS.read()):
        _EARLIER.push(partial(SETTINGS.write, old))
        if old.saved and not old.substrate:  # until now, the page followed what is saved
            LIBRARY.note_version(current_corpus().store, old.saved)
        SETTINGS.write(new)
