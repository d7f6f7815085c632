"""Shows a query's result, downloads it, and hands it to the other pages."""

import io
from collections.abc import Callable
from dataclasses import replace

import pandas as pd
import streamlit as st

from clew.analysis.columns import find_lists, members_in
from clew.analysis.console import readable_rows, result_graph, result_json, result_notes
from clew.analysis.corpus import Corpus
from clew.analysis.foraging.seeds import from_cypher
from clew.analysis.spreadsheets import write_csv
from clew.ui.address import Section, control
from clew.ui.foraging.history import forage_from
from clew.ui.navigation import go
from clew.ui.query.editor import QUERY
from clew.ui.query.picture import show_graph
from clew.ui.sets import select
from clew.ui.state import SCOPE, SELECTION, current_corpus
from clew.views.bundles import BundleSettings
from clew.views.words import count
from graph.console import QueryResult
from graph.console.forms import as_text
from graph.model.documents import make_id

_TICKS = "query.ticks"  # in the session
_HEIGHT_PX = 365
_LONGEST_CELL = 2_000  # characters on the page; downloads are whole


def show_result(whole: Corpus, text: str, result: QueryResult) -> None:
    if not result.rows:
        st.text("The query returned no rows.")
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
        if lists:
            st.button("Open in Bundles", on_click=_open_in_bundles, args=[text])
        if lists or members:
            st.button(
                "Use on every page",
                help="Make this query the scope. It is run again, without the row limit.",
                on_click=lambda: SCOPE.change(cypher=text),
            )
        if members:
            st.button("Select all", on_click=_select, args=[whole, result])
            st.button("Forage from here", on_click=_forage, args=[text])
        _download("CSV", text, lambda: _csv(result))
        _download("JSON", text, lambda: result_json(result))
    summary = count(len(result.rows), "row") + (
        f", as the lists {', '.join(lists)}" if lists else ""
    )
    st.text(" ".join([f"{summary}.", *result_notes(result)]))
    if drawn:
        show_graph(nodes, links)
    else:
        _show_table(whole, result, f"query.table.{make_id(text)}", selectable=bool(members))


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
    Section("bundles", BundleSettings).write(BundleSettings())
    go("bundles")


def _forage(text: str) -> None:
    forage_from(lambda: from_cypher(current_corpus(), text))


def _csv(result: QueryResult) -> bytes:
    stream = io.StringIO()
    write_csv(stream, result.columns, readable_rows(result))
    return stream.getvalue().encode("utf-8-sig")  # the mark tells Excel the encoding


def _download(form: str, text: str, data: Callable[[], str | bytes]) -> None:
    # Streamlit takes large files of one name and length for the same file.
    name = f"query-{make_id(text)[:6]}.{form.lower()}"
    st.download_button(form, data, name, icon=":material/download:", on_click="ignore")
