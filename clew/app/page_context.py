"""What the page has on show, noted while it is drawn, for a finding or a download to take."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from clew.core.scope import Scope

_KEY = "clew.showing"

Table = Callable[[], pd.DataFrame]  # may be called outside the run, so it must not use the session


@dataclass
class Showing:
    page: str = ""  # its file under pages/
    view: str = ""  # its title
    method: str = ""  # how the view is computed
    scope: Scope | None = None  # if the page does not follow the sidebar's
    picture: str = ""  # the key of the element to take; none if the page has nothing to pin
    title: str = ""  # proposed for a finding; by default, the names of the members
    members: Sequence[str] = ()
    # Each is a `clew.app.views.quotes.Quotation`, or only its document, start and end.
    quotes: Callable[[], Sequence[Mapping[str, Any]]] = tuple
    details: list[str] = field(default_factory=list)  # sentences on this result in particular
    tables: dict[str, Table] = field(default_factory=dict)  # by a label that is Clew's own text
    asked: str = ""  # the dialog to open at the end of the run


def showing() -> Showing:
    return st.session_state.setdefault(_KEY, Showing())


def begin_showing(page: str, view: str, method: str) -> Showing:
    st.session_state[_KEY] = Showing(page, view, method)
    return showing()
