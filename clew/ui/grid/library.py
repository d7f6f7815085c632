"""Layouts that are kept: saved in the case by name, or downloaded and uploaded as files."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from clew.analysis.corpus import Corpus
from clew.analysis.substrates import file
from clew.analysis.substrates.substrate import Substrate
from clew.ui.grid.draft import SETTINGS, current, switch_to
from clew.ui.lines import Action, attempt, show_line, show_outcome
from clew.ui.roles import editors_only
from clew.ui.versions import bylines, note_version, seen_version
from graph.model.documents import make_id
from graph.model.errors import RefusedError
from graph.sets import MAX_NAME, name_key
from graph.store import Store
from graph.substrates import delete_substrate, list_substrates, read_substrate, save_substrate

_PLACE = "layouts"
_NAME, _FILE = "grid.name", "grid.file"
_DELETED = "grid.deleted"  # in the session: the name and text of the last one deleted


def show_library(corpus: Corpus, substrate: Substrate | None) -> None:
    store, now = corpus.store, SETTINGS.read()
    saved, by = list_substrates(store), bylines(store, "ClewSubstrate")
    if substrate is not None:
        _show_saving(store, now.saved)
    show_outcome(_PLACE)
    with st.container(gap="xsmall"):
        proposal = Action("Open the proposal", "folder_open", switch_to)
        show_line("layout-proposal", "Clew's proposal", proposal)
        for n, name in enumerate(saved):
            state = " (changed)" if now.substrate else " (open)"
            show_line(
                f"layout-{n}",
                name + (state if name == now.saved else "") + by.get(name, ""),
                Action("Open this layout", "folder_open", partial(switch_to, saved=name)),
                Action(
                    "Delete this layout",
                    "delete",
                    attempt(_PLACE, partial(_delete, store, name)),
                    writes=True,
                ),
            )
        if _DELETED in st.session_state:
            restore = Action("Restore it", "undo", attempt(_PLACE, partial(_restore, store)))
            show_line("layout-deleted", f"Deleted: {st.session_state[_DELETED][0]}", restore)
    if substrate is not None:
        text = _text(store, substrate)
        st.download_button(
            "Download as TOML",
            text,
            f"layout-{make_id(text)[:6]}.toml",
            mime="application/toml",
            icon=":material/download:",
            on_click="ignore",
        )
    st.file_uploader(
        "Upload a layout",
        ["toml", "txt"],
        max_upload_size=1,
        key=_FILE,
        on_change=attempt(_PLACE, _upload),
    )


def _show_saving(store: Store, opened: str) -> None:
    def name() -> str:
        return " ".join((st.session_state[_NAME] or opened).split())

    def save() -> str:
        new = name()
        own = name_key(new) == name_key(opened)
        was = seen_version(store, "ClewSubstrate", new)
        save_substrate(store, new, _text(store, current(), new), replace=own, was=was)
        note_version(store, "ClewSubstrate", new)
        SETTINGS.change(saved=new, substrate="")
        st.session_state[_NAME] = ""
        return f"Saved as {new}."

    def rename() -> str:
        new, text = name(), read_substrate(store, opened)
        if not st.session_state[_NAME].strip() or text is None:
            raise RefusedError("Open a saved layout and type its new name first.")
        own = name_key(new) == name_key(opened)
        save_substrate(store, new, text, replace=own)
        if not own:
            delete_substrate(store, opened)
        if text == seen_version(store, "ClewSubstrate", opened):
            note_version(store, "ClewSubstrate", new)
        SETTINGS.change(saved=new)
        st.session_state[_NAME] = ""
        return f"Renamed {opened} to {new}."

    with st.form("grid.save", border=False), st.container(gap="xsmall"):
        st.text_input("Name of this layout", max_chars=MAX_NAME, placeholder=opened, key=_NAME)
        with st.container(horizontal=True, gap="xsmall"):
            st.form_submit_button(
                "Save layout",
                on_click=attempt(_PLACE, save),
                **editors_only(help="Under a new name, this saves a copy." if opened else None),
            )
            st.form_submit_button(
                "Rename", on_click=attempt(_PLACE, rename), **editors_only(disabled=not opened)
            )


def layout_text(store: Store) -> str:
    """The open layout as it was written, with its comments. Empty for the proposal."""
    now = SETTINGS.read()
    return now.substrate or (now.saved and read_substrate(store, now.saved)) or ""


def _text(store: Store, substrate: Substrate, name: str = "") -> str:
    return layout_text(store) or file.dump(replace(substrate, name=name or substrate.name))


def _delete(store: Store, name: str) -> None:
    if (text := read_substrate(store, name)) is None:
        return
    delete_substrate(store, name)
    st.session_state[_DELETED] = name, text
    if (now := SETTINGS.read()).saved == name:  # it stays on the page, unsaved
        SETTINGS.change(saved="", substrate=now.substrate or text)


def _restore(store: Store) -> None:
    if _DELETED in st.session_state:
        save_substrate(store, *st.session_state[_DELETED])
        del st.session_state[_DELETED]


def _upload() -> str | None:
    if not (upload := st.session_state[_FILE]):
        return None
    data = upload.getvalue()
    text = file.dump(file.parse(data))
    with suppress(UnicodeDecodeError):  # as it was written, which keeps its comments
        text = data.decode("utf-8-sig")
    switch_to(text=text)
    return f"Opened {upload.name}. Save it to keep it in this case."
