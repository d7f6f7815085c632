"""Details on demand: what a selected cell holds, or else the evidence for the selection."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from clew.app.downloads import show_download
from clew.app.evidence import announce_selection, show_evidence
from clew.app.lines import attempt, show_outcome
from clew.app.navigation import open_entity
from clew.app.page_context import showing
from clew.app.roles import editors_only
from clew.app.state import READING, SELECTION, Reading
from clew.app.url_state import control
from clew.app.views.contract import Scene
from clew.app.views.wording import count, shorten
from clew.core.corpus import Corpus
from clew.features.grid.analysis import counts
from clew.features.grid.analysis.network import Network, build_network
from clew.features.grid.analysis.placement import Placement, place
from clew.features.grid.analysis.substrate import Substrate
from clew.features.grid.page.draft import SETTINGS
from clew.features.grid.page.node_table import Members, list_members
from clew.features.grid.view.filters import filters_of
from clew.features.grid.view.headline import name_cell
from clew.features.grid.view.tables import line_table
from graph.model.notes import Cap
from graph.saved.library import MAX_NAME
from graph.saved.sets import save_set

_CLICK, _KEEP = "grid.member", "grid.keep"
_MOST_ROWS = 2_000  # on the page; the download is whole
_HEIGHT_PX = 310
_ROW_PX, _WRAPPED_ROW_PX = 35, 66  # Streamlit wraps text only in rows of over 64
_LINE = 30  # characters of a name that fit


@dataclass(frozen=True, eq=False)
class _Cells:
    """Those that are selected."""

    rows: np.ndarray
    name: str
    heading: str
    members: Members
    linked: np.ndarray  # by member


def show_details(corpus: Corpus, substrate: Substrate, scene: Scene) -> None:
    network = build_network(corpus, substrate.nodes, substrate.links)
    placement = place(network, substrate)
    filters = filters_of(network, placement, SETTINGS.read())
    linked = [counts.count(network, placement, one).linked for one in filters.values()]
    cells = _selected_cells(network, placement, substrate, np.any(linked, axis=0))
    with st.container(gap="xsmall"):
        if not cells:
            show_evidence(corpus, scene)
            return
        usual = "Members" if len(cells.members.nodes) > 1 else "Evidence"
        tab = st.session_state.get("grid.kept.details", usual)
        st.segmented_control(
            "Details",
            ("Members", "Lines", "Evidence"),
            required=True,
            label_visibility="collapsed",
            **_kept("details", tab),
        )
        lines = partial(line_table, network, placement, filters, cells.rows)
        showing().tables["Lines of the cell"] = lines
        if tab == "Evidence":
            show_evidence(corpus, scene)
            return
        if tab == "Members":
            _show_members(corpus, cells)
        else:
            _show_lines(placement, cells, lines())
        announce_selection()


def _selected_cells(
    network: Network, placement: Placement, substrate: Substrate, linked: np.ndarray
) -> _Cells | None:
    """None unless the last click was on a cell."""
    rows = placement.cell_rows([pick.id for pick in SELECTION.read().picks])
    if not len(rows) or rows[-1] < 0:
        return None
    rows = rows[rows >= 0]
    cell, nodes = placement.cells.iloc[rows[-1]], placement.nodes_in(rows)
    placed = placement.regions[cell["region"]]
    name = name_cell(placement, rows[-1]) if len(rows) == 1 else count(len(rows), "cell")
    region = next((one for one in substrate.regions if one.name == placed.name), None)
    members = list_members(network, nodes, region, substrate.size)
    heading = f"{count(len(nodes), 'member')} of {name}"
    return _Cells(rows, name, heading, members, linked[members.nodes])


def _show_lines(placement: Placement, cells: _Cells, lines: pd.DataFrame) -> None:
    st.text(f"{count(len(lines), 'line')} of {cells.name}")
    table = lines.head(_MOST_ROWS)
    source, target = table.index.get_level_values(0), table.index.get_level_values(1)
    outgoing = source.isin(cells.rows)
    arrows = np.where(table["directed"], np.where(outgoing, "→ ", "← "), "")
    ends = [name_cell(placement, cell) for cell in np.where(outgoing, target, source)]
    shown = {
        "Weight": table["weight"].tolist(),
        "Other end": [arrow + end for arrow, end in zip(arrows, ends, strict=True)],
    }
    for name in ("links", "kind", "filter"):
        if name in table and table[name].nunique() > 1:
            shown[name.capitalize()] = table[name].tolist()
    columns = {"Weight": st.column_config.NumberColumn(format="localized")}
    st.dataframe(
        pd.DataFrame(shown),
        hide_index=True,
        height=_height(len(table), _ROW_PX),
        column_config=columns,
    )
    if cap := Cap(len(table), len(lines), "lines"):
        st.caption(f"{cap} The download has all.")
    show_download("CSV", "lines", "csv", lambda: lines.reset_index(drop=True))


def _show_members(corpus: Corpus, cells: _Cells) -> None:
    def open_member() -> None:
        id = members.ids[st.session_state[_CLICK]["row"]]
        if id.startswith("document:"):
            READING.write(Reading(id.removeprefix("document:")))
        else:
            open_entity(id)

    members, linked = cells.members, cells.linked
    st.text(cells.heading)
    if 0 < linked.sum() < len(linked):
        label = f"Only the {linked.sum():,} that the filter links"
        if st.checkbox(label, **_kept("linked", False)):
            members = replace(members, nodes=members.nodes[linked])
    chosen = st.session_state.get("grid.columns", ())
    extra = [name for name in chosen if name in members.others]
    _show_table(members.table(extra, _MOST_ROWS), len(extra), open_member)
    if cap := Cap(_MOST_ROWS, len(members.ids), "members"):
        st.caption(f"{cap} The download has all.")
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover("Columns"):
            st.multiselect(
                "More columns",
                members.others,
                format_func=members.others.__getitem__,
                width=300,
                **control(
                    "grid.more",
                    extra,
                    lambda names: st.session_state.update({"grid.columns": names}),
                ),
            )
        show_download("CSV", "members", "csv", lambda: members.table(extra))
        with st.popover("Keep"):
            _show_keeping(corpus, cells.name, members)
    showing().tables["Members of the cell"] = lambda: members.table(extra)


def _show_table(table: pd.DataFrame, extra: int, on_open: Callable[[], None]) -> None:
    """Names and titles get the room. What all members share is in the heading already."""
    placing = table.columns[1 : len(table.columns) - extra]
    if len(table) > 1:
        table = table.drop(columns=[one for one in placing if table[one].nunique(False) == 1])
    labels, long = list(table.columns), (table.iloc[:, 0].str.len() > _LINE).mean() > 0.25
    # By position, since users' columns may have any name.
    table = table.set_axis([f"column {n}" for n in range(len(labels))], axis="columns")
    table.insert(0, "open", ":material/open_in_new:")
    columns = {f"column {n}": st.column_config.Column(label) for n, label in enumerate(labels)}
    columns["column 0"] = st.column_config.Column(labels[0], width=195 if long else 165)
    button = st.column_config.ButtonColumn(
        "", width=36, type="tertiary", pinned=True, on_click=on_open, key=_CLICK
    )
    row_px = _WRAPPED_ROW_PX if long else _ROW_PX
    st.dataframe(
        table,
        hide_index=True,
        height=_height(len(table), row_px),
        row_height=row_px,
        placeholder="",
        column_config={"open": button, **columns},
    )


def _height(rows: int, row_px: int) -> int:
    return min(_HEIGHT_PX, row_px * rows + _ROW_PX + 3)


def _show_keeping(corpus: Corpus, name: str, members: Members) -> None:
    key = f"{_KEEP} {name}"
    if "(" not in name:  # removing a collection takes a bare name for the user's own words
        name += " (Grid)"

    def keep() -> str:
        save_set(corpus.store, st.session_state[key], members.ids)
        return f"Kept {count(len(members.ids), 'member')} as the set {st.session_state[key]}."

    with st.form(_KEEP, border=False, width=300):
        st.text_input("Name of the set", shorten(name, MAX_NAME), max_chars=MAX_NAME, key=key)
        st.form_submit_button("Keep as a set", on_click=attempt(_KEEP, keep), **editors_only())
    show_outcome(_KEEP)
    st.caption("A set can narrow any page, and Cypher finds it as a `NamedSet`.")


def _kept(name: str, default: Any) -> dict[str, Any]:
    """Keywords for a widget whose value outlasts the runs that don't show it."""
    key = f"grid.kept.{name}"
    value = st.session_state.get(key, default)
    return control(f"grid.{name}", value, lambda to: st.session_state.update({key: to}))
