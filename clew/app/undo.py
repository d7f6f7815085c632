"""Undo for every page: the changes that this tab has made in the open case, and the way back."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Any, TypeVar

import streamlit as st

from clew.app.lines import Action, attempt, show_line, show_outcome
from clew.app.state import CASE

T = TypeVar("T")

_MAX_CHANGES = 100
_ids = count()


def case_state(name: str, default: T) -> T:
    """A mutable value that this tab keeps apart for each case."""
    return st.session_state.setdefault(f"{name} in {CASE.read().name!r}", default)


@dataclass(frozen=True, eq=False)
class Change:
    # Raises a `ClewError` that says why, if what it would take back has changed since. One that
    # writes to the store must be idempotent, since the runs of two quick clicks can overlap.
    revert: Callable[[], object]
    text: str = ""  # what was done, for the user
    about: Any = None  # whatever its owner needs to recognise it
    id: int = field(default_factory=_ids.__next__)


@dataclass(frozen=True)
class UndoStack:
    """The latest changes of one kind."""

    name: str

    @property
    def changes(self) -> list[Change]:
        return case_state(f"undo.{self.name}", [])

    @property
    def last(self) -> Change | None:
        return next(reversed(self.changes), None)

    def push(self, revert: Callable[[], object], text: str = "", *, about: Any = None) -> None:
        changes = self.changes
        changes.append(Change(revert, text, about))
        del changes[:-_MAX_CHANGES]

    def undo(self, change: Change | None) -> None:
        """Give a button the change that it was drawn for, so that a second click does nothing.

        A change that is refused stays, to be tried again.
        """
        changes = self.changes
        if change and change in changes:
            change.revert()
            with suppress(ValueError):
                changes.remove(change)

    def forget(self, which: Callable[[Change], bool] = lambda _: True) -> None:
        changes = self.changes
        changes[:] = [change for change in changes if not which(change)]

    def show_last(self) -> None:
        """The last change, with an Undo that then offers the one before."""
        with st.container():  # always there, so that what follows keeps its place
            if change := self.last:
                with st.container(border=True):
                    self._show(change, "Undo", Action("Dismiss", "close", self.forget), most=200)
            show_outcome(self.name)

    def show_all(self) -> None:
        """For deletions from a list, which can be restored in any order."""
        for change in self.changes:
            self._show(change, "Restore it")
        show_outcome(self.name)

    def _show(self, change: Change, label: str, *others: Action, most: int = 90) -> None:
        undo = Action(label, "undo", attempt(self.name, partial(self.undo, change)))
        show_line(f"undo-{change.id}", change.text, undo, *others, most=most)
