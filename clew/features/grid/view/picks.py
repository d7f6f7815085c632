"""What a click on a mark or a line selects. It is worked out only when asked for."""

import json
from collections.abc import Container, Mapping

import numpy as np

from clew.app.views.selection import Part, Pick, Selection
from clew.core.corpus import Corpus
from clew.features.grid.analysis.counts import LinkFilter, count
from clew.features.grid.analysis.model import Network
from clew.features.grid.analysis.network import link_sides, node_sides
from clew.features.grid.analysis.placement import Placement
from clew.features.grid.view.settings import Side
from clew.features.grid.view.slots import node_at, slots_of


def nodes_of(network: Network, placement: Placement, id: str) -> np.ndarray:
    """The nodes that a cell's or a node's id stands for."""
    if (cell := placement.cell_rows([id])[0]) >= 0:
        return placement.nodes_in([cell])
    node = node_at(network, placement, id)
    return np.array([node] if node >= 0 else [], dtype=int)


def links_of(
    network: Network, placement: Placement, filters: Mapping[Side, LinkFilter], id: str
) -> dict[str, np.ndarray]:
    """By kind, the links in a line whose id is `lines:` and [side, kind, start, end] as JSON."""
    try:
        side, kind, *ends = json.loads(id.removeprefix("lines:"))
        links, visible = network.links[kind], count(network, placement, filters[side]).visible
        start, end = (np.isin(range(len(network)), nodes_of(network, placement, e)) for e in ends)
    except (ValueError, KeyError, TypeError):
        return {}
    between = start[links.source] & end[links.target]
    if not links.directed:
        between |= end[links.source] & start[links.target]
    found = np.flatnonzero(between & visible[kind])
    return {kind: found} if len(found) else {}


def locate(
    network: Network, placement: Placement, named: Container[str] | None, selection: Selection
) -> list[str]:
    """The ids of the marks that hold what is selected, short of those that the browser can find.

    `named` has the nodes that the picture knows by id, and is None where it draws cells.
    """
    picks = [pick for pick in selection.picks if not pick.id.startswith("lines:")]
    if not picks:
        return []
    own = placement.cell_rows([pick.id for pick in picks]) >= 0
    members = Selection(tuple(p for p, drawn in zip(picks, own, strict=True) if not drawn)).members
    nodes = network.rows([id for id in members if id not in (named or ())])
    if not len(nodes):
        return []
    slots, cells = slots_of(network, placement), placement.cells["id"].to_numpy()
    found = np.flatnonzero(np.isin(slots.node, nodes))
    held = slots.cell[found]
    if named is None:
        return cells[np.unique(held)].tolist()
    ranks = found - slots.first[held]
    return [f"rank:{rank}:{cell}" for rank, cell in zip(ranks, cells[held], strict=True)]


def find_pick(
    corpus: Corpus,
    network: Network,
    placement: Placement,
    filters: Mapping[Side, LinkFilter],
    id: str,
) -> Pick | None:
    if id.startswith("lines:"):
        links = links_of(network, placement, filters, id)
        sides = link_sides(corpus, network, links) if links else []
    else:
        nodes = nodes_of(network, placement, id)
        sides = node_sides(corpus, network, nodes) if len(nodes) else []
    parts = tuple(Part(side.domain.key, tuple(side.ids)) for side in sides if side.domain)
    return Pick(id, parts) if parts else None
