"""The Export page."""

import streamlit as st

from clew.app.messages import reporting_errors
from clew.features.export.page import show_backup, show_data_export


def show() -> None:
    with st.container(gap=None):
        st.title("Export", anchor=False)
        st.caption(
            "Take the data to another tool, or back up the case. The report is on Findings, and each "
            "view has Tables for its own figures."
        )
    data, backup = st.columns([3, 2], gap="large")
    with data, reporting_errors():
        show_data_export()
    with backup, reporting_errors():
        show_backup()
