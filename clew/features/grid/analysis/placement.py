"""Puts every node of a network in a region, and in the cell or cells that its values choose."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from clew.core.attribute_values import Values
from clew.core.cache import remember
from clew.features.grid.analysis.bins import (
    MISSING,
    Bin,
    assign,
    fold,
    read_dates,
    read_numbers,
    suggest,
)
from clew.features.grid.analysis.measures import community_names
from clew.features.grid.analysis.model import DOCUMENT, Network
from clew.features.grid.analysis.substrate import Axis, Box, Region, Substrate, Value
from graph.model.errors import RefusedError
from graph.model.wording import count
from mining.grouping import Membership, count_routes, group_entries, membership

ELSEWHERE = "Elsewhere"
MAX_ROUTES = 40_000_000  # nodes or links, counted once for each cell or pair of cells they are in


@dataclass(frozen=True)
class PlacedAxis:
    """Bins run from left to right, or from the bottom up. With no attribute there is one."""

    attribute: str | None
    label: str
    bins: tuple[Bin, ...]

    @property
    def labels(self) -> list[str]:
        return [one.label for one in self.bins]

    @property
    def names(self) -> list[str]:
        return [one.name or one.label for one in self.bins]


@dataclass(frozen=True)
class PlacedRegion:
    name: str
    x: PlacedAxis
    y: PlacedAxis
    box: Box
    colour: str | None  # if the substrate gives one
    type: str | None  # of its nodes, if they all have the same
    count: int
    extra: bool = False  # holds the nodes that fit none of the substrate's regions
    sized: str = ""  # the label of the attribute that sizes its metanodes, unless their count does
    hide: tuple[str, ...] = ()  # kinds of link


@dataclass(frozen=True, eq=False)
class Placement:
    """`cells` has a row for each cell that holds a node, by region, then x, then y.

    cells: id, region, x, y (indices of a region and its bins), x_label, y_label, count, size
    places: `.item` is a node and `.group` a row of `cells`. Every node has at least one place.
    """

    regions: tuple[PlacedRegion, ...]
    cells: pd.DataFrame
    places: Membership
    region: np.ndarray  # by node
    size: np.ndarray  # by node: its part of a metanode's size
    notes: tuple[str, ...]
    key: object

    @property
    def home(self) -> np.ndarray:
        """Each node's first cell."""
        return self.places.group[self.places.first[:-1]]

    @cached_property
    def remainders(self) -> np.ndarray:
        """By cell: whether it only holds the names that got no bin."""
        rest = np.zeros(len(self.cells), dtype=bool)
        for number, region in enumerate(self.regions):
            for side, axis in (("x", region.x), ("y", region.y)):
                if axis.attribute == "name":
                    bins = [at for at, one in enumerate(axis.bins) if one.role == "others"]
                    rest |= (self.cells[side].isin(bins) & (self.cells["region"] == number)).array
        return rest

    def nodes_in(self, cells: object) -> np.ndarray:
        """The nodes in these rows of `cells`."""
        return np.unique(self.places.item[np.isin(self.places.group, np.asarray(cells))])

    def cell_rows(self, ids: object) -> np.ndarray:
        """The row of each id, or -1."""
        return pd.Index(self.cells["id"]).get_indexer(ids)


def place(network: Network, substrate: Substrate) -> Placement:
    key = (network.key, "placement", substrate.regions, substrate.size)
    return remember(key, lambda: _place(network, substrate, key))


def region_values(network: Network, substrate: Substrate, region: int, attribute: str) -> Values:
    """The values of the nodes in one region."""
    return _of(network.values(attribute), region_of_nodes(network, substrate) == region)


def even_out(network: Network, substrate: Substrate, region: int, axis: Axis) -> Axis:
    """The axis with bins that hold about as many of the region's nodes each."""
    values = _one_each(region_values(network, substrate, region, axis.attribute), axis.several)
    most = axis.count or (len(axis.bins) - 1 if isinstance(axis.bins, tuple) else None)
    bins = suggest(values, most and max(most, 2))
    return replace(axis, bins=bins, count=None) if bins else axis


def _place(network: Network, substrate: Substrate, key: object) -> Placement:
    region, given = region_of_nodes(network, substrate), list(substrate.regions)
    notes = []
    if (strays := int((region == len(given)).sum())) or not given:
        name = ELSEWHERE if given else "All"
        while fold(name) in {fold(one.name) for one in given}:
            name += "*"
        notes += [f'Nodes that fit no region are in "{name}": {strays:,}.'] * bool(given)
        given.append(Region(name))
    regions, nodes, cells = [], [], []
    tables: list[pd.DataFrame] = []
    size = np.ones(len(network))
    for number, one in enumerate(given):
        inside = region == number
        (x, across), (y, up) = (
            _axis(network, one, side, np.isin(region, _lined_up(given, number, side)))
            for side in "xy"
        )
        members = np.flatnonzero(inside)
        check_size(count_routes(members, members, across, up), f'region "{one.name}"')
        grouped = group_entries(members, members, across, up)
        nodes.append(grouped.by_route(members))
        cells.append(grouped.pair + sum(map(len, tables)))
        tables.append(_cells(one.name, number, x, y, grouped.rows, grouped.cols))
        types = pd.unique(network.types[inside])
        type = str(types[0]) if len(types) == 1 else None
        if DOCUMENT not in types:
            x, y = _of_entities(network, x), _of_entities(network, y)
        extra = 0 < len(substrate.regions) == number
        sized = ""
        if attribute := one.size or substrate.size:
            size[inside] = _sizes(network, attribute)[inside]
            sized = network.attribute(attribute).label
        hide = tuple(key for key in network.links if fold(key) in map(fold, one.hide))
        whole = (0, 0, 1, 1)
        regions.append(
            PlacedRegion(one.name, x, y, whole, one.colour, type, len(members), extra, sized, hide)
        )
        if one.where and len(network) and not len(members):
            notes.append(f'No node is in "{one.name}". Check its values, and the regions above it.')
        if len(nodes[-1]) > len(members):
            notes.append(
                f'In "{one.name}", a node with several values counts in each of its cells.'
            )
    table = pd.concat(tables, ignore_index=True)
    places = membership(
        np.concatenate(nodes), np.concatenate(cells), items=len(network), groups=len(table)
    )
    table["count"] = np.bincount(places.group, minlength=len(table))
    table["size"] = np.bincount(places.group, size[places.item], minlength=len(table))
    boxes = _boxes([one.box for one in given], regions)
    placed = tuple(replace(one, box=box) for one, box in zip(regions, boxes, strict=True))
    return Placement(placed, table, places, region, size, tuple(notes), key)


def check_size(routes: int, what: str) -> None:
    if routes > MAX_ROUTES:
        raise RefusedError(
            f"Nodes have so many values that {what} would be counted {routes:,} times over, and "
            f'the limit is {MAX_ROUTES:,}. Use fewer bins, or set several = "lowest" on the axis.'
        )


def region_of_nodes(network: Network, substrate: Substrate) -> np.ndarray:
    """The index of each node's region, or the number of regions if it fits none."""
    last = len(substrate.regions)
    region = np.full(len(network), last, dtype=np.int32)
    for number, one in enumerate(substrate.regions):
        fits = region == last
        for attribute, wanted in one.where:
            try:
                values = network.values(attribute)
                having = values.node[_matching(values, wanted)]
            except RefusedError as error:
                raise RefusedError(f'Region "{one.name}", where: {error}') from error
            fits &= np.bincount(having, minlength=len(network)) > 0
        region[fits] = number
    return region


def _matching(values: Values, wanted: tuple[Value, ...]) -> np.ndarray:
    if values.kind == "number":
        floors = tuple(str(one)[:-1] for one in wanted if str(one).endswith("+"))
        exact = tuple(one for one in wanted if not str(one).endswith("+"))
        above = values.value >= read_numbers(floors).min(initial=np.inf)
        return above | np.isin(values.value, read_numbers(exact))
    if values.kind == "date":
        read_dates(wanted)
        periods = [np.datetime64(str(one).strip()) for one in wanted]
        return np.any([values.value.astype(one.dtype) == one for one in periods], axis=0)
    codes, distinct = pd.factorize(values.value)
    folded = {fold(str(one)) for one in wanted}
    return np.array([fold(one) in folded for one in distinct], dtype=bool)[codes]


def _lined_up(regions: list[Region], number: int, side: str) -> list[int]:
    """Regions with the same hand-set bins also share those for strays, and so line up."""
    axis = getattr(regions[number], side)
    if axis is None or isinstance(axis.bins, str):
        return [number]

    def plain(one: Axis | None) -> Axis | None:  # a document's middle date is its date
        return one and replace(one, attribute=one.attribute.removeprefix("middle "))

    return [n for n, one in enumerate(regions) if plain(getattr(one, side)) == plain(axis)]


def _axis(
    network: Network, region: Region, side: str, inside: np.ndarray
) -> tuple[PlacedAxis, Membership]:
    axis: Axis | None = getattr(region, side)
    if axis is None:
        nodes = np.flatnonzero(inside)
        alone = membership(nodes, np.zeros_like(nodes), items=len(network), groups=1)
        return PlacedAxis(None, "", (Bin("", "all"),)), alone
    try:
        attribute = network.attribute(axis.attribute)
        values = _one_each(_of(network.values(attribute.name), inside), axis.several)
        bins, index = assign(axis, values)
    except RefusedError as error:
        raise RefusedError(f'Region "{region.name}", {side}: {error}') from error
    nodes = values.node
    lacking = np.flatnonzero(inside & (np.bincount(nodes, minlength=len(network)) == 0))
    if len(lacking) or not bins:
        bins = [Bin(MISSING, "missing"), *bins]
        nodes = np.concatenate([nodes, lacking])
        index = np.concatenate([index + 1, np.zeros_like(lacking)])
    taken: set[str] = set()
    for number, one in enumerate(bins):  # a category may be spelled like a bin of Clew's own
        while one.label in taken:
            bins[number] = one = replace(one, label=f"{one.label}*")
        taken.add(one.label)
    if (attribute.name, attribute.origin) == ("community", "measure"):
        names = community_names(network)
        bins = [replace(one, name=names.get(one.label, "")) for one in bins]
    if attribute.name == "name":
        for number, one in enumerate(bins):
            if one.role == "others":
                bins[number] = replace(one, name=count(int((index == number).sum()), "other"))
    members = membership(nodes, index, items=len(network), groups=len(bins))
    return PlacedAxis(attribute.name, attribute.label, tuple(bins)), members


def _of_entities(network: Network, axis: PlacedAxis) -> PlacedAxis:
    """An entity's date is its first document's, and the label says so."""
    if axis.attribute in ("date", "year") and network.attribute(axis.attribute).origin == "basic":
        return replace(axis, label=f"First {axis.attribute}")
    return axis


def _of(values: Values, inside: np.ndarray) -> Values:
    kept = inside[values.node]
    return Values(values.node[kept], values.value[kept], values.kind)


def _one_each(values: Values, several: str) -> Values:
    if several == "each":
        return values
    rank = pd.factorize(values.value, sort=True)[0]
    order = np.lexsort((rank if several == "lowest" else -rank, values.node))
    kept = order[np.diff(values.node[order], prepend=-1) > 0]
    return Values(values.node[kept], values.value[kept], values.kind)


def _cells(
    name: str, number: int, x: PlacedAxis, y: PlacedAxis, xs: np.ndarray, ys: np.ndarray
) -> pd.DataFrame:
    def part(text: str) -> str:
        return text.replace("\\", "\\\\").replace("|", "\\|")

    across, up = np.array(x.labels, dtype=object)[xs], np.array(y.labels, dtype=object)[ys]
    ids = [f"cell:{part(name)}|{part(a)}|{part(b)}" for a, b in zip(across, up, strict=True)]
    columns = {"region": number, "x": xs, "y": ys, "x_label": across, "y_label": up}
    return pd.DataFrame({"id": np.array(ids, dtype=object), **columns})


def _sizes(network: Network, attribute: str) -> np.ndarray:
    try:
        values = network.values(attribute)
    except RefusedError as error:
        raise RefusedError(f"size: {error}") from error
    if values.kind != "number":
        raise RefusedError(f'size: "{attribute}" is no number. Choose one, or leave size out.')
    return np.bincount(values.node, values.value, minlength=len(network)).astype(float)


def _boxes(given: list[Box | None], regions: list[PlacedRegion]) -> list[Box]:
    """Regions with no box are stacked below the others, each as tall as its bins need."""
    needs = [min(len(one.y.bins), 12) + 2 for one in regions]
    free = sum(need for need, box in zip(needs, given, strict=True) if box is None)
    top = max((box[1] + box[3] for box in given if box), default=0)
    share = max(1 - top, free / sum(needs)) if free else 0
    scale = (1 - share) / top if free and top else 1
    boxes, top = [], top * scale
    for box, need in zip(given, needs, strict=True):
        if box:
            boxes.append((box[0], box[1] * scale, box[2], box[3] * scale))
        else:
            boxes.append((0.0, top, 1.0, share * need / free))
            top += boxes[-1][3]
    return boxes
