"""Names bins by what they hold: 3–9, 2019 Q2, 2020-03."""

from itertools import pairwise

import numpy as np

from clew.core.bins.edges import aligned, is_whole, period_of

_UNITS = {"year": "Y", "quarter": "M", "month": "M", "day": "D"}


def number_label(number: float, *, plain: bool = False) -> str:
    """`plain` is for years, which take no separator."""
    if not plain and abs(number) >= 1e6 and float(f"{number:.3g}") == number and abs(number) < 1e12:
        return f"{number / 1e9:g}bn" if abs(number) >= 1e9 else f"{number / 1e6:g}M"
    text = f"{number + 0.0:{'' if plain else ','}}".removesuffix(".0")
    return text.replace("-", "−", 1) if number < 0 else text


def are_years(numbers: np.ndarray) -> bool:
    finite = numbers[np.isfinite(numbers)]
    return bool(len(finite)) and is_whole(finite) and finite.min() >= 1400 and finite.max() <= 2200


def number_labels(edges: np.ndarray, *, whole: bool) -> list[str]:
    """For what is below the edges, each bin, and what is above. `whole`: so are the values."""
    plain, whole = are_years(edges), whole and is_whole(edges)

    def show(number: float) -> str:
        return number_label(number, plain=plain)

    def name(low: float, high: float) -> str:
        if low == -np.inf:
            return "any" if high == np.inf else f"{'before' if plain else 'under'} {show(high)}"
        if high == np.inf:
            return f"{show(low)}+"
        if not whole or high - low >= 10_000:
            return f"{show(low)} to <{show(high)}"
        if high - low == 1:
            return show(low)
        return f"{show(low)}{' to ' if low < 0 else '–'}{show(high - 1)}"

    return [name(low, high) for low, high in pairwise([-np.inf, *edges.tolist(), np.inf])]


def date_labels(edges: np.ndarray) -> list[str]:
    """As `number_labels`. A bin is named by its first period and its last."""
    period = next((one for one in _UNITS if aligned(edges, one)), None)
    if period == "quarter" and (np.diff(period_of(edges, period)) > 2).any():
        period = "month"
    starts = [date_label(edge, period) for edge in edges]
    if period is None:
        inner = starts[:-1]
    else:
        ends = [date_label(edge - np.timedelta64(1, "s"), period) for edge in edges[1:]]
        inner = [_span(*both, period) for both in zip(starts, ends, strict=False)]
        if (np.diff(edges) == np.timedelta64(7, "D")).all():
            inner = [f"week of {start}" for start in starts[:-1]]
    return [f"before {starts[0]}", *inner, f"from {starts[-1]}"]


def iso_dates(dates: np.ndarray) -> list[str]:
    """ISO 8601, without a time of day if none has one."""
    return np.datetime_as_string(dates, "D" if aligned(dates, "day") else "s").tolist()


def date_label(date: np.datetime64, period: str | None) -> str:
    period = "day" if period == "week" else period if period in _UNITS else None
    text = str(date.astype(f"datetime64[{_UNITS.get(period or '', 's')}]"))
    if period == "quarter":
        return f"{text[:-3]} Q{(int(text[-2:]) + 2) // 3}"
    return text if period else text.replace("T", " ").removesuffix(":00")


def _span(first: str, last: str, period: str) -> str:
    if first == last:
        return first
    if period == "quarter" and first[:-2] == last[:-2]:
        return f"{first}–{last[-2:]}"
    return f"{first}–{last}" if period == "year" else f"{first} to {last}"
