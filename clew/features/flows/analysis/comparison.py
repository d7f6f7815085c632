"""Two periods of a relation: what appeared, vanished, grew, shrank and changed partners."""

from collections.abc import Collection, Container, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.corrections import different_pairs
from clew.core.currencies import format_amount
from clew.core.succession import Pair, successions
from clew.features.flows.analysis.renames import MAX_CANDIDATES, Renaming, find_renamings
from clew.features.flows.analysis.table import ENDS, SIDES, Filter, FlowTable, passing
from graph.model.errors import RefusedError
from graph.saved.links import read_links

_SUMS = ["before", "after", "was", "now"]  # the net weights, and the same without signs

Period = tuple[int, int]  # its first bin and its last
_RENAMING = ["old", "new", "status", "old_id", "new_id"]
_FIGURES = ["names", "partners", "shared", "before", "after", "side"]
_LISTED = [*_RENAMING[:3], *_FIGURES, *_RENAMING[3:]]
_CHANGE = ["status", "before", "after", "change"]


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each table has `before`, `after`, `change` and `status`, with the largest change first.

    `left`, `right`, `old` and `new` index the members. Likely renamings change no figure.
    """

    before: float
    after: float
    entities: Mapping[str, pd.DataFrame]  # by side; also `moved`
    flows: pd.DataFrame
    renamings: pd.DataFrame  # side, the fields of `Renaming`, before and after
    notes: tuple[str, ...]
    renaming_notes: tuple[str, ...]


def compare_periods(
    rows: pd.DataFrame,
    names: Mapping[str, np.ndarray],
    earlier: Period,
    later: Period,
    dismissed: Mapping[str, Container[frozenset[int]]] | None = None,
) -> Comparison:
    """`rows` has left, right, weight and bin (-1 for no date); `names` has each side's names.

    Without a column `document`, each row is a document of its own. Rows with one `record` count
    once in a total. `dismissed` has each side's pairs that are no renaming.
    """
    if "document" not in rows:
        rows = rows.assign(document=np.arange(len(rows)))
    if not 0 <= earlier[0] <= earlier[1] < later[0] <= later[1]:
        raise RefusedError("The first period must end before the second begins.")
    notes = []
    if undated := int((rows["bin"] < 0).sum()):
        notes.append(f"Rows with no date are in neither period: {undated:,}.")
    compared = rows["bin"].between(*earlier) | rows["bin"].between(*later)
    if len(outside := _once(rows[~compared & (rows["bin"] >= 0)])):
        total = format_amount(outside["weight"].sum())
        notes.append(f"Rows outside both periods: {len(outside):,}, with a total of {total}.")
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
    renamings, cut = [], []
    joined = rows  # only to seek them: the right side sees a renamed partner as one
    for side in SIDES:
        own = _once(rows, side)
        before, after, was, now = (
            np.bincount(own[side], own[column], len(names[side])) for column in _SUMS
        )
        apart = dismissed[side] if dismissed else ()
        found, whole = find_renamings(joined, side, names[side], (was == 0, now == 0), apart)
        if not whole:
            cut.append(
                f"Under {ENDS[side].title()}, renamings were sought among the {MAX_CANDIDATES:,} "
                "heaviest names that stop and as many that start."
            )
        renamings += [
            (side, *one, before[[one.old, one.new]].sum(), after[[one.old, one.new]].sum())
            for one in found
        ]
        latest = np.arange(len(names[side]))
        latest[[one.old for one in found]] = [one.new for one in found]
        joined = joined.assign(**{side: latest[joined[side]]})
    flows = rows.groupby(list(SIDES), as_index=False)[_SUMS].sum()
    flows = flows[flows["was"] + flows["now"] > 0]
    whole = _once(rows)
    table = pd.DataFrame(renamings, columns=["side", *Renaming._fields, "before", "after"])
    return Comparison(
        float(whole["before"].sum()),
        float(whole["after"].sum()),
        {side: _entities(flows, _once(rows, side), side) for side in SIDES},
        judge_changes(flows),
        table.iloc[np.argsort(-(table["before"] + table["after"]), kind="stable")],
        tuple(notes),
        tuple(cut),
    )


def _once(rows: pd.DataFrame, *by: str) -> pd.DataFrame:
    return rows.drop_duplicates(["record", *by]) if "record" in rows else rows


def _entities(flows: pd.DataFrame, rows: pd.DataFrame, side: str) -> pd.DataFrame:
    """`moved` is the share that changed partners: half the L1 distance between the two mixes."""
    shares = flows[_SUMS] / flows.groupby(side)[_SUMS].transform("sum")
    moved = (shares["now"] - shares["was"]).abs().groupby(flows[side]).sum(min_count=1) / 2
    sums = rows.groupby(side)[_SUMS].sum().loc[moved.index]
    return judge_changes(sums.assign(moved=moved).reset_index())


def judge_changes(table: pd.DataFrame) -> pd.DataFrame:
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


def default_periods(table: FlowTable) -> tuple[Period, Period]:
    """The two halves of the time. An odd bin goes to the later one, so that none is left out."""
    bins = len(table.times)
    return (0, bins // 2 - 1), (bins // 2, bins - 1)


def name_period(table: FlowTable, period: Period) -> str:
    return " to ".join(dict.fromkeys((table.times[period[0]], name_end(table, period[1]))))


def name_end(table: FlowTable, bin: int) -> str:
    """A week or a half year is labelled by its start alone."""
    last = table.times[bin]
    starts = np.array(table.starts, dtype="datetime64[m]")
    if " Q" in last and (np.diff(starts) > np.timedelta64(100, "D")).any():
        last = f"{last[:-1]}{int(last[-1]) + 1}"
    elif len(last) >= len("2001-01-01") and len(starts) > 1:
        end = str(starts[bin] + (starts[1] - starts[0]) - 1).replace("T", " ")
        last = end[: len(last)]
    return last


def compare_table(
    table: FlowTable,
    periods: tuple[Period, Period],
    *,
    categories: tuple[str, ...] = (),
    different: Collection[frozenset[str]] = (),
) -> Comparison:
    """`different` holds pairs of ids that are no renaming."""
    kept = passing(table, Filter(categories=categories))
    ends: dict[str, np.ndarray] = {side: table.end(side).entity[kept] for side in SIDES}
    rows = pd.DataFrame({**ends, "weight": table.weight[kept], "bin": table.time[kept]})
    rows["document"] = table.document[kept]
    if table.record is not None:
        rows["record"] = table.record[kept]
    names: dict[str, np.ndarray] = {side: table.end(side).names for side in SIDES}
    dismissed: dict[str, set[frozenset[int]]] = {}
    for side in SIDES if different else ():
        ids = pd.Index(table.end(side).ids)
        dismissed[side] = {frozenset(ids.get_indexer(list(pair)).tolist()) for pair in different}
    return compare_periods(rows, names, *periods, dismissed)


def find_comparison(
    corpus: Corpus, table: FlowTable, periods: tuple[Period, Period], categories: tuple[str, ...]
) -> Comparison:
    def make() -> Comparison:
        different = different_pairs(corpus)
        return compare_table(table, periods, categories=categories, different=different)

    return corpus.remember(("flow comparison", table.key, periods, categories), make)


def all_renamings(corpus: Corpus, table: FlowTable) -> pd.DataFrame:
    """`list_renamings` over the whole time."""
    if len(table.times) < 2:
        return pd.DataFrame(columns=_LISTED)
    periods = default_periods(table)
    found, rows = find_comparison(corpus, table, periods, ()), rows_behind(table, periods, (), {})
    return list_renamings(table, found, rows, set(successions(read_links(corpus.store))))


def entity_changes(
    table: FlowTable, comparison: Comparison, side: str, rows: np.ndarray
) -> pd.DataFrame:
    """`rows`, here and below, are the table's in either period."""
    found, names = comparison.entities[side], table.end(side).names
    likely = comparison.renamings[comparison.renamings["side"] == side]
    perhaps = {new: f"was {names[old]}" for old, new in likely[["old", "new"]].to_numpy()[::-1]}
    perhaps |= {old: f"is now {names[new]}" for old, new in likely[["old", "new"]].to_numpy()}
    named = found.assign(name=names[found[side]])[["name", *_CHANGE, "moved"]]
    named = table.with_former(named.assign(formerly=""), rows, {side: found[side]})
    return named.assign(perhaps=[perhaps.get(entity, "") for entity in found[side]])


def flow_changes(table: FlowTable, comparison: Comparison, rows: np.ndarray) -> pd.DataFrame:
    found = comparison.flows
    named = found.assign(**{side: table.end(side).names[found[side]] for side in SIDES})
    named = named[[*SIDES, *_CHANGE]].rename(columns=ENDS).assign(formerly="")
    return table.with_former(named, rows, {side: found[side] for side in SIDES})


def list_renamings(
    table: FlowTable, comparison: Comparison, rows: np.ndarray, accepted: Container[Pair]
) -> pd.DataFrame:
    """The likely ones, and those that the table follows. `accepted` holds pairs of ids."""
    lines = []
    for one in comparison.renamings.to_dict("records"):
        end, pair = table.end(one["side"]), [one["old"], one["new"]]
        (old, new), ids = end.names[pair], tuple(end.ids[pair])
        status = "accepted" if ids in accepted else "suggested"
        lines.append(one | dict(zip(_RENAMING, (old, new, status, *ids), strict=True)))
    for side in SIDES:
        end, sums = table.end(side), comparison.entities[side].set_index(side)
        former = table.former_names(side, rows)[[side, "id", "name"]].drop_duplicates()
        for entity, id, name in former[former[side].isin(sums.index)].to_numpy():
            named = name, end.names[entity], "accepted", id, end.ids[entity]
            totals = sums.loc[entity, ["before", "after"]].to_dict()
            lines.append({"side": side, **totals, **dict(zip(_RENAMING, named, strict=True))})
    found = pd.DataFrame(lines, columns=_LISTED)
    order = np.argsort(-(found["before"] + found["after"]), kind="stable")
    return found.assign(side=found["side"].map(ENDS)).iloc[order].reset_index(drop=True)


def rows_behind(
    table: FlowTable,
    periods: tuple[Period, Period],
    categories: tuple[str, ...],
    ends: Mapping[str, list[int]],
) -> np.ndarray:
    """The table's rows in either period for these entities by side."""
    rows = passing(table, Filter(categories=categories))
    rows = rows[np.isin(table.time[rows], [n for a, b in periods for n in range(a, b + 1)])]
    for side, entities in ends.items():
        rows = rows[np.isin(table.end(side).entity[rows], entities)]
    return rows
