"""Chooses the lines to draw: the heaviest, with each kind of link getting its share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from clew.features.grid.analysis.counts import Counts, routes
from clew.features.grid.analysis.model import Network
from clew.features.grid.analysis.placement import Placement
from clew.features.grid.view.slots import slots_of

COLUMNS = ["kind", "source", "target", "count", "weight"]


def share_out(sizes: Sequence[int], most: int) -> list[int]:
    """Equal shares of `most`. What a small kind cannot use goes to the others."""
    shares = [0] * len(sizes)
    for done, kind in enumerate(np.argsort(sizes, kind="stable")):
        shares[kind] = min(sizes[kind], most // (len(sizes) - done))
        most -= shares[kind]
    return shares


def heaviest(weights: np.ndarray, most: int) -> np.ndarray:
    """Their indices. Ties at the cut are sampled, in the same way each time."""
    if most >= len(weights) or not most:
        return np.arange(min(most, len(weights)))
    weights = np.abs(weights)
    cut = np.sort(weights)[-most]  # np.partition is slow where nearly all are equal
    above, tied = np.flatnonzero(weights > cut), np.flatnonzero(weights == cut)
    sample = np.random.default_rng(0).choice(tied, most - len(above), replace=False)
    return np.concatenate([above, sample])


def cell_lines(network: Network, counts: Counts, most: int) -> pd.DataFrame:
    """Metalinks, as `COLUMNS`: a kind is an index, and the ends are cells."""
    tables = [counts.metalinks[counts.metalinks["kind"] == kind] for kind in network.links]
    shares = share_out([len(table) for table in tables], most)
    return _ordered(
        [
            table.iloc[heaviest(table["weight"].to_numpy(), share)].assign(kind=kind)[COLUMNS]
            for kind, (table, share) in enumerate(zip(tables, shares, strict=True))
        ]
    )


def node_lines(network: Network, placement: Placement, counts: Counts, most: int) -> pd.DataFrame:
    """Links, whose ends are slots. One of a node in several cells is drawn once."""
    slot = slots_of(network, placement).of_place
    visible = [np.flatnonzero(counts.visible[kind]) for kind in network.links]
    shares = share_out([len(some) for some in visible], most)
    tables = []
    for kind, (key, links) in enumerate(network.links.items()):
        chosen = route = visible[kind][heaviest(links.weight[visible[kind]], shares[kind])]
        grouped = routes(network, placement, key)
        if grouped.entry is not None:
            passed, cells = counts.metalinks[counts.metalinks["kind"] == key], len(placement.cells)
            keys = passed["source"].to_numpy() * cells + passed["target"].to_numpy()
            route = np.flatnonzero(np.isin(grouped.entry, chosen))
            route = route[np.isin(grouped.rows * cells + grouped.cols, keys)[grouped.pair[route]]]
            chosen, first = np.unique(grouped.entry[route], return_index=True)
            route = route[first]
        ends = {"source": slot[grouped.row_place[route]], "target": slot[grouped.col_place[route]]}
        tables.append(
            pd.DataFrame({"kind": kind, **ends, "count": 1, "weight": links.weight[chosen]})
        )
    return _ordered(tables)


def _ordered(tables: list[pd.DataFrame]) -> pd.DataFrame:
    if not tables:
        return pd.DataFrame(np.zeros((0, len(COLUMNS)), dtype=int), columns=COLUMNS)
    lines = pd.concat(tables, ignore_index=True)
    weight = np.nan_to_num(lines["weight"].to_numpy(float))
    return lines.assign(weight=weight).sort_values(
        "weight", key=abs, ascending=False, kind="stable"
    )
