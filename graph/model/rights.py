"""Who may change a case. The store asks before it opens any session that can write."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from graph.model.errors import RefusedError
from graph.model.people import current_person

VIEWING = "You are signed in as a viewer. Only an editor can change this case."

_waived: ContextVar[bool] = ContextVar("waived", default=False)


def require_editor() -> None:
    if not (_waived.get() or current_person().may_edit):
        raise RefusedError(VIEWING)


@contextmanager
def open_to_viewers() -> Iterator[None]:
    """For writes that change nothing that another person sees. It also decorates a function."""
    token = _waived.set(True)
    try:
        yield
    finally:
        _waived.reset(token)
