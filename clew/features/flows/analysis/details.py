"""What lies behind a mark: its rows, partners, series and evidence."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.domains import DOCUMENTS, find_domain
from clew.core.evidence import Side
from clew.features.flows.analysis.picture import Picture


def rows_of(picture: Picture, marks: Sequence[str]) -> np.ndarray:
    """The table's rows that pass through all these marks: one mark, or the two ends of a flow.

    An entity that is gathered has an id too. An id that is not in the picture has no rows.
    """
    rows = picture.rows
    for mark in marks:
        side = "left" if mark.startswith("left") else "right"
        end, stack = picture.table.end(side), picture.stack(side)
        if mark.startswith(f"{side}:"):
            chosen = end.ids == mark.partition(":")[2]
        else:
            groups = f"{side}#" + stack.bars["cluster"].astype(str)
            chosen = np.append((stack.bars["id"] == mark) | (groups == mark), False)[stack.bar]
        rows = rows[chosen[end.entity[rows]]]
    return rows


def ranked(picture: Picture, side: str, marks: Sequence[str] = ()) -> pd.DataFrame:
    """entity, id, name, cluster, bar, weight: a side, heaviest first, or its part in `marks`."""
    rows = rows_of(picture, marks)
    end = picture.table.end(side)
    weight = picture.table.totals(end.entity[rows], rows, len(end))
    entity = np.flatnonzero(np.bincount(end.entity[rows], minlength=len(end)))
    entity = entity[np.argsort(-np.abs(weight[entity]), kind="stable")]
    return pd.DataFrame(
        {
            "entity": entity,
            "id": end.ids[entity],
            "name": end.names[entity],
            "cluster": picture.level.labels(side)[entity],
            "bar": picture.stack(side).bar[entity],
            "weight": weight[entity],
        }
    )


def bar_series(picture: Picture, side: str) -> np.ndarray:
    """Bars by bins of time."""
    stack = picture.stack(side)
    bar = stack.bar[picture.table.end(side).entity[picture.rows]]
    return picture.table.series(bar, picture.rows, len(stack.bars))


def flow_series(picture: Picture) -> np.ndarray:
    """Flows by bins of time."""
    return picture.table.series(picture.flow, picture.rows, len(picture.flows))


def evidence_sides(corpus: Corpus, picture: Picture, marks: Sequence[str]) -> list[Side]:
    """For `find_evidence`, with the table's window: exactly the documents behind these marks."""
    table, rows = picture.table, rows_of(picture, marks)
    left, right = (
        Side(find_domain(corpus, end.domain), end.ids[np.unique(end.entity[rows])].tolist())
        for end in (table.left, table.right)
    )
    if len(picture.rows) == len(table) and left.domain != right.domain:
        return [left, right]
    ids = "document:" + corpus.documents["id"].iloc[np.unique(table.document[rows])]
    return [left, Side(find_domain(corpus, DOCUMENTS), ids.tolist()), right]


def list_rows(corpus: Corpus, picture: Picture, marks: Sequence[str] = ()) -> pd.DataFrame:
    """left, right, weight, time, category, title, document: the rows behind marks, by size."""
    table, rows = picture.table, rows_of(picture, marks)
    rows = rows[np.argsort(-np.abs(table.weight[rows]), kind="stable")]
    documents = corpus.documents[["title", "id"]].reindex(table.document[rows])
    found = pd.DataFrame(
        {
            "left": table.left.names[table.left.entity[rows]],
            "right": table.right.names[table.right.entity[rows]],
            "weight": table.weight[rows],
            "time": np.array([*table.times, None])[table.time[rows]],
            "category": np.array([*table.categories, None])[table.category[rows]],
            "title": documents["title"].to_numpy(),
            "document": documents["id"].to_numpy(),
        }
    )
    former = [end.former["name"] for end in (table.left, table.right) if end.former is not None]
    if former:
        names = pd.concat(former).groupby(level=0).agg("; ".join)
        found["formerly"] = names.reindex(rows, fill_value="").to_numpy()
    return found
