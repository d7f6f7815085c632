"""The table's values as the picture shows them: as rings, as marks, and written out."""

import base64
from typing import Any

import numpy as np
import pandas as pd

from clew.app.views.wording import write_cell
from clew.features.projection.analysis.table import Side, Table

_MOST_SENT = 300_000  # cells that travel with the picture, so that pointing needs no round trip
_MOST_LISTED = 200


def pack_columns(table: Table, weights: np.ndarray) -> list[str | None]:
    """For the most important attributes, each item's share as a byte, in base 64."""
    sent = np.argsort(-weights, kind="stable")[: _MOST_SENT // len(table.items)]
    values = table.values[:, sent]
    packed: list[str | None] = [None] * len(weights)
    for at, column in zip(sent, _shares(values, values).T, strict=True):
        packed[at] = base64.b64encode(np.rint(255 * column).astype(np.uint8).tobytes()).decode()
    return packed


def describe_point(table: Table, side: Side, index: int) -> dict[str, Any]:
    """A point's shares on the other side, and its cells as they were read, highest first.

    An item's cells are all the columns of its row, also those that are not on the map.
    """
    if side == "items":
        shares = _shares(table.values[index], table.values)
        row = table.raw.iloc[index]
        if not _is_aligned(table):
            known = dict(zip(table.attributes.ids, shares, strict=True))
            bars = np.array([known.get(f"column:{name}", 0.0) for name in row.index])
        else:
            bars = shares
        names, cells = row.index.to_numpy(), row.to_numpy()
    else:
        column = table.values[:, index]
        bars = shares = _shares(column, column)
        names, cells = table.items.names, _raw_column(table, index).to_numpy()
    order = np.argsort(-bars, kind="stable")[:_MOST_LISTED]
    return {
        "side": 0 if side == "items" else 1,
        "index": index,
        "shares": shares.round(3).tolist(),
        "values": [[str(names[i]), write_cell(cells[i]), round(float(bars[i]), 3)] for i in order],
        "total": len(names),
    }


def _shares(values: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """From 0 at each column's least value to 1 at its greatest."""
    return (values - columns.min(axis=0)) / np.ptp(columns, axis=0)


def _is_aligned(table: Table) -> bool:
    """Whether `raw` has one column for each attribute, as it has for counts and topics."""
    return not table.attributes.ids[0].startswith(("column:", "category:"))


def _raw_column(table: Table, index: int) -> pd.Series:
    if _is_aligned(table):
        return table.raw.iloc[:, index]
    id = table.attributes.ids[index]
    if id.startswith("column:"):
        return table.raw[id.removeprefix("column:")]
    return pd.Series(np.where(table.values[:, index] > 0, "yes", "no"))
