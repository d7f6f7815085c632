"""Turns a table and the state of its maps into what web/projection draws."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from clew.app.views.colours import (
    ATTRIBUTE,
    DISTINCT,
    GREY,
    ITEM,
    Colouring,
    by_column,
    colour_key,
)
from clew.app.views.contract import LegendKey
from clew.features.projection.analysis.explanation import NamedGroup
from clew.features.projection.analysis.table import Points, Side, Table
from graph.model.wording import shorten
from mining.projection import hulls
from mining.steering import State, mapped_sides

_NAME_LETTERS = 200
_VIOLET = "#7a68d1"
# For points that have no type's colour, each with the type that has it in web/kit/palette.js.
_PLAIN = {ITEM: "Person", _VIOLET: "Account", GREY: "Date", "#cc6677": "Phone"}
# Blue and red do not come first, since they would be taken for sides, or for good and bad.
_VALUES = ("#009e73", "#aa4499", "#a6761d", "#bbcc33", "#cc6677", "#ddcc77", "#88ccee", "#34598f")
_CLUSTERS = (*_VALUES, ITEM, _VIOLET, "#999933", "#cc79a7")
_UNTYPED = {"", "Document", "Passage", "Value"}


def by_type(points: Points) -> Colouring:
    codes, types = pd.factorize(points.types)
    palette = list(map(str, types))
    keys = tuple(colour_key(type, type) for type in palette)
    return Colouring(palette, codes.tolist(), points.types.tolist(), keys)


def in_one_colour(points: Points, colour: str, title: str) -> Colouring:
    return Colouring(
        [colour], [0] * len(points), points.types.tolist(), (colour_key(title, colour),)
    )


def by_cluster(labels: np.ndarray) -> Colouring:
    palette = [GREY, *map(_cluster_colour, range(labels.max() + 1))]
    words = [f"Cluster {label + 1}" if label >= 0 else "In no cluster" for label in labels]
    legend = (colour_key("In no cluster", GREY),) if labels.min() < 0 else ()
    return Colouring(palette, (labels + 1).tolist(), words, legend, by_cluster=True)


def by_value(cells: pd.Series) -> Colouring:
    found, swapped = by_column(cells), dict(zip(DISTINCT, _VALUES, strict=True))
    palette = [swapped.get(colour, colour) for colour in found.palette]
    keys = tuple(map(colour_key, (key.label for key in found.legend), palette))
    return replace(found, palette=palette, legend=keys)


def colour_sides(
    table: Table, state: State, column: str, titles: tuple[str, str]
) -> tuple[Colouring, Colouring]:
    """The items and the attributes. No colour stands for two things, on one map or across them."""
    items, attributes = table.items, table.attributes
    item_types, attribute_types = set(items.types), set(attributes.types)

    def plain(points: Points, title: str, beside: set[str]) -> Colouring:
        colour = next((hue for hue, type in _PLAIN.items() if type not in beside), GREY)
        return in_one_colour(points, colour, title)

    if column or state.clusters:
        own = by_cluster(state.clusters.labels) if state.clusters and not column else None
        own = own or by_value(table.colours[column])
        is_ramp = not set(own.palette) <= {*_VALUES, GREY}
        return own, in_one_colour(attributes, _VIOLET if is_ramp else ITEM, titles[1])
    if not item_types & _UNTYPED:
        if attribute_types & (item_types | _UNTYPED):
            return by_type(items), plain(attributes, titles[1], item_types)
        return by_type(items), by_type(attributes)
    if not attribute_types & _UNTYPED:
        return plain(items, titles[0], attribute_types | {"Account"}), by_type(attributes)
    return in_one_colour(items, ITEM, titles[0]), in_one_colour(attributes, ATTRIBUTE, titles[1])


def draw_groups(
    state: State, groups: Sequence[NamedGroup], colouring: Colouring
) -> list[dict[str, Any]]:
    """Outlines are grey unless they colour the points, or they would seem to be values."""
    places = state.layout("items").positions
    labels = np.full(len(places), -1)
    for label, group in enumerate(groups):
        labels[group.rows] = label
    return [
        {
            "cluster": label,
            "colour": _cluster_colour(label) if colouring.by_cluster else GREY,
            "corners": places[corners].tolist(),
            "caption": shorten(groups[label].caption, _NAME_LETTERS),
        }
        for label, corners in enumerate(hulls(places, labels))
        if len(corners)
    ]


def _cluster_colour(label: int) -> str:
    return _CLUSTERS[label % len(_CLUSTERS)]


def draw_side(
    table: Table,
    state: State,
    side: Side,
    title: str,
    colouring: Colouring,
    taught: Collection[str],
) -> dict[str, Any]:
    """`taught` has the ids of the points that took part in the last update."""
    points, panel = table.side(side), state.panel(side)
    places = panel.layout.positions if panel.layout else np.empty((0, 2))
    clusters = state.clusters if side == "items" else None
    return {
        "key": side,
        "title": shorten(title, 16),
        "ids": points.ids.tolist(),
        "names": [shorten(str(name), _NAME_LETTERS) for name in table.labels(side)],
        "x": _brief(places[:, 0]),
        "y": _brief(places[:, 1]),
        "importance": _brief(panel.weights),
        "held": [int(index) for index in panel.held],
        "palette": colouring.palette,
        "colour": colouring.codes,
        "coloured": colouring.words if any(colouring.words) else None,
        "taught": [points.index[id] for id in taught if id in points.index],
        "clusters": clusters.labels.tolist() if clusters else None,
        "hulls": [],
        "plainRings": True,
        "captionsSuffice": points.types[0] in ("Document", "Passage"),
        "pickable": any(points.types),
    }


def draw_legend(state: State, colourings: Collection[Colouring]) -> tuple[LegendKey, ...]:
    is_alone = len(mapped_sides(state.mode)) == 1
    return (
        *(replace(key, shape="dot") for colouring in colourings for key in colouring.legend),
        LegendKey("node", "Importance"),
        LegendKey("ring", f"Value for the clicked {'attribute' if is_alone else 'point'}"),
        LegendKey("selected", "Moved or anchored"),
    )


def _brief(numbers: np.ndarray) -> list[float]:
    return [float(f"{number:.5g}") for number in numbers]
