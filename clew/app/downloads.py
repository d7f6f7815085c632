"""Downloads of what a page shows: tables as CSV and XLSX, and charts as SVG and PNG."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import pandas as pd
import streamlit as st

from clew.app.components import mount
from clew.app.page_context import Table
from clew.exports.frames import csv_bytes, workbook_bytes, xlsx_bytes

if TYPE_CHECKING:
    import altair as alt

_WRITERS = {"csv": csv_bytes, "xlsx": xlsx_bytes}
# A chart's own toolbar would lie over the links that save it.
_NO_TOOLBAR = '<style>[class*="st-key-chart-"] .stElementToolbar { display: none }</style>'


def show_download(label: str, name: str, format: str, table: Table) -> None:
    """`name` starts the file's name, and no other table on the page may have it."""
    _offer(label, name, format, lambda: _WRITERS[format](table()))


def _offer(label: str, name: str, format: str, write: Callable[[], bytes]) -> None:
    st.download_button(
        label,
        write,
        # Streamlit takes large files of one name and length for the same file.
        f"{name}-{secrets.token_hex(3)}.{format}",
        key=f"download.{name}.{format}",
        icon=":material/download:",
        on_click="ignore",
    )


def show_downloads(name: str, table: Table) -> None:
    for format in _WRITERS:
        show_download(format.upper(), name, format, table)


@st.dialog("Download tables")
def show_tables(page: str, tables: Mapping[str, Table], about: Sequence[tuple[str, str]]) -> None:
    """`about` has the headings and texts that tell a workbook's reader what it holds."""
    if not tables:
        st.text("This page shows no table now.")
        return

    def write() -> bytes:
        notes = pd.DataFrame(about, columns=["about", "this workbook"])
        return workbook_bytes({label: make() for label, make in tables.items()} | {"About": notes})

    for label, table in tables.items():
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.text(label, width="stretch")
            show_downloads("-".join([page, *label.lower().split()]), table)
    with st.container(gap=None):
        _offer("All in one workbook", page, "xlsx", write)
        mount("app/web/refocus.js", {}, key="clew.refocus")
    st.caption("The workbook has a sheet for each table, and one on the scope and the method.")


def show_chart(name: str, caption: str, chart: "alt.Chart | alt.LayerChart") -> None:
    key = f"chart-{name}"
    st.html(_NO_TOOLBAR)
    with st.container(key=key, gap=None):
        with st.container(horizontal=True, gap="xsmall", wrap=False):
            st.caption(caption, width="stretch")
            with st.container(width=62):
                mount("app/web/chart.js", {"name": name, "key": key}, key=f"clew.save.{name}")
        st.altair_chart(chart)
