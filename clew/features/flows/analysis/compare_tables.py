"""A flow table's comparison of two periods, and its tables with names in place of indices."""

import numpy as np
import pandas as pd

from clew.features.flows.analysis.comparison import Comparison, Period, compare_periods
from clew.features.flows.analysis.table import ENDS, SIDES, Filter, FlowTable, passing

_CHANGE = ["status", "before", "after", "change"]


def default_periods(table: FlowTable) -> tuple[Period, Period]:
    """The two halves of the time, equally long."""
    bins = len(table.times)
    return (0, bins // 2 - 1), (bins - bins // 2, bins - 1)


def name_period(table: FlowTable, period: Period) -> str:
    return " to ".join(dict.fromkeys(table.times[bin] for bin in period))


def compare_table(
    table: FlowTable,
    periods: tuple[Period, Period],
    *,
    categories: tuple[str, ...] = (),
    join_renamed: bool = True,
) -> Comparison:
    kept = passing(table, Filter(categories=categories))
    ends: dict[str, np.ndarray] = {side: table.end(side).entity[kept] for side in SIDES}
    rows = pd.DataFrame({**ends, "weight": table.weight[kept], "bin": table.time[kept]})
    rows["document"] = table.document[kept]
    names: dict[str, np.ndarray] = {side: table.end(side).names for side in SIDES}
    return compare_periods(rows, names, *periods, join_renamed=join_renamed)


def entity_changes(table: FlowTable, comparison: Comparison, side: str) -> pd.DataFrame:
    found, names = comparison.entities[side], table.end(side).names
    former = {new: "; ".join(names[olds]) for new, olds in comparison.former[side].items()}
    named = found.assign(name=names[found[side]], formerly=[former.get(n, "") for n in found[side]])
    return named[["name", *_CHANGE, "moved", "formerly"]]


def flow_changes(table: FlowTable, comparison: Comparison) -> pd.DataFrame:
    found = comparison.flows
    named = found.assign(**{side: table.end(side).names[found[side]] for side in SIDES})
    return named[[*SIDES, *_CHANGE]].rename(columns=ENDS)


def likely_renamings(table: FlowTable, comparison: Comparison) -> pd.DataFrame:
    found = comparison.renamings

    def names(column: str) -> list[str]:
        pairs = zip(found["side"], found[column], strict=True)
        return [table.end(side).names[entity] for side, entity in pairs]

    named = found.assign(old=names("old"), new=names("new"), side=found["side"].map(ENDS))
    return named[["old", "new", "names", "partners", "shared", "before", "after", "side"]]


def rows_behind(
    table: FlowTable,
    comparison: Comparison,
    periods: tuple[Period, Period],
    categories: tuple[str, ...],
    ends: dict[str, list[int]],
) -> np.ndarray:
    """The table's rows in either period for these entities by side, with their former names."""
    rows = passing(table, Filter(categories=categories))
    rows = rows[np.isin(table.time[rows], [n for a, b in periods for n in range(a, b + 1)])]
    for side, entities in ends.items():
        former = [old for new in entities for old in comparison.former[side].get(new, ())]
        rows = rows[np.isin(table.end(side).entity[rows], [*entities, *former])]
    return rows
