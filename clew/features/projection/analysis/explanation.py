"""Says what marks the groups on a map, and what the last step taught it, with directions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from clew.features.projection.analysis.replay import Steered
from clew.features.projection.analysis.table import Side, Table
from graph.model.wording import shorten
from mining.projection import Group, contrast, describe_group, find_groups, neighbour_agreement
from mining.steering import Shift, State, opposite

_MOST_GROUPS, _MOST_THEMES = 7, 12
_MOST_TRIED = 300  # attributes, the most important
_NAMED = {"gained": 3, "lost": 2}
_HIGH, _LOW = 3, 2  # how many are named
_LEAST_CONTRAST = 0.4  # in variances
_LETTERS = 40
_FOLLOWED = 0.5  # of the way from chance to full agreement among neighbours
_FEW_VALUES, _ENOUGH_ITEMS = 8, 20


@dataclass(frozen=True, eq=False)
class NamedGroup:
    rows: np.ndarray
    column: int  # the attribute that marks it most, or -1
    caption: str
    sentence: str


def name_groups(table: Table, state: State) -> list[NamedGroup]:
    """The clusters, in their order, or else the groups that the map of items shows."""
    tried = np.argsort(-state.attributes.weights, kind="stable")[:_MOST_TRIED]
    marks = table.marks(tried)
    if state.clusters is None:
        most = _MOST_THEMES if table.cells == "shares" else _MOST_GROUPS
        found = find_groups(marks, state.layout("items").positions, most=most)
    else:
        labels = state.clusters.labels
        members = (np.flatnonzero(labels == label) for label in range(labels.max() + 1))
        found = [
            describe_group(marks, rows) if len(rows) else Group(rows, rows) for rows in members
        ]
    return [_name(table, state, one.rows, tried[one.columns]) for one in found]


def _name(table: Table, state: State, rows: np.ndarray, columns: np.ndarray) -> NamedGroup:
    if not len(columns):
        return NamedGroup(rows, -1, "", "")
    columns = columns[: 1 if table.cells == "shares" else 3]
    marks = table.marks(columns)
    is_high = marks[rows].mean(axis=0) > marks.mean(axis=0)
    # Those that have the most of it stand for the group.
    order = np.lexsort((-state.items.weights[rows], marks[rows, 0] * (-1 if is_high[0] else 1)))
    names = table.items.names[rows[order]]
    if _is_flag(table, columns[0]):
        caption = table.attribute_labels[columns[0]]
    else:
        numbers = [one for one in columns[is_high == is_high[0]] if not _is_flag(table, one)]
        alike = table.attribute_labels[numbers]
        caption = f"{'High' if is_high[0] else 'Low'} {', '.join(alike[:2])}"
    noun = _text_noun(table)
    who = f"{len(rows):,} {noun}" if noun and len(rows) > 2 else _list(names, 3)
    why = _say_traits(table, "items", rows, columns[is_high], columns[~is_high])
    return NamedGroup(rows, int(columns[0]), str(caption), f"{who} lie together, {why}.")


def followed_column(table: Table, state: State) -> str:
    """The column of few values that the map of items follows without being made of it, if any."""
    best, most = "", _FOLLOWED
    if len(table.items) < _ENOUGH_ITEMS:
        return best
    for name, cells in table.colours.items():
        own = (f"category:{name}=", f"column:{name}")
        is_own = name in ("Main topic", "Main theme") or any(
            id.startswith(own) for id in table.attributes.ids
        )
        if not is_own and 1 < cells.nunique() <= _FEW_VALUES and cells.count() > len(cells) / 2:
            same, chance = _agreement(cells, state)
            if (gain := (same - chance) / (1 - chance)) > most:
                best, most = str(name), gain
    return best


def explain_colour(table: Table, state: State, column: str) -> str:
    """Empty for a column that the map does not follow."""
    cells = table.colours[column]
    if cells.count() < _ENOUGH_ITEMS or not 1 < cells.nunique() <= _FEW_VALUES:
        return ""
    same, chance = _agreement(cells, state)
    if same - chance < _FOLLOWED * (1 - chance):
        return ""
    return (
        f"The map divides by “{shorten(column)}”: {same:.0%} of near neighbours have the same, "
        f"against {chance:.0%} by chance."
    )


def _agreement(cells: pd.Series, state: State) -> tuple[float, float]:
    codes = pd.factorize(cells)[0]
    return neighbour_agreement(codes[codes >= 0], state.layout("items").positions[codes >= 0])


def explain_step(steered: Steered) -> str:
    """What sets one group apart. After other steps, what gained and lost. Empty before any."""
    table, state = steered.table, steered.state
    if not state.changes:
        return ""
    if steered.gathered:
        return _explain_group(steered)
    for side in (
        (opposite(steered.side), steered.side) if steered.taught else ("attributes", "items")
    ):
        change, names = state.changes[side], table.labels(side)
        clauses = [_shifted(names, change.gained, "gained"), _shifted(names, change.lost, "lost")]
        if any(clauses):
            said = f"{'; '.join(filter(None, clauses))}."
            if steered.taught and side != steered.side and change.gained:
                said += _say_direction(steered, change.gained[: _NAMED["gained"]])
            return said
    return "No weight changed."


def _explain_group(steered: Steered) -> str:
    table, state, side, rows = steered.table, steered.state, steered.side, np.array(steered.taught)
    gaps, scores = contrast(state.table.coordinates(side), rows)
    if table.cells == "counts" and side == "items":  # one member's partner is not the group's
        scores = np.where((table.shown[rows] != 0).sum(axis=0) > 1, scores, 0)
    order = np.argsort(-scores, kind="stable")
    order = order[scores[order] >= max(_LEAST_CONTRAST, scores.max() / 3)]
    who = _list(table.labels(side)[rows], 4)
    if not len(order):
        return f"Nothing sets {who} apart from the rest."
    high, low = order[gaps[order] > 0][:_HIGH], order[gaps[order] < 0][:_LOW]
    said = f"{who} stand apart, {_say_traits(table, side, rows, high, low)}."
    for shift in state.changes[opposite(side)].gained:
        if shift.index in (*high, *low):
            return f"{said} {_shifted(table.labels(opposite(side)), [shift], 'gained')}."
    return said


def _say_traits(
    table: Table, side: Side, rows: np.ndarray, high: np.ndarray, low: np.ndarray
) -> str:
    """As in "high in Water (85 against 4 on average) and Fins, and low in Legs"."""
    clauses: list[str] = []
    for word, columns in (("high in", high), ("low in", low)):
        if not len(columns):
            continue
        names = [shorten(name, _LETTERS) for name in table.labels(opposite(side))[columns]]
        if side == "items":
            if table.cells == "shares":
                names = [f"“{name}”" for name in names]
            if not clauses:
                names[0] += f" ({_compare(table, rows, columns[0])})"
            for at, held in enumerate(table.marks(columns)[rows].sum(axis=0)):
                if at and word == "high in" and _is_flag(table, columns[at]) and held < len(rows):
                    names[at] += f" ({held:,.0f} of {len(rows):,})"
            if word == "high in" and table.cells != "numbers":
                word = "naming" if _text_noun(table) else "named with"
                word = "about" if table.cells == "shares" else word
                names = [name.removeprefix("with ") for name in names]
            elif word == "high in" and all(_is_flag(table, column) for column in columns):
                word = "with"
        clauses.append(f"{word} {_join(names)}")
    return ", and ".join(clauses)


def _compare(table: Table, rows: np.ndarray, column: int) -> str:
    marks = table.marks(np.array([column]))[:, 0]
    own, rest = marks[rows], np.delete(marks, rows)
    if _is_flag(table, column):
        inside, outside = (f"{one.sum():,.0f} of {len(one):,}" for one in (own, rest))
        return f"{inside}, against {outside} others"
    means = float(own.mean()), float(rest.mean())
    digits = max(0, 1 - int(np.floor(np.log10(abs(means[0] - means[1]) or 1))))
    separator = "," * (max(map(abs, means)) >= 10_000)  # four digits may be a year
    return " against ".join(f"{mean:{separator}.{digits}f}" for mean in means) + " on average"


def _text_noun(table: Table) -> str:
    """For items whose names are too long to list."""
    nouns = {"Document": "documents", "Passage": "passages"}
    return "" if table.cells == "numbers" else nouns.get(table.items.types[0], "")


def _is_flag(table: Table, column: int) -> bool:
    return table.cells != "numbers" or table.attributes.ids[column].startswith("category:")


def _say_direction(steered: Steered, gained: Sequence[Shift]) -> str:
    """A weight has no direction, so this says which of the points are high, and which low."""
    table, side, rows = steered.table, steered.side, np.array(steered.taught)
    shown = table.shown if side == "items" else steered.state.table.amounts.T
    names, others = table.labels(side)[rows], table.labels(opposite(side))
    clauses = []
    for shift in gained[:2]:
        cells, name = shown[:, shift.index], shorten(others[shift.index])
        own = cells[rows]
        is_high = own > (own.min() + own.max()) / 2 if np.ptp(own) else own > cells.mean()
        word, who = ("high", names[is_high]) if is_high.any() else ("low", names)
        clauses.append(f"{name} is {word} for {_list(who, 2)}")
    return f" {'; '.join(clauses)}."


def _shifted(labels: np.ndarray, shifts: Sequence[Shift], verb: str) -> str:
    if not shifts:
        return ""
    names = [shorten(labels[shift.index]) for shift in shifts[: _NAMED[verb]]]
    before, after = _percent(shifts[0].before), _percent(shifts[0].after)
    names[0] += f" (slightly, at {after})" if before == after else f" ({before} to {after})"
    return f"{_join([*names, *['more'] * (len(shifts) > len(names))])} {verb}"


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.095 else f"{share:.1%}" if share >= 0.001 else "under 0.1%"


def _list(names: np.ndarray, most: int) -> str:
    if len(names) <= most:
        return _join([shorten(name) for name in names])
    named = [shorten(name) for name in names[: max(1, most - 1)]]
    return _join([*named, f"{len(names) - len(named):,} more"])


def _join(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
