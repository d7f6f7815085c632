"""What this tab has just corrected or skipped, so that it can say so and take it back."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import add_script_run_ctx, get_script_run_ctx

from clew.app.roles import may_edit
from clew.app.undo import UndoStack, case_state
from clew.app.views.wording import count
from clew.core import corrections
from clew.core.corrections import Decision
from graph.db.store import Store
from graph.model.errors import ClewError
from graph.model.notes import for_page
from graph.model.rights import VIEWING

UNDO = UndoStack("corrections")  # each change is about the ids of its decisions


@dataclass
class Steps:
    skipped: list[str] = field(default_factory=list)
    showing: str = ""  # a pair that is reviewed out of turn
    said: str = ""
    failed: bool = False
    turn: int = 0
    lessons: tuple[Decision, ...] = ()  # the last step's, whose like cases are on offer
    declined: set[str] = field(default_factory=set)  # the ids of like cases that were turned down

    def say(self, text: str, *, failed: bool = False) -> None:
        self.said, self.failed, self.turn = text, failed, self.turn + 1

    def take(
        self,
        store: Store,
        work: Callable[[], Sequence[Decision]],
        pair: str = "",
        *,
        teaching: bool = True,
    ) -> bool:
        """Make some decisions as one step. False if they were refused.

        A step that is not `teaching` leaves the like cases of the one before on offer.
        """
        try:
            with patiently(store):
                made = tuple(work())
        except ClewError as error:
            self.say(for_page(error), failed=True)
            return False
        if teaching:
            self.lessons, self.declined = made, set()
        if made:
            revert = partial(self._withdraw, store, made, pair)
            UNDO.push(revert, _summarise(made), about={one.id for one in made})
        self.say(_summarise(made))
        return True

    def skip(self, pair: str) -> None:
        self.skipped = [*(other for other in self.skipped if other != pair), pair]
        UNDO.push(partial(self._return_to, pair))
        self.say("Skipped. It comes up again at the end.")

    def undo(self) -> None:
        if not UNDO.last:
            self.say("There is nothing to undo here. History has the earlier decisions.")
        try:
            UNDO.undo(UNDO.last)
        except ClewError as error:
            self.say(for_page(error), failed=True)

    def _withdraw(self, store: Store, made: Sequence[Decision], pair: str) -> None:
        with patiently(store):
            standing = {decision.id for decision in corrections.list_decisions(store)}
            left = [decision for decision in made if decision.id in standing]
            for decision in reversed(left):
                corrections.undo(store, decision.id)
        self._return_to(pair, f"{'Undone' if left else 'Already undone'}: {_summarise(made)}")

    def _return_to(self, pair: str, text: str = "") -> None:
        self.skipped = [other for other in self.skipped if other != pair]
        self.showing = pair
        self.say(text)

    def describe(self) -> dict[str, Any]:
        said = self.said or ("" if may_edit() else VIEWING)
        outcome = {"turn": self.turn, "said": said, "failed": self.failed}
        return outcome | {"undoable": bool(UNDO.last)}


@contextmanager
def patiently(store: Store) -> Iterator[None]:
    """A batch of corrections that says so if it has to wait for a load."""
    context, shown = get_script_run_ctx(), []

    def report(_: str) -> None:
        add_script_run_ctx(ctx=context)  # a shared server's wait is told from another thread
        said = "A load or another change is under way. Your correction follows as soon as it ends."
        shown.append(st.toast(said, icon=":material/hourglass_top:", duration="infinite"))

    with corrections.batch(store, report=report):
        for toast in shown:
            toast.toast("That has ended.", icon=":material/check:")
        yield


def current_steps() -> Steps:
    return case_state("corrections", Steps())


def _summarise(decisions: Sequence[Decision]) -> str:
    if len(decisions) < 2:
        return decisions[0].describe() if decisions else "Nothing needed changing."
    return f"{decisions[0].describe()} And {count(len(decisions) - 1, 'other')} like it."
