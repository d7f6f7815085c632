"""Writes a picture as the plain data that web/types.d.ts describes."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from clew.app.views.wording import count
from clew.features.flows.analysis.details import bar_series, flow_series
from clew.features.flows.analysis.levels import OTHER, Level
from clew.features.flows.analysis.names import OTHERS
from clew.features.flows.analysis.picture import Picture, context_of
from clew.features.flows.analysis.strength import strength_of
from clew.features.flows.analysis.table import (
    SIDES,
    FlowTable,
    add_up,
    kept_times,
    opposite,
    passing,
)
from clew.features.flows.view.settings import FlowSettings
from graph.model.types.folding import fold
from mining.integer_sets import pair_keys

MOST_LISTED = 5_000
_MOST_MATCHES = 200
_PARTNERS_OF_BAR, _PARTNERS_OF_CLUSTER = 3, 50
_MOST_DETAILED = 200  # gathered entities on a side whose partners and series are sent

Namer = Callable[..., str]  # the id of a pick, from those of its marks


class Partners(NamedTuple):
    entities: np.ndarray  # of the other side, largest first
    weights: np.ndarray
    total: int  # how many there are, listed or not


def numbers(values: Any) -> list[Any]:
    """For JSON, without the long tails that sums of decimals leave."""
    values = np.asarray(values, dtype=float)
    return np.where(np.abs(values) >= 1, values.round(4), values).tolist()


def partners_of(picture: Picture, side: str, group: np.ndarray, top: int) -> list[Partners]:
    """For each of the groups into which `group`, by bar, puts a side's bars."""
    table, rows = picture.table, picture.rows
    own = group[picture.stack(side).bar[table.end(side).entity[rows]]]
    return partners_in(table, side, rows, own, top)


def partners_in(
    table: FlowTable, side: str, rows: np.ndarray, own: np.ndarray, top: int
) -> list[Partners]:
    """For each of the groups into which `own` puts these rows."""
    if not len(rows):
        return []
    far = table.end(opposite(side))
    # By columns first: adding up repeats sorts each line, and a group's row is very long.
    pair = own if table.record is None else pd.factorize(pair_keys(own, far.entity[rows]))[0]
    shared = sparse.csc_array((table.once(rows, pair), (own, far.entity[rows]))).tocsr()
    found = []
    for first, after in pairwise(shared.indptr):
        order = first + np.argsort(-np.abs(shared.data[first:after]), kind="stable")[:top]
        found.append(Partners(shared.indices[order], shared.data[order], int(after - first)))
    return found


def rank(
    picture: Picture, side: str, wanted: np.ndarray, search: str
) -> tuple[dict[str, Any], np.ndarray]:
    """A side's list, and each entity's place in it or -1.

    Entities outside the picture come last, so that a search finds them too. Past `MOST_LISTED`,
    it holds only the entities in `wanted` and those whose names match `search`.
    """
    table, stack = picture.table, picture.stack(side)
    end = table.end(side)
    overall = add_up(end.entity, np.abs(table.weight), len(end))
    order = np.lexsort((-overall, -np.abs(stack.weight), stack.bar < 0))
    kept = np.isin(order, wanted)
    kept[:MOST_LISTED] = True
    if words := fold(search).split():
        names = map(fold, end.names[order])
        matches = np.flatnonzero([all(word in name for word in words) for name in names] & ~kept)
        kept[matches[:_MOST_MATCHES]] = True
    order = order[kept]
    place = np.full(len(end), -1)
    place[order] = np.arange(len(order))
    listed = {
        "ids": end.ids[order].tolist(),
        "names": _marked_names(picture, side)[order].tolist(),
        "weights": numbers(stack.weight[order]),
        "bars": stack.bar[order].tolist(),
        "present": int((stack.bar >= 0).sum()),
        "cut": len(order) < len(end),
        "search": search,
    }
    return listed, place


def _marked_names(picture: Picture, side: str) -> np.ndarray:
    """By entity, with a star where its figure has rows of an earlier name."""
    names = picture.table.end(side).names.copy()
    names[picture.table.former_names(side, picture.rows)[side].unique().astype(int)] += " *"
    return names


def draw_data(
    picture: Picture, levels: tuple[Level, ...], settings: FlowSettings, name: Namer
) -> dict[str, Any]:
    table, flows = picture.table, picture.flows
    partners = {
        side: partners_of(picture, side, _groups_of(picture, side), _PARTNERS_OF_CLUSTER)
        for side in SIDES
    }
    rankings, places = {}, {}
    for side, search in zip(SIDES, (settings.search_left, settings.search_right), strict=True):
        wanted = [one.entities for one in partners[opposite(side)]]
        found = np.flatnonzero(table.end(side).ids == settings.found)
        rankings[side], places[side] = rank(picture, side, np.concatenate([*wanted, found]), search)
        rankings[side]["details"] = _details(picture, side, places[side], found)
    sides = [
        {
            "label": table.end(side).label,
            "domain": table.end(side).domain,
            "clusters": _clusters(picture, side, partners[side], places[opposite(side)], name),
            "bars": _bars(picture, side, name),
            "ranking": rankings[side],
        }
        for side in SIDES
    ]
    ends = (picture.stack(side).bars["id"].to_numpy()[flows[side].to_numpy(int)] for side in SIDES)
    return {
        "sides": sides,
        "flows": {
            **{side: flows[side].tolist() for side in SIDES},
            "weight": numbers(flows["weight"]),
            "size": numbers(flows["size"]),
            "series": _sparse(flow_series(picture)),
            "id": [name(*pair) for pair in zip(*ends, strict=True)],
        },
        "total": picture.total,
        "size": float(np.abs(table.weight[picture.rows]).sum()),
        "signed": bool((table.weight[picture.rows] < 0).any()),
        "unit": table.measured[:1].upper() + table.measured[1:],
        "strength": strength_of(picture).words,
        "labels": settings.labels,
        "drill": "one" if picture.level.clustering.method == "series" else "both",
        "path": [[step.cluster, step.side] for step in picture.level.path],
        "context": _context(picture, levels),
        "time": _time(picture),
        "category": _category(picture),
        "found": _found(picture, settings),
    }


def _groups_of(picture: Picture, side: str) -> np.ndarray:
    """By bar, its row of the stack's groups."""
    stack = picture.stack(side)
    return pd.Index(stack.groups["cluster"]).get_indexer(stack.bars["cluster"])


def _sparse(series: np.ndarray) -> list[list[list[float]]]:
    row, column = np.nonzero(series)
    bins, weights = column.tolist(), numbers(series[row, column])
    cuts = np.searchsorted(row, np.arange(len(series) + 1)).tolist()
    return [[bins[a:b], weights[a:b]] for a, b in pairwise(cuts)]


def _clusters(
    picture: Picture, side: str, partners: list[Partners], place: np.ndarray, name: Namer
) -> list[dict[str, Any]]:
    method = picture.level.clustering.method
    kept = kept_times(picture.table, picture.filter)[:-1]
    # A click opens both sides, except among time series, so either may have something to divide.
    stacks = [picture.stack(one) for one in ((side,) if method == "series" else SIDES)]
    divisible = {row.cluster for one in stacks for row in one.groups.itertuples() if row.divisible}
    drawn = []
    for group, own in zip(picture.stack(side).groups.to_dict("records"), partners, strict=True):
        kind = "all" if method == "cutoff" else "others" if group["cluster"] == OTHER else "cluster"
        if group["cluster"] == picture.level.sides[side].remainder:
            kind = "rest"
        banded = method == "series" and kind == "cluster"
        drawn.append(
            {
                "id": name(group["id"]),
                "name": count(group["count"], "name") if kind == "all" else group["name"],
                "tail": OTHERS if kind == "cluster" and group["name"].endswith(OTHERS) else "",
                "kind": kind,
                "number": group["cluster"],
                **{key: group[key] for key in ("weight", "size", "count")},
                "opens": kind in ("cluster", "rest") and group["cluster"] in divisible,
                "series": _sparse(group["series"][None])[0],
                "band": [numbers(group[key][kept]) for key in ("low", "mean", "high")]
                if banded
                else None,
                "partners": [place[own.entities].tolist(), numbers(own.weights)],
                "partnerCount": own.total,
            }
        )
    return drawn


def _bars(picture: Picture, side: str, name: Namer) -> list[dict[str, Any]]:
    bars, table = picture.stack(side).bars, picture.table
    ids, names = table.end(side).ids, table.end(opposite(side)).names
    marked = _marked_names(picture, side)
    partners = partners_of(picture, side, np.arange(len(bars)), _PARTNERS_OF_BAR)
    more = _groups_of(picture, side).tolist(), _sparse(bar_series(picture, side)), partners
    return [
        {
            "id": name(bar["id"]) if bar["entity"] < 0 else ids[bar["entity"]],
            "name": bar["name"] if bar["entity"] < 0 else marked[bar["entity"]],
            **{key: bar[key] for key in ("weight", "size")},
            "cluster": group,
            "gathered": bar["entity"] < 0,
            "series": series,
            **_name_partners(own, names),
        }
        for bar, group, series, own in zip(bars.to_dict("records"), *more, strict=True)
    ]


def _details(
    picture: Picture, side: str, place: np.ndarray, found: np.ndarray
) -> dict[str, dict[str, Any]]:
    """By place in the list: what a bar would tell of the found and the largest gathered ones."""
    table, stack = picture.table, picture.stack(side)
    end, names = table.end(side), table.end(opposite(side)).names
    gathered = np.append(stack.bars["entity"].to_numpy() < 0, False)[stack.bar]
    listed = np.flatnonzero(gathered & (place >= 0))
    chosen = np.union1d(listed[np.argsort(place[listed])[:_MOST_DETAILED]], found[gathered[found]])
    index = np.full(len(end), -1)
    index[chosen] = np.arange(len(chosen))
    own = index[end.entity[picture.rows]]
    rows, own = picture.rows[own >= 0], own[own >= 0]
    series = _sparse(table.series(own, rows, len(chosen)))
    partners = partners_in(table, side, rows, own, _PARTNERS_OF_BAR)
    return {
        str(at): {"series": one, **_name_partners(its, names)}
        for at, one, its in zip(place[chosen], series, partners, strict=True)
    }


def _name_partners(partners: Partners, names: np.ndarray) -> dict[str, Any]:
    pairs = zip(names[partners.entities].tolist(), numbers(partners.weights), strict=True)
    return {"partners": list(pairs), "partnerCount": partners.total}


def _context(picture: Picture, levels: tuple[Level, ...]) -> list[dict[str, Any]]:
    table, drawn = picture.table, []
    contexts = context_of(table, levels, picture.filter) if len(levels) > 1 else []
    for context, level, step in zip(contexts, levels, picture.level.path, strict=False):
        rows = passing(table, picture.filter, level.rows)
        size = np.abs(table.weight[rows])
        # The other clusters go last, as they are drawn.
        labels = (level.labels(s)[table.end(s).entity[rows]] % (level.k + 1) for s in SIDES)
        drawn.append(
            {
                "name": context.name,
                "weights": [numbers(add_up(own, size, level.k + 1)) for own in labels],
                "opened": [
                    min(step.cluster, level.k - 1) if s in step.sides else -1 for s in SIDES
                ],
            }
        )
    return drawn


def _time(picture: Picture) -> dict[str, Any] | None:
    table, filter = picture.table, picture.filter
    on = bool(filter.since or filter.until)
    if len(table.times) < (1 if on else 2):  # one bar says nothing, but a filter must be cleared
        return None
    return {
        "label": "Time",
        "names": list(table.times),
        "keys": list(table.starts),
        "weights": numbers(picture.by_time),
        "filtered": on,
        "chosen": np.flatnonzero(kept_times(table, filter)[:-1] & on).tolist(),
    }


def _category(picture: Picture) -> dict[str, Any] | None:
    names, chosen = list(picture.table.categories), picture.filter.categories
    if not names:
        return None
    return {
        "label": picture.table.category_name,
        "names": names,
        "keys": names,
        "weights": numbers(picture.by_category),
        "filtered": bool(chosen),
        "chosen": [place for place, name in enumerate(names) if name in chosen],
    }


def _found(picture: Picture, settings: FlowSettings) -> dict[str, Any] | None:
    """Where the entity that was looked for is, in words."""
    side, table = settings.found_side, picture.table
    end, stack = table.end(side), picture.stack(side)
    matches = np.flatnonzero(end.ids == settings.found)
    if not len(matches):
        return None
    entity = matches[0]
    bar, cluster = int(stack.bar[entity]), picture.level.labels(side)[entity]
    passes = bar >= 0 or len(passing(table, picture.filter, np.flatnonzero(end.entity == entity)))
    gathered = bar >= 0 and stack.bars["entity"].iloc[bar] < 0
    clustered = settings.method != "cutoff"
    if not passes:
        where = "has nothing under these filters"
    elif bar < 0 or cluster == OTHER:
        where = "is outside the cluster that is open"
    elif not clustered:
        where = "is below the cut-off" if gathered else "is marked"
    elif cluster == picture.level.sides[side].remainder:
        where = "is in none of the clusters, but in the rest"
    else:
        where = f"is in the outlined cluster: {stack.groups.set_index('cluster')['name'][cluster]}"
    return {
        "side": SIDES.index(side),
        "id": settings.found,
        "bar": bar,
        "name": end.names[entity],
        "where": where,
        "weight": float(stack.weight[entity]) if bar >= 0 else None,
        "deeper": bool(clustered and passes and not settings.reach),
    }
