"""What all pages of a tab share: the workspace, the scope and the selection."""

from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from clew.analysis.corpus import Corpus, load_corpus
from clew.analysis.scope import Scope
from clew.stores import choose_folder, open_store
from clew.ui.address import Section
from clew.views.selection import Selection


@dataclass(frozen=True)
class Reading:
    """The document that is open in the reader, and the passage to show."""

    document: str | None = None
    start: int = 0
    end: int = 0


SCOPE = Section("scope", Scope)
SELECTION = Section("selection", Selection)
READING = Section("read", Reading)


def current_workspace() -> Path:
    """The only place that says which case is open."""
    return choose_folder(None)


def whole_corpus() -> Corpus:
    return _load(Scope())


def current_corpus() -> Corpus:
    """The documents in scope."""
    return _load(SCOPE.read())


def _load(scope: Scope) -> Corpus:
    with st.spinner("Opening the case"):
        return load_corpus(open_store(current_workspace()), scope)
