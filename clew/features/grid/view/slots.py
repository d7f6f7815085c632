"""Numbers the marks of node mode, so that the browser can place nodes from the cells' counts."""

import re
from dataclasses import dataclass

import numpy as np

from clew.core.cache import remember
from clew.features.grid.analysis.model import Network
from clew.features.grid.analysis.placement import Placement


@dataclass(frozen=True, eq=False)
class Slots:
    """A slot is a node in a cell. They run cell after cell, the best-linked first in each."""

    node: np.ndarray  # by slot
    cell: np.ndarray  # by slot
    links: np.ndarray  # by slot: all of its node's
    of_place: np.ndarray  # by place of the placement
    first: np.ndarray  # by cell, and one more
    best: np.ndarray  # all slots: each cell's first, then each one's second, and so on


def slots_of(network: Network, placement: Placement) -> Slots:
    def make() -> Slots:
        degree = np.zeros(len(network), dtype=np.int64)
        for links in network.links.values():
            for end in (links.source, links.target):
                degree += np.bincount(end, minlength=len(network))
        places = placement.places
        order = np.lexsort((-degree[places.item], places.group))
        node, cell = places.item[order], places.group[order]
        first = np.concatenate([[0], np.cumsum(placement.cells["count"].to_numpy())])
        best = np.lexsort((-degree[node], np.arange(len(node)) - first[cell]))
        return Slots(node, cell, degree[node], np.argsort(order), first, best)

    return remember((placement.key, "slots"), make)


def node_at(network: Network, placement: Placement, id: str) -> int:
    """The node with this id, or at `rank:N:CELL`, else -1."""
    ranked = re.fullmatch(r"rank:([0-9]{1,9}):(.*)", id, re.DOTALL)
    if not ranked:
        return int(network.rows([id])[0])
    cell, slots = placement.cell_rows([ranked[2]])[0], slots_of(network, placement)
    slot = slots.first[cell] + int(ranked[1])
    return int(slots.node[slot]) if cell >= 0 and slot < slots.first[cell + 1] else -1
