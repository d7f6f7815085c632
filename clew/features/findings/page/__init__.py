"""The Findings page."""

import secrets
from functools import partial

import streamlit as st

from clew.app.frame import page_frame
from clew.app.lines import show_outcome
from clew.app.messages import notice
from clew.app.roles import may_edit
from clew.app.state import whole_corpus
from clew.app.url_state import control
from clew.app.views.contract import Heading
from clew.core.findings import load_findings
from clew.exports.report import MEDIA_TYPES, render_report
from clew.features.findings.page.editor import show_editor, show_quotes
from clew.features.findings.page.outline import CHOSEN, PLACE, show_deleted, show_outline
from graph.db.store import Store
from graph.model.findings import STATUSES, Finding
from graph.model.rights import VIEWING
from graph.saved.findings import MAX_LENGTH, read_report_title, set_report_title

_LABELS = {"docx": "Word (DOCX)", "html": "Web page (HTML)", "md": "Markdown"}
# How to read the page, and what it says while it is empty.
_FOR_EDITORS = (
    "What you pinned, in the report's order. Drag a finding to move it.",
    "Nothing is pinned yet. In any view, press “Pin as finding” to keep the picture and "
    "its evidence here, and then download them as a report.",
)
_FOR_VIEWERS = (
    f"What was pinned, in the report's order. {VIEWING}",
    "Nothing is pinned yet. What editors pin will show here, to read or download.",
)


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


def show_findings(store: Store, findings: list[Finding]) -> None:
    chosen = next((one for one in findings if one.id == CHOSEN.read().id), findings[0])
    outline, editor, quotes = st.columns([5, 10, 6])
    with outline:
        show_outline(store, findings, chosen)
    with editor, st.container(gap="xsmall"):
        show_editor(store, chosen, findings)
    with quotes:
        show_quotes(store, chosen)


def show() -> None:
    store = whole_corpus().store
    findings = load_findings(store, pictures=False)
    reading, empty = _FOR_EDITORS if may_edit() else _FOR_VIEWERS

    def controls() -> None:
        with st.container(horizontal=True, gap="xsmall", width="content"):
            show_deleted(store)
        if findings:
            offer_report(store, findings)

    heading = Heading(name="findings", title="Findings", reading=reading)
    with page_frame(heading, controls=controls, tools=False), st.container(gap=None):
        show_outcome(PLACE)
        if findings:
            show_findings(store, findings)
        else:
            notice(empty)
