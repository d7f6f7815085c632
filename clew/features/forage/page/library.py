"""Inquiries that are saved in the case by name."""

from dataclasses import asdict
from functools import partial

from clew.app.library import Library
from clew.app.state import SCOPE, whole_corpus
from clew.features.forage.analysis.saved import SAVED, SavedInquiry, open_inquiry, save_inquiry
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.forage.page.history import PAGE_STATE, SETTINGS, switch_to
from clew.features.forage.view import ForageSettings
from graph.db.store import Store
from graph.saved.library import INQUIRIES, Saved

_LIBRARY = Library(INQUIRIES, verb="Resume")


def show_library(store: Store) -> None:
    opened = PAGE_STATE.read().saved
    if SETTINGS.read().steps:
        _LIBRARY.show_form(store, opened, partial(_save, store))
    _LIBRARY.show_list(
        store, opened, open=partial(_open, store), unsave=lambda _: PAGE_STATE.change(saved="")
    )


def save_progress(before: tuple[InquiryStep, ...]) -> str | None:
    """Call it after each change to an inquiry that had these steps."""
    if SETTINGS.read().steps == before:
        return None
    store = whole_corpus().store
    return _LIBRARY.save_progress(
        store, SAVED, PAGE_STATE.read().saved, before, partial(_save, store)
    )


def _save(store: Store, name: str, *, replace: bool, was: str) -> None:
    now = SETTINGS.read()
    saved = SavedInquiry(name=name, scope=SCOPE.read(), options=now.options, steps=now.steps)
    save_inquiry(store, saved, replace=replace, was=was)
    PAGE_STATE.change(saved=name)


def _open(store: Store, saved: Saved) -> None:
    found = open_inquiry(store, saved.name)
    settings = ForageSettings(found.steps, **asdict(found.options))
    switch_to(settings, saved=found.name, scope=found.scope)
