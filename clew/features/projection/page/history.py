"""The map on the page, and the way back. Steps are in the address; earlier maps, in the session."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from clew.app.state import SCOPE
from clew.app.undo import UndoStack
from clew.app.url_state import Section
from clew.core.scope import Scope
from clew.features.projection.analysis.steps import last_gesture
from clew.features.projection.view import VIEW, ProjectionSettings

_EARLIER = UndoStack("projection")


@dataclass(frozen=True)
class PageState:
    saved: str = ""  # the name that the map was opened or saved under
    evidence: bool = True
    settled: int = 0  # how many steps it had then. Undo leaves those in the saved map.
    restarted: bool = False  # since then. It keeps the name, but is saved only when asked.


PLACE = "projection"  # where the outcome of a step is shown
SETTINGS = Section(VIEW.name, ProjectionSettings)
PAGE_STATE = Section("maps", PageState)


def switch_to(
    new: ProjectionSettings, *, saved: str = "", restarted: bool = False, scope: Scope | None = None
) -> None:
    """Put another map on the page, so that `undo` can bring this one back."""
    now, left = PAGE_STATE.read(), None if scope is None else SCOPE.read()
    _EARLIER.push(partial(_show, SETTINGS.read(), now.saved, now.restarted, left))
    _show(new, saved, restarted, scope)


def restart(**changes: Any) -> None:
    """The same map with no steps, and with these changes."""
    now = SETTINGS.read()
    if (new := replace(now, steps=(), **changes)) != now:
        saved = PAGE_STATE.read().saved
        switch_to(new, saved=saved, restarted=bool(saved))


def can_undo() -> bool:
    return bool(SETTINGS.read().steps or _EARLIER.last)


def undo() -> None:
    if steps := SETTINGS.read().steps:
        SETTINGS.change(steps=steps[: last_gesture(steps)])
    else:
        _EARLIER.undo(_EARLIER.last)


def _show(settings: ProjectionSettings, saved: str, restarted: bool, scope: Scope | None) -> None:
    SETTINGS.write(settings)
    settled = len(settings.steps) if saved else 0
    PAGE_STATE.change(saved=saved, settled=settled, restarted=restarted)
    if scope is not None:
        SCOPE.write(scope)
