"""Reads columns of text as numbers, dates or text, and moves values from documents to entities."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from graph.model.periods import period
from mining.integer_sets import distinct_pairs

ValueKind = Literal["number", "date", "text"]


@dataclass(frozen=True, eq=False)
class Values:
    """A row per node and value, in the order of the nodes. A node with no value has no row.

    Numbers are finite float64, dates are datetime64[s], and text is an object array of str.
    """

    node: np.ndarray
    value: np.ndarray
    kind: ValueKind


_MOST = 0.95  # of a column's cells must be numbers or dates, for the column to be
_NUMBER = r"[-+]?((0|[1-9]\d{0,14}|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?\d+)?"
_DATE = r"\d{4}-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+]\d\d:?\d\d)?)?)?"
_BLANKS = ("", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "unknown")
_SEPARATOR = r"[;|]"
_SAMPLE = 1_000  # cells


@dataclass(frozen=True, eq=False)
class Column:
    """Held as codes, since a case's columns are all read and few are ever drawn."""

    kind: ValueKind
    node: np.ndarray
    codes: np.ndarray  # for each of `node`: its value's place in `found`
    found: np.ndarray | pd.Series
    unread: int  # cells that count as missing, since they are not of the column's kind
    listing: bool  # whether some cells hold lists, whose items are found in other cells too
    repeating: bool  # whether a value is in two cells or more, on average

    @property
    def values(self) -> Values:
        found = np.asarray(self.found, dtype=object if self.kind == "text" else None)
        return Values(self.node.astype(np.int64), found[self.codes], self.kind)

    @property
    def several(self) -> bool:
        return bool((np.diff(self.node) == 0).any())


def read_column(node: np.ndarray, cells: pd.Series) -> Column:
    """Codes with a leading zero or over 15 digits, which a number would not keep, are text."""
    codes, found = pd.factorize(cells.astype(str).str.strip(), sort=True)
    texts, counts = pd.Series(found), np.bincount(codes, minlength=len(found))
    filled = ~texts.str.lower().isin(_BLANKS).to_numpy()
    repeating = len(codes) >= 2 * len(found)
    kind: ValueKind
    for kind, read in (("number", _numbers), ("date", _dates)):
        value = read(texts)
        good = np.isfinite(value)
        if counts[good].sum() < max(1, _MOST * counts[filled].sum()):
            continue
        if kind != "number" or not texts.str.fullmatch(r"0\d+|\d{16,}").any():
            places = np.zeros(len(texts), dtype=np.int64)
            value, places[good] = np.unique(value[good], return_inverse=True)
            held = _held(node, places[codes], good[codes])
            return Column(kind, *held, value, int(counts[filled & ~good].sum()), False, repeating)
    held = _held(node, codes, (texts != "").to_numpy()[codes])
    lists = texts[texts.str.contains(_SEPARATOR)][:_SAMPLE]
    parts = lists.str.split(_SEPARATOR).explode().str.strip()
    parts = parts[parts != ""]
    listing = len(parts) > 0 and bool(parts.duplicated().any() or texts.isin(parts).any())
    return Column("text", *held, texts, 0, listing, repeating)


def _held(node: np.ndarray, codes: np.ndarray, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    node, codes = distinct_pairs(node[kept], codes[kept])
    return node.astype(np.int32), codes.astype(np.int32)


def split_lists(values: Values) -> Values:
    """Each part of "a; b" or "a|b" as a text of its own."""
    parts = pd.Series(values.value, values.node, dtype=object).str.split(_SEPARATOR).explode()
    parts = parts.str.strip()
    parts = parts[parts != ""]
    return make_values(parts.index.to_numpy(), parts.to_numpy(dtype=object), "text")


def make_values(node: np.ndarray, value: np.ndarray, kind: ValueKind) -> Values:
    """In order, and without missing values and repeats."""
    codes, found = pd.factorize(value, sort=True)
    node, codes = distinct_pairs(node[codes >= 0], codes[codes >= 0])
    return Values(node, np.asarray(found, dtype=value.dtype)[codes], kind)


def one_each(value: np.ndarray, among: np.ndarray | bool = True) -> Values:
    """From a number or date for every node."""
    node = np.flatnonzero(among & np.isfinite(value))
    if value.dtype.kind == "M":
        return Values(node, value[node], "date")
    return Values(node, value[node].astype(float), "number")


def inherit(values: Values, heir: np.ndarray, document: np.ndarray, *, main: bool) -> Values:
    """Each heir's documents' values, or only the commonest, and of those the least."""
    codes, found = pd.factorize(values.value, sort=True)
    rows = pd.DataFrame({"heir": heir, "document": document}).merge(
        pd.DataFrame({"document": values.node, "code": codes})
    )
    counts = rows.groupby(["heir", "code"]).size().reset_index(name="count")
    if main:
        counts = counts.loc[counts.groupby("heir")["count"].idxmax()]
    value = np.asarray(found, dtype=values.value.dtype)[counts["code"]]
    return Values(counts["heir"].to_numpy(), value, values.kind)


def first_moments(dates: pd.Series) -> np.ndarray:
    """When each ISO 8601 date begins, or NaT."""
    codes, found = pd.factorize(dates)
    moments = [_moment(period(text[:19].replace(" ", "T"))[0]) for text in found]
    return np.array([*moments, "NaT"], dtype="datetime64[s]")[codes]


def years_of(moments: np.ndarray) -> np.ndarray:
    return np.where(np.isnat(moments), np.nan, moments.astype("datetime64[Y]").astype(float) + 1970)


def _moment(text: str) -> np.datetime64:
    try:
        return np.datetime64(text, "s")
    except ValueError:  # 31 February
        return np.datetime64("NaT", "s")


def _numbers(texts: pd.Series) -> np.ndarray:
    written, values = texts.str.fullmatch(_NUMBER).to_numpy(bool), np.full(len(texts), np.nan)
    numbers = pd.to_numeric(texts[written].str.replace(",", ""), errors="coerce")
    values[written] = numbers.to_numpy(dtype=float, na_value=np.nan)
    return values


def _dates(texts: pd.Series) -> np.ndarray:
    """A time is taken as written, without its zone."""
    dates = texts.where(texts.str.fullmatch(_DATE))
    return first_moments(dates.str.replace(r"(:\d\d)(\.\d+)?(Z|[-+][\d:]+)$", r"\1", regex=True))
