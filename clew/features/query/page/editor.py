"""The box in which a query is written, and the running of it."""

from dataclasses import dataclass, field
from typing import ClassVar

import streamlit as st

from clew.app.components import mount
from clew.app.url_state import Section
from clew.core.corpus import Corpus
from clew.features.query.analysis import MAX_MB, MAX_ROWS, TIMEOUT_S, ask
from clew.features.query.page.picture import HIDDEN
from graph.console import QueryResult
from graph.model.errors import ClewError

_TYPED, _SHOWN, _OUTCOME = "query.typed", "query.shown", "query.outcome"  # in the session


@dataclass(frozen=True)
class QuerySettings:
    VERSION: ClassVar[int] = 1

    text: str = ""  # the query that was last run
    rows: int = field(default=MAX_ROWS, metadata={"range": (1, 1_000_000)})
    seconds: int = field(default=TIMEOUT_S, metadata={"range": (1, 600)})
    graph: bool = True  # if the result holds relationships


QUERY = Section("query", QuerySettings)


def run_query(text: str) -> None:
    QUERY.change(text=text)
    st.session_state[_TYPED] = text
    st.session_state.pop(_OUTCOME, None)
    st.session_state.pop(HIDDEN, None)


def show_editor(text: str) -> None:
    if _TYPED not in st.session_state or st.session_state.get(_SHOWN) != text:
        st.session_state[_TYPED] = st.session_state[_SHOWN] = text
    settings = QUERY.read()
    with st.form("query.form", border=False), st.container(gap="xsmall"):
        st.text_area("Cypher", key=_TYPED, height=120, label_visibility="collapsed")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.form_submit_button(
                "Run",
                type="primary",
                icon=":material/play_arrow:",
                on_click=lambda: run_query(st.session_state[_TYPED].strip()),
            )
            st.caption(
                f"Read-only, over the whole case. It stops at {settings.seconds:,} s, "
                f"{settings.rows:,} rows or {MAX_MB} MB."
            )
    mount("app/web/draft.js", {"ran": text}, key="clew.draft")


def find_result(whole: Corpus, text: str) -> QueryResult:
    """A failure is kept too, so that a click elsewhere does not run a harmful query again."""
    settings = QUERY.read()
    key = (whole.edition, text, settings.rows, settings.seconds)
    if st.session_state.get(_OUTCOME, (None,))[0] != key:
        outcome: QueryResult | ClewError
        with st.spinner("Running the query"):
            try:
                outcome = ask(whole.store, text, max_rows=settings.rows, timeout_s=settings.seconds)
            except ClewError as error:
                outcome = error
            st.session_state[_OUTCOME] = key, outcome
    outcome = st.session_state[_OUTCOME][1]
    if isinstance(outcome, ClewError):
        raise outcome
    return outcome
