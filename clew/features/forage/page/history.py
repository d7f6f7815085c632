"""The inquiry on the page, and the way back. Its steps are in the address."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from clew.app.meaning import lacking_meaning
from clew.app.navigation import go
from clew.app.state import SCOPE, current_corpus, whole_corpus
from clew.app.undo import UndoStack
from clew.app.url_state import Section
from clew.core.scope import Scope
from clew.core.search.results import Search
from clew.features.forage.analysis.seeds import first_steps
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.forage.view import VIEW, ForageSettings
from graph.db.store import Store
from graph.model.errors import RefusedError


@dataclass(frozen=True)
class PageState:
    saved: str = ""  # the name that the inquiry was resumed or saved under


PLACE = "forage"  # where the outcome of a step is shown
SETTINGS = Section(VIEW.name, ForageSettings)
PAGE_STATE = Section("inquiry", PageState)
# Inquiries to go back to. Each is about the number of steps that its successor arrived with.
_EARLIER = UndoStack("forage.earlier")
# Changes to highlights and notes. Each is about the inquiry behind its own, and the steps that it
# came between.
_WRITTEN = UndoStack("forage.written")


def begin(steps: tuple[InquiryStep, ...] = ()) -> ForageSettings:
    """An inquiry with the options of that on the page, and with meaning if that can be had now."""
    now = SETTINGS.read()
    wanted = now.last_options.meaning is not False
    return now.afresh(steps, can_mean=wanted and not lacking_meaning(current_corpus()))


def advance(new: ForageSettings, revert: Callable[[Store], object] | None) -> None:
    """Go on with this inquiry. `undo` calls `revert` to take back what was stored on the way."""
    if revert:
        about = _EARLIER.last, SETTINGS.read().steps, new.steps
        _WRITTEN.push(partial(revert, whole_corpus().store), about=about)
    SETTINGS.write(new)


def switch_to(new: ForageSettings, *, saved: str = "", scope: Scope | None = None) -> None:
    """Put another inquiry on the page, so that `undo` can bring this one back."""
    left = SETTINGS.read(), PAGE_STATE.read().saved, None if scope is None else SCOPE.read()
    if left[0].steps or scope is not None:
        _EARLIER.push(partial(_show, *left), about=len(new.steps))
    _show(new, saved, scope)


def forage_from(start: Search | Scope | Sequence[str], *, source: str) -> None:
    """Begin an inquiry from another page, or stay there and say why it cannot begin."""
    try:
        start_from(start, source=source)
    except RefusedError:  # its message may hold a user's text, which a toast reads as Markdown
        st.toast("None of this is in the scope, so there is nothing to forage from.")
        return
    go(VIEW.name)


def start_from(start: Search | Scope | Sequence[str], *, source: str) -> None:
    steps, scope = first_steps(current_corpus(), start, source=source), SCOPE.read()
    # A query's near misses lie outside it, so it cannot stay the scope.
    is_scope = isinstance(start, Scope) and start.cypher and start.cypher == scope.cypher
    switch_to(begin(steps), scope=replace(scope, cypher=None) if is_scope else None)


def can_undo() -> bool:
    return bool(SETTINGS.read().steps or _EARLIER.last)


def undo() -> bool:
    """Drop the last step, or once the inquiry is as it arrived, bring back the one before it.

    Says whether the same inquiry is still on the page.
    """
    steps, earlier, written = SETTINGS.read().steps, _EARLIER.last, _WRITTEN.last
    if written and written.about[0] is earlier and written.about[2] == steps:
        # The step goes even if the rest is refused, or it would bar the way to those before it.
        _WRITTEN.forget(lambda change: change is written)
        SETTINGS.change(steps=written.about[1])
        written.revert()
    elif earlier and len(steps) <= earlier.about:
        _EARLIER.undo(earlier)
        return False
    elif steps:
        SETTINGS.change(steps=steps[:-1])
    return True


def _show(settings: ForageSettings, saved: str, scope: Scope | None) -> None:
    SETTINGS.write(settings)
    PAGE_STATE.change(saved=saved)
    if scope is not None:
        SCOPE.write(scope)
