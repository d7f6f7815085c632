"""The Flows view: two stacked lists of clustered entities, after Dynamic BiCFlows.

The picture has its own controls for drilling down, filtering and finding. A page passes their
actions to `apply`, and binds widgets to the relation, `weight`, `category`, `method`, `k` and
`labels`. `restart` goes with a change that makes other clusters.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from clew.app.views.contract import LegendKey, Scene, View
from clew.core.corpus import Corpus
from clew.core.currencies import format_amount
from clew.core.tie_relations import read_tying
from clew.core.tie_support import ties_key
from clew.features.flows.analysis.comparison import name_period
from clew.features.flows.analysis.details import list_rows, ranked
from clew.features.flows.analysis.levels import descend, path_to
from clew.features.flows.analysis.picture import Picture, picture_of
from clew.features.flows.analysis.source import flow_table
from clew.features.flows.analysis.table import ENDS, EVERYTHING, SIDES, FlowTable, kept_times
from clew.features.flows.view.payload import draw_data
from clew.features.flows.view.picks import Marks
from clew.features.flows.view.settings import FlowSettings, Opened, Under
from graph.model.notes import Remedy, page_notes

_LEAST = 2 / 400  # the paper's two pixels, of the height that a laptop leaves for the bars
Download = Callable[[], pd.DataFrame]
__all__ = [
    "VIEW",
    "Download",
    "FlowSettings",
    "apply",
    "can_cluster_again",
    "cluster_again",
    "restart",
    "table_of",
    "with_currency",
]


def apply(settings: FlowSettings, action: Mapping[str, Any]) -> FlowSettings:
    """An unknown action changes nothing.

    An action carries the `path` of the picture in which it was made. So a repeated click opens
    a cluster once, and the path that was found for an entity stays when a filter changes.
    """
    shown = tuple(Opened(*step) for step in action.get("path", settings.path))
    if settings.reach and "path" in action:
        settings = replace(settings, path=shown, reach=False)
    match action:
        case {"action": "open", "cluster": int(cluster), "side": "both" | "left" | "right" as side}:
            return replace(_back_to(settings, len(shown)), path=(*shown, Opened(cluster, side)))
        case {"action": "back", "depth": int(depth)}:
            return _back_to(settings, depth)
        case {"action": "period", "first": str(first), "last": str(last)}:
            return replace(settings, since=first, until=last)
        case {"action": "period"}:
            return replace(settings, since="", until="")
        case {"action": "category", "key": str(key)}:
            return replace(settings, categories=tuple(sorted({*settings.categories} ^ {key})))
        case {"action": "category"}:
            return replace(settings, categories=())
        case {"action": "find", "side": 0 | 1 as place, "id": str(id)}:
            return replace(settings, found=id, found_side=SIDES[place])
        case {"action": "find"}:
            return replace(settings, found="", found_side="left")
        case {"action": "reach"} if settings.found:
            return replace(_back_to(settings, 0), reach=True)
        case {"action": "search", "side": 0, "text": str(text)}:
            return replace(settings, search_left=text)
        case {"action": "search", "side": 1, "text": str(text)}:
            return replace(settings, search_right=text)
    return settings


def can_cluster_again(settings: FlowSettings) -> bool:
    """Whether the clusters on show were made under another filter than the present one."""
    above = (settings.under(depth) for depth in range(len(settings.path), -1, -1))
    made_under = next((one for one in above if one), EVERYTHING)
    return settings.method != "cutoff" and made_under != settings.filter


def cluster_again(settings: FlowSettings) -> FlowSettings:
    """Clusters the level on show under the present filter. The levels above stay as they are."""
    depth = len(settings.path)
    above = (one for one in settings.clustered if one.depth < depth)
    under = Under(depth, settings.since, settings.until, settings.categories)
    return replace(settings, clustered=(*above, under))


def restart(settings: FlowSettings) -> FlowSettings:
    """Back at the top, as a path means nothing once the clusters are others."""
    return replace(settings, path=(), clustered=(), reach=False)


def _back_to(settings: FlowSettings, depth: int) -> FlowSettings:
    kept = tuple(one for one in settings.clustered if one.depth <= depth)
    return replace(settings, path=settings.path[:depth], clustered=kept)


def list_tables(corpus: Corpus, scene: Scene) -> dict[str, Download]:
    if not isinstance(scene.groups, Marks):
        return {}
    picture = scene.groups.picture
    tables = {
        "Every pair over time": lambda: _pairs(picture),
        "Entities and their clusters": lambda: _entities(picture),
        "Flows as drawn": lambda: _flows(picture),
        "Rows behind the picture": lambda: list_rows(corpus, picture).rename(columns=ENDS),
    }
    return with_currency(picture.table, tables)


def with_currency(table: FlowTable, tables: Mapping[str, Download]) -> dict[str, Download]:
    """A file is read apart from the page, so each of its rows says its currency."""

    def make(own: Download) -> pd.DataFrame:
        return own().assign(currency=table.currency) if table.currency else own()

    return {label: partial(make, own) for label, own in tables.items()}


def _pairs(picture: Picture) -> pd.DataFrame:
    """Nothing is gathered here."""
    table, rows = picture.table, picture.rows
    ends = np.column_stack([table.end(side).entity[rows] for side in SIDES])
    pairs, pair = np.unique(ends, axis=0, return_inverse=True)
    names = {ENDS[side]: table.end(side).names[pairs[:, n]] for n, side in enumerate(SIDES)}
    found = pd.DataFrame(names).assign(rows=np.bincount(pair))
    found = table.with_former(found, rows, {side: pairs[:, n] for n, side in enumerate(SIDES)})
    found = found.join(_over_time(picture, pair))
    return found.sort_values("weight", ascending=False, kind="stable", ignore_index=True)


def _over_time(picture: Picture, index: np.ndarray) -> pd.DataFrame:
    """By `index`, one for each of the picture's rows: the weight, then a column for each period."""
    table, rows = picture.table, picture.rows
    weights = pd.Series(table.once(rows, index))  # whose sums, unlike NumPy's, leave little tail
    periods = weights.groupby([index, table.time[rows]]).sum().unstack(fill_value=0.0)
    bins = np.flatnonzero(kept_times(table, picture.filter)[:-1]).tolist()
    bins += [-1] if bins and -1 in periods else []
    periods = periods.reindex(columns=bins, fill_value=0.0)
    periods.columns = pd.Index([(*table.times, "undated")[bin] for bin in bins])
    return weights.groupby(index).sum().to_frame("weight").join(periods)


def _entities(picture: Picture) -> pd.DataFrame:
    parts = []
    for side in SIDES:
        listed, groups = ranked(picture, side), picture.stack(side).groups
        cluster = listed["cluster"].map(groups.set_index("cluster")["name"])
        end = picture.table.end(side)
        named = listed.assign(side=end.label, cluster=cluster)[["side", "name", "cluster"]]
        named = picture.table.with_former(named, picture.rows, {side: listed["entity"]})
        sums = _over_time(picture, end.entity[picture.rows]).loc[listed["entity"]]
        parts.append(named.join(sums.reset_index(drop=True)).assign(id=listed["id"]))
    return pd.concat(parts, ignore_index=True)


def _flows(picture: Picture) -> pd.DataFrame:
    columns: dict[str, Any] = {}
    for side in SIDES:
        stack = picture.stack(side)
        bars = stack.bars.iloc[picture.flows[side]]
        names = stack.groups.set_index("cluster")["name"]
        columns[ENDS[side]] = bars["name"].to_numpy()
        columns[f"{ENDS[side]} cluster"] = bars["cluster"].map(names).to_numpy()
    flows = pd.DataFrame(columns).join(picture.flows[["weight", "rows"]])
    table = picture.table
    left, right = (  # a table of bars, so that a gathered one is marked too
        replace(table.end(s), entity=picture.stack(s).bar[table.end(s).entity]) for s in SIDES
    )
    ends: dict[str, pd.Series] = {side: picture.flows[side] for side in SIDES}
    flows = replace(table, left=left, right=right).with_former(flows, picture.rows, ends)
    return flows.sort_values("weight", ascending=False, kind="stable", ignore_index=True)


def table_of(corpus: Corpus, settings: FlowSettings) -> FlowTable:
    return flow_table(
        corpus,
        settings.left,
        settings.right,
        weight=settings.weight,
        category=settings.category,
        window=settings.linked_by,
    )


def build(corpus: Corpus, settings: FlowSettings) -> Scene:
    if not (settings.left and settings.right):
        return Scene({}, empty="Choose what goes under From and To.")
    table = table_of(corpus, settings)
    if not len(table):
        sides = f"{table.left.label} and {table.right.label}"
        if others := [note for note in table.notes if note.endswith(str(Remedy.CURRENCY))]:
            return Scene({}, empty=page_notes(others)[0])
        if settings.tie:
            return Scene({}, empty=" ".join(page_notes(table.notes)))
        return Scene({}, empty=f"{sides} never meet in this scope. Choose other sides.")
    return draw_scene(corpus, table, settings)


def draw_scene(corpus: Corpus, table: FlowTable, settings: FlowSettings) -> Scene:
    # A filter that this table has no chart for could never be cleared.
    known = tuple(name for name in settings.categories if name in table.categories)
    settings = replace(settings, categories=known)
    if not table.times:
        settings = replace(settings, since="", until="")
    cut_off, path = settings.method == "cutoff", settings.steps
    if settings.reach:
        entity = settings.found_side, settings.found
        path = path_to(table, settings.clustering, *entity, settings.filter)
    levels = descend(table, settings.clustering, () if cut_off else path)
    picture = picture_of(table, levels[-1], settings.filter, least=_LEAST)
    marks = Marks(corpus, picture)
    data = draw_data(picture, levels, settings, marks.name)
    legend = [LegendKey("solid", "Too small to draw, gathered"), LegendKey("selected", "Selected")]
    if levels[-1].clustering.method == "series":
        legend.append(LegendKey("line", "A member's mean over time, with its 95% interval"))
    notes = [note for note in picture.notes if note not in corpus.notes]
    if any(one["kind"] == "rest" for side in data["sides"] for one in side["clusters"]):
        legend.insert(0, LegendKey("line", "The rest: not a cluster", ("#8c96a3",)))
    if any(len(table.former_names(side, picture.rows)) for side in SIDES):
        notes.append("* With the rows of an earlier name.")
    return Scene(
        data,
        legend=tuple(legend),
        notes=page_notes(notes),
        caption=_caption(picture, data),
        is_result=True,
        groups=marks,
        window=settings.linked_by,
        explain=marks.explain,
    )


def _caption(picture: Picture, data: dict[str, Any]) -> str:
    table, time = picture.table, data["time"]
    parts = [f"{data['unit']} from {table.left.label} to {table.right.label}"]
    if tying := read_tying(table.window):
        parts.append(f"by the ties {tying.wording}")
    if time and (bins := time["chosen"] if time["filtered"] else [0, -1]):
        undated = " and undated" if (table.time[picture.rows] < 0).any() else ""
        parts.append(name_period(table, (bins[0], bins[-1])) + undated)
    if picture.filter.categories:
        parts.append(f"{table.category_name} {', '.join(picture.filter.categories)}")
    parts += [f"inside {one['name']}" for one in data["context"][-1:]]
    return f"{', '.join(parts)}: {format_amount(picture.total)} in all. {data['strength']}".strip()


VIEW = View(
    name="flows",
    title="Flows",
    reading="Thicker means more. Click a cluster's name to open it, and a flow to read what is "
    "behind it.",
    help="Entities are put in clusters by whom they are linked to, or by how they rise and fall "
    "over time. A cluster is clustered afresh when it is opened; right-click it to open one side "
    "only. The bars at the edges lead back. The bar charts filter, and keep the clusters.",
    settings=FlowSettings,
    build=build,
    module="features/flows/web/draw.js",
    work=ties_key,
    method="Both sides of a weighted relation are clustered, to maximise bipartite modularity or "
    "by the correlation of their time series, and an opened cluster is clustered afresh. "
    "Entities too small to draw are gathered. A message, passage or row counts once in any figure, "
    "however many pairs it relates.",
    tables=list_tables,
)
