"""Chooses round edges for bins of numbers and of dates. The edges enclose the values given."""

import math
from itertools import pairwise

import numpy as np

_CANDIDATES = 120  # places at which a quantile edge may fall
_ROUND = {f"{n:f}" for n in (1, 2, 3, 5)}  # times a power of ten
_ODDNESS = 0.25  # what an edge with one more digit costs, against unevenness
# A NumPy unit, how many of them make a period, and where periods start: 1970 began on a Thursday.
_PERIODS = {
    "hour": ("h", 1, 0),
    "day": ("D", 1, 0),
    "week": ("D", 7, 4),
    "month": ("M", 1, 0),
    "quarter": ("M", 3, 0),
    "year": ("Y", 1, 0),
    "decade": ("Y", 10, 0),
}
_LADDER = (
    *(("hour", n) for n in (1, 3, 6)),
    *((period, 1) for period in ("day", "week", "month", "quarter")),
    ("quarter", 2),
    *(("year", n) for n in (1, 2, 5, 10, 25, 50, 100, 1000, 100_000)),
)


def is_whole(values: np.ndarray) -> bool:
    return bool((values == np.floor(values)).all())


def stepped(values: np.ndarray, step: float) -> np.ndarray:
    first, last = (math.floor(one / step) for one in (values.min(), values.max()))
    edges = np.unique([_tidy(n * step) for n in range(first - 1, last + 3)])
    low, high = np.searchsorted(edges, [values.min(), values.max()], side="right")
    return edges[max(low - 1, 0) : high + 1]


def equal(values: np.ndarray, count: int) -> np.ndarray:
    """At most `count` bins of one round width."""
    low, high = float(values.min()), float(values.max())
    if low == high or count == 1:
        return np.array([low, _above(low, high, is_whole(values))])
    least = max(high / count - low / count, 1 if is_whole(values) else 0, abs(high) * 1e-12, 1e-300)
    power = 10.0 ** math.floor(math.log10(least))
    for step in (power * n for n in (1, 2, 2.5, 5, 10, 20, 25, 50)):
        fits = step >= least and not (step == 2.5 and is_whole(values))
        if fits and 1 < len(edges := stepped(values, step)) <= count + 1 and edges[-1] > high:
            return edges
    return equal(values, 1)


def even(values: np.ndarray, count: int) -> np.ndarray:
    """At most `count` bins that hold about as many values each. Equal values stay together.

    Minimises the sum of the squared shares, plus a little for each edge that is not round. So a
    value that most nodes have gets a bin of its own, and the other bins share the rest.
    """
    distinct, sizes = np.unique(values, return_counts=True)
    whole, low, high = is_whole(distinct), float(distinct[0]), float(distinct[-1])
    marks = distinct
    if len(distinct) > _CANDIDATES:
        capped = np.cumsum(np.minimum(sizes, len(values) / _CANDIDATES))
        at = np.searchsorted(capped, np.linspace(0, capped[-1], _CANDIDATES))
        marks = distinct[np.unique(at.clip(0, len(distinct) - 1))]
    inner = np.array([_roundest(a, b) for a, b in pairwise(marks)])
    below = np.concatenate([[0], np.cumsum(sizes)])[np.searchsorted(distinct, inner)]
    oddness = np.array([_oddness(edge, high - low) for edge in inner])
    inner = inner[_cuts(below / len(values), oddness, count)]
    first = low if whole or low == 0 else _roundest(low - abs(low) / 10, low)
    return np.array([first, *inner, _above(inner[-1] if len(inner) else low, high, whole)])


def with_tail(values: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """One more bin for the few largest values, if they stand far above the rest of theirs."""
    low, high = np.quantile(values, [0.97, 0.995], method="lower")
    low = max(low, 2 * edges[-2] - min(edges[0], 0) - 1e-9)
    if not edges[-2] < low < high:
        return edges
    edge = _roundest(low, high)
    return np.array([*edges[:-1], edge, _above(edge, values.max(), is_whole(values))])


def period_of(dates: np.ndarray, period: str, times: int = 1) -> np.ndarray:
    """The number of each date's period. Runs of `times` years start at multiples of it."""
    unit, length, start = _PERIODS[period]
    start -= 1970 * (unit == "Y")
    return (dates.astype(f"datetime64[{unit}]").astype(np.int64) - start) // (length * times)


def start_of(numbers: np.ndarray, period: str, times: int = 1) -> np.ndarray:
    unit, length, start = _PERIODS[period]
    start -= 1970 * (unit == "Y")
    units = np.asarray(numbers, dtype=np.int64) * length * times + start
    return units.astype(f"datetime64[{unit}]").astype("datetime64[s]")


def aligned(dates: np.ndarray, period: str) -> bool:
    return bool((start_of(period_of(dates, period), period) == dates).all())


def calendar(dates: np.ndarray, period: str, times: int = 1) -> np.ndarray:
    first, last = period_of(np.array([dates.min(), dates.max()]), period, times)
    return start_of(np.arange(first, last + 2), period, times)


def fitting_period(dates: np.ndarray, count: int) -> tuple[str, int]:
    """The shortest period that makes at most `count` bins, and no shorter than the dates are."""
    ends = np.array([dates.min(), dates.max()])
    exact = next((p for p in ("year", "quarter", "month", "day") if aligned(dates, p)), "hour")
    for period, times in _LADDER[_LADDER.index((exact, 1)) :]:
        if np.ptp(period_of(ends, period, times)) < count:
            break
    return period, times


def even_dates(dates: np.ndarray, count: int) -> np.ndarray:
    """As `even`, at the starts of the longest periods that leave enough choice."""
    for period in ("year", "month", "day", "hour"):
        numbers, sizes = np.unique(period_of(dates, period), return_counts=True)
        if sizes.max() * count * 2 <= len(dates) or aligned(dates, period):
            break
    shares = (np.cumsum(sizes) - sizes) / len(dates)
    at = np.arange(1, len(numbers))
    if len(at) > 4 * _CANDIDATES:
        at = np.unique(np.searchsorted(shares, np.linspace(0, 1, 4 * _CANDIDATES)).clip(1, at[-1]))
    inner = numbers[at][_cuts(shares[at], np.zeros(len(at)), count)]
    return start_of(np.array([numbers[0], *inner, numbers[-1] + 1]), period)


def _cuts(below: np.ndarray, oddness: np.ndarray, count: int) -> list[int]:
    """The best `count` - 1 candidates, given the share of the values that is below each."""
    count = min(count, len(below) + 1)
    shares = np.concatenate([[0], below, [1]])
    cost = (count * (shares[None, :] - shares[:, None])) ** 2
    cost += _ODDNESS * np.concatenate([[0], oddness, [0]])
    cost[np.tril_indices(len(shares))] = np.inf
    best, trail = cost[0], []
    for _ in range(count - 1):
        through = best[:, None] + cost
        trail.append(through.argmin(axis=0))
        best = through.min(axis=0)
    at, chosen = len(shares) - 1, []
    for earlier in reversed(trail):
        at = earlier[at]
        chosen.append(int(at) - 1)
    return chosen[::-1]


def _steps(size: float) -> list[float]:
    top = min(math.floor(math.log10(size)), 307)
    return [n * 10.0**power for power in range(top, max(top - 14, -300), -1) for n in (5, 1)]


def _roundest(low: float, high: float) -> float:
    """The roundest number that is above `low` and at most `high`."""
    if low < 0 <= high:
        return 0.0
    for step in _steps(max(abs(low), abs(high))):
        if low < (edge := _tidy(math.floor(high / step + 1e-9) * step)) <= high:
            return edge
    return high


def _above(low: float, high: float, whole: bool) -> float:
    """An upper edge for a last bin that has values from `low` to `high`."""
    room = (high - low) / 4 + 1 if whole else ((high - low) / 4 or abs(high) / 10)
    return max(_roundest(high, high + room), math.nextafter(high, math.inf))


def _oddness(edge: float, span: float) -> float:
    if edge == 0 or (abs(edge) <= span and f"{abs(edge):e}"[:8] in _ROUND):
        return 0.0
    step = next((s for s in _steps(abs(edge)) if _tidy(round(edge / s) * s) == edge), abs(edge))
    return max(0.0, math.log10(min(abs(edge), span) / step))


def _tidy(number: float) -> float:
    return float(f"{number:.15g}")
