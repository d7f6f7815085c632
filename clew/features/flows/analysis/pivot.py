"""Totals as tables with names: a line for each combination, a pivot, or two periods compared."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.currencies import format_amount
from clew.core.domains import name_members
from clew.core.instants import instants
from clew.core.relations import list_records
from clew.core.summary import doubtful_notes
from clew.core.tables import check_top, noted
from clew.features.flows.analysis.axes import CURRENCY, find_axis
from clew.features.flows.analysis.comparison import judge_changes
from clew.features.flows.analysis.measures import COUNT
from clew.features.flows.analysis.totals import Totals, find_totals, without_tail
from graph.model.errors import RefusedError
from graph.model.notes import Cap, Remedy
from graph.model.periods import checked_period
from graph.model.wording import count

_MOST_CELLS = 5_000_000
_QUARTER = re.compile(r"(?i)(\d{4})[ -]?Q([1-4])")
_OWN = {"currency", "total", "rows", "before", "after", "change", "status", "amount"}
_OWN |= {"date", "title", "document", "formerly"}


def headings(totals: Totals) -> list[str]:
    """A name for each axis that no other column has."""
    names = [axis.name for axis in totals.axes]
    plain = (name not in _OWN and names.count(name) == 1 for name in names)
    return [axis.name if ok else axis.key for axis, ok in zip(totals.axes, plain, strict=True)]


def split_axes(totals: Totals) -> tuple[list[int], int | None]:
    """Those that go down a pivot, and the one that goes across."""
    numbers = totals.numbers
    return (numbers[:-1], numbers[-1]) if len(numbers) > 1 else (numbers, None)


def in_order(totals: Totals, sums: pd.DataFrame, size: str = "total") -> pd.DataFrame:
    """By currency, then largest first; but in time order if the first axis has one."""
    numbers = [number for number in totals.numbers if number in sums]
    lead = [sums[number] for number in numbers[:1] if totals.axes[number].ordered]
    return sums.iloc[np.lexsort((-sums[size].abs(), *lead, sums["currency"]))]


def columns_of(totals: Totals) -> np.ndarray:
    """The members of the last axis that have rows: in their own order, or else commonest first."""
    last = totals.numbers[-1]
    axis = totals.axes[last]
    sizes = np.bincount(totals.entries[last], minlength=len(axis))
    used = np.flatnonzero(sizes)
    if axis.ordered:
        return used
    return used[np.lexsort((-sizes[used], used == len(axis) - 1))]


def with_names(totals: Totals, sums: pd.DataFrame) -> pd.DataFrame:
    """Names in place of numbers. Having no member, or no currency, is a missing value."""
    named = sums.reset_index(drop=True)
    for number, axis in enumerate(totals.axes):
        if number in named:
            named[number] = np.array([*axis.names[:-1], None], dtype=object)[named[number]]
    currencies = np.array([code or None for code in totals.currencies], dtype=object)
    named["currency"] = currencies[named["currency"]]
    return named.rename(columns=dict(enumerate(headings(totals))))


def with_former(corpus: Corpus, totals: Totals, lines: pd.DataFrame) -> pd.DataFrame:
    """Adds `formerly` where renamings are followed: the earlier names that count as a line's."""
    earlier: dict[str, list[str]] = {}
    for id, name in name_members(corpus, corpus.followed).items():
        earlier.setdefault(corpus.followed[id], []).append(name)
    if not earlier:
        return lines
    joined = {id: "; ".join(names) for id, names in earlier.items()}
    columns = [
        lines[heading].map(dict(zip(axis.names, map(joined.get, axis.ids), strict=True)))
        for heading, axis in zip(headings(totals), totals.axes, strict=True)
        if heading in lines and not joined.keys().isdisjoint(axis.ids)
    ]
    if not columns:
        return lines
    return lines.assign(
        formerly=["; ".join(filter(pd.notna, own)) for own in zip(*columns, strict=True)]
    )


def list_totals(totals: Totals) -> pd.DataFrame:
    return with_names(totals, in_order(totals, totals.add_up(totals.numbers)))


def pivot(totals: Totals, value: str = "total") -> pd.DataFrame:
    """A column of `value` for each member of the last axis, and then each line's total and rows."""
    down, across = split_axes(totals)
    lines = in_order(totals, totals.add_up(down))
    named = with_names(totals, lines)
    if across is None or lines.empty:
        return named
    keys, columns = [*down, "currency"], columns_of(totals)
    if len(lines) * len(columns) > _MOST_CELLS:
        raise RefusedError("This pivot has too many cells. The list of totals has them all.")
    cells = totals.add_up(totals.numbers).pivot(index=keys, columns=across, values=value)
    cells = cells.reindex(index=pd.MultiIndex.from_frame(lines[keys]), columns=columns)
    names = totals.axes[across].names[columns]
    cells.columns = pd.Index([f"{name} " if name in named else name for name in names])
    parts = [named.iloc[:, :-2], cells.reset_index(drop=True), named.iloc[:, -2:]]
    return pd.concat(parts, axis="columns")


def list_entries(corpus: Corpus, totals: Totals, entries: pd.DataFrame) -> pd.DataFrame:
    """The rows themselves."""
    records = list_records(corpus).iloc[entries["record"]]
    documents = corpus.documents.iloc[records["document"]] if corpus.result else records
    named = with_names(totals, entries[[*totals.numbers, "amount", "currency"]])
    own = {"date": records["date"], "title": documents["title"], "document": documents["id"]}
    return named.assign(**{name: column.to_numpy() for name, column in own.items()})


def say_total(totals: Totals) -> str:
    """The grand total in each currency, in which every row counts once."""
    said = [
        count(rows, "row")
        if totals.unit == COUNT
        else f"{format_amount(total, totals.currencies[currency])} in {count(rows, 'row')}"
        for currency, total, rows in totals.add_up([]).itertuples(index=False)
    ]
    return f"In all: {'; '.join(said)}." if said else ""


def compare_totals(
    corpus: Corpus, totals: Totals, periods: Sequence[str]
) -> tuple[pd.DataFrame, list[str]]:
    """The axes, currency, before, after, change, status; and notes. A period may be A..B."""
    if isinstance(periods, str) or len(periods) != 2:
        raise RefusedError("--compare takes two periods, as in --compare 2019 2020..2021.")
    spans = [_span(str(period)) for period in periods]
    if spans[0][1] >= spans[1][0]:
        raise RefusedError("The first period must end before the second begins.")
    records = list_records(corpus)
    first, last = (
        one[totals.entries["record"]] for one in instants(records["date"], records["precision"])
    )
    inside = [(first >= start) & (last <= end) for start, end in spans]
    sides = [replace(totals, entries=totals.entries[one]) for one in inside]
    keys = [*totals.numbers, "currency"]
    both = pd.concat([side.add_up(totals.numbers).set_index(keys) for side in sides], axis=1)
    both.columns = pd.Index(["before", "was", "after", "now"])
    found = judge_changes(both.fillna(0.0).reset_index())
    found["change"] = without_tail(found["change"].to_numpy())
    notes = [
        f"{period}: {say_total(side).removeprefix('In all: ') or 'no rows.'}"
        for period, side in zip(periods, sides, strict=True)
    ]
    across = np.any([(first <= end) & (last >= start) for start, end in spans], axis=0)
    vague = (np.isnat(first) | across) & ~inside[0] & ~inside[1]
    if lost := totals.entries["record"][vague].nunique():
        notes.append(f"Rows with no date, or one too vague, are in neither period: {lost:,}.")
    lengths = [end - start for start, end in spans]
    if max(lengths) > 1.15 * min(lengths):
        notes.append("The periods differ in length, and totals are not adjusted for that.")
    return with_names(totals, in_order(totals, found, "change")), notes


def total_table(
    corpus: Corpus,
    by: Sequence[str],
    *,
    weight: str | None,
    having: Sequence[str],
    compare: Sequence[str] | None,
    wide: bool,
    top: int | None,
) -> pd.DataFrame:
    """What `clew totals` gives. `top` is for each currency."""
    check_top(top)
    if compare and wide:
        raise RefusedError("Choose either --compare or --pivot.")
    keys = [find_axis(corpus, name, typed=True).key for name in by]
    totals = find_totals(corpus, keys, weight=weight, having=having)
    notes = [say_total(totals)]
    if compare:
        table, notes = compare_totals(corpus, totals, compare)
    else:
        table = pivot(totals) if wide else list_totals(totals)
    for name, key in zip(headings(totals), keys, strict=True):
        if key == CURRENCY and name in table and table[name].equals(table["currency"]):
            table = table.drop(columns=name)
    shown = table.groupby("currency", dropna=False).head(top or len(table)).reset_index(drop=True)
    cap = Cap(len(shown), len(table), "lines", remedy=Remedy.TOP)
    shown = with_former(corpus, totals, shown)
    return noted(shown, [*totals.notes, *doubtful_notes(corpus), cap, *notes])


def _span(text: str) -> tuple[np.datetime64, np.datetime64]:
    ends = [end.strip() for end in text.split("..", 1)]
    dates = [
        f"{found[1]}-{3 * int(found[2]) - back:02}" if (found := _QUARTER.fullmatch(end)) else end
        for end, back in ((ends[0], 2), (ends[-1], 0))
    ]
    for date in dates:
        checked_period(date, "--compare")
    precisions = [{4: "year", 7: "month", 10: "day"}.get(len(date), "second") for date in dates]
    starts, stops = instants(pd.Series(dates), pd.Series(precisions))
    if starts[0] > stops[1]:
        raise RefusedError(f"The period {text} ends before it begins.")
    return starts[0], stops[1]
