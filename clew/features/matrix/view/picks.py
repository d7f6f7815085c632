"""What a click on an item, a cell or a cluster selects.

A mark's id is `matrix:` and, as JSON, its kind and the ids of two items: a cell's row and column,
or a cluster's first and last member. The mark "between" has those of two clusters.
"""

import json
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from clew.app.views.quotes import Panel, build_panel
from clew.app.views.selection import Part, Pick, Selection
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.features.matrix.analysis.cells import cell_sides, closest_pair, describe_cell
from clew.features.matrix.analysis.model import Matrix
from clew.features.matrix.analysis.outline import outline_of
from clew.features.matrix.analysis.threads import quote_threads

_PREFIX = "matrix:"


class Cluster(NamedTuple):
    node: int
    ids: tuple[str, ...]


def _read(matrix: Matrix, id: str) -> tuple[str, list[int]]:
    """A mark's kind and its items. The kind is empty if this matrix has no such mark."""
    try:
        kind, *ends = json.loads(id.removeprefix(_PREFIX) if id.startswith(_PREFIX) else "")
        items = list(map(matrix.ids.tolist().index, ends))
    except (ValueError, TypeError):
        return "", []
    return (kind, items) if len(items) == (4 if kind == "between" else 2) else ("", [])


def _spanned(matrix: Matrix, a: int, b: int) -> Cluster | None:
    outline = outline_of(matrix)
    wanted = outline.ranges[a, 0], outline.ranges[b, 1]
    for node in np.flatnonzero((outline.ranges == wanted).all(axis=1) & (a != b)).tolist():
        return Cluster(node, tuple(matrix.ids[outline.items(node)].tolist()))
    return None


def _cluster(matrix: Matrix, id: str) -> Cluster | None:
    kind, items = _read(matrix, id)
    return _spanned(matrix, *items) if kind == "cluster" else None


def _between(matrix: Matrix, id: str) -> list[Cluster]:
    kind, items = _read(matrix, id)
    if kind != "between":
        return []
    one, other = _spanned(matrix, *items[:2]), _spanned(matrix, *items[2:])
    return [one, other] if one and other else []


def cell_pick(matrix: Matrix, a: int, b: int) -> Pick:
    ids = [str(matrix.ids[item]) for item in (a, b)]
    parts = tuple(Part(matrix.domain.key, (id,)) for id in ids)
    return Pick(_PREFIX + json.dumps(["cell", *ids]), parts, matrix.window)


def selected_cluster(matrix: Matrix, selection: Selection) -> Cluster | None:
    """The latest pick that is a branch of this matrix's tree, with the same members."""
    for pick in reversed(selection.picks):
        cluster = _cluster(matrix, pick.id)
        if cluster and set(cluster.ids) == set(pick.members):
            return cluster
    return None


def find_pick(matrix: Matrix, id: str) -> Pick | None:
    domain = matrix.domain.key
    if cluster := _cluster(matrix, id):
        return Pick(id, (Part(domain, cluster.ids),))
    if both := _between(matrix, id):
        return Pick(id, tuple(Part(domain, one.ids) for one in both), matrix.window)
    kind, items = _read(matrix, id)
    if kind not in ("item", "cell"):
        return None
    if items[0] == items[1]:
        return Pick.member(domain, str(matrix.ids[items[0]]))
    return cell_pick(matrix, *items)._replace(id=id)


def explain(corpus: Corpus, matrix: Matrix, pick: Pick, limit: int) -> Panel | None:
    """The evidence for a cell or for a cluster's threads, or None where the usual panel serves."""
    kind, items = _read(matrix, pick.id)
    heading = "What these two share"
    if both := _between(matrix, pick.id):
        pair = closest_pair(matrix, *(outline_of(matrix).items(one.node) for one in both))
        if matrix.is_direct:
            return build_panel(corpus, "Where these clusters meet", pick, limit=limit)
        if pair is None:
            summary = f"No pair has {matrix.min_shared:,} or more {matrix.unit} in common."
            return Panel(subject=pick.id, heading="Between these clusters", summary=summary)
        heading, items = "Their closest pair", list(pair)
    elif matrix.sent is not None and _cluster(matrix, pick.id):
        return _threads_panel(corpus, matrix.sent, "Threads that they share", pick, limit)
    elif kind != "cell":
        return None
    sides = cell_sides(matrix, *items)
    parts = tuple(Part(side.domain.key, tuple(side.ids)) for side in sides if side.domain)
    pick = pick._replace(parts=parts)
    if matrix.sent is None:
        panel = build_panel(corpus, heading, pick, limit=limit)
    else:
        panel = _threads_panel(corpus, matrix.sent, heading, pick, limit)
    if not matrix.is_direct:  # else the panel has counted them itself
        panel = replace(panel, summary=f"{describe_cell(matrix, *items)} {panel.summary}")
    return panel.ends_only()


def _threads_panel(
    corpus: Corpus, sent: pd.DataFrame, heading: str, pick: Pick, limit: int
) -> Panel:
    found = quote_threads(corpus, sent, pick.members, limit)
    panel = build_panel(corpus, heading, pick, limit=limit, evidence=found)
    wrote = f"They wrote {count(found.total, 'message')} there" + (
        f", of which {found.shown:,} are quoted." if panel.more else "."
    )
    return replace(panel, summary=wrote if found.total else "They never write in the same thread.")
