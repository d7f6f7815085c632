"""Sets regions side by side, each with as many names as leave the lines readable."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from clew.features.grid.analysis.model import Network
from clew.features.grid.analysis.placement import place
from clew.features.grid.analysis.substrate import OTHERS, Axis, Box, Region, Substrate

MOST_LINES = 40  # between cells that are no remainder
FEWEST_NAMES, MOST_NAMES = 5, 12  # names in a column


class Column(NamedTuple):
    """A region that has no axis gets a row for each of its best members, and one for the rest."""

    region: Region
    members: np.ndarray  # a mask
    score: np.ndarray  # by node. At 0 it is never named
    whole: bool = False  # whether all are named, however many lines that makes

    def ranked(self, most: int) -> np.ndarray:
        nodes = np.flatnonzero(self.members & (self.score > 0))
        return nodes[np.argsort(-self.score[nodes], kind="stable")[:most]]

    def best(self, most: int) -> np.ndarray:
        return np.bincount(self.ranked(most), minlength=len(self.members)) > 0


def totals(network: Network, attribute: str) -> np.ndarray:
    values = network.values(attribute)
    return np.bincount(values.node, np.abs(values.value), minlength=len(network))


def link_weights(network: Network, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """By node, the weight of its links that join these two masks."""
    sums = np.zeros(len(network))
    for links in network.links.values():
        for near, far in ((links.source, links.target), (links.target, links.source)):
            across = (left[near] & right[far]) | (right[near] & left[far])
            sums += np.bincount(near[across], np.abs(links.weight[across]), len(network))
    return sums


def partners(network: Network, named: np.ndarray, strength: np.ndarray) -> np.ndarray:
    """By node, a score that puts first, for each of `named` in turn, the partner most its own.

    That is the one with the most weight squared over its `strength`, which is 0 for those that are
    not on offer. The busiest partners are linked to everyone, and would only make a mesh.
    """
    score = np.zeros(len(network))
    for turn, node in enumerate(named):
        own = np.zeros(len(network))
        for links in network.links.values():
            for near, far in ((links.source, links.target), (links.target, links.source)):
                own[far[near == node]] += links.weight[near == node]
        own = np.divide(own**2, strength, out=np.zeros_like(own), where=strength > 0) * (score == 0)
        if own.any():
            score[own.argmax()] = len(named) - turn
    return score


def face(network: Network, columns: Sequence[Column]) -> tuple[Region, ...]:
    """The first column is in order of rank, and each other in that which uncrosses the lines."""
    lines = _lines(network, columns)
    regions = [one.region for one in columns]
    if any(one.whole for one in columns) and len(lines) > MOST_LINES:
        regions = [replace(one, hide=tuple(network.links)) for one in regions]
        lines = lines[lines["across"]]
    ranks = np.sort(lines["rank"].to_numpy())
    most = max(FEWEST_NAMES, ranks[MOST_LINES]) if len(ranks) > MOST_LINES else MOST_NAMES
    row = np.full(len(network), np.nan)  # of the names placed so far
    for at, column in enumerate(columns):
        regions[at] = replace(regions[at], box=_box(at, len(columns)))
        named = column.ranked(MOST_NAMES if column.whole else most)
        if column.region.y or not len(named):
            continue
        named = named[np.argsort(_mean_rows(network, row)[named], kind="stable")]
        row[named] = np.arange(len(named))
        names = [*dict.fromkeys(network.names[named])]
        names += [OTHERS] * bool(len(named) < column.members.sum() and OTHERS not in names)
        regions[at] = replace(regions[at], y=Axis("name", tuple(names[::-1])))
    return tuple(regions)


def _lines(network: Network, columns: Sequence[Column]) -> pd.DataFrame:
    """The lines that the most names would make.

    rank: the lower one of the two names at its ends. across: whether it joins two columns.
    """
    cell, rank, side = np.full((3, len(network)), -1)
    for at, column in enumerate(columns):
        side[column.members] = at
        if column.region.y:
            placement = place(network, Substrate(regions=(column.region,)))
            cell[column.members] = (len(network) * (at + 1) + placement.home)[column.members]
        else:
            named = column.ranked(MOST_NAMES)
            cell[named], rank[named] = named, 0 if column.whole else np.arange(len(named))
    tables = []
    for key, links in network.links.items():
        hides = np.array([key in one.region.hide for one in columns])
        across = side[links.source] != side[links.target]
        kept = (cell[links.source] >= 0) & (cell[links.target] >= 0)
        kept &= across | ~hides[side[links.source]]
        ends = links.source[kept], links.target[kept]
        table = {"source": cell[ends[0]], "target": cell[ends[1]], "across": across[kept]}
        table["rank"] = np.maximum(rank[ends[0]], rank[ends[1]])
        tables.append(pd.DataFrame(table).drop_duplicates())
    return pd.concat(tables)


def _mean_rows(network: Network, row: np.ndarray) -> np.ndarray:
    """By node: where its partners stand, its closest counting most. Infinite without any."""
    sums, weights = np.zeros((2, len(network)))
    for links in network.links.values():
        for near, far in ((links.source, links.target), (links.target, links.source)):
            kept = ~np.isnan(row[far])
            weight = np.abs(links.weight[kept].astype(float))
            busy = np.bincount(far[kept], weight, len(network))[far[kept]]
            weight = np.divide(weight**2, busy, out=np.zeros_like(weight), where=busy > 0) ** 2
            sums += np.bincount(near[kept], weight * row[far[kept]], len(network))
            weights += np.bincount(near[kept], weight, len(network))
    return np.divide(sums, weights, out=np.full(len(network), np.inf), where=weights > 0)


def _box(at: int, total: int) -> Box:
    """Gaps are left for the lines."""
    if total == 1:
        return (0, 0, 1, 1)
    width = 0.36 if total == 2 else round(0.87 / total, 2)
    return (round(at * (1 - width) / (total - 1), 3), 0, width, 1)
