"""The designer's changes to a layout, as functions from one substrate to the next."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from math import ceil, sqrt
from typing import Any

from clew.core.corpus import Corpus
from clew.features.grid.analysis.network import build_network, node_kinds
from clew.features.grid.analysis.nodes import find_types
from clew.features.grid.analysis.substrate import MAX_REGIONS, Axis, Box, Region, Substrate, Value
from clew.features.grid.view import GridSettings
from graph.model.errors import RefusedError

ARRANGEMENTS = ("Rows", "Columns", "Tiles")


def with_region(substrate: Substrate, index: int, **changes: Any) -> Substrate:
    regions = list(substrate.regions)
    regions[index] = replace(regions[index], **changes)
    return replace(substrate, regions=tuple(regions))


def spliced(substrate: Substrate, start: int, end: int, new: Sequence[Region]) -> Substrate:
    """Put `new` in the place of some regions. The others keep their boxes."""
    before, after = substrate.regions[:start], substrate.regions[end:]
    if len(before) + len(new) + len(after) > MAX_REGIONS:
        raise RefusedError(f"A layout holds at most {MAX_REGIONS} regions. Remove some first.")
    regions = list(before)
    for region in new:
        regions.append(replace(region, name=_free(region.name, (*regions, *after))))
    return replace(substrate, regions=(*regions, *after))


def swapped(substrate: Substrate, first: int, second: int) -> Substrate:
    """Two regions change places, in the order and in the picture."""
    regions = list(substrate.regions)
    a, b = regions[first], regions[second]
    regions[first], regions[second] = replace(b, box=a.box), replace(a, box=b.box)
    return replace(substrate, regions=tuple(regions))


def split(substrate: Substrate, index: int, attribute: str, values: Sequence[Value]) -> Substrate:
    """One region for each value, with the axes, other conditions and room of the old one."""
    old = substrate.regions[index]
    kept = tuple(one for one in old.where if one[0] != attribute)
    boxes = _tiles(old.box, len(values), 1) if old.box else [None] * len(values)
    new = [
        replace(old, name=str(value), where=(*kept, (attribute, (value,))), box=box, colour=None)
        for value, box in zip(values, boxes, strict=True)
    ]
    return spliced(substrate, index, index + 1, new)


def arranged(substrate: Substrate, how: str) -> Substrate:
    total = len(substrate.regions)
    across = {"Rows": 1, "Columns": total, "Tiles": ceil(sqrt(total))}[how]
    boxes = _tiles((0, 0, 1, 1), total, across)
    regions = (replace(one, box=box) for one, box in zip(substrate.regions, boxes, strict=True))
    return replace(substrate, regions=tuple(regions))


def _tiles(whole: Box, total: int, across: int) -> list[Box]:
    (x, y, width, height), down = whole, ceil(total / across)

    def box(n: int) -> Box:
        row, column = divmod(n, across)
        # Edges are rounded, and not sizes, so that neighbours never overlap.
        left, right = (round(x + width * at / across, 3) for at in (column, column + 1))
        top, bottom = (round(y + height * at / down, 3) for at in (row, row + 1))
        return left, top, round(right - left, 3), round(bottom - top, 3)

    return [box(n) for n in range(total)]


def with_network(
    corpus: Corpus, substrate: Substrate, nodes: tuple[str, ...], links: tuple[str, ...]
) -> Substrate:
    """A new kind of node gets a region. What needs a kind that has gone goes with it."""
    old, new = (
        build_network(corpus, *one) for one in ((substrate.nodes, substrate.links), (nodes, links))
    )
    offered = {one.name.casefold() for one in new.attributes()}
    lost = {one.name.casefold() for one in old.attributes()} - offered
    before, after = (set(find_types(corpus, one)) for one in (substrate.nodes, nodes))
    gone = {type.casefold() for type in before - after}

    def axis(one: Axis | None) -> Axis | None:
        return None if one and one.attribute.casefold() in lost else one

    def possible(region: Region) -> bool:
        types = {str(value).casefold() for value in dict(region.where).get("type", ())}
        return not ((types and types <= gone) or any(n.casefold() in lost for n, _ in region.where))

    def sized(name: str | None) -> str | None:
        return None if (name or "").casefold() in lost else name

    kept = [
        replace(one, x=axis(one.x), y=axis(one.y), size=sized(one.size))
        for one in substrate.regions
        if possible(one)
    ]
    labels, added = {kind.key: kind.label for kind in node_kinds(corpus)}, []
    for key in nodes:
        if types := sorted(set(find_types(corpus, [key])) - before):
            before |= set(types)
            x = Axis("date") if "date" in offered else None
            y = axis(Axis("out:mentions" if key == "documents" else "documents"))
            y = y if y and y.attribute in offered else None
            added.append(Region(labels.get(key, key), (("type", tuple(types)),), x, y))
    changed = Substrate(substrate.name, nodes, links, tuple(kept), sized(substrate.size))
    if not added and len(kept) == len(substrate.regions):
        return changed
    at = next((n for n, region in enumerate(kept) if not region.where), len(kept))
    return spliced(changed, at, at, added)  # before any region that would take their nodes


def read_edges(text: str, kind: str) -> tuple[Value, ...]:
    words = re.findall(r"[^,;\s]+", text)
    if kind == "date":
        return tuple(words)
    edges: list[Value] = []
    for word in words:
        try:
            number = float(word)
        except ValueError:
            raise RefusedError(f'"{word}" is no number. Write edges as in 0, 10, 100.') from None
        edges.append(int(number) if number.is_integer() and abs(number) < 2**53 else number)
    return tuple(edges)


def carry_over(settings: GridSettings, old: Substrate, new: Substrate) -> GridSettings:
    """A range lasts while its axis keeps its attribute. Moves and steps name cells, which go."""

    def cells(substrate: Substrate) -> list[Region]:
        return [replace(region, box=None, colour=None) for region in substrate.regions]

    same_network = (old.nodes, old.links) == (new.nodes, new.links)
    if same_network and cells(old) == cells(new):
        return settings
    axes = {
        (region.name, side, axis.attribute.casefold())
        for region in new.regions
        for side, axis in (("x", region.x), ("y", region.y))
        if axis
    }
    ranges = tuple(r for r in settings.ranges if (r.region, r.axis, r.attribute.casefold()) in axes)
    return replace(settings, spans=(), ranges=ranges, moves=(), steps=(), undone=0)


def _free(name: str, regions: Iterable[Region]) -> str:
    taken = {region.name.casefold() for region in regions}
    names = (name if n == 1 else f"{name} {n}" for n in count(1))
    return next(one for one in names if one.casefold() not in taken)
