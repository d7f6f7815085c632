"""Counts documents by period, and names periods."""

from datetime import date

import pandas as pd

_MOST_BARS = 100


# A period's name, its pandas code, its length in days, and how one is written.
_PERIODS = (
    ("day", "D", 1, "%Y-%m-%d"),
    ("week", "W", 7, "%Y-%m-%d"),
    ("month", "M", 30, "%Y-%m"),
    ("year", "Y", 365, "%Y"),
)


_QUARTER = ("quarter", "Q", 91, "%Y Q%q")


def count_by_period(dated: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """The finest period that gives a readable chart, and the documents in each that has any."""
    dates = dated["date"]
    days = (dates.max() - dates.min()).days
    name, code, _, form = next((p for p in _PERIODS if days <= p[2] * _MOST_BARS), _PERIODS[-1])
    if name == "month" and len(dates) > 3 and dates.dt.is_quarter_start.all():
        # Such dates stand for whole quarters or years, and months would show false gaps.
        name, code, _, form = _PERIODS[-1] if dates.dt.is_year_start.all() else _QUARTER
    counts = dated["documents"].groupby(dates.dt.to_period(code)).sum()
    starts, ends = counts.index.asfreq("D", "start"), (counts.index + 1).asfreq("D", "start")
    return name, pd.DataFrame(
        {
            "start": [f"{day.year:04}-{day.month:02}-{day.day:02}" for day in starts],
            "end": [f"{day.year:04}-{day.month:02}-{day.day:02}" for day in ends],
            "period": starts.strftime(form),
            "documents": counts.to_numpy(),
        }
    )


def name_period(time: str, precision: str) -> str:
    """The day, or the longer period, in words."""
    year = time[:4]
    if precision in ("year", "quarter"):
        return year if precision == "year" else f"Q{(int(time[5:7]) + 2) // 3} {year}"
    day = date.fromisoformat(f"{time}-01"[:10])
    if precision == "month":
        return f"{day:%B} {year}"
    return f"{'Week of' if precision == 'week' else f'{day:%A}'} {day.day} {day:%B} {year}"
