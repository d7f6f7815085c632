"""Turns a table and the state of its maps into what web/projection draws."""

from collections.abc import Collection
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
    cluster_colour,
    colour_key,
)
from clew.app.views.contract import LegendKey
from clew.features.projection.analysis.table import Points, Side, Table
from graph.model.wording import shorten
from mining.steering import State, mapped_sides

_NAME_LETTERS = 200
_RING = "#7a68d1"


def by_type(points: Points, plain: str) -> Colouring:
    codes, types = pd.factorize(points.types)
    palette = [plain if type in ("", "Document", "Passage") else str(type) for type in types]
    keys = [colour_key(type, colour) for type, colour in zip(types, palette, strict=True) if type]
    legend = tuple(keys[: len(DISTINCT)]) if len(keys) > 1 else ()
    return Colouring(palette, codes.tolist(), points.types.tolist(), legend)


def by_cluster(labels: np.ndarray) -> Colouring:
    palette = [cluster_colour(label) for label in range(-1, labels.max() + 1)]
    words = [f"Cluster {label + 1}" if label >= 0 else "In no cluster" for label in labels]
    legend = (colour_key("In no cluster", GREY),) if labels.min() < 0 else ()
    return Colouring(palette, (labels + 1).tolist(), words, legend, by_cluster=True)


def colour_side(table: Table, state: State, side: Side, column: str) -> Colouring:
    if side == "attributes":
        return by_type(table.attributes, ATTRIBUTE)
    if column in table.colours:
        return by_column(table.colours[column])
    if state.clusters is not None:
        return by_cluster(state.clusters.labels)
    return by_type(table.items, ITEM)


def draw_side(
    table: Table, state: State, side: Side, colouring: Colouring, taught: Collection[str]
) -> dict[str, Any]:
    """`taught` has the ids of the points that took part in the last update."""
    points, panel = table.side(side), state.panel(side)
    places = panel.layout.positions if panel.layout else np.empty((0, 2))
    clusters = state.clusters if side == "items" else None
    # Where a column colours the points, a hull in the same colours would seem to stand for a value.
    hull_colour = cluster_colour if colouring.by_cluster else lambda _: GREY
    return {
        "key": side,
        "title": side.capitalize(),
        "ids": points.ids.tolist(),
        "names": [shorten(str(name), _NAME_LETTERS) for name in points.names],
        "x": _brief(places[:, 0]),
        "y": _brief(places[:, 1]),
        "importance": _brief(panel.weights),
        "held": [int(index) for index in panel.held],
        "palette": colouring.palette,
        "colour": colouring.codes,
        "coloured": colouring.words if any(colouring.words) else None,
        "taught": [points.index[id] for id in taught if id in points.index],
        "clusters": clusters.labels.tolist() if clusters else None,
        "hulls": [
            {"cluster": label, "colour": hull_colour(label), "corners": hull.tolist()}
            for label, hull in enumerate(clusters.hulls if clusters else ())
            if len(hull)
        ],
        "pickable": any(points.types),
    }


def draw_legend(state: State, colourings: Collection[Colouring]) -> tuple[LegendKey, ...]:
    rings = "Ring or mark" if len(mapped_sides(state.mode)) == 1 else "Ring"
    keys = [
        LegendKey("node", "Importance"),
        LegendKey("selected", "Moved or selected"),
        LegendKey("line", f"{rings}: value for the clicked point", (_RING,)),
        *(key for colouring in colourings for key in colouring.legend),
    ]
    return tuple(dict.fromkeys(keys))


def _brief(numbers: np.ndarray) -> list[float]:
    return [float(f"{number:.5g}") for number in numbers]
