"""Moves between pages. These may be called from a callback, where `st.switch_page` may not."""

from dataclasses import dataclass

import streamlit as st

from clew.app.state import READING, SELECTION, Reading
from clew.app.url_state import Section, came_by_menu, current_address

_WANTED = "clew.page"  # in the session: the page that the next run shows


@dataclass(frozen=True)
class _Entity:
    id: str = ""


def go(page: str) -> None:
    """Show `pages/PAGE.py` on the following run. Outside a callback, follow with `st.rerun`."""
    st.session_state[_WANTED] = page


def follow() -> None:
    """Carry out `go`. The entry script calls it before it reads the address."""
    if page := st.session_state.pop(_WANTED, None):
        # With its address, so that the Back button never lands on this page without one.
        st.switch_page(f"pages/{page}.py", query_params=current_address())


def brings_selection(page: str) -> bool:
    """Whether the user has just turned to the page, with another selection than they left it with.

    A page that keeps a subject of its own asks on every run, and if so takes up the selection.
    """
    key, members = f"clew.selected on {page}", SELECTION.read().members
    before, st.session_state[key] = st.session_state.get(key), members
    return came_by_menu() and before != members


def open_entity(id: str) -> None:
    READING.write(Reading())
    Section("entity", _Entity).write(_Entity(id))
    go("entity")


def open_document(id: str, start: int = 0, end: int = 0) -> None:
    """Open a document on the Reader page, at a passage if one is given."""
    READING.write(Reading())
    Section("reader", Reading).write(Reading(id, start, end))
    go("reader")
