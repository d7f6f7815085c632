"""Maps that are kept: saved in the case by name, or downloaded as weights and positions."""

from functools import partial

import pandas as pd
import streamlit as st

from clew.app.downloads import show_download
from clew.app.library import Library
from clew.app.lines import attempt
from clew.app.page_context import showing
from clew.app.state import SCOPE, whole_corpus
from clew.features.projection.analysis.replay import Steered
from clew.features.projection.analysis.results import projection_tables
from clew.features.projection.analysis.saved import SAVED, SavedMap, open_map, save_map
from clew.features.projection.analysis.source import TableSource
from clew.features.projection.analysis.steps import MapStep
from clew.features.projection.page.history import PAGE_STATE, PLACE, SETTINGS, switch_to
from clew.features.projection.view import ProjectionSettings
from graph.db.store import Store
from graph.saved.library import MAPS, Saved

_LIBRARY = Library(MAPS)


def show_library(store: Store, source: TableSource | None, steered: Steered | None) -> None:
    opened = PAGE_STATE.read().saved
    if source and steered:
        _LIBRARY.show_form(store, opened, partial(_settle, store, source))
    _LIBRARY.show_list(
        store,
        opened,
        open=partial(_open, store),
        unsave=lambda _: PAGE_STATE.change(saved="", restarted=False),
        state="saved before you started again" if PAGE_STATE.read().restarted else "open",
    )
    if steered:
        _show_downloads(steered)


def save_progress(source: TableSource, before: tuple[MapStep, ...]) -> None:
    """Call it after each change to a map that had these steps."""
    if PAGE_STATE.read().restarted:
        return
    store = whole_corpus().store
    save = partial(_save, store, source)
    PAGE_STATE.change(settled=min(PAGE_STATE.read().settled, len(before)))
    attempt(
        PLACE, partial(_LIBRARY.save_progress, store, SAVED, PAGE_STATE.read().saved, before, save)
    )()


def _show_downloads(steered: Steered) -> None:
    st.caption("Importances and positions, as CSV")
    with st.container(horizontal=True, gap="xsmall"):
        for side in ("items", "attributes"):
            table = showing().tables[side.capitalize()] = partial(_table, steered, side)
            show_download(side.capitalize(), side, "csv", table)


def _table(steered: Steered, side: str) -> pd.DataFrame:
    return getattr(projection_tables(steered), side)


def _save(store: Store, source: TableSource, name: str, *, replace: bool, was: str) -> None:
    now = SETTINGS.read()
    saved = SavedMap(name, source, SCOPE.read(), now.mode, now.steps, now.colour)
    save_map(store, saved, replace=replace, was=was)
    PAGE_STATE.change(saved=name, restarted=False)


def _settle(store: Store, source: TableSource, name: str, *, replace: bool, was: str) -> None:
    _save(store, source, name, replace=replace, was=was)
    PAGE_STATE.change(settled=len(SETTINGS.read().steps))


def _open(store: Store, saved: Saved) -> None:
    found = open_map(store, saved.name)
    settings = ProjectionSettings(found.source.key, found.mode, found.steps, found.colour)
    switch_to(settings, saved=found.name, scope=found.scope)
