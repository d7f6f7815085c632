"""What `clew project` gives: weights and positions as tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from clew.features.projection.analysis.replay import Steered
from clew.features.projection.analysis.table import Side, distinct_names
from mining.steering import mapped_sides


@dataclass(frozen=True, eq=False)
class Projection:
    """`fit` says for each map how well it keeps the distances, from 0 to 1.

    items: id, name, weight, x, y, and in the mode "clusters" cluster (from 1; none for outliers)
    attributes: id, name, weight, x, y, the heaviest first. A side without a map has no x and y.
    """

    items: pd.DataFrame
    attributes: pd.DataFrame
    fit: dict[str, float]
    notes: tuple[str, ...]


def projection_record(found: Projection) -> dict[str, object]:
    """For JSON: weights and positions by name, then both tables in full, and the fit."""
    items, attributes = found.items, found.attributes
    weights = zip(distinct_names(attributes["name"]), attributes["weight"].tolist(), strict=True)
    places = zip(distinct_names(items["name"]), items[["x", "y"]].to_numpy().tolist(), strict=True)
    rows = {
        side: one.astype(object).where(one.notna(), None).to_dict("records")
        for side, one in (("items", items), ("attributes", attributes))
    }
    return {"weights": dict(weights), "positions": dict(places), **rows, "fit": found.fit}


def projection_tables(steered: Steered) -> Projection:
    state = steered.state
    items, attributes = _side(steered, "items"), _side(steered, "attributes")
    if state.clusters is not None:
        labels = pd.Series(state.clusters.labels + 1, dtype="Int64")
        items["cluster"] = labels.where(labels > 0)
    attributes = attributes.sort_values("weight", ascending=False, kind="stable", ignore_index=True)
    fit = {str(side): float(state.layout(side).fit) for side in mapped_sides(state.mode)}
    return Projection(items, attributes, fit, steered.notes)


def _side(steered: Steered, side: Side) -> pd.DataFrame:
    points, panel = steered.table.side(side), steered.state.panel(side)
    x, y = panel.layout.positions.T if panel.layout else np.full((2, len(points)), np.nan)
    columns = {"id": points.ids, "name": points.names, "weight": panel.weights, "x": x, "y": y}
    return pd.DataFrame(columns)
