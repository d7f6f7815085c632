"""Says what the last update taught, and how far the maps can be trusted."""

from collections.abc import Sequence

from clew.features.projection.analysis.table import Points, Side, Table
from graph.model.wording import shorten
from mining.steering import Shift, State, mapped_sides

_NAMED = {"gained": 3, "lost": 2}
_GRADES = ((0.9, "well"), (0.8, "fairly well"), (0.6, "roughly"), (float("-inf"), "poorly"))


def tell(table: Table, state: State) -> str:
    """Names the attributes that gained and lost or, if none did, the items."""
    fits = [state.layout(side).fit for side in mapped_sides(state.mode)]
    grade = next(word for least, word in _GRADES if round(fits[0], 2) >= least)
    fit = f"The map of items fits {grade} ({fits[0]:.0%})"
    fit += f"; that of attributes, {fits[1]:.0%}." if fits[1:] else "."
    if not state.changes:
        return fit
    sides: tuple[Side, ...] = ("attributes", "items")
    for side in sides:
        change, points = state.changes[side], table.side(side)
        clauses = [_list(points, change.gained, "gained"), _list(points, change.lost, "lost")]
        if any(clauses):
            return f"{'; '.join(filter(None, clauses))}. {fit}"
    return f"No weight changed. {fit}"


def _list(points: Points, shifts: Sequence[Shift], verb: str) -> str:
    if not shifts:
        return ""
    names = [shorten(points.names[shift.index]) for shift in shifts[: _NAMED[verb]]]
    before, after = _percent(shifts[0].before), _percent(shifts[0].after)
    names[0] += f" (slightly, at {after})" if before == after else f" ({before} to {after})"
    if len(shifts) > len(names):
        names.append("more")
    return f"{' and '.join(filter(None, [', '.join(names[:-1]), names[-1]]))} {verb}"


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.095 else f"{share:.1%}" if share >= 0.001 else "under 0.1%"
