"""What all pages of a tab share: the workspace, the scope and the selection."""

from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from clew.app.url_state import Section
from clew.app.views.selection import Selection
from clew.core.corpus import Corpus, load_corpus
from clew.core.scope import Scope
from clew.storage.cases import find_case
from clew.storage.stores import choose_folder, open_store


@dataclass(frozen=True)
class Reading:
    """The document that is open in the reader, and the passage to show."""

    document: str | None = None
    start: int = 0
    end: int = 0


@dataclass(frozen=True)
class Case:
    """The open case. With no name, it is the workspace that the app was started on."""

    name: str | None = None


CASE = Section("case", Case)
SCOPE = Section("scope", Scope)
SELECTION = Section("selection", Selection)
READING = Section("read", Reading)


def current_workspace() -> Path:
    """The only place that says which case is open."""
    return find_case(choose_folder(None), CASE.read().name)


def whole_corpus() -> Corpus:
    return _load(Scope())


def current_corpus() -> Corpus:
    """The documents in scope."""
    return _load(SCOPE.read())


def _load(scope: Scope) -> Corpus:
    with st.spinner("Opening the case"):
        return load_corpus(open_store(current_workspace()), scope)
