"""Layouts that are kept: saved in the case by name, or downloaded and uploaded as files."""

import dataclasses
from functools import partial

import streamlit as st

from clew.app.lines import Action
from clew.core.corpus import Corpus
from clew.features.grid.analysis import file
from clew.features.grid.analysis.substrate import Substrate
from clew.features.grid.page.draft import LIBRARY, SETTINGS, current, switch_to
from graph.db.store import Store
from graph.model.charsets import decode_config
from graph.model.documents import make_id
from graph.model.errors import RefusedError
from graph.saved.library import LAYOUTS, name_key

_FILE = "grid.file"


def show_library(corpus: Corpus, substrate: Substrate | None) -> None:
    store, now = corpus.store, SETTINGS.read()
    if substrate is not None:
        LIBRARY.show_form(store, now.saved, partial(_save, store), rename=partial(_rename, store))
    proposal = Action("Open the proposal", "folder_open", switch_to)
    LIBRARY.show_list(
        store,
        now.saved,
        open=lambda saved: switch_to(saved=saved.name),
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
        on_change=LIBRARY.attempt(_upload),
    )


def _save(store: Store, name: str, *, replace: bool, was: str) -> None:
    LAYOUTS.save(store, name, _text(store, current(), name), replace=replace, was=was)
    SETTINGS.change(saved=name, substrate="")


def _rename(store: Store, new: str) -> str:
    opened = SETTINGS.read().saved
    if not new or not (found := LAYOUTS.read(store, opened)):
        raise RefusedError("Open a saved layout and type its new name first.")
    own = name_key(new) == name_key(opened)
    LAYOUTS.save(store, new, found.text, replace=own)
    if not own:
        LAYOUTS.delete(store, opened)
    if found.text == LIBRARY.seen_version(opened):
        LIBRARY.note_version(store, new)
    SETTINGS.change(saved=new)
    return f"Renamed {opened} to {new}."


def layout_text(store: Store) -> str:
    """The open layout as it was written, with its comments. Empty for the proposal."""
    now = SETTINGS.read()
    found = LAYOUTS.read(store, now.saved)
    return now.substrate or (found.text if found else "")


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
