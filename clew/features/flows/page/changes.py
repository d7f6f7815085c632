"""A list of changes between two periods, as a chart or a table in which a line is chosen."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from clew.app.components import Event
from clew.app.frame import show_picture
from clew.app.page_context import showing
from clew.app.views.contract import Scene
from clew.features.flows.view.changes import MODULE, draw_changes

_KEY = "flows-changes"
_CHOSEN = "compare.chosen"  # in the session: the list's version, and a place in it
_MOST_ROWS = 2_000  # on the page; the downloads are whole


def show_chart(lines: pd.DataFrame, version: int, notes: Sequence[str], **words: Any) -> int:
    """The label of the chosen line, at first the top one."""

    def read(event: Event, scene: Scene) -> None:
        st.session_state[_CHOSEN] = {version: int(event["line"])}

    chosen = st.session_state.get(_CHOSEN, {}).get(version, 0)
    chosen = chosen if chosen < len(lines) else 0
    scene = draw_changes(lines, chosen=chosen, **words)
    show_picture("changes", MODULE, replace(scene, notes=(*scene.notes, *notes)), read)
    return int(lines.index[chosen])


def show_table(lines: pd.DataFrame, version: int) -> int:
    """The label of the chosen line, at first the top one."""
    showing().picture = _KEY
    with st.container(key=_KEY):
        event = st.dataframe(
            _rounded(lines[:_MOST_ROWS]),
            hide_index=True,
            height=min(318, 35 * len(lines) + 38),
            placeholder="",
            column_config=_columns(),
            key=f"compare.lines {version}",
            on_select="rerun",
            selection_mode="single-row-required",
        )
    if len(lines) > _MOST_ROWS:
        st.caption(f"Showing the largest {_MOST_ROWS:,} of {len(lines):,}. Tables has them all.")
    return int(lines.index[next(iter(event.selection.rows), 0)])


def _rounded(lines: pd.DataFrame) -> pd.DataFrame:
    """Large amounts lose their cents, so that they fit. The downloads are exact."""
    digits = 0 if lines[["before", "after"]].abs().max(axis=None) >= 100_000 else 2
    amounts = dict.fromkeys(("before", "after", "change"), digits)
    return lines.round(amounts | dict.fromkeys(("moved", "names", "partners"), 2))


def _columns() -> dict[str, Any]:
    text, number = st.column_config.TextColumn, st.column_config.NumberColumn
    amount = partial(number, format="localized", width=85)
    share = partial(number, format="percent", width=60)
    return {
        "name": text("Name", width=215),
        "from": text("From", width=185),
        "to": text("To", width=140),
        "old": text("Old name", width=270),
        "new": text("New name", width=270),
        "status": text("Status", width=75),
        "before": amount("Before"),
        "after": amount("After"),
        "change": amount("Change"),
        "moved": share("Moved", help="The share of its weight that went to other partners."),
        "formerly": text("Formerly", help="A likely former name, counted with this one."),
        "names": share("Names", help="How alike the two names are."),
        "partners": share("Partners", help="How alike their partners are."),
        "shared": number("Partners in common"),
        "side": text("Side"),
    }
