"""What `clew flows` gives: the clusters of one level, as tables."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from clew.features.flows.analysis.details import ranked
from clew.features.flows.analysis.levels import OTHER, Clustering, DrillDown, descend
from clew.features.flows.analysis.picture import Picture, picture_of
from clew.features.flows.analysis.strength import strength_of
from clew.features.flows.analysis.table import SIDES, FlowTable
from graph.model.errors import RefusedError

_STEP = re.compile(r"(?:(left|right):)?([0-9]{1,9})")
_COLUMNS = ["cluster", "name", "left", "right", "left_weight", "right_weight", "inside"]


@dataclass(frozen=True, eq=False)
class Flows:
    """Clusters count from 1. In `members`, cluster 0 holds the partners outside an opened one.

    clusters: cluster, name, left, right (names, heaviest first), left_weight, right_weight,
        inside (the weight between the two), left_ids, right_ids, remainder (true of a last row
        that is no cluster, but whoever is in none)
    members: cluster, side, name, weight, id, remainder; and formerly, where earlier names are
        counted in. Each side adds up to `total`, unless a record relates several pairs: it counts
        once in each figure.
    renamings: old, new, status, names, partners, shared, before, after, side, old_id, new_id: the
        likely and the accepted ones, whatever is opened. They are sought when first asked for.
    """

    k: int
    modularity: float
    strength: float | None
    total: float
    unit: str
    currency: str | None
    clusters: pd.DataFrame
    members: pd.DataFrame
    notes: tuple[str, ...]
    _find_renamings: Callable[[], pd.DataFrame] = field(repr=False)

    @property
    def renamings(self) -> pd.DataFrame:
        return self._find_renamings()


def flow_results(
    table: FlowTable,
    clustering: Clustering,
    opened: int | str | Iterable[int | str] = (),
    *,
    renamings: Callable[[], pd.DataFrame] = pd.DataFrame,
) -> Flows:
    """`opened` holds the numbers of the clusters to drill down into, such as 2 or "left:2"."""
    if clustering.method not in ("links", "series"):
        raise RefusedError(f'The method is links or series, not "{clustering.method}".')
    steps = [opened] if isinstance(opened, str) or not isinstance(opened, Iterable) else opened
    path = tuple(map(_step, steps))
    levels = descend(table, clustering, path)
    for above, step in zip(levels, path, strict=False):
        if step.cluster >= 0 and any(step.cluster in above.labels(side) for side in step.sides):
            continue
        where = "" if step.side == "both" else f" on the {step.side}"
        raise RefusedError(
            f"There is no cluster {step.cluster + 1}{where} to open. "
            "Run the command without that --open to see the numbers."
        )
    level = levels[-1]
    picture = picture_of(table, level)
    strength = strength_of(picture)
    members = pd.concat([_members(picture, side) for side in SIDES])
    members = members.sort_values("cluster", kind="stable", ignore_index=True)
    members["weight"] = members["weight"].map(_tidy)
    rows = [_cluster(picture, own) for c, own in members.groupby("cluster") if c != OTHER]
    return Flows(
        k=len(rows),
        modularity=level.modularity,
        strength=strength.score,
        total=_tidy(picture.total),
        unit=table.unit,
        currency=table.currency or None,
        clusters=pd.DataFrame(rows, columns=[*_COLUMNS, "left_ids", "right_ids", "remainder"]),
        members=members.assign(cluster=members["cluster"] + 1).filter(
            ["cluster", "side", "name", "weight", "id", "remainder", "formerly"]
        ),
        notes=(*picture.notes, *filter(None, [strength.words])),
        _find_renamings=renamings,
    )


def _members(picture: Picture, side: str) -> pd.DataFrame:
    found, table = ranked(picture, side).assign(side=side), picture.table
    found["remainder"] = found["cluster"] == picture.level.sides[side].remainder
    return table.with_former(found, picture.rows, {side: found["entity"]})


def _tidy(total: float) -> float:
    """Without the tail that a sum of decimals leaves."""
    return float(f"{total:.15g}")


def _step(given: int | str) -> DrillDown:
    found = _STEP.fullmatch(str(given).strip().casefold())
    if not found:
        raise RefusedError(f'--open takes a number such as 2, left:2 or right:2, not "{given}".')
    side: Any = found[1] or "both"
    return DrillDown(int(found[2]) - 1, side)


def _cluster(picture: Picture, members: pd.DataFrame) -> dict[str, Any]:
    cluster = int(members["cluster"].iloc[0])
    row: dict[str, Any] = {"cluster": cluster + 1}
    names: list[str] = []
    table, inside = picture.table, picture.rows
    for side in SIDES:
        own, stack = members[members["side"] == side], picture.stack(side)
        row[side], row[f"{side}_ids"] = own["name"].tolist(), own["id"].tolist()
        group = stack.groups[stack.groups["cluster"] == cluster]
        row[f"{side}_weight"] = _tidy(group["weight"].sum())
        names += group["name"].tolist()
        inside = inside[picture.level.labels(side)[table.end(side).entity[inside]] == cluster]
    row["remainder"] = bool(members["remainder"].all())
    name = f"{names[0]} (not a cluster)" if row["remainder"] else " → ".join(names)
    return {**row, "name": name, "inside": _tidy(table.total(inside))}
