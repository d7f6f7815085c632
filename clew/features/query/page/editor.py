"""The box in which a query is written, and the running of it."""

import time
from dataclasses import dataclass, field
from typing import ClassVar

import streamlit as st

from clew.app.components import mount
from clew.app.page_context import showing
from clew.app.url_state import Section
from clew.core.corpus import Corpus
from clew.features.query.analysis import MAX_MB, MAX_ROWS, TIMEOUT_S, ask
from clew.features.query.page.picture import HIDDEN
from graph.console import QueryResult
from graph.model.errors import ClewError

_TYPED, _SHOWN, _OUTCOME = "query.typed", "query.shown", "query.outcome"  # in the session
_QUICK_S = 5
_OLD = "The graph has changed since this result was read. Press Run for the present one."


@dataclass(frozen=True)
class _Run:
    key: object
    commit: frozenset[str]  # the last before it began
    outcome: QueryResult | ClewError
    is_cheap: bool  # enough to be run again unasked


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
    """After any write to the graph, a quick query is run again, and a slow one is said to be old.

    A failure is kept too, so that a click elsewhere does not run a harmful query again.
    """
    settings, commit = QUERY.read(), whole.store.last_commit()
    key = (whole.edition, text, settings.rows, settings.seconds)
    run: _Run | None = st.session_state.get(_OUTCOME)
    if run is None or run.key != key or (run.commit != commit and run.is_cheap):
        outcome: QueryResult | ClewError
        began = time.monotonic()
        with st.spinner("Running the query"):
            try:
                outcome = ask(whole.store, text, max_rows=settings.rows, timeout_s=settings.seconds)
            except ClewError as error:
                outcome = error
            is_cheap = isinstance(outcome, QueryResult) and time.monotonic() - began < _QUICK_S
            st.session_state[_OUTCOME] = run = _Run(key, commit, outcome, is_cheap)
    if isinstance(run.outcome, ClewError):
        raise run.outcome
    if run.commit != commit:
        st.warning(_OLD, icon=":material/history:")
        showing().details.append(_OLD)
    return run.outcome
