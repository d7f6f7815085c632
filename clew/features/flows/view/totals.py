"""The table mode of Flows: a pivot of sums and counts, whose cells open their rows."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd

from clew.app.views.contract import Scene, View
from clew.app.views.quotes import Panel, describe_quote
from clew.app.views.selection import Part, Pick, Picks
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.core.currencies import format_amount
from clew.core.quotations import Quote, Wanted, marks_in, quote_each, quote_row
from clew.features.flows.analysis import pivot
from clew.features.flows.analysis.axes import NOTHING
from clew.features.flows.analysis.measures import COUNT
from clew.features.flows.analysis.totals import Totals, find_totals
from graph.model.notes import Cap, Message, page_notes
from graph.model.types.folding import fold

_MOST_LINES, _LEAST_LINES, _MOST_COLUMNS = 300, 20, 40
_QUOTED = 600  # characters, in which names are marked
_CELL = "total:"  # starts a pick's id


@dataclass(frozen=True)
class TotalSettings:
    VERSION: ClassVar[int] = 1

    by: tuple[str, ...] = ()  # domains or periods; of several, the last goes across
    weight: str | None = None
    having: tuple[str, ...] = ()  # ids of members of the last
    show: Literal["total", "rows"] = "total"
    find: str = ""
    sort: str = ""  # "total", "rows", "line:N" or "column:ID"; empty for the usual order
    ascending: bool = False


def apply(settings: TotalSettings, action: Mapping[str, Any]) -> TotalSettings:
    match action:
        case {"action": "sort", "key": str(key), "ascending": bool(ascending)}:
            return replace(settings, sort=key, ascending=ascending)
    return settings


def totals_of(corpus: Corpus, settings: TotalSettings) -> Totals:
    return find_totals(corpus, settings.by, weight=settings.weight, having=settings.having)


def build(corpus: Corpus, settings: TotalSettings) -> Scene:
    if not settings.by:
        return Scene({}, empty="Choose what to total by.")
    totals = totals_of(corpus, settings)
    notes: list[Message] = [note for note in totals.notes if note not in corpus.notes]
    if totals.entries.empty:
        return Scene({}, empty=" ".join(["No rows are left to add up.", *page_notes(notes)]))
    down, across = pivot.split_axes(totals)
    cells = totals.add_up(totals.numbers)
    lines = _found(totals, totals.add_up(down), settings.find)
    if lines.empty:
        return Scene({}, empty="No line has that name. Clear it, or try another spelling.")
    lines, sort = _sorted(totals, lines, cells, settings)
    each = max(_LEAST_LINES, _MOST_LINES // len(totals.currencies))
    shown = lines.groupby("currency").head(each)
    notes.append(Cap(len(shown), len(lines), "lines", "in this order; Tables has them all"))
    columns = pivot.columns_of(totals) if across is not None else np.zeros(0, dtype=int)
    order = "the last" if totals.axes[-1].ordered else "commonest first"
    notes.append(Cap(_MOST_COLUMNS, len(columns), "columns", f"{order}; totals count them all"))
    columns = columns[-_MOST_COLUMNS:] if totals.axes[-1].ordered else columns[:_MOST_COLUMNS]
    grand, last = totals.add_up([]), totals.axes[-1]
    data = {
        "headings": [totals.axes[number].name for number in down],
        "columns": [[last.ids[member], last.names[member]] for member in columns],
        "lines": _describe(totals, shown, cells, columns),
        "sums": _describe(totals, grand, totals.add_up(totals.numbers[-1:]), columns),
        "keys": [axis.key for axis in totals.axes],
        "counted": totals.unit == COUNT,
        "show": settings.show,
        "sort": sort,
        "ascending": settings.ascending,
    }
    names = ", ".join(axis.name for axis in totals.axes)
    return Scene(
        data,
        notes=page_notes(notes),
        caption=f"{totals.unit[:1].upper()}{totals.unit[1:]} by {names}. {pivot.say_total(totals)}",
        is_result=True,
        groups=Cells(totals),
        explain=partial(_explain, corpus, totals),
    )


def _found(totals: Totals, lines: pd.DataFrame, text: str) -> pd.DataFrame:
    for word in fold(text).split():
        holds = np.zeros(len(lines), dtype=bool)
        for number in pivot.split_axes(totals)[0]:
            holds |= np.array([word in fold(n) for n in totals.axes[number].names])[lines[number]]
        lines = lines[holds]
    return lines


def _sorted(
    totals: Totals, lines: pd.DataFrame, cells: pd.DataFrame, settings: TotalSettings
) -> tuple[pd.DataFrame, str]:
    """Also the key, unless it names nothing in this table. Currencies stay apart in any order."""
    down, across = pivot.split_axes(totals)
    lines = pivot.in_order(totals, lines)
    kind, _, which = settings.sort.partition(":")
    values: Any
    if kind in ("total", "rows"):
        values = lines[kind].to_numpy()
    elif kind == "line" and which in map(str, down):
        axis, values = totals.axes[int(which)], lines[int(which)].to_numpy()
        values = values if axis.ordered else [fold(name) for name in axis.names[values]]
    elif kind == "column" and across is not None and which in totals.axes[across].ids:
        own = cells[totals.axes[across].ids[cells[across]] == which]
        values = lines[[*down, "currency"]].merge(own, how="left")[settings.show].to_numpy()
    else:
        return lines, ""
    lines = lines.assign(key=values)
    return lines.sort_values(
        ["currency", "key"], ascending=[True, settings.ascending]
    ), settings.sort


def _describe(
    totals: Totals, lines: pd.DataFrame, cells: pd.DataFrame, columns: np.ndarray
) -> list[dict[str, Any]]:
    """A cell is its sum in words and its rows. A line has them by column, and last its own."""
    keys, last = list(lines.columns[: lines.columns.get_loc("currency") + 1]), totals.numbers[-1]
    places = {member: at for at, member in enumerate(columns)}
    described: list[dict[str, Any]] = [
        {
            "ids": [totals.axes[n].ids[line[n]] for n in keys[:-1]],
            "names": [totals.axes[n].names[line[n]] for n in keys[:-1]],
            "currency": totals.currencies[line["currency"]],
            "cells": [*[None] * len(columns), [format_amount(line["total"]), line["rows"]]],
        }
        for line in lines.to_dict("records")
    ]
    if len(columns):
        own = lines[keys].assign(line=range(len(lines))).merge(cells[cells[last].isin(columns)])
        for line, member, total, rows in own[["line", last, "total", "rows"]].itertuples(False):
            described[line]["cells"][places[member]] = [format_amount(total), rows]
    return described


class Cells(Picks):
    """A cell's id is `_CELL` and, as JSON, its currency and its member's id by each axis's key."""

    def __init__(self, totals: Totals) -> None:
        super().__init__(self._pick)
        self.totals = totals

    def read(self, id: str) -> tuple[dict[int, int], int] | None:
        totals = self.totals
        numbers = {axis.key: number for number, axis in enumerate(totals.axes)}
        try:
            currency, named = json.loads(id.removeprefix(_CELL))
            members = {
                numbers[key]: int(np.flatnonzero(totals.axes[numbers[key]].ids == str(one))[0])
                for key, one in named
            }
            return members, totals.currencies.index(currency)
        except (ValueError, LookupError, TypeError):  # a cell of another table
            return None

    def _pick(self, id: str) -> Pick | None:
        if not (cell := self.read(id)):
            return None
        named = ((self.totals.axes[number], member) for number, member in cell[0].items())
        parts = (Part(a.key, (a.ids[m],)) for a, m in named if a.domain and a.ids[m] != NOTHING)
        return Pick(id, tuple(parts))


def _explain(corpus: Corpus, totals: Totals, pick: Pick, limit: int) -> Panel | None:
    if not (cell := Cells(totals).read(pick.id)):
        return None
    entries = totals.behind(*cell)
    total = format_amount(entries["amount"].sum(), totals.currencies[cell[1]])
    rows = count(len(entries), "row")
    summary = f"{rows}." if totals.unit == COUNT else f"{total} in {rows}, largest first."
    names = " · ".join(totals.axes[number].names[member] for number, member in cell[0].items())
    return Panel(
        subject=pick.id,
        heading="Behind this total",
        summary=summary + f" Showing {limit:,}." * (len(entries) > limit),
        sides=[[(names, None)]] if names else [],
        quotes=[describe_quote(one) for one in _quote(corpus, entries["record"][:limit])],
        more=len(entries) > limit,
        result=f"{names}: {f'{total} in ' * (totals.unit != COUNT)}{rows}." if names else "",
    )


def _quote(corpus: Corpus, records: pd.Series) -> list[Quote]:
    """Each from its start, which for a table's row is all of it."""
    rows, real = records.tolist(), len(corpus.documents)
    if corpus.result:
        rows, real = corpus.result.rows["document"].iloc[rows].tolist(), corpus.result.real
    wanted = [Wanted(row, marks_in(corpus, row, (0, _QUOTED))) for row in rows if row < real]
    stored = iter(quote_each(corpus, wanted))
    quotes = (next(stored) if row < real else quote_row(corpus, row, set()) for row in rows)
    return [quote for quote in quotes if quote]


def list_tables(corpus: Corpus, scene: Scene) -> dict[str, Callable[[], pd.DataFrame]]:
    assert isinstance(scene.groups, Cells)
    totals = scene.groups.totals
    marked = partial(pivot.with_former, corpus, totals)
    tables = {
        "Pivot table": lambda: marked(pivot.pivot(totals, scene.data["show"])),
        "List of totals": lambda: marked(pivot.list_totals(totals)),
        "Rows behind the table": lambda: pivot.list_entries(corpus, totals, totals.entries),
    }
    return tables if len(totals.axes) > 1 else dict(list(tables.items())[1:])


TOTALS = View(
    name="totals",
    title="Flows",
    reading="Click a figure to read its rows, and a heading to sort by it.",
    help="Rows are added up by one to three columns, types of entity or periods. Of several, the "
    "last goes across. Each currency has lines of its own, unless the sidebar gives rates.",
    settings=TotalSettings,
    build=build,
    module="features/flows/web/totals.js",
    method="Rows are added up for each combination and currency. A row with several members "
    "counts in full for each, and once in any total over them.",
    tables=list_tables,
)
