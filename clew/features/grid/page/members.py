"""Details on demand: what a selected cell holds, or else the evidence for the selection."""

from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from clew.app.downloads import show_download
from clew.app.evidence import announce_selection, show_evidence
from clew.app.navigation import open_entity
from clew.app.page_context import showing
from clew.app.state import READING, SELECTION, Reading
from clew.app.url_state import control
from clew.app.views.contract import Scene
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.features.grid.analysis import counts
from clew.features.grid.analysis.network import build_network
from clew.features.grid.analysis.placement import place
from clew.features.grid.analysis.substrate import Substrate
from clew.features.grid.page.draft import SETTINGS
from clew.features.grid.page.node_table import Members, list_members
from clew.features.grid.view.filters import filter_of
from clew.features.grid.view.settings import Side
from graph.model.notes import Cap

_CLICK = "grid.member"
_MOST_ROWS = 2_000  # on the page; the download is whole
_HEIGHT_PX = 325


def show_details(corpus: Corpus, substrate: Substrate, scene: Scene) -> None:
    found = _selected_cells(corpus, substrate)
    tab = st.session_state.get("grid.kept.details", "Members")
    with st.container(gap="xsmall"):
        if found:
            st.segmented_control(
                "Details",
                ("Members", "Evidence"),
                required=True,
                label_visibility="collapsed",
                **_kept("details", tab),
            )
        if found and tab == "Members":
            _show_members(*found)
            announce_selection()
        else:
            show_evidence(corpus, scene)


def _selected_cells(corpus: Corpus, substrate: Substrate) -> tuple[str, Members, np.ndarray] | None:
    """A heading, the members and which are linked, if the last click was on a cell."""
    network = build_network(corpus, substrate.nodes, substrate.links)
    placement = place(network, substrate)
    rows = placement.cell_rows([pick.id for pick in SELECTION.read().picks])
    if not len(rows) or rows[-1] < 0:
        return None
    rows = rows[rows >= 0]
    cell, nodes = placement.cells.iloc[rows[-1]], placement.nodes_in(rows)
    placed = placement.regions[cell["region"]]
    axes = ((placed.x, placed.x.names[cell["x"]]), (placed.y, placed.y.names[cell["y"]]))
    parts = [placed.name, *(f"{axis.label} {label}" for axis, label in axes if label)]
    where = " · ".join(parts) if len(rows) == 1 else count(len(rows), "cell")
    region = next((one for one in substrate.regions if one.name == placed.name), None)
    members = list_members(network, nodes, region, substrate.size)
    settings = SETTINGS.read()
    sides: tuple[Side, ...] = ("A", "B") if settings.compare else ("A",)
    filters = (filter_of(network, placement, settings, side) for side in sides)
    linked = np.any([counts.count(network, placement, one).linked for one in filters], axis=0)
    return f"{count(len(nodes), 'member')} of {where}", members, linked[members.nodes]


def _show_members(heading: str, members: Members, linked: np.ndarray) -> None:
    def open_member() -> None:
        id = members.ids[st.session_state[_CLICK]["row"]]
        if id.startswith("document:"):
            READING.write(Reading(id.removeprefix("document:")))
        else:
            open_entity(id)

    st.text(heading)
    if 0 < linked.sum() < len(linked):
        label = f"Only the {linked.sum():,} that the filter links"
        if st.checkbox(label, **_kept("linked", False)):
            members = replace(members, nodes=members.nodes[linked])
    chosen = st.session_state.get("grid.columns", ())
    extra = [name for name in chosen if name in members.others]
    table = members.table(extra, _MOST_ROWS)
    labels = list(table.columns)
    # By position, since users' columns may have any name.
    table = table.set_axis([f"column {n}" for n in range(len(labels))], axis="columns")
    table.insert(0, "open", ":material/open_in_new:")
    columns = {f"column {n}": st.column_config.Column(label) for n, label in enumerate(labels)}
    columns["column 0"] = st.column_config.Column(labels[0], width=120)
    button = st.column_config.ButtonColumn(
        "", width=36, type="tertiary", pinned=True, on_click=open_member, key=_CLICK
    )
    st.dataframe(
        table,
        hide_index=True,
        height=min(_HEIGHT_PX, 35 * len(table) + 38),
        placeholder="",
        column_config={"open": button, **columns},
    )
    if cap := Cap(len(table), len(members.ids), "members"):
        st.caption(f"{cap} The download has all.")
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.multiselect(
            "More columns",
            members.others,
            format_func=members.others.__getitem__,
            placeholder="More columns",
            label_visibility="collapsed",
            **control(
                "grid.more", extra, lambda names: st.session_state.update({"grid.columns": names})
            ),
        )
        show_download("CSV", "members", "csv", lambda: members.table(extra))
    showing().tables["Members of the cell"] = lambda: members.table(extra)


def _kept(name: str, default: Any) -> dict[str, Any]:
    """Keywords for a widget whose value outlasts the runs that don't show it."""
    key = f"grid.kept.{name}"
    value = st.session_state.get(key, default)
    return control(f"grid.{name}", value, lambda to: st.session_state.update({key: to}))
