"""Layouts that are kept: saved in the case by name, or downloaded and uploaded as files."""

import dataclasses
from functools import partial

import streamlit as st

from clew.app.library import Library
from clew.app.lines import Action
from clew.app.versions import note_version, seen_version
from clew.core.corpus import Corpus
from clew.features.grid.analysis import file
from clew.features.grid.analysis.substrate import Substrate
from clew.features.grid.page.draft import SETTINGS, current, switch_to
from graph.db.store import Store
from graph.model.charsets import decode_config
from graph.model.documents import make_id
from graph.model.errors import RefusedError
from graph.saved.library import name_key
from graph.saved.substrates import delete_substrate, read_substrate, save_substrate

_LIBRARY = Library("ClewSubstrate", "layout", "grid")
_FILE = "grid.file"


def show_library(corpus: Corpus, substrate: Substrate | None) -> None:
    store, now = corpus.store, SETTINGS.read()
    if substrate is not None:
        _LIBRARY.show_form(store, now.saved, partial(_save, store), rename=partial(_rename, store))
    proposal = Action("Open the proposal", "folder_open", switch_to)
    _LIBRARY.show_list(
        store,
        now.saved,
        open=lambda name: switch_to(saved=name),
        unsave=lambda text: SETTINGS.change(saved="", substrate=SETTINGS.read().substrate or text),
        state="changed" if now.substrate else "open",
        first=("layout-proposal", "Clew's proposal", proposal),
    )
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
        on_change=_LIBRARY.attempt(_upload),
    )


def _save(store: Store, name: str, *, replace: bool, was: str) -> None:
    save_substrate(store, name, _text(store, current(), name), replace=replace, was=was)
    SETTINGS.change(saved=name, substrate="")


def _rename(store: Store, new: str) -> str:
    opened = SETTINGS.read().saved
    if not new or (text := read_substrate(store, opened)) is None:
        raise RefusedError("Open a saved layout and type its new name first.")
    own = name_key(new) == name_key(opened)
    save_substrate(store, new, text, replace=own)
    if not own:
        delete_substrate(store, opened)
    if text == seen_version(store, "ClewSubstrate", opened):
        note_version(store, "ClewSubstrate", new)
    SETTINGS.change(saved=new)
    return f"Renamed {opened} to {new}."


def layout_text(store: Store) -> str:
    """The open layout as it was written, with its comments. Empty for the proposal."""
    now = SETTINGS.read()
    return now.substrate or (now.saved and read_substrate(store, now.saved)) or ""


def _text(store: Store, substrate: Substrate, name: str = "") -> str:
    return layout_text(store) or file.dump(
        dataclasses.replace(substrate, name=name or substrate.name)
    )


def _upload() -> str | None:
    if not (upload := st.session_state[_FILE]):
        return None
    file.parse(upload.getvalue())
    text = decode_config(upload.getvalue())  # as it was written, which keeps its comments
    switch_to(text=text)
    return f"Opened {upload.name}. Save it to keep it in this case."
