"""A picture's counts as tables to download: its cells, and the lines that pass each filter."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from clew.features.grid.analysis.counts import LinkFilter, count
from clew.features.grid.analysis.model import Network
from clew.features.grid.analysis.placement import Placement
from clew.features.grid.view.settings import Side


def cell_table(
    network: Network, placement: Placement, filters: Mapping[Side, LinkFilter]
) -> pd.DataFrame:
    cells = placement.cells
    table = _places(placement).assign(nodes=cells["count"])
    if any(region.sized for region in placement.regions):
        labels = np.array([region.sized or "Nodes" for region in placement.regions])
        table = table.assign(size=cells["size"], **{"size is": labels[cells["region"]]})
    for side, filter in filters.items():
        name = "linked" + f" under {side}" * (len(filters) > 1)
        table[name] = count(network, placement, filter).metanodes["linked"]
    return table


def line_table(
    network: Network,
    placement: Placement,
    filters: Mapping[Side, LinkFilter],
    cells: np.ndarray | None = None,
) -> pd.DataFrame:
    """Drawn or not, and heaviest first. With `cells`, only those that start or end there.

    The index has the rows of the two cells.
    """
    places, tables = _places(placement), []
    labels = {key: links.label or key for key, links in network.links.items()}
    for side, filter in filters.items():
        lines = count(network, placement, filter).metalinks
        if cells is not None:
            lines = lines[lines["source"].isin(cells) | lines["target"].isin(cells)]
        lines = lines.sort_values("weight", key=abs, ascending=False, kind="stable")
        ends = (
            places.iloc[lines[end]].add_prefix(prefix).set_index(lines.index)
            for end, prefix in (("source", "from "), ("target", "to "))
        )
        counts = lines[["count", "weight", "directed"]].rename(columns={"count": "links"})
        table = pd.concat([lines["kind"].map(labels), *ends, counts], axis="columns")
        table = table.set_index(pd.MultiIndex.from_frame(lines[["source", "target"]]))
        tables.append(table.assign(filter=side) if len(filters) > 1 else table)
    return pd.concat(tables)


def _places(placement: Placement) -> pd.DataFrame:
    names = [(one.name, one.x.names, one.y.names) for one in placement.regions]
    rows = [
        (names[number][0], names[number][1][x], names[number][2][y])
        for number, x, y in placement.cells[["region", "x", "y"]].to_numpy()
    ]
    return pd.DataFrame(rows, columns=["region", "x", "y"])
