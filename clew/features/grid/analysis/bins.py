"""Turns an axis and its values into bins, and suggests bins that are evenly filled."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from clew.core.attribute_values import Values
from clew.core.bins import edges as choose
from clew.core.bins.labels import are_years, date_labels, iso_dates, number_label, number_labels
from clew.features.grid.analysis.substrate import MAX_BINS, OTHERS, PERIODS, Axis, Value
from graph.model.errors import RefusedError

MISSING = "(no value)"
_FEW = 30  # with no more distinct values than this, each gets a bin
_COUNTS = {"number": 7, "date": 16, "text": 20}
DATE = re.compile(r"\d{4}(-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d)?)?)?)?")


@dataclass(frozen=True)
class Bin:
    """`role` is "range", "value", "missing", "below", "above", "others", or "all" with no axis.

    `low` is in the bin and `high` is not. Dates are ISO 8601, and an open end is None.
    `label` is what layouts and cell ids store, and `name` what a picture says, if that differs.
    """

    label: str
    role: str
    low: Value | None = None
    high: Value | None = None
    name: str = ""


def assign(axis: Axis, values: Values) -> tuple[list[Bin], np.ndarray]:
    """The bins in order, and the bin of each value. Bins for strays exist only if there are any."""
    given = axis.bins
    if isinstance(given, tuple) and values.kind == "text" and not _are_texts(given):
        return _text_as_numbers(given, values.value)
    if isinstance(given, tuple) and values.kind == "text":
        return _by_category([str(one) for one in given], values.value)
    if isinstance(given, tuple):
        return _by_edges(read_edges(given, values.kind), values.value)
    if not len(values.value):
        return [], np.zeros(0, dtype=int)
    if values.kind == "text":
        if given not in ("auto", "values"):
            raise RefusedError(
                f'"{axis.attribute}" is text, so bins = "{given}" does not apply. '
                "Leave bins out, or list the values."
            )
        most = _most(axis, values, MAX_BINS if given == "values" else _FEW)
        return _by_category(_commonest(values.value, most), values.value)
    few = values.kind == "number" and len(pd.unique(values.value)) <= (axis.count or _FEW)
    if given == "values" or (given == "auto" and few):
        return _by_value(values, axis.count or MAX_BINS)
    return _by_edges(_edges(axis, values), values.value)


def suggest(values: Values, count: int | None = None, rule: str = "quantile") -> tuple[Value, ...]:
    """Bins to set by hand: round edges that even the bins out, or the commonest categories.

    Another `rule` gives that rule's edges. With no values there are no bins.
    """
    if not len(values.value):
        return ()
    if values.kind == "text":
        return tuple(_commonest(values.value, count or _COUNTS["text"]))
    return tuple(_plain(_edges(Axis("This attribute", rule, count), values)))


def read_dates(given: tuple[Value, ...]) -> np.ndarray:
    """A whole number is a year."""
    for one in given:
        try:
            if not DATE.fullmatch(str(one).strip()):
                raise ValueError(one)
            np.datetime64(str(one).strip(), "s")
        except ValueError:
            raise RefusedError(
                f'"{one}" is no date. Write dates as 2019, "2019-03" or "2019-03-31".'
            ) from None
    return np.array([str(one).strip() for one in given], dtype="datetime64[s]")


def read_numbers(given: tuple[Value, ...]) -> np.ndarray:
    try:
        return np.array([float(one) for one in given])
    except (ValueError, OverflowError):
        listed = ", ".join(map(str, given[:5]))
        raise RefusedError(f"The attribute is a number, so give numbers, not {listed}.") from None


def read_edges(given: tuple[Value, ...], kind: str) -> np.ndarray:
    edges = read_dates(given) if kind == "date" else read_numbers(given)
    if len(edges) < 2 or not (edges[1:] > edges[:-1]).all():
        raise RefusedError("bins needs two or more edges, each above the one before it.")
    return edges


def fold(text: str) -> str:
    return " ".join(text.split()).casefold()


def _edges(axis: Axis, values: Values) -> np.ndarray:
    rule, found, count = axis.bins, values.value, axis.count or _COUNTS[values.kind]
    if rule in PERIODS:
        return _calendar(axis, values)
    if values.kind == "date":
        if rule == "quantile":
            return choose.even_dates(found, axis.count or _COUNTS["number"])
        found = _without_strays(found) if rule == "auto" else found
        return choose.calendar(found, *choose.fitting_period(found, count))
    if rule == "quantile":
        return choose.even(found, count)
    if rule == "equal":
        return choose.equal(found, count)
    if are_years(found):
        return choose.equal(_without_strays(found), axis.count or _COUNTS["date"])
    edges = choose.equal(found, count)
    if np.histogram(found, edges)[0].max() <= 0.4 * len(found):
        return edges
    edges = choose.with_tail(found, choose.even(found, max(count - 1, 1)))
    return edges if len(edges) == count + 1 else choose.even(found, count)


def _calendar(axis: Axis, values: Values) -> np.ndarray:
    period, found = str(axis.bins), values.value
    ends = np.array([found.min(), found.max()])
    step = {"year": 1, "decade": 10}.get(period)
    if values.kind == "date":
        size = np.ptp(choose.period_of(ends, period)) + 1
    elif step:
        size = np.ptp(ends // step) + 1
    else:
        raise RefusedError(
            f'"{axis.attribute}" is a number, so bins = "{period}" does not apply. '
            'Choose a date, or use "equal" or "quantile".'
        )
    if size > MAX_BINS:
        raise RefusedError(
            f'bins = "{period}" makes {size:,.0f} bins, and the limit is {MAX_BINS}. '
            "Choose a longer period, narrow the scope, or give the edges."
        )
    if values.kind == "date":
        return choose.calendar(found, period)
    return choose.stepped(found, step or 1)


def _without_strays(values: np.ndarray) -> np.ndarray:
    """A few wrong dates would otherwise squeeze all the others into one bin."""
    ordered = np.sort(values)
    cut = len(ordered) // 100 + (len(ordered) >= 20)
    low, high = ordered[cut], ordered[-1 - cut]
    reach = (high - low) // 2
    return ordered[(ordered >= low - reach) & (ordered <= high + reach)]


def _by_edges(edges: np.ndarray, values: np.ndarray) -> tuple[list[Bin], np.ndarray]:
    dated = edges.dtype.kind == "M"
    labels = date_labels(edges) if dated else number_labels(edges, whole=choose.is_whole(values))
    ends = [None, *(None if one in (np.inf, -np.inf) else one for one in _plain(edges)), None]
    roles = ["below", *["range"] * (len(edges) - 1), "above"]
    bins = [Bin(*one) for one in zip(labels, roles, ends, ends[1:], strict=False)]
    index = np.searchsorted(edges, values, side="right")
    first, last = int(not (index == 0).any()), len(edges) + (index == len(edges)).any()
    return bins[first:last], index - first


def _by_value(values: Values, most: int) -> tuple[list[Bin], np.ndarray]:
    distinct, index, sizes = np.unique(values.value, return_inverse=True, return_counts=True)
    kept = np.sort(np.argsort(-sizes, kind="stable")[:most])
    shown = _plain(distinct[kept])
    plain = values.kind == "number" and are_years(distinct)
    labels = [one if isinstance(one, str) else number_label(one, plain=plain) for one in shown]
    places = np.full(len(distinct), -1)
    places[kept] = np.arange(len(kept))
    bins = [Bin(label, "value", one) for label, one in zip(labels, shown, strict=True)]
    return _with_others(bins, places[index])


def _by_category(names: list[str], values: np.ndarray) -> tuple[list[Bin], np.ndarray]:
    codes, distinct = pd.factorize(values)
    exact = {name: n for n, name in enumerate(names)}
    loose = {fold(name): n for name, n in reversed(exact.items())}
    places = np.array([exact.get(one, loose.get(fold(one), -1)) for one in distinct], dtype=int)
    bins = [Bin(name, "value", name) for name in names]
    if OTHERS in exact and not (places == exact[OTHERS]).any():  # listed, to give it its place
        bins[exact[OTHERS]] = Bin(OTHERS, "others")
        places[places < 0] = exact[OTHERS]
    return _with_others(bins, places[codes])


def _text_as_numbers(given: tuple[Value, ...], texts: np.ndarray) -> tuple[list[Bin], np.ndarray]:
    """A column of numbers is text as soon as one row says "n/a"."""
    numbers = np.asarray(pd.to_numeric(texts, errors="coerce"), dtype=float)
    known = np.isfinite(numbers)
    index = np.full(len(texts), -1)
    bins, index[known] = _by_edges(read_edges(given, "number"), numbers[known])
    return _with_others(bins, index)


def _with_others(bins: list[Bin], index: np.ndarray) -> tuple[list[Bin], np.ndarray]:
    if (index >= 0).all():
        return bins, index
    return [*bins, Bin(OTHERS, "others")], np.where(index < 0, len(bins), index)


def _most(axis: Axis, values: Values, few: int) -> int:
    if axis.count:
        return axis.count
    return few if few == MAX_BINS or len(pd.unique(values.value)) <= few else _COUNTS["text"]


def _commonest(texts: np.ndarray, most: int) -> list[str]:
    """In alphabetical order if that is all of them, and otherwise the commonest first."""
    codes, distinct = pd.factorize(texts)
    if len(distinct) <= most:
        return sorted(distinct, key=_natural)
    sizes = np.bincount(codes)
    near = np.flatnonzero(sizes >= np.sort(sizes)[-most])
    return [name for _, name in sorted(zip(-sizes[near], distinct[near], strict=True))[:most]]


def _natural(text: str) -> tuple[list[Any], str]:
    parts = re.split(r"(\d{1,18})", text.casefold())
    return [int(part) if n % 2 else part for n, part in enumerate(parts)], text


def _are_texts(given: tuple[Value, ...]) -> bool:
    return any(isinstance(one, str) for one in given)


def _plain(edges: np.ndarray) -> list[Value]:
    if edges.dtype.kind == "M":
        return list(iso_dates(edges))
    return [int(one) if one.is_integer() and abs(one) < 1e15 else one for one in edges.tolist()]
