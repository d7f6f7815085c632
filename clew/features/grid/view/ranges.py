"""Link filters on an axis. They hold values, since another scope or design has other bins."""

from dataclasses import replace

import numpy as np

from clew.features.grid.analysis.bins import Bin, fold
from clew.features.grid.analysis.counts import Among, Range
from clew.features.grid.analysis.model import Network
from clew.features.grid.analysis.placement import PlacedAxis, Placement
from clew.features.grid.view.settings import GridSettings, Side, Span, ValueRange
from graph.model.errors import RefusedError

DIRECTIONS = {"out": "outgoing", "in": "incoming"}
_STRAYS = ("missing", "others")


def anchor(network: Network, placement: Placement, settings: GridSettings) -> GridSettings:
    """With each span that fits the layout turned into the values that its bins now hold."""
    regions = {region.name: region for region in placement.regions}
    ranges = {one[:4]: one for one in settings.ranges}
    for span in settings.spans:
        if span.region in regions:
            axis = getattr(regions[span.region], span.axis)
            if axis.attribute and (bins := axis.bins[max(span.first, 0) : max(span.last + 1, 0)]):
                ranges[span[:4]] = _values_of(network, span, axis.attribute, bins)
    return replace(settings, spans=(), ranges=tuple(ranges.values()))


def fit_ranges(
    network: Network, placement: Placement, settings: GridSettings, side: Side
) -> list[tuple[ValueRange, Range | None]]:
    """Each with what it lets through here, or None if its region or attribute is gone."""
    regions = {region.name: region for region in placement.regions}
    fitted = []
    for one in anchor(network, placement, settings).ranges:
        if one.side == side:
            try:
                found = _fit(network, getattr(regions[one.region], one.axis), one)
            except (KeyError, ValueError, RefusedError):
                found = None
            fitted.append((one, found))
    return fitted


def _values_of(network: Network, span: Span, attribute: str, bins: tuple[Bin, ...]) -> ValueRange:
    kind = network.attribute(attribute).kind
    ordered = [one for one in bins if kind != "text" and one.role not in _STRAYS]
    edges: tuple[str, ...] = ()
    if ordered:
        edges = str(_edges(ordered[0], kind)[0]), str(_edges(ordered[-1], kind)[1])
    labels = tuple(one.label for one in bins if one not in ordered)
    names = list(dict.fromkeys(one.name or one.label for one in (bins[0], bins[-1])))
    said = " to ".join(names) if ordered else ", ".join(one.name or one.label for one in bins)
    return ValueRange(*span[:4], attribute, edges, labels, said)


def _read(edge: object, kind: str) -> float:
    """A date is its seconds since 1970."""
    return float(np.datetime64(str(edge), "s").astype(np.int64) if kind == "date" else str(edge))


def _edges(one: Bin, kind: str) -> tuple[float, float]:
    """The first is in the bin, and the second is not."""
    low = -np.inf if one.low is None else _read(one.low, kind)
    if one.role == "value":
        return low, float(np.nextafter(low, np.inf))
    return low, np.inf if one.high is None else _read(one.high, kind)


def _fit(network: Network, axis: PlacedAxis, kept: ValueRange) -> Range:
    attribute = network.attribute(kept.attribute)
    low, high = map(float, kept.edges or (0, 0))
    labels, shown = set(map(fold, kept.labels)), {fold(one.label) for one in axis.bins}
    whole, cut = [], []
    for at, one in enumerate(axis.bins):
        if axis.attribute != attribute.name:
            cut.append(at)
        elif fold(one.label) in labels:
            whole.append(at)
        elif one.role == "others":
            cut += [at] * bool(kept.edges or labels - shown)
        elif attribute.kind != "text" and one.role != "missing":
            start, end = _edges(one, attribute.kind)
            if low <= start and end <= high:
                whole.append(at)
            elif start < high and low < end:
                cut.append(at)
    held = sorted(whole + cut) or [0]
    skipped = tuple(sorted(set(range(held[0], held[-1] + 1)) - {*whole, *cut}))
    among = Among(attribute.name, low, high, kept.labels, tuple(cut)) if cut else None
    direction = DIRECTIONS[kept.direction]
    return Range(kept.region, kept.axis, direction, held[0], held[-1], skipped, among)
