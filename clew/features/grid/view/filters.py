"""Turns one side's settings, and the steps followed so far, into a filter on the links."""

from dataclasses import replace

from clew.app.views.wording import count
from clew.features.grid.analysis.counts import LinkFilter, Range, follow
from clew.features.grid.analysis.model import Network
from clew.features.grid.analysis.placement import Placement
from clew.features.grid.view.settings import FollowStep, GridSettings, Side, Span
from clew.features.grid.view.slots import node_at

_DIRECTIONS = {"out": "outgoing", "in": "incoming"}


def spans_of(placement: Placement, settings: GridSettings, side: Side) -> list[Span]:
    """Those that still fit the substrate, cut to the bins that their axes now have."""
    regions = {region.name: region for region in placement.regions}
    spans = []
    for span in settings.spans:
        if span.side == side and span.region in regions:
            axis = getattr(regions[span.region], span.axis)
            first, last = max(span.first, 0), min(span.last, len(axis.bins) - 1)
            if axis.attribute and first <= last:
                spans.append(span._replace(first=first, last=last))
    return spans


def filter_of(
    network: Network, placement: Placement, settings: GridSettings, side: Side
) -> LinkFilter:
    """While following, only the last step's links pass."""
    base = LinkFilter(
        tuple(pair[1:] for pair in settings.hidden if pair.side == side),
        tuple(
            Range(span.region, span.axis, _DIRECTIONS[span.direction], span.first, span.last)
            for span in spans_of(placement, settings, side)
        ),
    )
    ids: tuple[str, ...] = ()
    before = None
    for step in settings.taken:
        if step.ids:
            ids = _lasting(network, placement, step.ids)
        elif before:
            reached = follow(network, placement, ids, _DIRECTIONS[before.direction], base)
            ids = tuple(network.ids[reached])
        before = step
    if before is None:
        return base
    return replace(base, starts=ids) if before.direction == "out" else replace(base, ends=ids)


def describe_spans(placement: Placement, settings: GridSettings, side: Side) -> str:
    regions = {region.name: region for region in placement.regions}
    ends: dict[str, list[str]] = {}
    for span in sorted(spans_of(placement, settings, side), key=lambda s: s.direction == "in"):
        axis = getattr(regions[span.region], span.axis)
        bins = " to ".join(axis.names[at] for at in sorted({span.first, span.last}))
        end = f"{'from' if span.direction == 'out' else 'to'} {span.region}"
        ends.setdefault(end, []).append(f"{axis.label} {bins}")
    said = "; ".join(f"{end}: {', '.join(ranges)}" for end, ranges in ends.items())
    return said and f"Links {said}."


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
