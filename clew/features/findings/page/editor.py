"""One finding: its fields, each saved as it changes, its picture and its quotes."""

from base64 import b64encode
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Literal

import streamlit as st

from clew.app.components import Event, mount
from clew.app.lines import attempt
from clew.app.navigation import go
from clew.app.provenance import show_pinned_originals
from clew.app.roles import editors_only, may_edit
from clew.app.state import READING, Reading
from clew.app.url_state import control, open_address
from clew.app.views.wording import some
from clew.features.findings.page.outline import CHOSEN, PLACE, Chosen, delete
from clew.features.findings.view import build_quotes
from graph.db.store import Store
from graph.model.credits import BOTH_KEPT, credit
from graph.model.findings import STATUSES, Finding
from graph.saved import findings as kept

_NAMES = 40
_MIMES = {"png": "image/png", "svg": "image/svg+xml"}


def show_editor(store: Store, finding: Finding, findings: Sequence[Finding]) -> None:
    if may_edit():
        _show_fields(store, finding, findings)
    else:  # a disabled field is too faint to read, and hides most of a long note
        _show_parts(
            {
                "Title": finding.title,
                "Status": finding.status.capitalize(),
                "Group": finding.group,
                "Note": finding.note,
            }
        )
    with st.container(horizontal=True, gap="xsmall"):
        if finding.page:
            st.button(
                "Reopen the view", icon=":material/open_in_new:", on_click=_reopen, args=[finding]
            )
        _offer_picture(store, finding)
        remove = attempt(PLACE, partial(delete, store, finding, findings))
        st.button(
            "Delete",
            icon=":material/delete:",
            key=f"delete.{finding.id}",
            on_click=remove,
            **editors_only(),
        )
    _show_picture(store, finding)
    _describe(finding)


def _show_fields(store: Store, finding: Finding, findings: Sequence[Finding]) -> None:
    id = finding.id

    def bind(name: str, value: object, save: Callable[[Any], str | None]) -> dict[str, Any]:
        def keep(new: object) -> None:
            if not CHOSEN.read().id:  # else a new group could put another finding first
                CHOSEN.write(Chosen(id))
            attempt(PLACE, partial(save, new))()

        bound = control(f"finding.{name}.{id}", value, keep, typed=name in ("title", "note"))
        return {"label_visibility": "collapsed", **bound}

    def save_note(note: str) -> str | None:
        return BOTH_KEPT if kept.set_note(store, id, note, was=finding.note) else None

    title = bind("title", finding.title, partial(kept.set_title, store, id, was=finding.title))
    st.text_input("Title", max_chars=kept.MAX_LENGTH["title"], **title)
    with st.container(horizontal=True, gap="xsmall"):
        status = bind(
            "status", finding.status, partial(kept.set_status, store, id, was=finding.status)
        )
        st.segmented_control(
            "Status", STATUSES, format_func=str.capitalize, required=True, **status
        )
        st.selectbox(
            "Group",
            list(dict.fromkeys(one.group for one in findings if one.group)),
            index=None,
            placeholder="Type a group",
            accept_new_options=True,
            **bind(
                "group", finding.group or None, lambda new: kept.place_finding(store, id, new or "")
            ),
        )
    st.text_area(
        "Note",
        placeholder="Why does it matter? The note is saved when you click elsewhere.",
        max_chars=kept.MAX_LENGTH["note"],
        height=110,
        **bind("note", finding.note, save_note),
    )


def show_quotes(store: Store, finding: Finding) -> None:
    def act(event: Event) -> None:
        if "read" in event:
            READING.write(Reading(*event["read"]))
        elif "drop" in event:
            kept.drop_quote(store, event["finding"], event["drop"])
        elif "restore" in event:
            kept.restore_quotes(store, event["finding"])

    show_pinned_originals(store.folder, finding.quotes)
    mount(
        "features/findings/web/quotes.js",
        build_quotes(finding),
        key="clew.cited",
        on_event=lambda event: attempt(PLACE, partial(act, event))(),
    )


def _reopen(finding: Finding) -> None:
    open_address(finding.address, finding.page)
    CHOSEN.write(Chosen(finding.id))
    go(finding.page)


def _offer_picture(store: Store, finding: Finding) -> None:
    for format, mime in _MIMES.items():
        if format in finding.formats:
            st.download_button(
                format.upper(),
                partial(_picture, store, finding.id, format),
                f"finding-{finding.id[:6]}.{format}",
                mime=mime,
                help="Download the picture",
                type="tertiary",
                icon=":material/download:",
                on_click="ignore",
            )


def _picture(store: Store, id: str, format: str) -> bytes:
    return kept.read_picture(store, id, format) or b""


def _show_picture(store: Store, finding: Finding) -> None:
    """In the page itself: Streamlit drops a file that it serves once a run no longer shows it,
    which can be before a slow browser asks for it. In an image, an SVG runs and fetches nothing."""
    if format := next((one for one in _MIMES if one in finding.formats), None):
        encoded = b64encode(_picture(store, finding.id, format)).decode()
        width: Literal["content", "stretch"] = "content" if format == "png" else "stretch"
        st.image(f"data:{_MIMES[format]};base64,{encoded}", width=width)


def _describe(finding: Finding) -> None:
    parts = {
        "Entities": some([one.name for one in finding.entities], _NAMES),
        "Scope": finding.scope or "The whole case",
        "How it was computed": finding.method,
        "Pinned": " · ".join(filter(None, (credit(finding.author, finding.made), finding.view))),
        "Last changed": credit(finding.changed_by, finding.changed),
    }
    _show_parts(parts)


def _show_parts(parts: dict[str, str]) -> None:
    for heading, text in parts.items():
        if text:
            with st.container(gap=None):
                st.caption(heading)
                st.text(text)
