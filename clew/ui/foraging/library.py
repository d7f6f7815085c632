"""Inquiries that are saved in the case by name."""

from contextlib import suppress
from dataclasses import asdict
from functools import partial

import streamlit as st

from clew.analysis.foraging.saved import (
    SavedInquiry,
    delete_inquiry,
    list_inquiries,
    open_inquiry,
    save_inquiry,
)
from clew.ui.foraging.history import DESK, SETTINGS, switch_to
from clew.ui.lines import Action, attempt, show_line, show_outcome
from clew.ui.roles import editors_only
from clew.ui.state import SCOPE
from clew.ui.versions import bylines, note_version, seen_version
from clew.views.foraging import ForageSettings
from graph.model.errors import RefusedError
from graph.sets import MAX_NAME, name_key
from graph.store import Store

_PLACE = "inquiries"
_NAME = "forage.name"
_DELETED = "forage.deleted"  # in the session: the last inquiry that was deleted


def show_library(store: Store) -> None:
    opened = DESK.read().saved
    if SETTINGS.read().steps:
        with st.form("forage.save", border=False), st.container(gap="xsmall"):
            st.text_input("Name of this inquiry", max_chars=MAX_NAME, placeholder=opened, key=_NAME)
            st.form_submit_button(
                "Save inquiry",
                on_click=attempt(_PLACE, partial(_save, store)),
                **editors_only(help="Under a new name, this saves a copy." if opened else None),
            )
    show_outcome(_PLACE)
    with st.container(gap="xsmall"):
        names = list_inquiries(store)
        by = bylines(store, "ClewInquiry")
        if not names:
            st.caption("No inquiry is saved in this case.")
        for n, name in enumerate(names):
            resume, delete = (attempt(_PLACE, partial(do, store, name)) for do in (_open, _delete))
            show_line(
                f"inquiry-{n}",
                (f"{name} (open)" if name == opened else name) + by.get(name, ""),
                Action("Resume this inquiry", "folder_open", resume),
                Action("Delete this inquiry", "delete", delete, writes=True),
            )
        if deleted := st.session_state.get(_DELETED):
            restore = Action("Restore it", "undo", attempt(_PLACE, partial(_restore, store)))
            show_line("inquiry-deleted", f"Deleted: {deleted.name}", restore)


def _save(store: Store) -> str:
    now, opened = SETTINGS.read(), DESK.read().saved
    name = " ".join((st.session_state[_NAME] or opened).split())
    saved = SavedInquiry(name=name, scope=SCOPE.read(), options=now.options, steps=now.steps)
    was = seen_version(store, "ClewInquiry", name)
    save_inquiry(store, saved, replace=name_key(name) == name_key(opened), was=was)
    note_version(store, "ClewInquiry", name)
    DESK.change(saved=name)
    st.session_state[_NAME] = ""
    return f"Saved as {name}."


def _open(store: Store, name: str) -> None:
    note_version(store, "ClewInquiry", name)
    found = open_inquiry(store, name)
    settings = ForageSettings(found.steps, **asdict(found.options))
    switch_to(settings, saved=found.name, scope=found.scope)


def _delete(store: Store, name: str) -> None:
    with suppress(RefusedError):  # a damaged inquiry can be deleted, but not restored
        st.session_state[_DELETED] = open_inquiry(store, name)
    delete_inquiry(store, name)
    if DESK.read().saved == name:  # it stays on the page, unsaved
        DESK.change(saved="")


def _restore(store: Store) -> None:
    if _DELETED in st.session_state:
        save_inquiry(store, st.session_state[_DELETED])
        del st.session_state[_DELETED]
