"""The choice of two periods to compare, kept in the address."""

from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Literal

import streamlit as st

from clew.app.url_state import Section, control
from clew.features.flows.analysis.comparison import Period, default_periods, name_end
from clew.features.flows.analysis.table import FlowTable


@dataclass(frozen=True)
class CompareSettings:
    VERSION: ClassVar[int] = 1

    open: bool = False
    periods: tuple[str, ...] = ()  # the starts of the first and last bin of each
    show: Literal["left", "right", "flows", "renamings"] = "left"
    only: Literal["all", "appeared", "vanished", "grew", "shrank", "moved"] = "all"
    find: str = ""
    chart: bool = True
    join_renamed: bool = True  # those that were accepted


COMPARE = Section("compare", CompareSettings)
_LABELS = ("Before: from", "Before: to", "After: from", "After: to")


def choose_periods(table: FlowTable) -> tuple[Period, Period]:
    """Draw the four boxes. Periods that this table's bins lack give way to its two halves."""
    kept = COMPARE.read().periods
    ends = [bin for period in default_periods(table) for bin in period]
    if len(kept) == len(ends) and set(kept) <= set(table.starts):
        ends = [table.starts.index(start) for start in kept]

    def store(at: int, start: str) -> None:
        moved = _make_room(ends, at, table.starts.index(start))
        COMPARE.change(periods=tuple(table.starts[bin] for bin in moved))

    firsts = dict(zip(table.starts, table.times, strict=True))
    lasts = {start: name_end(table, bin) for bin, start in enumerate(table.starts)}
    for at, label in enumerate(_LABELS):
        shown = table.starts[ends[at]]
        possible = table.starts[:-1] if at < 2 else table.starts[1:]
        st.selectbox(
            label,
            possible if shown in possible else table.starts,
            format_func=(lasts if at % 2 else firsts).__getitem__,
            width=122,
            **control(f"compare.period {at}", shown, partial(store, at)),
        )
    return (ends[0], ends[1]), (ends[2], ends[3])


def _make_room(ends: list[int], at: int, bin: int) -> list[int]:
    """Move one end, and push the others as far as keeps the periods in order and apart."""
    limits = [bin + (n > 1) - (at > 1) for n in range(len(ends))]
    return [
        bin if n == at else (min if n < at else max)(end, limits[n]) for n, end in enumerate(ends)
    ]
