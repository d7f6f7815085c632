"""The chart of what changed most between two periods."""

import pandas as pd

from clew.app.views.contract import LegendKey, Scene
from graph.model.notes import Cap, Message, page_notes

MODULE = "features/flows/web/changes.js"
_MOST_LINES = 11
_COLOURS = ("#b4bcc7", "#3f7fbf")  # before, after


def draw_changes(
    lines: pd.DataFrame, *, label: str, unit: str, periods: list[str], chosen: int, caption: str
) -> Scene:
    """`lines` is one of the comparison's tables, and `chosen` a place in it."""
    shown = lines[:_MOST_LINES]
    names = shown.filter(["name", "from", "to", "old", "new"]).to_numpy().tolist()
    drawn = [
        {"names": own, "status": line["status"] if "old" in line else ""}
        | {key: line.get(key, "") for key in ("formerly", "perhaps")}
        | {when: float(line[when]) for when in ("before", "after")}
        for own, line in zip(names, shown.to_dict("records"), strict=True)
    ]
    data = {"label": label, "unit": unit, "periods": periods, "colours": _COLOURS, "lines": drawn}
    keys = zip(periods, _COLOURS, strict=True)
    what = "renamings" if "old" in lines else "changes"
    notes: list[Message] = [Cap(len(shown), len(lines), what, "largest first")]
    if any(line["formerly"] for line in drawn):
        notes.append("* With the rows of an earlier name.")
    if any(line["perhaps"] for line in drawn):
        notes.append("† Perhaps only renamed: see the likely renamings.")
    return Scene(
        data | {"chosen": chosen},
        legend=tuple(LegendKey("line", period, (colour,)) for period, colour in keys),
        notes=page_notes(notes),
        caption=caption,
        passing=("chosen",),
    )
