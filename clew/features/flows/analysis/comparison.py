"""Two periods of a relation: what appeared, vanished, grew, shrank and changed partners."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from clew.features.flows.analysis.renames import MAX_CANDIDATES, Renaming, find_renamings
from clew.features.flows.analysis.table import ENDS, SIDES
from graph.model.errors import RefusedError

_SUMS = ["before", "after", "was", "now"]  # the net weights, and the same without signs

Period = tuple[int, int]  # its first bin and its last


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each table has `before`, `after`, `change` and `status`, with the largest change first.

    `left`, `right`, `old` and `new` index the members. A likely renaming is one entity, under its
    new name, in `entities` and `flows`.
    """

    before: float
    after: float
    entities: Mapping[str, pd.DataFrame]  # by side; also `moved`
    flows: pd.DataFrame
    renamings: pd.DataFrame  # side, the fields of `Renaming`, before and after
    former: Mapping[str, Mapping[int, list[int]]]  # by side: the old names counted with a new one
    notes: tuple[str, ...]


def compare_periods(
    rows: pd.DataFrame,
    names: Mapping[str, np.ndarray],
    earlier: Period,
    later: Period,
    *,
    join_renamed: bool = True,
) -> Comparison:
    """`rows` has left, right, weight and bin (-1 for no date); `names` has each side's names.

    Without a column `document`, each row is a document of its own.
    """
    if "document" not in rows:
        rows = rows.assign(document=np.arange(len(rows)))
    if not 0 <= earlier[0] <= earlier[1] < later[0] <= later[1]:
        raise RefusedError("The first period must end before the second begins.")
    notes = []
    if undated := int((rows["bin"] < 0).sum()):
        notes.append(f"Rows with no date are in neither period: {undated:,}.")
    rows = rows[rows["bin"].between(earlier[0], later[1]) & (rows["weight"] != 0)]
    before, after = (
        rows["weight"].where(within, 0.0)
        for within in (rows["bin"] <= earlier[1], rows["bin"] >= later[0])
    )
    # Totals are net. Presence and partners go by size, so a refund does not make a payer vanish.
    rows = rows.assign(before=before, after=after, was=before.abs(), now=after.abs())
    rows["weight"] = rows["weight"].abs()
    if earlier[1] - earlier[0] != later[1] - later[0]:
        notes.append("The periods differ in length, and totals are not adjusted for that.")
    renamings = []
    former: dict[str, dict[int, list[int]]] = {side: {} for side in SIDES}
    for side in SIDES:  # so the right side sees a renamed partner as one
        before, after, was, now = (
            np.bincount(rows[side], rows[column], len(names[side])) for column in _SUMS
        )
        found, whole = find_renamings(rows, side, names[side], (was == 0, now == 0))
        if not whole:
            notes.append(
                f"Under {ENDS[side].title()}, renamings were sought among the {MAX_CANDIDATES:,} "
                "heaviest names that stop and as many that start."
            )
        renamings += [
            (side, *one, before[[one.old, one.new]].sum(), after[[one.old, one.new]].sum())
            for one in found
        ]
        if join_renamed:
            latest = np.arange(len(names[side]))
            for one in found:
                latest[one.old] = one.new
                former[side].setdefault(one.new, []).append(one.old)
            rows = rows.assign(**{side: latest[rows[side]]})
    flows = rows.groupby(list(SIDES), as_index=False)[_SUMS].sum()
    flows = flows[flows["was"] + flows["now"] > 0]
    table = pd.DataFrame(renamings, columns=["side", *Renaming._fields, "before", "after"])
    return Comparison(
        float(flows["before"].sum()),
        float(flows["after"].sum()),
        {side: _entities(flows, side) for side in SIDES},
        _judge(flows),
        table.iloc[np.argsort(-(table["before"] + table["after"]), kind="stable")],
        former,
        tuple(notes),
    )


def _entities(flows: pd.DataFrame, side: str) -> pd.DataFrame:
    """`moved` is the share that changed partners: half the L1 distance between the two mixes."""
    groups = flows.groupby(side)[_SUMS]
    shares = flows[_SUMS] / groups.transform("sum")
    moved = (shares["now"] - shares["was"]).abs().groupby(flows[side]).sum(min_count=1) / 2
    return _judge(groups.sum().assign(moved=moved).reset_index())


def _judge(table: pd.DataFrame) -> pd.DataFrame:
    before, after = table["before"], table["after"]
    same = np.isclose(before, after, rtol=1e-12, atol=0)
    status = np.select(
        [table["was"] == 0, table["now"] == 0, same, after > before],
        ["appeared", "vanished", "unchanged", "grew"],
        "shrank",
    )
    table = table.drop(columns=["was", "now"]).assign(change=after - before, status=status)
    order = np.argsort(-table["change"].abs().to_numpy(), kind="stable")
    return table.iloc[order].reset_index(drop=True)
