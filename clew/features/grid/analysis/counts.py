"""Counts the nodes in each cell, and the links between cells that a filter lets through."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from clew.core.cache import remember
from clew.features.grid.analysis.bins import fold
from clew.features.grid.analysis.model import Links, Network
from clew.features.grid.analysis.placement import Placement, check_size
from mining.grouping import Grouping, count_routes, group_entries


class Among(NamedTuple):
    """In these `bins`, a node must have one of the texts, or a value from `low` up to `high`."""

    attribute: str
    low: float  # a date is its seconds since 1970
    high: float
    texts: tuple[str, ...]
    bins: tuple[int, ...]


class Leg(NamedTuple):
    """One step of a followed path: the links out of, or into, these nodes or cells."""

    direction: str  # "outgoing" or "incoming"
    ids: tuple[str, ...]


@dataclass(frozen=True)
class Range:
    """Links that leave or enter a region must do so in its bins `first` to `last`, inclusive."""

    region: str
    axis: str  # "x" or "y"
    direction: str  # "outgoing" or "incoming"
    first: int
    last: int
    skipped: tuple[int, ...] = ()
    among: Among | None = None  # for the bins that are only partly in the range


@dataclass(frozen=True)
class LinkFilter:
    """A link shows if it passes every part. An undirected one may pass either way round.

    `hidden` has a kind of link and the names of the regions that it starts and ends in. `starts`,
    `ends` and `touches` (either end) have ids of nodes or cells; None allows any. If there is a
    `path`, a link must be on one of its legs.
    """

    hidden: tuple[tuple[str, str, str], ...] = ()
    ranges: tuple[Range, ...] = ()
    starts: tuple[str, ...] | None = None
    ends: tuple[str, ...] | None = None
    touches: tuple[str, ...] | None = None
    path: tuple[Leg, ...] = ()


@dataclass(frozen=True, eq=False)
class Counts:
    """What a filter leaves. Undirected links run from the earlier cell or region to the later.

    metanodes: the placement's `cells`, with linked (nodes at an end of a visible link, in this
        cell) and linked_size
    metalinks: kind, source, target (rows of `metanodes`), count, weight, directed
    pairs: kind, source, target (indices of regions), total (all their links), count and weight
        (those that pass, were the pair not hidden), hidden, directed
    """

    metanodes: pd.DataFrame
    metalinks: pd.DataFrame
    pairs: pd.DataFrame
    visible: Mapping[str, np.ndarray]  # by kind, a mask of its links
    linked: np.ndarray  # by node


def count(network: Network, placement: Placement, filter: LinkFilter | None = None) -> Counts:
    chosen = filter or LinkFilter()
    return remember((placement.key, "counts", chosen), lambda: _count(network, placement, chosen))


def follow(
    network: Network,
    placement: Placement,
    ids: Iterable[str],
    direction: str = "outgoing",
    filter: LinkFilter | None = None,
) -> np.ndarray:
    """The nodes one visible link away from these nodes or cells: "outgoing", "incoming", "both"."""
    ids = tuple(ids)
    part = {"outgoing": "starts", "incoming": "ends", "both": "touches"}[direction]
    changed: dict[str, Any] = {"starts": None, "ends": None, "touches": None, "path": ()}
    changed[part] = ids
    visible = count(network, placement, replace(filter or LinkFilter(), **changed)).visible
    chosen, reached = np.zeros((2, len(network)), dtype=bool)
    chosen[placement.places.item[_places(network, placement, ids)]] = True
    for kind, links in network.links.items():
        source, target = links.source[visible[kind]], links.target[visible[kind]]
        if direction != "incoming" or not links.directed:
            reached[target[chosen[source]]] = True
        if direction != "outgoing" or not links.directed:
            reached[source[chosen[target]]] = True
    return np.flatnonzero(reached)


def routes(network: Network, placement: Placement, kind: str) -> Grouping:
    """The links of a kind, grouped by the cells at their ends."""

    def make() -> Grouping:
        links, places = network.links[kind], placement.places
        if not places.is_partition:
            check_size(count_routes(links.source, links.target, places, places), f'"{kind}" links')
        return group_entries(
            links.source, links.target, places, places, symmetric=not links.directed
        )

    return remember((placement.key, "routes", kind), make)


def _count(network: Network, placement: Placement, filter: LinkFilter) -> Counts:
    places, cells = placement.places, placement.cells
    leaves, enters = (
        _in_ranges(network, placement, filter, direction) & _places(network, placement, ids)
        for direction, ids in (("outgoing", filter.starts), ("incoming", filter.ends))
    )
    ways = [(leaves, enters)]
    if filter.path:
        out_of, into = (
            tuple(id for leg in filter.path if leg.direction == direction for id in leg.ids)
            for direction in ("outgoing", "incoming")
        )
        ways = [(leaves & _places(network, placement, out_of), enters)]
        ways.append((leaves, enters & _places(network, placement, into)))
    touched = None if filter.touches is None else _places(network, placement, filter.touches)
    linked = np.zeros(len(places.item), dtype=bool)
    none = np.zeros(0, dtype=int)
    metalinks = [_table("", True, source=none, target=none, count=none, weight=none * 1.0)]
    pairs = [metalinks[0].assign(total=none, hidden=none > 0)]
    visible = {}
    for kind, links in network.links.items():
        grouped = routes(network, placement, kind)
        start, end = grouped.row_place, grouped.col_place
        kept = np.zeros(len(start), dtype=bool)
        for first, second in ways:
            kept |= first[start] & second[end]
            if not links.directed:
                kept |= first[end] & second[start]
        if touched is not None:
            kept &= touched[start] | touched[end]
        pairs.append(_pairs(placement, kind, links, _by_link(grouped, kept, links), filter))
        hidden = np.zeros((len(placement.regions),) * 2, dtype=bool)
        hidden[pairs[-1]["source"], pairs[-1]["target"]] = pairs[-1]["hidden"]
        if hidden.any():
            region = cells["region"].to_numpy()
            kept &= ~hidden[region[grouped.rows], region[grouped.cols]][grouped.pair]
        linked[start[kept]] = linked[end[kept]] = True
        visible[kind] = _by_link(grouped, kept, links)
        counts, weights = grouped.totals(None, kept), grouped.totals(links.weight, kept)
        ends = {"source": grouped.rows, "target": grouped.cols}
        table = _table(kind, links.directed, **ends, count=counts, weight=weights)
        metalinks.append(table[counts > 0])
    nodes, groups = places.item[linked], places.group[linked]
    return Counts(
        cells.assign(
            linked=np.bincount(groups, minlength=len(cells)),
            linked_size=np.bincount(groups, placement.size[nodes], minlength=len(cells)),
        ),
        pd.concat(metalinks, ignore_index=True),
        pd.concat(pairs, ignore_index=True),
        visible,
        np.bincount(nodes, minlength=len(network)) > 0,
    )


def _table(kind: str, directed: bool, **columns: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({"kind": kind, **columns, "directed": directed})


def _in_ranges(
    network: Network, placement: Placement, filter: LinkFilter, direction: str
) -> np.ndarray:
    """By place. A range on a region that is gone is ignored."""
    cells, places = placement.cells, placement.places
    numbers = {one.name: number for number, one in enumerate(placement.regions)}
    allowed = np.ones(len(places.item), dtype=bool)
    for one in filter.ranges:
        if one.direction == direction and one.region in numbers:
            bins, own = cells[one.axis], cells["region"] == numbers[one.region]
            inside = bins.between(one.first, one.last) & ~bins.isin(one.skipped)
            allowed &= (inside | ~own).to_numpy()[places.group]
            if one.among:
                cut = (own & bins.isin(one.among.bins)).to_numpy()[places.group]
                allowed &= ~cut | _having(network, one.among)[places.item]
    return allowed


def _having(network: Network, among: Among) -> np.ndarray:
    values = network.values(among.attribute)
    if values.kind == "text":
        codes, distinct = pd.factorize(values.value)
        wanted = set(map(fold, among.texts))
        fits = np.array([fold(one) in wanted for one in distinct], dtype=bool)[codes]
    else:
        numbers = values.value
        if values.kind == "date":
            numbers = numbers.astype("datetime64[s]").astype(np.int64)
        fits = (among.low <= numbers) & (numbers < among.high)
    return np.bincount(values.node[fits], minlength=len(network)) > 0


def _places(network: Network, placement: Placement, ids: tuple[str, ...] | None) -> np.ndarray:
    """By place: whether its node or its cell is among `ids`."""
    places = placement.places
    if ids is None:
        return np.ones(len(places.item), dtype=bool)
    nodes, cells = network.rows(list(ids)), placement.cell_rows(list(ids))
    return np.isin(places.item, nodes) | np.isin(places.group, cells)


def _by_link(grouped: Grouping, kept: np.ndarray, links: Links) -> np.ndarray:
    if grouped.entry is None:
        return kept
    passed = np.zeros(len(links), dtype=bool)
    passed[grouped.entry[kept]] = True
    return passed


def _pairs(
    placement: Placement, kind: str, links: Links, passed: np.ndarray, filter: LinkFilter
) -> pd.DataFrame:
    def make() -> tuple[np.ndarray, ...]:
        source, target = placement.region[links.source], placement.region[links.target]
        if not links.directed:
            source, target = np.minimum(source, target), np.maximum(source, target)
        pair, keys = pd.factorize(source * len(names) + target, sort=True)
        return pair, *np.divmod(keys, len(names)), np.bincount(pair, minlength=len(keys))

    names = [one.name for one in placement.regions]
    pair, source, target, total = remember((placement.key, "region pairs", kind), make)
    off = {(a, b) for one, a, b in filter.hidden if one == kind}
    off |= set() if links.directed else {(b, a) for a, b in off}
    hidden = [(names[a], names[b]) in off for a, b in zip(source, target, strict=True)]
    pair = pair[passed]
    return _table(
        kind,
        links.directed,
        source=source,
        target=target,
        count=np.bincount(pair, minlength=len(total)),
        weight=np.bincount(pair, links.weight[passed], minlength=len(total)),
        total=total,
        hidden=np.array(hidden, dtype=bool),
    )
