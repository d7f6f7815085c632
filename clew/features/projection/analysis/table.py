"""A table that is ready to project: numbers without gaps, and what they came from."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from graph.model.errors import RefusedError
from graph.model.notes import Cap

Side = Literal["items", "attributes"]

MAX_ITEMS = 20_000
MAX_ATTRIBUTES = 2_000
MAX_CELLS = 4_000_000


@dataclass(frozen=True, eq=False)
class Points:
    """The items, or the attributes.

    An id is a domain member's (see `domains`) if the point is an entity, a document or a value of
    a document attribute. The others are `item:NAME`, `column:NAME`, `category:NAME=VALUE` and
    `topic:WORDS`, and have the type "".
    """

    ids: np.ndarray
    names: np.ndarray
    types: np.ndarray

    def __len__(self) -> int:
        return len(self.ids)

    def take(self, indices: np.ndarray) -> "Points":
        return Points(self.ids[indices], self.names[indices], self.types[indices])

    @cached_property
    def index(self) -> dict[str, int]:
        return {id: at for at, id in enumerate(self.ids)}


@dataclass(frozen=True, eq=False)
class Table:
    """`values` is items by attributes: dense, finite, and with no constant column.

    `raw` has a row for each item, with its cells before gaps were filled, categories spread and
    counts weighted. `colours` has a row for each item too, and columns of floats or of text.
    """

    key: object = field(metadata={"shared": True})  # equal for equal tables, and hashable
    items: Points
    attributes: Points
    values: np.ndarray
    raw: pd.DataFrame
    colours: pd.DataFrame
    one_unit: bool  # whether cells are amounts that can be compared across columns
    notes: tuple[str, ...]
    cells: Literal["numbers", "counts", "shares"] = "numbers"  # the last two: `raw` is aligned

    @cached_property
    def shown(self) -> np.ndarray:
        """Like `values`, but as a reader is told them: counts are not weighted."""
        return self.values if self.cells == "numbers" else self.raw.to_numpy()

    def marks(self, columns: np.ndarray) -> np.ndarray:
        """What groups are described by: numbers, or else 1 for what an item has, or has most of."""
        if self.cells == "shares":
            return np.asarray(self.values.argmax(axis=1)[:, None] == columns, dtype=float)
        shown = self.shown[:, columns]
        return shown if self.cells == "numbers" else (shown != 0).astype(float)

    @cached_property
    def attribute_labels(self) -> np.ndarray:
        """Their names. One that is an item too stands for meeting that item, and says so."""
        pairs = zip(self.attributes.ids, self.attributes.names, strict=True)
        labels = [f"with {name}" if id in self.items.index else name for id, name in pairs]
        return np.array(labels, dtype=object)

    def labels(self, side: Side) -> np.ndarray:
        return self.items.names if side == "items" else self.attribute_labels

    def side(self, side: Side) -> Points:
        return self.items if side == "items" else self.attributes


def make_points(ids: object, names: object, types: object = "") -> Points:
    columns = np.broadcast_arrays(*(np.array(one, dtype=object) for one in (ids, names, types)))
    return Points(*columns)


def distinct_names(names: Iterable[str]) -> list[str]:
    """A name that comes again gets its count."""
    found: dict[str, None] = {}
    counts: Counter[str] = Counter()
    for base in names:
        name = base
        while name in found:
            counts[base] += 1
            name = f"{base} ({counts[base] + 1})"
        found[name] = None
    return list(found)


def attribute_limit(items: int) -> int:
    return min(MAX_ATTRIBUTES, MAX_CELLS // max(1, items))


def sample_items(count: int, notes: list[str]) -> np.ndarray:
    """The indices of all items or, past the limit, of a sample that is the same each time."""
    if count <= MAX_ITEMS:
        return np.arange(count)
    notes.append(str(Cap(MAX_ITEMS, count, "items", "a random sample")))
    return np.sort(np.random.default_rng(0).choice(count, MAX_ITEMS, replace=False))


def require_map(items: int, attributes: int, notes: list[str]) -> None:
    if items < 2:
        raise RefusedError(f"A map needs two items or more, and this table has {items}.")
    if not attributes:
        raise RefusedError(" ".join(["No column of this table tells its items apart.", *notes]))
