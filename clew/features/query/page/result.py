"""Shows a query's result, downloads it, and hands it to the other pages."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from clew.app.downloads import show_download
from clew.app.navigation import has_page, open_forage, open_page
from clew.app.page_context import showing
from clew.app.sets import select
from clew.app.state import SCOPE, SELECTION
from clew.app.url_state import control
from clew.app.views.quotes import describe_quote
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.core.cypher.columns import find_lists, members_in
from clew.core.evidence import Side, find_evidence
from clew.core.scope import Scope
from clew.features.query.analysis import readable_rows, result_graph, result_json, result_notes
from clew.features.query.page.editor import QUERY
from clew.features.query.page.picture import show_graph
from graph.console import QueryResult
from graph.console.forms import as_text
from graph.model.documents import make_id

_TICKS = "query.ticks"  # in the session
_TABLE = "query-result"
_MOST_PINNED = 20  # members, and quotes
_HEIGHT_PX = 365
_LONGEST_CELL = 2_000  # characters on the page; downloads are whole


def show_result(whole: Corpus, text: str, result: QueryResult) -> None:
    if not result.rows:
        st.text("The query returned no rows.")
        if has_page("forage"):
            st.button("Find near misses", on_click=_forage, args=[text])
        return
    lists = [column.name for column in find_lists(result, whole.snapshot)]
    members = members_in(result, whole.snapshot)
    nodes, links = result_graph(result)
    drawn = bool(links) and QUERY.read().graph
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if links:
            form = control("query.graph", drawn, lambda graph: QUERY.change(graph=graph))
            st.segmented_control(
                "Show as",
                (False, True),
                format_func=lambda graph: "Graph" if graph else "Table",
                required=True,
                label_visibility="collapsed",
                **form,
            )
        if lists and has_page("bundles"):
            st.button("Open in Bundles", on_click=_open_in_bundles, args=[text])
        if lists or members:
            st.button(
                "Use on every page",
                help="Make this query the scope. It is run again, without the row limit.",
                on_click=lambda: SCOPE.change(cypher=text),
            )
        if members:
            st.button("Select all", on_click=_select, args=[whole, result])
        if has_page("forage"):
            st.button("Forage from here", on_click=_forage, args=[text])
        show_download("CSV", "query", "csv", lambda: _readable(result))
        _download_json(text, result)
    summary = count(len(result.rows), "row") + (
        f", as the lists {', '.join(lists)}" if lists else ""
    )
    st.text(" ".join([f"{summary}.", *result_notes(result)]))
    _note(whole, text, result, members)
    if drawn:
        show_graph(nodes, links)
    else:
        with st.container(key=_TABLE):
            # Ticks are kept by row number, so they must not outlast a change of the rows.
            key = f"query.table.{make_id(text, str(len(result.rows)), *members)}"
            _show_table(whole, result, key, selectable=bool(members))


def _show_table(whole: Corpus, result: QueryResult, key: str, *, selectable: bool) -> None:
    # Once the selection is changed elsewhere, the ticks are untrue: a new key clears them.
    version, ticked_as = st.session_state.get(_TICKS, (0, None))
    if ticked_as not in (None, SELECTION.read().members):
        version += 1
        st.session_state[_TICKS] = version, None
    key = f"{key}.{version}"

    def choose() -> None:
        ticked = (n for n in st.session_state[key].selection.rows if n < len(result.rows))
        rows = [result.rows[n] for n in ticked]
        _select(whole, replace(result, rows=rows))
        st.session_state[_TICKS] = version, SELECTION.read().members

    st.dataframe(
        _table(result),
        hide_index=True,
        height=min(_HEIGHT_PX, 35 * len(result.rows) + 38),
        placeholder="",
        key=key,
        on_select=choose if selectable else "ignore",
    )


def _select(whole: Corpus, result: QueryResult) -> None:
    select(whole, members_in(result, whole.snapshot))


def _table(result: QueryResult) -> pd.DataFrame:
    columns = {}
    for name, values in zip(result.columns, zip(*result.rows, strict=True), strict=True):
        kinds = {type(value) for value in values} - {type(None)}
        if kinds <= {int, float} and all(abs(value or 0) < 2**53 for value in values):
            columns[name] = pd.Series(values, dtype="Int64" if kinds == {int} else float)
        else:
            columns[name] = pd.Series([as_text(value)[:_LONGEST_CELL] for value in values])
    return pd.DataFrame(columns)


def _open_in_bundles(text: str) -> None:
    SCOPE.change(cypher=text)
    open_page("bundles")


def _forage(text: str) -> None:
    open_forage(Scope(cypher=text), source="the query")


def _readable(result: QueryResult) -> pd.DataFrame:
    return pd.DataFrame(readable_rows(result), columns=list(result.columns), dtype=object)


def _note(whole: Corpus, text: str, result: QueryResult, members: list[str]) -> None:
    """A finding is about what is selected in the result, or else about its first members."""
    shown, found = showing(), set(members)
    chosen = [id for id in SELECTION.read().members if id in found] or members[:_MOST_PINNED]
    shown.picture, shown.scope, shown.members = _TABLE, Scope(), chosen
    shown.title = f"Query: {count(len(result.rows), 'row')} of {', '.join(result.columns)}"
    shown.details += [text, *result_notes(result)]
    shown.tables["Result"] = lambda: _readable(result)

    def quotes() -> list[Mapping[str, Any]]:
        if not chosen or chosen[0].startswith("document:"):
            return [{"document": id, "start": 0, "end": 0} for id in chosen]
        evidence = find_evidence(whole, [Side(None, chosen)], limit=_MOST_PINNED)
        return [describe_quote(quote) for quote in evidence.quotes]

    shown.quotes = quotes
    if chosen:
        shown.details.append(f"The quotes are a sample for {count(len(chosen), 'member')} of it.")


def _download_json(text: str, result: QueryResult) -> None:
    # Streamlit takes large files of one name and length for the same file.
    name, icon = f"query-{make_id(text)[:6]}.json", ":material/download:"
    st.download_button("JSON", lambda: result_json(result), name, icon=icon, on_click="ignore")
