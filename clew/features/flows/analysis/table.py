"""A relation as arrays of rows, and the filters on them."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from graph.model.errors import RefusedError
from graph.model.periods import checked_period

SideName = Literal["left", "right"]
SIDES: tuple[SideName, SideName] = ("left", "right")
ENDS = {"left": "from", "right": "to"}  # as the page and its downloads call them


@dataclass(frozen=True, eq=False)
class End:
    """One side of a table. An *entity* is an index into `ids` and `names`."""

    domain: str  # its key
    label: str
    ids: np.ndarray
    names: np.ndarray
    entity: np.ndarray  # by row
    # id and name, indexed by the rows that bear an earlier name of their entity. None if none does.
    former: pd.DataFrame | None = None

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class FlowTable:
    """A row for each pair and each document or passage with it. `key` tells tables apart."""

    key: Hashable
    left: End
    right: End
    weight: np.ndarray  # by row: finite, and possibly zero or negative
    time: np.ndarray  # by row: an index into `times`, or -1 if undated
    category: np.ndarray  # by row: an index into `categories`, or -1 if there are none
    document: np.ndarray  # by row: a row of the corpus's documents, or -1 for an unquoted link
    times: tuple[str, ...] = ()  # even bins without gaps, such as "2013 Q1"
    starts: tuple[str, ...] = ()  # when each begins, in ISO 8601
    categories: tuple[str, ...] = ()
    unit: str = "count"  # or the name of the column that gives the weights
    currency: str = ""  # of every weight
    category_name: str = ""
    counted: str = "count"  # what a count is of, such as "passages"
    window: str = "auto"
    notes: tuple[str, ...] = ()
    statement: np.ndarray | None = None  # by row, in a relation by ties
    # By row: the number of the mail, passage or payment behind it. None if no two rows share one.
    record: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.weight)

    @property
    def measured(self) -> str:
        """What the weights are, such as "amount in EUR"."""
        named = not self.currency or self.name.casefold().startswith(self.currency.casefold())
        return self.name if named else f"{self.name} in {self.currency}"

    @property
    def name(self) -> str:
        """The unit, in a reader's words."""
        own = {"count": self.counted, "weight": "amount" if self.currency else "weight"}
        return own.get(self.unit, self.unit)

    def end(self, side: str) -> End:
        return self.left if side == "left" else self.right

    def former_names(self, side: str, rows: np.ndarray) -> pd.DataFrame:
        """left, right, id, name: the pairs among `rows` with an earlier name on this side."""
        former = self.end(side).former
        if former is None:
            return pd.DataFrame(columns=[*SIDES, "id", "name"])
        former = former[former.index.isin(rows)]
        return former.assign(
            **{s: self.end(s).entity[former.index] for s in SIDES}
        ).drop_duplicates()

    def with_former(
        self, lines: pd.DataFrame, rows: np.ndarray, ends: Mapping[str, ArrayLike]
    ) -> pd.DataFrame:
        """Adds `formerly` if the table follows any renaming: the earlier names counted in a line.

        `ends` has each line's entity on one side or on both, and `rows` are those added up.
        """
        if all(self.end(side).former is None for side in SIDES):
            return lines
        names: dict[tuple[int, ...], dict[str, None]] = {}
        for side in ends:
            for *key, name in self.former_names(side, rows)[[*ends, "name"]].to_numpy():
                names.setdefault(tuple(key), {})[name] = None
        keys = zip(*(np.asarray(one).tolist() for one in ends.values()), strict=True)
        return lines.assign(formerly=["; ".join(names.get(key, ())) for key in keys])

    def once(self, rows: np.ndarray, index: np.ndarray | int = 0) -> np.ndarray:
        """The weights of `rows`, but 0 where a record comes again at the same `index`.

        Every figure is a sum of these, since a mail to three people is still one mail.
        """
        if self.record is None:
            return self.weight[rows]
        keys = (np.asarray(index, dtype=np.int64) << 32) + self.record[rows]
        return np.where(pd.Series(keys).duplicated(), 0.0, self.weight[rows])

    def total(self, rows: np.ndarray) -> float:
        return float(self.once(rows).sum())

    def totals(self, index: np.ndarray, rows: np.ndarray, size: int) -> np.ndarray:
        """The total of the rows at each `index`."""
        return add_up(index, self.once(rows, index), size)

    def series(self, index: np.ndarray, rows: np.ndarray, size: int) -> np.ndarray:
        """`size` by bins of time: the weight of `rows`, each added at its `index`."""
        width = len(self.times) + 1
        cells = index.astype(np.int64) * width + self.time[rows] + 1
        return add_up(cells, self.once(rows, index), size * width).reshape(size, width)[:, 1:]


@dataclass(frozen=True)
class Filter:
    """Keeps the bins that start from `since` to `until`, and any of `categories`, if given."""

    since: str | None = None  # ISO 8601 at any precision, such as one of a table's `starts`
    until: str | None = None
    categories: tuple[str, ...] = ()


EVERYTHING = Filter()


def opposite(side: str) -> SideName:
    return "right" if side == "left" else "left"


def kept_times(table: FlowTable, filter: Filter) -> np.ndarray:
    """By bin, and last for undated rows, which any limit on time leaves out."""
    first = checked_period(filter.since, "The start")[0] if filter.since else ""
    last = checked_period(filter.until, "The end")[1] if filter.until else "~"
    if first > last:
        raise RefusedError(f"The range is empty: {filter.since} is after {filter.until}.")
    starts = (checked_period(start, "A bin")[0] for start in table.starts)
    return np.array([*(first <= s <= last for s in starts), not (filter.since or filter.until)])


def passing(table: FlowTable, filter: Filter, rows: np.ndarray | None = None) -> np.ndarray:
    """Those of `rows`, by default all, that pass. Rows are indices, in order."""
    rows = np.arange(len(table)) if rows is None else rows
    if filter.since or filter.until:
        rows = rows[kept_times(table, filter)[table.time[rows]]]
    if filter.categories:
        wanted = np.array([*(name in filter.categories for name in table.categories), False])
        rows = rows[wanted[table.category[rows]]]
    return rows


def add_up(index: np.ndarray, weights: np.ndarray, size: int) -> np.ndarray:
    """The weight at each index from 0 to `size` - 1. That at -1 is left out."""
    return np.bincount(index + 1, weights, minlength=size + 1)[1:].astype(float)
