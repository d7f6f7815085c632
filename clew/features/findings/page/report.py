"""Hands over the report on the findings. It is written when a button is clicked."""

import secrets
from functools import partial

import streamlit as st

from clew.app.roles import may_edit
from clew.app.url_state import control
from clew.core.findings import load_findings
from clew.exports.report import MEDIA_TYPES, render_report
from graph.db.store import Store
from graph.model.findings import STATUSES, Finding
from graph.saved.findings import MAX_LENGTH, read_report_title, set_report_title

_LABELS = {"docx": "Word (DOCX)", "html": "Web page (HTML)", "md": "Markdown"}


def _ask_title(store: Store) -> str:
    """An editor's title is kept in the case, and a viewer's in the tab."""
    key = f"report.title {store.folder}"
    own = f"{key} own"

    def keep(title: str) -> None:
        st.session_state[own] = title
        if may_edit():
            set_report_title(store, title)
            del st.session_state[own]

    bound = control(key, st.session_state.get(own, read_report_title(store)), keep, typed=True)
    return st.text_input(
        "Title of the report", placeholder="Findings", max_chars=MAX_LENGTH["title"], **bound
    )


def offer_report(store: Store, findings: list[Finding]) -> None:
    with (
        st.popover("Download the report", icon=":material/description:", type="primary"),
        st.container(width=300, gap="xsmall"),
    ):
        title = _ask_title(store)
        statuses = st.pills(
            "Findings to include",
            STATUSES,
            selection_mode="multi",
            default=STATUSES,
            format_func=str.capitalize,
        )
        included = sum(one.status in statuses for one in findings)
        st.caption(f"{included:,} of {len(findings):,} included")

        def write(format: str) -> bytes:
            chosen = [one for one in load_findings(store) if one.status in statuses]
            return render_report(chosen, format, title=title)

        for format, label in _LABELS.items():
            st.download_button(
                label,
                partial(write, format),
                f"findings.{format}",
                # Streamlit takes large files of one name, type and length for the same file.
                mime=f"{MEDIA_TYPES[format]}; version={secrets.token_hex(4)}",
                key=f"report.{format}",
                icon=":material/download:",
                disabled=not included,
                on_click="ignore",
                width="stretch",
            )
