"""Who is using Clew: the system's user in a command, and whoever signed in to the app."""

import getpass
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True)
class Person:
    name: str
    may_edit: bool = True


_acting: ContextVar[Person | None] = ContextVar("acting", default=None)
_visitor: Callable[[], Person | None] | None = None


def current_person() -> Person:
    """On whose behalf this thread runs. In the app, also in a callback or a fragment."""
    return _acting.get() or (_visitor() if _visitor else None) or Person(_system_user())


def given_name() -> str:
    """The name from a sign-in or CLEW_USER. Empty for the system's user, who varies by machine."""
    person = _acting.get() or (_visitor() if _visitor else None)
    return person.name if person else os.environ.get("CLEW_USER", "").strip()


@contextmanager
def acting_as(person: Person) -> Iterator[None]:
    """For this thread only."""
    token = _acting.set(person)
    try:
        yield
    finally:
        _acting.reset(token)


def identify_visitors(visitor: Callable[[], Person | None] | None) -> None:
    """Tell this process how to find the calling thread's visitor; None for a thread with none."""
    global _visitor
    _visitor = visitor


def _system_user() -> str:
    if name := os.environ.get("CLEW_USER", "").strip():
        return name
    try:
        return getpass.getuser()
    except (ImportError, KeyError, OSError):  # a container's user may have no name
        return "unknown"
