"""Writes a placed network as the columns that web/types.d.ts describes."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from clew.app.views.contract import LegendKey, Scene
from clew.features.grid.analysis.counts import Counts, LinkFilter, count, routes
from clew.features.grid.analysis.model import Network
from clew.features.grid.analysis.placement import PlacedRegion, Placement
from clew.features.grid.view.filters import describe_ranges, describe_step
from clew.features.grid.view.headline import say_headline
from clew.features.grid.view.ranges import fit_ranges
from clew.features.grid.view.settings import MOST_LINES, GridSettings, Side
from clew.features.grid.view.slots import Slots, slots_of
from graph.model.documents import make_id
from graph.model.notes import Cap, page_notes

COLUMNS = ["kind", "source", "target", "count", "weight"]
_LINES = {"metanodes": 120, "nodes": 300}  # as many as can still be told apart
_ALL = {"metanodes": 200, "nodes": 3_000}  # up to so many, none is left out
_SPARE = 2_000  # further metalinks, which show while one of their ends is pointed at or selected
_NAMED = 2_000  # nodes whose names travel with the picture
_NAME_LENGTH = 90
_KIND_COLOURS = ("#737f8c", "#7d5fe6", "#a68a1d", "#1b9e77", "#d1495b", "#2fa8cc", "#b0569f")


def share_out(sizes: Sequence[int], most: int) -> list[int]:
    """Equal shares of `most`. What a small kind cannot use goes to the others."""
    shares = [0] * len(sizes)
    for done, kind in enumerate(np.argsort(sizes, kind="stable")):
        shares[kind] = min(sizes[kind], most // (len(sizes) - done))
        most -= shares[kind]
    return shares


def heaviest(weights: np.ndarray, most: int) -> np.ndarray:
    """Their indices. Ties at the cut are sampled, in the same way each time."""
    if most >= len(weights) or not most:
        return np.arange(min(most, len(weights)))
    weights = np.abs(weights)
    cut = np.sort(weights)[-most]  # np.partition is slow where nearly all are equal
    above, tied = np.flatnonzero(weights > cut), np.flatnonzero(weights == cut)
    sample = np.random.default_rng(0).choice(tied, most - len(above), replace=False)
    return np.concatenate([above, sample])


def cell_lines(network: Network, counts: Counts, most: int) -> pd.DataFrame:
    """Metalinks, as `COLUMNS`: a kind is an index, and the ends are cells."""
    tables = [counts.metalinks[counts.metalinks["kind"] == kind] for kind in network.links]
    shares = share_out([len(table) for table in tables], most)
    return _ordered(
        [
            table.iloc[heaviest(table["weight"].to_numpy(), share)].assign(kind=kind)[COLUMNS]
            for kind, (table, share) in enumerate(zip(tables, shares, strict=True))
        ]
    )


def node_lines(network: Network, placement: Placement, counts: Counts, most: int) -> pd.DataFrame:
    """Links, whose ends are slots. One of a node in several cells is drawn once."""
    slot = slots_of(network, placement).of_place
    visible = [np.flatnonzero(counts.visible[kind]) for kind in network.links]
    shares = share_out([len(some) for some in visible], most)
    tables = []
    for kind, (key, links) in enumerate(network.links.items()):
        chosen = route = visible[kind][heaviest(links.weight[visible[kind]], shares[kind])]
        grouped = routes(network, placement, key)
        if grouped.entry is not None:
            passed, cells = counts.metalinks[counts.metalinks["kind"] == key], len(placement.cells)
            keys = passed["source"].to_numpy() * cells + passed["target"].to_numpy()
            route = np.flatnonzero(np.isin(grouped.entry, chosen))
            route = route[np.isin(grouped.rows * cells + grouped.cols, keys)[grouped.pair[route]]]
            chosen, first = np.unique(grouped.entry[route], return_index=True)
            route = route[first]
        ends = {"source": slot[grouped.row_place[route]], "target": slot[grouped.col_place[route]]}
        tables.append(
            pd.DataFrame({"kind": kind, **ends, "count": 1, "weight": links.weight[chosen]})
        )
    return _ordered(tables)


def _ordered(tables: list[pd.DataFrame]) -> pd.DataFrame:
    if not tables:
        return pd.DataFrame(np.zeros((0, len(COLUMNS)), dtype=int), columns=COLUMNS)
    lines = pd.concat(tables, ignore_index=True)
    weight = np.nan_to_num(lines["weight"].to_numpy(float))
    return lines.assign(weight=weight).sort_values(
        "weight", key=abs, ascending=False, kind="stable"
    )


def _choose_lines(
    network: Network, placement: Placement, settings: GridSettings, filter: LinkFilter, total: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Those that are drawn, and those that are sent, which start with the first."""
    counts = count(network, placement, filter)
    most = settings.lines or (total if total <= _ALL[settings.mode] else _LINES[settings.mode])
    if settings.mode == "metanodes":
        most = (settings.lines or MOST_LINES) if filter.path else most
        lines = cell_lines(network, counts, most)
        sent = pd.concat([lines, cell_lines(network, counts, most + _SPARE)])
        return lines, sent.drop_duplicates(COLUMNS[:3])
    legs = [counts]
    if len(filter.path) > 1 and most < total:  # a long step must not bury a short one
        legs = [count(network, placement, replace(filter, path=(leg,))) for leg in filter.path]
    sizes = [sum(int(mask.sum()) for mask in leg.visible.values()) for leg in legs]
    shares = zip(legs, share_out(sizes, most), strict=True)
    lines = _ordered([node_lines(network, placement, *one) for one in shares])
    lines = lines.drop_duplicates(COLUMNS[:3])
    return lines, lines


def draw_scene(
    network: Network,
    placement: Placement,
    settings: GridSettings,
    filters: Mapping[Side, LinkFilter],
) -> Scene:
    slots, cells = slots_of(network, placement), placement.cells
    single = settings.mode == "nodes"
    sides, ends, cuts = [], [], {}
    for side, filter in filters.items():
        counts = count(network, placement, filter)
        passed = sum(int(mask.sum()) for mask in counts.visible.values())
        total = passed if single else len(counts.metalinks)
        lines, sent = _choose_lines(network, placement, settings, filter, total)
        sides.append(_side(network, placement, settings, side, counts, sent))
        sides[-1] |= {"drawn": len(lines), "total": total}
        sides[-1]["headline"] = (
            "" if single or filter.path else say_headline(network, placement, counts)
        )
        ends += [lines["source"].to_numpy(), lines["target"].to_numpy()]
        cut = _left_out(counts, lines, total, single, filter != LinkFilter())
        ranges = describe_ranges(network, placement, settings, side)
        said = (ranges, _hidden(network, placement, counts), cut)
        if note := " ".join(part for part in said if part):
            cuts[side] = note
    if len(cuts) == len(filters) and len(set(cuts.values())) == 1:
        notes = [cuts["A"]]
    else:
        notes = [f"{side}: {note}" for side, note in cuts.items()]
    nodes = _named(network, slots, np.concatenate(ends)) if single else None
    if nodes and len(nodes["slot"]) < len(slots.node):
        notes.append(
            f"All nodes are drawn. Pointing names {len(nodes['slot']):,} of them, a click any."
        )
    steps = [describe_step(network, placement, step) for step in settings.steps]
    if taken := len(settings.taken):
        path = ", then ".join(step[0].lower() + step[1:] for step in steps[:taken])
        notes.insert(0, f"Following links: {path}.")
    kinds: list[dict[str, Any]] = [
        {
            "key": key,
            "name": links.label.removesuffix(f", in {links.currency}") or key,
            "label": links.label or key,
            "colour": _KIND_COLOURS[number % len(_KIND_COLOURS)],
            "directed": links.directed,
        }
        for number, (key, links) in enumerate(network.links.items())
    ]
    regions = [_region(number, region) for number, region in enumerate(placement.regions)]
    data = {
        "layout": make_id(repr(regions)),
        "labels": settings.labels,
        "limit": {"set": settings.lines, "highest": MOST_LINES},
        "regions": regions,
        "filtered": bool(settings.steps or settings.spans or settings.ranges or settings.hidden),
        "cells": {name: cells[name].tolist() for name in ("id", "region", "x", "y", "count")}
        | {
            "size": np.nan_to_num(cells["size"].to_numpy()).tolist(),
            "first": _names(network, slots.node[slots.first[:-1]]),
            "rest": placement.remainders.tolist(),
        },
        "nodes": nodes,
        "kinds": kinds,
        "sides": sides,
        "moves": [list(move) for move in settings.moves],
        "steps": steps,
        "taken": taken,
    }
    colour = regions[0]["colour"]
    sized = "; ".join(dict.fromkeys(one.sized or "nodes in the cell" for one in placement.regions))
    legend = [LegendKey("node", "A node" if single else f"Area: {sized}")]
    legend += [LegendKey("bundle", "Pale: not linked", (colour, colour))]
    legend += [LegendKey("line", kind["label"], (kind["colour"],)) for kind in kinds]
    notes += [*page_notes(network.notes), *placement.notes]
    caption = " ".join(dict.fromkeys(side["headline"] for side in sides)).strip()
    return Scene(data, tuple(legend), tuple(notes), caption=caption)


def _region(number: int, region: PlacedRegion) -> dict[str, Any]:
    typed = region.type if region.type != "Document" else None
    return {
        "name": region.name,
        "box": [float(share) for share in region.box],
        "colour": region.colour or typed or f"community {number % 8 + 1}",
        "nodes": int(region.count),
        "sized": region.sized,
        "named": region.y.attribute == "name",
        "x": {"label": region.x.label, "bins": region.x.names},
        "y": {"label": region.y.label, "bins": region.y.names},
    }


def _side(
    network: Network,
    placement: Placement,
    settings: GridSettings,
    side: Side,
    counts: Counts,
    lines: pd.DataFrame,
) -> dict[str, Any]:
    regions, kinds = [region.name for region in placement.regions], list(network.links)
    linked = counts.metanodes["linked"].to_numpy()
    flags = b""
    if settings.mode == "nodes":
        slots = slots_of(network, placement)
        lit = counts.linked[slots.node] & (linked[slots.cell] > 0)
        flags = np.packbits(lit, bitorder="little").tobytes()
    pairs = counts.pairs[["kind", "source", "target", "count", "hidden"]].to_dict("records")
    return {
        "name": side,
        "spans": [
            {"region": regions.index(one.region), "axis": one.axis, "direction": one.direction}
            | {"bins": [found.first, found.last], "skipped": list(found.skipped)}
            for one, found in fit_ranges(network, placement, settings, side)
            if found
        ],
        "pairs": [{**pair, "kind": kinds.index(pair["kind"])} for pair in pairs],
        "linked": linked.tolist(),
        "flags": base64.b64encode(flags).decode(),
        "lines": {name: lines[name].tolist() for name in COLUMNS},
    }


def _named(network: Network, slots: Slots, ends: np.ndarray) -> dict[str, list[Any]]:
    """The ends of the lines, and then the best-linked of every cell."""
    ends = pd.unique(ends)
    chosen = pd.unique(np.concatenate([ends, slots.best[:_NAMED]]))[: max(_NAMED, len(ends))]
    chosen = chosen[np.argsort(-slots.links[chosen], kind="stable")]
    return {
        "slot": chosen.tolist(),
        "id": network.ids[slots.node[chosen]].tolist(),
        "name": _names(network, slots.node[chosen]),
        "links": slots.links[chosen].tolist(),
    }


def _names(network: Network, nodes: np.ndarray) -> list[str]:
    names = map(str, network.names[nodes])
    return [name if len(name) <= _NAME_LENGTH else f"{name[:_NAME_LENGTH]}…" for name in names]


def _hidden(network: Network, placement: Placement, counts: Counts) -> str:
    """In words, for a saved picture, which has no buttons to tell."""
    if not counts.pairs["hidden"].any():
        return ""
    said = []
    for kind, pairs in counts.pairs.groupby("kind", sort=False):
        hidden, label = pairs[pairs["hidden"]], network.links[str(kind)].label or str(kind)
        if len(hidden) == len(pairs):
            said.append(label)
        elif len(hidden) and (hidden["source"] == hidden["target"]).all():
            names = " and within ".join(placement.regions[at].name for at in hidden["source"])
            said.append(f"{label}, within {names}")
        elif len(hidden) == 1:
            ends = (placement.regions[hidden[end].iloc[0]].name for end in ("source", "target"))
            said.append(f"{label}, {(' → ' if hidden['directed'].all() else ' – ').join(ends)}")
        elif len(hidden):
            said.append(f"{label} in {len(hidden)} of {len(pairs)} pairs of regions")
    return f"Hidden: {'; '.join(said)}."


def _left_out(counts: Counts, lines: pd.DataFrame, total: int, single: bool, filtered: bool) -> str:
    if filtered and not total:
        return "No link passes this filter."
    order = "the heaviest of each kind and a sample of equal ones"
    if single and (cap := Cap(len(lines), total, "links", order)):
        return f"{cap} Filter, or follow a node, to see all."
    if not single and len(lines) < len(counts.metalinks):
        share = lines["count"].sum() / counts.metalinks["count"].sum()
        held = f"{share:.0%}" if 0.01 <= share <= 0.99 else "most" if share > 0.5 else "under 1%"
        cap = Cap(len(lines), len(counts.metalinks), "lines", "the heaviest of each kind")
        return f"{cap} They hold {held} of the links. Point at a cell for more."
    return ""
