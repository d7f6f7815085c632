"""Pins what a page has on show as a finding."""

import base64
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from clew.app.components import Event, mount
from clew.app.messages import notice, reporting_errors
from clew.app.page_context import Showing
from clew.app.sidebar import describe_scope
from clew.app.state import SCOPE, whole_corpus
from clew.app.url_state import kept_address
from clew.app.views.wording import count, some
from clew.core.citations import Passage, citations, name_members
from clew.core.redirects import current_ids
from graph.model.findings import Citation, Finding
from graph.model.quoting import Run, Words
from graph.saved.findings import MAX_LENGTH, MAX_PICTURE, MAX_QUOTES, list_groups, save_finding

_PICTURE, _VIEWPOINT, _PINNED = "pin.picture", "pin.viewpoint", "pin.done"  # in the session
_NAMES = 4  # in a proposed title


def cite(shown: Showing) -> tuple[Citation, ...]:
    quotes = [one for quote in shown.quotes() for one in (quote, quote.get("to")) if one]
    passages = (
        Passage(one["document"], one["start"], one["end"], tuple(_marks(one)), _words(one))
        for one in quotes
        if one["document"]
    )
    # A query's rows, and a link's words that have outlived their file, are in no document.
    loose = (
        Citation("", one["source"], "".join(text for text, _ in one["pieces"]))
        for one in quotes
        if not one["document"]
    )
    return (*citations(whole_corpus().store, passages), *loose)


def show_pin(shown: Showing) -> None:
    st.session_state.pop(_PICTURE, None)
    _ask(_draft(shown) if shown.picture else None, shown.picture)


def confirm_pin() -> None:
    if st.session_state.pop(_PINNED, False):
        # Briefly, since it lies over the button.
        st.toast("Pinned. See Findings, under Report.", icon=":material/keep:", duration=2)


def _words(quote: Mapping[str, Any]) -> Words | None:
    runs = tuple(Run(*run) for run in quote.get("runs", ()))
    return Words("".join(text for text, _ in quote["pieces"]), runs) if runs else None


def _marks(quote: Mapping[str, Any]) -> Iterator[tuple[int, int]]:
    at = 0
    for text, type in quote.get("pieces", ()):
        if type:
            yield at, at + len(text)
        at += len(text)


def _draft(shown: Showing) -> Finding:
    whole, quotes = whole_corpus(), cite(shown)
    entities = name_members(whole, current_ids(whole, shown.members).values())
    names = some([one.name for one in entities], _NAMES)
    details = list(shown.details)
    if len(quotes) > MAX_QUOTES:
        details.append(f"The first {MAX_QUOTES:,} of the {len(quotes):,} quotes on show were kept.")
    title = shown.title or (f"{shown.view}: {names}" if names else shown.view)
    return Finding(
        textwrap.shorten(title, MAX_LENGTH["title"], placeholder=" …"),
        entities=entities,
        quotes=quotes[:MAX_QUOTES],
        page=shown.page,
        view=shown.view,
        address=kept_address(shown.page),
        scope=describe_scope(whole, shown.scope or SCOPE.read()),
        method="\n".join(filter(None, dict.fromkeys([shown.method, *details]))),
    )


def _keep_picture(event: Event) -> None:
    png, svg = base64.b64decode(event.get("png", "")), event.get("svg", "")
    st.session_state[_VIEWPOINT] = str(event.get("viewpoint") or "")
    st.session_state[_PICTURE] = {
        "png": png if 0 < len(png) <= MAX_PICTURE else None,
        "svg": svg if 0 < len(svg) <= MAX_PICTURE else None,
    }


@st.dialog("Pin as finding", width="medium")
def _ask(draft: Finding | None, key: str) -> None:
    if draft is None:
        notice("There is nothing on this page to pin yet.")
        return
    store = whole_corpus().store
    mount("app/web/capture.js", {"key": key}, key="clew.capture", on_event=_keep_picture)
    picture = st.session_state.get(_PICTURE)
    with st.form("pin", border=False), st.container(gap="xsmall"):
        with st.container(horizontal=True):
            title = st.text_input("Title", draft.title, max_chars=MAX_LENGTH["title"])
            group = st.selectbox(
                "Group",
                list_groups(store),
                index=None,
                placeholder="Choose or type one",
                accept_new_options=True,
                width=220,
            )
        note = st.text_area(
            "Note", placeholder="What this shows, and why it matters", max_chars=MAX_LENGTH["note"]
        )
        kept = count(len(draft.entities), "entity", "entities"), count(len(draft.quotes), "quote")
        said = "It keeps {}, {}, and the settings that reopen this view.".format(*kept)
        if not draft.quotes:
            said += " For quotes, first click something in the view."
        if picture and not any(picture.values()):
            said += " The picture could not be taken, and is left out."
        st.caption(said)
        pinned = st.form_submit_button("Pin", type="primary", disabled=picture is None)
    if pinned:
        with reporting_errors():
            finding = replace(draft, title=title, note=note, group=group or "", **picture or {})
            if viewpoint := st.session_state[_VIEWPOINT]:
                setting = {f"{key.removeprefix('clew.')}.viewpoint": [viewpoint]}
                finding = replace(finding, address={**finding.address, **setting})
            save_finding(store, finding)
            del st.session_state[_PICTURE]
            st.session_state[_PINNED] = True
            st.rerun()
