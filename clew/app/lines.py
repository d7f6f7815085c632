"""A line of a user's text with buttons beside it, since a button's own label reads Markdown."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from clew.app.messages import reporting_errors
from clew.app.roles import may_edit
from graph.model.errors import ClewError
from graph.model.notes import for_page


class Action(NamedTuple):
    label: str
    icon: str
    run: Callable[[], None]
    writes: bool = False  # so a viewer does not get it


def show_line(key: str, text: str, *actions: Action, most: int = 90) -> None:
    text = " ".join(text.split())
    with st.container(
        horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False, key=f"line-{key}"
    ):
        st.text(text if len(text) <= most else f"{text[:most]}…", width="stretch")
        for label, icon, run, writes in actions:
            if writes and not may_edit():
                continue
            st.button(  # the entry script's style leaves only the icon in sight
                label,
                icon=f":material/{icon}:",
                key=f"icon-{key}-{icon}",
                help=label,
                type="tertiary",
                on_click=reporting_errors()(run),
            )


def attempt(place: str, work: Callable[[], str | None]) -> Callable[[], None]:
    """A callback whose outcome, or expected failure, `show_outcome(place)` shows once."""

    def run() -> None:
        try:
            st.session_state[f"outcome.{place}"] = work()
        except ClewError as error:
            st.session_state[f"outcome.{place}"] = for_page(error)

    return run


def show_outcome(place: str) -> None:
    with st.container():  # always there, so that what follows keeps its place and stays open
        if outcome := st.session_state.pop(f"outcome.{place}", None):
            st.text(outcome)
