"""The tables that Flows offers for download."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from clew.app.views.contract import Scene
from clew.core.corpus import Corpus
from clew.features.flows.analysis.details import list_rows, ranked
from clew.features.flows.analysis.picture import Picture
from clew.features.flows.analysis.table import ENDS, SIDES, kept_times
from clew.features.flows.view.picks import Marks


def list_tables(corpus: Corpus, scene: Scene) -> dict[str, Callable[[], pd.DataFrame]]:
    if not isinstance(scene.groups, Marks):
        return {}
    picture = scene.groups.picture
    return {
        "Every pair over time": lambda: _pairs(picture),
        "Entities and their clusters": lambda: _entities(picture),
        "Flows as drawn": lambda: _flows(picture),
        "Rows behind the picture": lambda: list_rows(corpus, picture).rename(columns=ENDS),
    }


def _pairs(picture: Picture) -> pd.DataFrame:
    """Nothing is gathered here."""
    table, rows = picture.table, picture.rows
    ends = np.column_stack([table.end(side).entity[rows] for side in SIDES])
    pairs, pair = np.unique(ends, axis=0, return_inverse=True)
    names = {ENDS[side]: table.end(side).names[pairs[:, n]] for n, side in enumerate(SIDES)}
    found = pd.DataFrame(names).assign(rows=np.bincount(pair))
    found = found.join(_over_time(picture, pair))
    return found.sort_values("weight", ascending=False, kind="stable", ignore_index=True)


def _over_time(picture: Picture, index: np.ndarray) -> pd.DataFrame:
    """By `index`, one for each of the picture's rows: the weight, then a column for each period."""
    table, rows = picture.table, picture.rows
    weights = pd.Series(table.weight[rows])  # whose sums, unlike NumPy's, leave next to no tail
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
    return flows.sort_values("weight", ascending=False, kind="stable", ignore_index=True)
