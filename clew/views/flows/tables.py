"""The tables that Flows offers for download."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from clew.analysis.corpus import Corpus
from clew.analysis.flows.details import list_rows, ranked
from clew.analysis.flows.picture import Picture
from clew.analysis.flows.table import SIDES
from clew.views.contract import Scene
from clew.views.flows.picks import Marks


def list_tables(corpus: Corpus, scene: Scene) -> dict[str, Callable[[], pd.DataFrame]]:
    if not isinstance(scene.groups, Marks):
        return {}
    picture = scene.groups.picture
    return {
        "Entities and their clusters": lambda: _entities(picture),
        "Flows as drawn": lambda: _flows(picture),
        "Rows behind the picture": lambda: list_rows(corpus, picture),
    }


def _entities(picture: Picture) -> pd.DataFrame:
    parts = []
    for side in SIDES:
        listed, groups = ranked(picture, side), picture.stack(side).groups
        cluster = listed["cluster"].map(groups.set_index("cluster")["name"])
        parts.append(listed.assign(side=picture.table.end(side).label, cluster=cluster))
    return pd.concat(parts, ignore_index=True)[["side", "name", "cluster", "weight", "id"]]


def _flows(picture: Picture) -> pd.DataFrame:
    columns: dict[str, Any] = {}
    for side in SIDES:
        stack = picture.stack(side)
        bars = stack.bars.iloc[picture.flows[side]]
        names = stack.groups.set_index("cluster")["name"]
        columns[side] = bars["name"].to_numpy()
        columns[f"{side} cluster"] = bars["cluster"].map(names).to_numpy()
    flows = pd.DataFrame(columns).join(picture.flows[["weight", "rows"]])
    return flows.sort_values("weight", ascending=False, kind="stable", ignore_index=True)
