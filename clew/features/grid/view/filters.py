"""Turns one side's settings, and the steps followed so far, into a filter on the links."""

from dataclasses import replace

from clew.app.views.wording import count
from clew.features.grid.analysis.counts import Leg, LinkFilter, follow
from clew.features.grid.analysis.model import Network
from clew.features.grid.analysis.placement import Placement
from clew.features.grid.view.ranges import DIRECTIONS, fit_ranges
from clew.features.grid.view.settings import FollowStep, GridSettings, Side
from clew.features.grid.view.slots import node_at


def filters_of(
    network: Network, placement: Placement, settings: GridSettings
) -> dict[Side, LinkFilter]:
    sides: tuple[Side, ...] = ("A", "B") if settings.compare else ("A",)
    return {side: _filter_of(network, placement, settings, side) for side in sides}


def _filter_of(
    network: Network, placement: Placement, settings: GridSettings, side: Side
) -> LinkFilter:
    """While following, only the links of the steps taken pass."""
    inner = [(kind, one.name, one.name) for one in placement.regions for kind in one.hide]
    hidden = [pair for pair in inner if (side, *pair) not in settings.shown]
    hidden += [pair[1:] for pair in settings.hidden if pair.side == side]
    fitted = fit_ranges(network, placement, settings, side)
    base = LinkFilter(tuple(hidden), tuple(one for _, one in fitted if one))
    path: list[Leg] = []
    for step in settings.taken:
        ids = _lasting(network, placement, step.ids)
        if path and not ids:
            reached = follow(network, placement, path[-1].ids, path[-1].direction, base)
            ids = tuple(network.ids[reached])
        path.append(Leg(DIRECTIONS[step.direction], ids))
    return replace(base, path=tuple(path))


def describe_ranges(
    network: Network, placement: Placement, settings: GridSettings, side: Side
) -> str:
    ends: dict[str, list[str]] = {}
    unused = []
    fitted = fit_ranges(network, placement, settings, side)
    for one, found in sorted(fitted, key=lambda pair: pair[0].direction == "in"):
        end = f"{'from' if one.direction == 'out' else 'to'} {one.region}"
        if not found:
            unused.append(f"The filter on links {end} ({one.said}) does not apply to this layout.")
            continue
        region = next(region for region in placement.regions if region.name == one.region)
        axis = getattr(region, one.axis)
        own = axis if axis.attribute == one.attribute else network.attribute(one.attribute)
        ends.setdefault(end, []).append(f"{own.label} {one.said}")
    said = "; ".join(f"{end}: {', '.join(ranges)}" for end, ranges in ends.items())
    return " ".join([f"Links {said}."] * bool(said) + unused)


def describe_step(network: Network, placement: Placement, step: FollowStep) -> str:
    verb = "Out of" if step.direction == "out" else "Into"
    ids = _lasting(network, placement, step.ids)
    if len(ids) != 1:
        return f"{verb} {count(len(ids), 'selected item') if ids else 'what was reached'}"
    if (node := network.rows(list(ids))[0]) >= 0:
        return f"{verb} {network.names[node]}"
    if (cell := placement.cell_rows(list(ids))[0]) >= 0:
        number, x, y = placement.cells[["region", "x", "y"]].iloc[cell]
        region = placement.regions[number]
        parts = (region.name, region.x.names[x], region.y.names[y])
        return f"{verb} {' · '.join(filter(None, parts))}"
    return f"{verb} something that is not in this layout"


def _lasting(network: Network, placement: Placement, ids: tuple[str, ...]) -> tuple[str, ...]:
    """With each node that was named by its rank in a cell under its own id."""
    nodes = [node_at(network, placement, id) if id.startswith("rank:") else -1 for id in ids]
    return tuple(
        network.ids[node] if node >= 0 else id for id, node in zip(ids, nodes, strict=True)
    )
