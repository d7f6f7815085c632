"""The two buttons in every view's heading: one pins a finding, and one downloads tables."""

import streamlit as st

from clew.app.components import CASE_TYPES
from clew.app.downloads import show_tables
from clew.app.page_context import Showing, begin_showing, showing
from clew.app.pin import cite, confirm_pin, show_pin
from clew.app.roles import editors_only
from clew.app.sidebar import describe_scope
from clew.app.state import SCOPE, whole_corpus
from clew.app.views.tables import quote_table
from clew.core.summary import summarise


def show_tools(page: str, view: str, method: str) -> None:
    """Only notes which was pressed: `answer_tools` opens its dialog."""
    shown = begin_showing(page, view, method)
    st.session_state[CASE_TYPES] = sorted(summarise(whole_corpus()).types)
    for label, icon, dialog in (
        ("Pin as finding", "keep", "pin"),
        ("Tables", "download", "tables"),
    ):
        own = editors_only() if dialog == "pin" else {}
        if st.button(
            label, icon=f":material/{icon}:", type="tertiary", key=f"tools.{dialog}", **own
        ):
            shown.asked = dialog
    confirm_pin()


def answer_tools() -> None:
    """Open the dialog that was asked for, now that all that is on show is known."""
    shown = showing()
    asked, shown.asked = shown.asked, ""
    if asked == "pin":
        show_pin(shown)
    elif asked == "tables":
        quotes = cite(shown)
        evidence = {"Evidence on show": lambda: quote_table(quotes)} if quotes else {}
        show_tables(shown.page, shown.tables | evidence, _about(shown))


def _about(shown: Showing) -> list[tuple[str, str]]:
    scope = describe_scope(whole_corpus(), shown.scope or SCOPE.read()) or "The whole case"
    details = [("Note", one) for one in dict.fromkeys(shown.details) if one]
    return [("View", shown.view), ("Scope", scope), ("Method", shown.method), *details]
