"""Some nodes of a network as a table of their attributes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from clew.app.views.wording import distinct
from clew.features.grid.analysis.network import DOCUMENT, Attribute, Network, Values
from clew.features.grid.analysis.substrate import Region


def attributes_of(network: Network, nodes: np.ndarray) -> dict[str, Attribute]:
    """Those that one of these nodes can have, by name. With no nodes, all."""
    types = set(network.types[nodes])
    labels = distinct({one.name: one.label for one in network.attributes()})
    return {
        one.name: replace(one, label=labels[one.name])
        for one in network.attributes()
        if not one.types or not types or types.intersection(one.types)
    }


def values_of(network: Network, name: str, nodes: np.ndarray) -> pd.Series:
    """Indexed by node, with a row for each value. Whole numbers are integers."""
    values = network.values(name)
    kept = np.isin(values.node, nodes)
    return _series(Values(values.node[kept], values.value[kept], values.kind))


def count_values(values: Values) -> dict[str, int]:
    """How many nodes have each value, as a file would give it, commonest first. Dates by year."""
    found = _series(values).astype(str)
    return dict((found.str[:4] if values.kind == "date" else found).value_counts())


def _series(values: Values) -> pd.Series:
    found = pd.Series(values.value, index=values.node)
    if values.kind == "number" and ((found % 1 == 0) & (found.abs() < 2**53)).all():
        return found.astype("Int64")
    if values.kind == "date":
        return found.astype(str).str.removesuffix(" 00:00:00").str.replace(" ", "T")
    return found


@dataclass(frozen=True, eq=False)
class Members:
    network: Network
    nodes: np.ndarray
    shown: tuple[str, ...]  # the attributes that placed them

    @property
    def ids(self) -> np.ndarray:
        return self.network.ids[self.nodes]

    @property
    def others(self) -> dict[str, str]:
        """The labels of the attributes that can be added, by name."""
        offered = attributes_of(self.network, self.nodes).items()
        return {name: one.label for name, one in offered if name not in ("name", *self.shown)}

    def table(self, extra: Sequence[str] = (), most: int | None = None) -> pd.DataFrame:
        nodes = self.nodes[:most]
        title = "Title" if (self.network.types[nodes] == DOCUMENT).all() else "Name"
        columns = {title: pd.Series(self.network.names[nodes], index=nodes)}
        for name in (*self.shown, *extra):
            label, values = self.network.attribute(name).label, values_of(self.network, name, nodes)
            if values.index.has_duplicates:
                values = values.astype(str).groupby(level=0).agg("; ".join)
            columns[f"{label} ({name})" if label in columns else label] = values.reindex(nodes)
        return pd.DataFrame(columns).reset_index(drop=True)


def list_members(
    network: Network, nodes: np.ndarray, region: Region | None, size: str | None
) -> Members:
    """The highest in the first number that placed them, other than a year, come first."""
    region = region or Region("")
    axes = (axis.attribute for axis in (region.y, region.x) if axis)
    held = (name for name, _ in region.where if network.attribute(name).kind == "number")
    names = (network.attribute(name).name for name in (*held, *axes, region.size or size) if name)
    shown = tuple(name for name in dict.fromkeys(names) if name != "name")
    nodes = nodes[np.argsort(network.names[nodes], kind="stable")]
    numbers = [name for name in shown if network.attribute(name).kind == "number"]
    if ranked := sorted(numbers, key=lambda name: "year" in name.casefold())[:1]:
        highest = values_of(network, ranked[0], nodes).astype(float).groupby(level=0).max()
        nodes = nodes[np.argsort(-highest.reindex(nodes).to_numpy(), kind="stable")]
    return Members(network, nodes, shown)
