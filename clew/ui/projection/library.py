"""Maps that are kept: saved in the case by name, or downloaded as weights and positions."""

from contextlib import suppress
from functools import partial

import pandas as pd
import streamlit as st

from clew.analysis.projection.results import projection_tables
from clew.analysis.projection.saved import SavedMap, delete_map, list_maps, open_map, save_map
from clew.analysis.projection.source import TableSource
from clew.analysis.projection.steering import Steered
from clew.ui.downloads import show_download
from clew.ui.lines import Action, attempt, show_line, show_outcome
from clew.ui.projection.history import DESK, SETTINGS, switch_to
from clew.ui.roles import editors_only
from clew.ui.showing import showing
from clew.ui.state import SCOPE
from clew.ui.versions import bylines, note_version, seen_version
from clew.views.projection import ProjectionSettings
from graph.model.errors import RefusedError
from graph.sets import MAX_NAME, name_key
from graph.store import Store

_PLACE = "maps"
_NAME = "projection.name"
_DELETED = "projection.deleted"  # in the session: the last map that was deleted


def show_library(store: Store, source: TableSource | None, steered: Steered | None) -> None:
    opened = DESK.read().saved
    if source and steered:
        with st.form("projection.save", border=False), st.container(gap="xsmall"):
            st.text_input("Name of this map", max_chars=MAX_NAME, placeholder=opened, key=_NAME)
            st.form_submit_button(
                "Save map",
                on_click=attempt(_PLACE, partial(_save, store, source)),
                **editors_only(help="Under a new name, this saves a copy." if opened else None),
            )
    show_outcome(_PLACE)
    with st.container(gap="xsmall"):
        names = list_maps(store)
        by = bylines(store, "ClewMap")
        if not names:
            st.caption("No map is saved in this case.")
        for n, name in enumerate(names):
            show_line(
                f"map-{n}",
                (f"{name} (open)" if name == opened else name) + by.get(name, ""),
                Action(
                    "Open this map", "folder_open", attempt(_PLACE, partial(_open, store, name))
                ),
                Action(
                    "Delete this map",
                    "delete",
                    attempt(_PLACE, partial(_delete, store, name)),
                    writes=True,
                ),
            )
        if deleted := st.session_state.get(_DELETED):
            restore = Action("Restore it", "undo", attempt(_PLACE, partial(_restore, store)))
            show_line("map-deleted", f"Deleted: {deleted.name}", restore)
    if steered:
        _show_downloads(steered)


def _show_downloads(steered: Steered) -> None:
    st.caption("Importances and positions, as CSV")
    with st.container(horizontal=True, gap="xsmall"):
        for side in ("items", "attributes"):
            table = showing().tables[side.capitalize()] = partial(_table, steered, side)
            show_download(side.capitalize(), side, "csv", table)


def _table(steered: Steered, side: str) -> pd.DataFrame:
    return getattr(projection_tables(steered), side)


def _save(store: Store, source: TableSource) -> str:
    now, opened = SETTINGS.read(), DESK.read().saved
    name = " ".join((st.session_state[_NAME] or opened).split())
    saved = SavedMap(name, source, SCOPE.read(), now.mode, now.steps, now.colour)
    was = seen_version(store, "ClewMap", name)
    save_map(store, saved, replace=name_key(name) == name_key(opened), was=was)
    note_version(store, "ClewMap", name)
    DESK.change(saved=name)
    st.session_state[_NAME] = ""
    return f"Saved as {name}."


def _open(store: Store, name: str) -> None:
    note_version(store, "ClewMap", name)
    found = open_map(store, name)
    settings = ProjectionSettings(found.source.key, found.mode, found.steps, found.colour)
    switch_to(settings, saved=found.name, scope=found.scope)


def _delete(store: Store, name: str) -> None:
    with suppress(RefusedError):  # a damaged map can be deleted, but not restored
        st.session_state[_DELETED] = open_map(store, name)
    delete_map(store, name)
    if DESK.read().saved == name:  # it stays on the page, unsaved
        DESK.change(saved="")


def _restore(store: Store) -> None:
    if _DELETED in st.session_state:
        save_map(store, st.session_state[_DELETED])
        del st.session_state[_DELETED]
