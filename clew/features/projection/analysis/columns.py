"""Turns columns of numbers, dates and text into attributes, and says what it did to each."""

import re
from collections import defaultdict
from collections.abc import Collection

import numpy as np
import pandas as pd

from clew.core.attribute_values import read_column, split_lists
from clew.core.lookup import find_name
from clew.features.projection.analysis.table import (
    Points,
    Table,
    attribute_limit,
    distinct_names,
    make_points,
    require_map,
    sample_items,
)
from graph.model.notes import Cap
from graph.model.wording import some

MAX_CATEGORIES = 30  # of one column
COLOUR_VALUES = 50
_NAMED = 6
_YEAR_S = 365.2425 * 86_400
_SAME_UNIT = 12  # the greatest ratio between the columns' highest values
_ID = re.compile(r"(?i:(?:^|[ _.-])(?:id|uuid|guid|key|index|no\.|nr\.?|code number)$)|[a-z]I[dD]$")
_CODE = re.compile(r"(?i:(?:^|[ _.-])(?:id|key|code|zip|zipcode|postcode)$)|[a-z]I[dD]$")
_NUMBERED = re.compile(
    r"(?i)(?:^|[ _.-])(?:account|acct|phone|telephone)(?:[ _.-]?n(?:o|r|umber)\.?)?$"
)
_UNNAMED = re.compile(r"column 1|Unnamed: 0|#")
_NOTES = {
    "ignored": "Left out, as asked: {}.",
    "names": "The first column names the items, and is no attribute: {}.",
    "id": "Left out as identifiers: {}.",
    "constant": "Left out, since all items have the same value or none: {}.",
    "unique": "Left out as text that rarely repeats: {}.",
    "category": "Categories became one attribute for each value: {}.",
    "rare": f"Only the commonest values, {MAX_CATEGORIES} at most, are used of: {{}}.",
    "date": "Dates count as years, with fractions: {}.",
    "gaps": "Missing values count as their column's median: {}.",
    "unread": "Cells that are no number or date count as missing: {}.",
}
_Done = defaultdict[str, list[str]]
_Attribute = tuple[str, str, np.ndarray]  # id, name, values


def from_columns(
    key: object,
    frame: pd.DataFrame,
    items: Points | None,
    *,
    labels: Collection[str] = (),
    ignore: Collection[str] = (),
    notes: Collection[str] = (),
) -> Table:
    """`frame` has columns of floats or of text. Without `items`, one of them names the rows.

    The columns in `labels` are categories, even if they look like numbers.
    """
    said, done = list(notes), _Done(list)
    require_map(len(frame), 1, said)
    ignored = {find_name(name, frame.columns, "column") for name in ignore}
    ids = [name for at, name in enumerate(frame) if _is_id(frame[name], first=at == 0)]
    naming = None
    if items is None:
        naming = _naming_column(frame, ids, ignored)
        if naming is not None and naming not in ids and _is_numbers(frame[naming]):
            done["names"].append(naming)
        items = _name_rows(frame, naming)
    rows = sample_items(len(frame), said)
    frame, items = frame.iloc[rows].reset_index(drop=True), items.take(rows)
    found: list[_Attribute] = []
    colours = {}
    for name, cells in frame.items():
        if name in ids:
            done["id"].append(name)
        elif name != naming:
            if is_label := name in labels or _is_code(cells):
                cells = cells.map(_as_text, na_action="ignore").astype(object)
            if name in ignored:
                done["ignored"].append(name)
            else:
                found += _attributes(name, cells, done, is_label=is_label)
            if 1 < cells.nunique() <= (len(cells) if _is_numbers(cells) else COLOUR_VALUES):
                colours[name] = cells
    named = {what: some(names, _NAMED, between=", ") for what, names in done.items() if names}
    said += [text.format(named[what]) for what, text in _NOTES.items() if what in named]
    require_map(len(frame), len(found), said)
    if len(found) > (limit := attribute_limit(len(frame))):
        said.append(str(Cap(limit, len(found), "attributes", "fewest zeros first", verb="Using")))
        order = np.argsort([-np.count_nonzero(one[2]) for one in found], kind="stable")
        found = [found[at] for at in np.sort(order[:limit])]
    attribute_ids, names, columns = zip(*found, strict=True)
    values = np.column_stack(columns)
    tops = values.max(axis=0)
    alike = values.min() >= 0 and tops.max() <= _SAME_UNIT * tops.min()
    counts = values.min() >= 0 and (values == 0).mean() > 0.5
    one_unit = bool(alike or counts) and not (done["category"] or done["date"])
    attributes, shown = make_points(attribute_ids, names), pd.DataFrame(colours, index=frame.index)
    return Table(key, items, attributes, values, frame, shown, one_unit, tuple(said))


def _attributes(name: str, cells: pd.Series, done: _Done, *, is_label: bool) -> list[_Attribute]:
    if _is_numbers(cells):
        numbers = cells.to_numpy(dtype=float, copy=True)
    else:
        filled = cells.dropna()
        column = read_column(filled.index.to_numpy(), filled)
        values = split_lists(column.values) if column.listing else column.values
        if is_label and values.kind != "text":
            return _categories(name, filled.index.to_numpy(), filled.to_numpy(), len(cells), done)
        if values.kind == "text":
            return _categories(name, values.node, values.value, len(cells), done)
        numbers = np.full(len(cells), np.nan)
        numbers[values.node] = values.value
        if values.kind == "date":
            numbers[values.node] = (
                1970 + values.value.astype("datetime64[s]").astype(float) / _YEAR_S
            )
            done["date"].append(name)
        if column.unread:
            done["unread"].append(f"{name} ({column.unread:,})")
    gaps = ~(np.abs(numbers) < 1e150)  # greater ones cannot be squared
    if gaps.all() or np.ptp(numbers[~gaps]) == 0:
        done["constant"].append(name)
        return []
    if gaps.any():
        numbers[gaps] = np.median(numbers[~gaps])
        done["gaps"].append(f"{name} ({gaps.sum():,})")
    return [(f"column:{name}", name, numbers)]


def _categories(
    name: str, rows: np.ndarray, texts: np.ndarray, items: int, done: _Done
) -> list[_Attribute]:
    codes, values = pd.factorize(texts, sort=True)
    counts = np.bincount(codes, minlength=len(values))
    if (counts == items).all():
        done["constant"].append(name)
        return []
    order = np.argsort(-counts, kind="stable")
    few = len(values) <= min(MAX_CATEGORIES, max(2, items * 2 / 3))
    kept = [at for at in order if (few or counts[at] > 1) and counts[at] < items][:MAX_CATEGORIES]
    if counts[kept].sum() * 5 < len(np.unique(rows)) or not kept:
        done["unique"].append(name)
        return []
    done["category"].append(name)
    if len(kept) < len(values):
        done["rare"].append(name)
    found = []
    for at in kept:
        has = np.zeros(items)
        has[rows[codes == at]] = 1
        found.append((f"category:{name}={values[at]}", f"{name}: {values[at]}", has))
    return found


def _is_numbers(cells: pd.Series) -> bool:
    return cells.dtype.kind == "f"


def _is_id(cells: pd.Series, *, first: bool) -> bool:
    """Nearly distinct, and either called an id, or a first column that is unnamed or counts up."""
    called = bool(_ID.search(str(cells.name)))
    if not (called or first) or cells.nunique() < 0.9 * len(cells):
        return False
    if not _is_numbers(cells):
        return called
    if (cells.dropna() % 1).any():
        return False
    counting = len(cells) > 4 and cells.iloc[0] in (0, 1) and (cells.diff().iloc[1:] == 1).all()
    return called or counting or (len(cells) >= 20 and bool(_UNNAMED.fullmatch(str(cells.name))))


def _is_code(cells: pd.Series) -> bool:
    """Whole numbers that stand for things, by their column's name: accounts, postcodes, keys."""
    if not _is_numbers(cells) or (filled := cells.dropna()).empty or (filled % 1).any():
        return False
    if _NUMBERED.search(str(cells.name)):  # unlike balances, these are long and of like length
        return bool(filled.min() >= max(10_000, filled.max() / 10_000))
    return bool(_CODE.search(str(cells.name)))


def _naming_column(frame: pd.DataFrame, ids: list[str], ignored: set[str]) -> str | None:
    """Text is best. Else the first column, if it differs throughout and has no fractions."""
    if texts := [name for name in frame if _can_name(frame[name])]:
        return texts[0]
    for name in frame.columns[:1]:
        cells = frame[name]
        fractions = _is_numbers(cells) and (cells % 1).any()
        if (
            frame.shape[1] > 1
            and name not in ignored
            and cells.nunique() == len(cells)
            and not fractions
        ):
            return name
    return next(iter(ids), None)


def _can_name(cells: pd.Series) -> bool:
    if _is_numbers(cells) or _ID.search(str(cells.name)) or cells.nunique() < 0.7 * len(cells):
        return False
    filled = cells.dropna()
    is_text = read_column(filled.index.to_numpy(), filled).values.kind == "text"
    return is_text and filled.str.len().median() <= 150


def _name_rows(frame: pd.DataFrame, column: str | None) -> Points:
    cells = [None] * len(frame) if column is None else frame[column]
    names = distinct_names(
        f"Row {row}" if pd.isna(cell) else _as_text(cell) for row, cell in enumerate(cells, 1)
    )
    return make_points([f"item:{name}" for name in names], names)


def _as_text(cell: object) -> str:
    return f"{cell:.16g}" if isinstance(cell, float) else str(cell)
