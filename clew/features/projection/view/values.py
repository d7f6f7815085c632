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
    values = table.shown[:, sent]
    packed: list[str | None] = [None] * len(weights)
    for at, column in zip(sent, _shares(values, values).T, strict=True):
        packed[at] = base64.b64encode(np.rint(255 * column).astype(np.uint8).tobytes()).decode()
    return packed


def describe_point(table: Table, side: Side, index: int) -> dict[str, Any]:
    """A point's shares on the other side, and its cells as they were read, highest first.

    A bar is in proportion to its number. An item's cells are all the columns of its row, also
    those that are not on the map. Where their units differ they have no bars, and keep their order.
    """
    if side == "items":
        shares = _shares(table.shown[index], table.shown)
        names, cells = _column_names(table), table.raw.iloc[index].to_numpy()
        numbers = np.full(len(cells), np.nan)
        if table.one_unit:
            own = [
                table.cells != "numbers" or f"column:{n}" in table.attributes.index for n in names
            ]
            numbers[own] = pd.to_numeric(pd.Series(cells[own]), errors="coerce")
    else:
        numbers = table.shown[:, index]
        shares = _shares(numbers, numbers)
        names, cells = table.items.names, _raw_column(table, index).to_numpy()
        numbers = np.where(pd.isna(cells), np.nan, numbers)
    order = np.argsort(-numbers, kind="stable")
    if table.cells == "counts":
        order = order[numbers[order] != 0]
    sizes = np.abs(np.nan_to_num(numbers))
    bars = sizes / (sizes.max() or 1)
    return {
        "side": 0 if side == "items" else 1,
        "index": index,
        "shares": shares.round(3).tolist(),
        "values": [
            [str(names[i]), write_cell(cells[i]), round(float(bars[i]), 3)]
            for i in order[:_MOST_LISTED]
        ],
        "total": len(order),
    }


def compare_items(table: Table, indexes: list[int]) -> dict[str, Any]:
    """Their shares of each attribute, and their cells side by side, the most unlike first."""
    shares = _shares(table.shown[indexes], table.shown)
    order = np.lexsort((-shares.max(axis=0), -np.ptp(shares, axis=0)))
    if table.cells == "counts":
        order = order[np.count_nonzero(table.shown[indexes], axis=0)[order] > 0]
    values = [
        [
            table.attribute_labels[at],
            " · ".join(map(write_cell, _raw_column(table, at).iloc[indexes])),
            0,
        ]
        for at in order[:_MOST_LISTED]
    ]
    shared = shares.round(3).tolist()
    return {"items": indexes, "shares": shared, "values": values, "total": len(order)}


def _shares(values: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """From 0 at each column's least value to 1 at its greatest."""
    ranges = np.ptp(columns, axis=0)
    # Counts may be equal throughout, and differ only once they are weighted.
    return np.where(ranges > 0, (values - columns.min(axis=0)) / np.where(ranges, ranges, 1), 1)


def _column_names(table: Table) -> np.ndarray:
    return table.raw.columns.to_numpy() if table.cells == "numbers" else table.attribute_labels


def _raw_column(table: Table, index: int) -> pd.Series:
    if table.cells != "numbers":
        return table.raw.iloc[:, index]
    id = table.attributes.ids[index]
    if id.startswith("column:"):
        return table.raw[id.removeprefix("column:")]
    return pd.Series(np.where(table.values[:, index] > 0, "yes", "no"))
