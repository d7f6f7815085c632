"""The designer's controls for one axis: its attribute, its bins, and how full each bin is."""

from contextlib import suppress
from dataclasses import replace

import altair as alt
import numpy as np
import pandas as pd
import streamlit as st

from clew.app.downloads import show_chart
from clew.app.views.wording import distinct
from clew.features.grid.analysis.bins import assign, suggest
from clew.features.grid.analysis.network import Attribute, Network
from clew.features.grid.analysis.placement import Placement, even_out, place, region_values
from clew.features.grid.analysis.substrate import MAX_BINS, PERIODS, Axis, Substrate
from clew.features.grid.page.changes import read_edges, with_region
from clew.features.grid.page.draft import field, guarded, revise
from clew.features.grid.page.node_table import attributes_of, count_values
from graph.model.errors import RefusedError

_HAND = "hand"
_RULES = {
    "auto": "Automatic",
    "equal": "Equal widths",
    "quantile": "Equal counts (quantiles)",
    "values": "One per value",
    **{period: f"By {period}" for period in PERIODS},
    _HAND: "Set by hand",
}
_COUNTED = ("auto", "equal", "quantile", "values")
_FITTING = {"text": ("auto", "values"), "number": _COUNTED, "date": (*_COUNTED, *PERIODS)}
_SEVERAL = {
    "each": "Goes in each",
    "lowest": "Goes by its lowest",
    "highest": "Goes by its highest",
}
_MOST_VALUES = 300  # that are listed; others can be typed
_COLOUR = "#7d8ba1"


def show_axis(network: Network, substrate: Substrate, index: int, side: str) -> None:
    axis: Axis | None = getattr(substrate.regions[index], side)

    def store(new: Axis | None) -> None:
        changed = with_region(substrate, index, **{side: new})
        if new:  # bins that don't fit the values are refused here, and the picture stays
            assign(new, region_values(network, substrate, index, new.attribute))
        revise(changed)

    nodes = np.arange(len(network))
    with suppress(RefusedError):  # the picture's place gives the cause
        nodes = region_values(network, substrate, index, "name").node
    labels = {"": "Nothing"} | {n: one.label for n, one in attributes_of(network, nodes).items()}
    name = axis.attribute if axis else ""
    labels = distinct(labels | {name: labels.get(name, name)})
    st.selectbox(
        f"Attribute on the {side} axis",
        labels,
        format_func=labels.__getitem__,
        label_visibility="collapsed",
        **field(f"{side}.attribute", name, lambda to: store(Axis(to) if to else None)),
    )
    if axis is None:
        return
    attribute = network.attribute(name)
    values = region_values(network, substrate, index, name)

    def choose_rule(rule: str) -> None:
        if rule != _HAND:
            store(replace(axis, bins=rule, count=axis.count if rule in _COUNTED else None))
            return
        start = "quantile" if axis.bins == "values" else str(axis.bins)
        if not (bins := suggest(values, axis.count, start)):
            raise RefusedError("No node of this region has that attribute. Choose another.")
        store(replace(axis, bins=bins, count=None))

    rule = _HAND if isinstance(axis.bins, tuple) else axis.bins
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.selectbox(
            f"Bins on the {side} axis",
            _rules(attribute, rule),
            format_func=_RULES.__getitem__,
            label_visibility="collapsed",
            **field(f"{side}.rule", rule, choose_rule),
        )
        if rule in _COUNTED:
            st.number_input(
                f"Number of bins on the {side} axis",
                1,
                MAX_BINS,
                None,
                placeholder="How many",
                label_visibility="collapsed",
                width=140,
                **field(f"{side}.count", axis.count, lambda n: store(replace(axis, count=n))),
            )
    if isinstance(axis.bins, tuple) and attribute.kind == "text":
        chosen = tuple(map(str, axis.bins))
        st.multiselect(
            "Values, in order",
            list(dict.fromkeys([*list(count_values(values))[:_MOST_VALUES], *chosen])),
            accept_new_options=True,
            **field(
                f"{side}.values", chosen, lambda to: store(replace(axis, bins=tuple(to) or "auto"))
            ),
        )
    elif isinstance(axis.bins, tuple):
        st.text_input(
            f"Edges on the {side} axis",
            help="Rising, and parted by commas or spaces. A bin holds its lower edge and not its "
            "upper one. Write 1000 with no separator, a date as 2019-03, an open end as inf.",
            **field(
                f"{side}.edges",
                ", ".join(map(str, axis.bins)),
                lambda text: store(replace(axis, bins=read_edges(text, attribute.kind))),
                typed=True,
            ),
        )
    if attribute.several:
        st.selectbox(
            "A node with several values",
            _SEVERAL,
            format_func=_SEVERAL.__getitem__,
            **field(f"{side}.several", axis.several, lambda to: store(replace(axis, several=to))),
        )
    _show_distribution(place(network, substrate), index, side)
    if attribute.kind != "text":
        st.button(
            "Even out crowded cells",
            icon=":material/auto_fix_high:",
            key=f"designer.{side}.even",
            help="Suggests round edges with about as many nodes between each two.",
            on_click=guarded(lambda: store(even_out(network, substrate, index, axis))),
        )


def _rules(attribute: Attribute, rule: str) -> list[str]:
    yearly = ("year", "decade") if "year" in attribute.name.casefold() else ()
    fitting = (*_FITTING[attribute.kind], *(yearly if attribute.kind == "number" else ()))
    return [one for one in _RULES if one in (*fitting, _HAND, rule)]


def _show_distribution(placement: Placement, index: int, side: str) -> None:
    region = placement.regions[index]
    labels, places = getattr(region, side).names, placement.places
    inside = placement.region[places.item] == index
    bins = placement.cells[side].to_numpy()[places.group[inside]]
    # A node with several values on the other axis is still one node in this one's bin.
    held = pd.DataFrame({"node": places.item[inside], "bin": bins}).drop_duplicates()
    table = pd.DataFrame({"bin": labels, "nodes": np.bincount(held["bin"], minlength=len(labels))})
    axis = alt.Axis(labelAngle=0, labelOverlap=True, labelLimit=70, labelSeparation=4)
    show_chart(
        f"bins-{side}",
        "Nodes per bin",
        alt.Chart(table, height=130)
        .mark_bar(color=_COLOUR)
        .encode(
            x=alt.X("bin:N", sort=None, title=None, axis=axis),
            y=alt.Y("nodes:Q", title=None, axis=alt.Axis(tickCount=3, tickMinStep=1)),
            tooltip=["bin:N", alt.Tooltip("nodes:Q", format=",")],
        ),
    )
    counts = placement.cells["count"][placement.cells["region"] == index]
    if len(counts):
        st.caption(f"The fullest cell holds {counts.max():,} of {region.count:,}.")
    else:
        st.caption("This region holds no node. A node goes to the first region that it fits.")
