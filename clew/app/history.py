"""Steps back and forward through the scopes and selections that a tab has had."""

from dataclasses import dataclass, field

import streamlit as st

from clew.app.state import CASE, SCOPE, SELECTION, Case
from clew.app.views.selection import Selection
from clew.core.scope import Scope

_MOST_STEPS = 100


@dataclass
class _History:
    case: Case
    steps: list[tuple[Scope, Selection]] = field(default_factory=list)
    at: int = -1


def show_history() -> None:
    """Record the present step, and show the two buttons."""
    history = st.session_state.get("clew.history")
    if history is None or history.case != CASE.read():
        history = st.session_state["clew.history"] = _History(CASE.read())
    now = SCOPE.read(), SELECTION.read()
    if not history.steps or history.steps[history.at] != now:
        history.steps = [*history.steps[: history.at + 1], now][-_MOST_STEPS:]
        history.at = len(history.steps) - 1
    for label, icon, step in (("Step back", "undo", -1), ("Step forward", "redo", 1)):
        st.button(
            label,
            icon=f":material/{icon}:",
            key=f"icon-{icon}",
            help=f"{label}, in scope and selection",
            type="tertiary",
            disabled=not 0 <= history.at + step < len(history.steps),
            on_click=_move,
            args=[history, step],
        )


def _move(history: _History, step: int) -> None:
    history.at = min(max(history.at + step, 0), len(history.steps) - 1)
    scope, selection = history.steps[history.at]
    SCOPE.write(scope)
    SELECTION.write(selection)
