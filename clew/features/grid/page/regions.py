"""The designer's controls for one region: what it holds, its axes, its place and its colour."""

from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from clew.app.messages import reporting_errors
from clew.features.grid.analysis.bins import fold
from clew.features.grid.analysis.network import Network
from clew.features.grid.analysis.placement import place, region_values
from clew.features.grid.analysis.substrate import MAX_REGIONS, Box, Region, Substrate, Value
from clew.features.grid.page import changes
from clew.features.grid.page.axes import show_axis
from clew.features.grid.page.draft import DESIGNER, field, guarded, revise
from clew.features.grid.page.node_table import attributes_of, count_values
from graph.model.errors import RefusedError

_MOST_VALUES = 300  # that are listed; others can be typed
_MOST_SPLIT = 12  # regions from one click
_NO_COLOUR = "#7d8ba1"

Change = Callable[..., None]


def show_regions(network: Network, substrate: Substrate) -> None:
    regions = substrate.regions
    index = max(0, min(DESIGNER.read().region, len(regions) - 1))
    _show_list(substrate, index)
    if not regions:
        st.text("All nodes are in one cell. Add a region to give them axes.")
        return

    def change(**parts: object) -> None:
        revise(changes.with_region(substrate, index, **parts))

    holds, across, up, look = st.tabs(["Holds", "Across", "Up", "Place and colour"])
    with holds, reporting_errors(), st.container(gap="xsmall"):
        name = field("name", regions[index].name, lambda to: change(name=to.strip()), typed=True)
        st.text_input("Name of the region", max_chars=100, **name)
        _show_conditions(network, substrate, index, change)
    for tab, side in ((across, "x"), (up, "y")):
        with tab, reporting_errors(), st.container(gap="xsmall"):
            show_axis(network, substrate, index, side)
    with look, reporting_errors(), st.container(gap="xsmall"):
        _show_look(network, substrate, index, change)


def _show_list(substrate: Substrate, index: int) -> None:
    total = len(substrate.regions)

    def go(change: Callable[[], Substrate], to: int) -> None:
        revise(change())
        DESIGNER.change(region=to)

    add = partial(changes.spliced, substrate, total, total, [Region("New region")])
    remove = partial(changes.spliced, substrate, index, index + 1, [])
    swap = partial(changes.swapped, substrate, index)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        if total:
            names = [region.name for region in substrate.regions]
            chosen = field(
                "region", names[index], lambda to: DESIGNER.change(region=names.index(to))
            )
            st.selectbox("Region", names, label_visibility="collapsed", **chosen)
        for label, icon, change, to, possible in (
            ("Move region up", "arrow_upward", partial(swap, index - 1), index - 1, index > 0),
            (
                "Move region down",
                "arrow_downward",
                partial(swap, index + 1),
                index + 1,
                index + 1 < total,
            ),
            ("Add a region", "add", add, total, total < MAX_REGIONS),
            ("Remove this region", "delete", remove, max(index - 1, 0), total > 0),
        ):
            st.button(
                label,
                icon=f":material/{icon}:",
                key=f"icon-designer-{icon}",
                help=label,
                type="tertiary",
                disabled=not possible,
                on_click=guarded(go),
                args=(change, to),
            )


def _show_conditions(network: Network, substrate: Substrate, index: int, change: Change) -> None:
    region = substrate.regions[index]
    where = dict(region.where)
    offered = attributes_of(network, np.arange(len(network)))

    def keep(name: str, values: tuple[str, ...]) -> None:
        change(where=tuple(one for one in (where | {name: values}).items() if one[1]))

    # A region's own conditions hide the other values, so those are counted without them.
    def counted(name: str) -> dict[str, int]:
        others = tuple(one for one in region.where if one[0] != name)
        loose = changes.with_region(substrate, index, where=others)
        return count_values(region_values(network, loose, index, name))

    def pick(name: str, chosen: tuple[Value, ...]) -> None:
        label = offered[name].label if name in offered else name
        known = name in offered or fold(name) in map(fold, offered)
        values = list(counted(name))[:_MOST_VALUES] if known else []
        st.text(f"{label} is one of:")
        st.multiselect(
            "Values",
            list(dict.fromkeys([*values, *map(str, chosen)])),
            accept_new_options=True,
            placeholder="Choose or type values",
            label_visibility="collapsed",
            **field(f"where.{name}", tuple(map(str, chosen)), partial(keep, name)),
        )

    def split(name: str) -> None:
        if not (values := list(counted(name))[:_MOST_SPLIT]):
            raise RefusedError("No node of this region has that attribute. Choose another.")
        values.sort(key=float if offered[name].kind == "number" else str.casefold)
        revise(changes.split(substrate, index, name, values))

    for name, values in where.items():
        pick(name, values)
    if not where:
        st.caption("It holds every node that no earlier region takes.")
    by = st.selectbox(
        "Narrow or split by",
        offered,
        index=None,
        format_func=lambda name: offered[name].label,
        key="designer.by",
    )
    if by:
        if by not in where:
            pick(by, ())
        st.button("Make one region per value", on_click=guarded(split), args=(by,))
        if (distinct := len(counted(by))) > _MOST_SPLIT:
            st.caption(f"For the {_MOST_SPLIT} commonest of {distinct:,}; the rest go Elsewhere.")


def _show_look(network: Network, substrate: Substrate, index: int, change: Change) -> None:
    region, placed = substrate.regions[index], place(network, substrate).regions
    left, top, width, height = placed[index].box

    def resize(side: int, ends: tuple[int, int]) -> None:
        if ends[0] == ends[1]:
            raise RefusedError("A region needs some room. Draw the two ends apart.")
        box = list(placed[index].box)
        box[side], box[side + 2] = ends[0] / 100, (ends[1] - ends[0]) / 100
        new = substrate
        for n in range(len(substrate.regions)):  # the others stay where they are
            a, b, c, d = (round(share, 3) for share in (box if n == index else placed[n].box))
            fixed: Box = (a, b, c, d)
            new = changes.with_region(new, n, box=fixed)
        revise(new)

    for side, (label, start, size) in enumerate(
        (("From left to right", left, width), ("From top to bottom", top, height))
    ):
        ends = round(100 * start), min(100, round(100 * (start + size)))
        bound = field(f"box {side}", ends, partial(resize, side), typed=True)
        with st.container(horizontal=True, horizontal_alignment="center"):
            st.slider(label, 0, 100, format="%d%%", width=330, **bound)
    st.caption("Arrange all regions as")
    with st.container(horizontal=True, gap="xsmall"):
        for how in changes.ARRANGEMENTS:
            st.button(how, on_click=guarded(revise), args=(changes.arranged(substrate, how),))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        colour = field(
            "colour", region.colour or _NO_COLOUR, lambda to: change(colour=to), typed=True
        )
        st.color_picker("Colour", **colour)
        if region.colour:
            st.button("Use the type's colour", on_click=guarded(partial(change, colour=None)))
