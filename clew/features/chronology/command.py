"""The command that lists what happened when."""

from typing import Any

import click

from clew.cli import options
from clew.cli.output import Row, print_frame
from clew.features.chronology.wording import BASES, NOBODY
from clew.workspace import Workspace
from graph.model.periods import local_time, say_time


@options.read_only()
@options.command('clew timeline "Ann Lee" --since 2024-03-01 --until 2024-03-02')
@click.argument("names", metavar="[NAME]...", nargs=-1)
@click.option(
    "--kind",
    type=click.Choice(["documents", "sentences", "dates", "together"], case_sensitive=False),
    help="Only documents and rows at their own dates; only the events that they tell of; every "
    "date that they name, event or not; or who was in the same place at the same time.",
)
@click.option("--timed", is_flag=True, help="Only what has a time of day.")
@options.top_option
@options.scope_options
@options.output_options
def timeline(names: tuple[str, ...], form: str | None, **given: Any) -> None:
    """List events in time order: who did what, where and when, and the source.

    With NAMEs, only what names one of them. --since and --until apply to the time of each line,
    whenever its document was written. A ~ marks a time that was inferred, as from "last Tuesday".

    Result: `[{time, title, quote, document, precision, inferred, words, kind, copies, start, end,
    entities, entity_ids, page, sheet, row, place, what, who, where, status, until, disputed,
    sources, similar}]`. With --kind together: `[{time, until, precision, inferred, where, people,
    people_ids, basis, sources}]`.

    See docs/chronology.md#what-is-listed.
    """
    table = Workspace(options.workspace_folder()).timeline(*names, **given)
    empty = "Nothing here has a date. Widen the scope, or load a table with --date COLUMN."
    if "basis" in table:
        print_frame(table, form, readable=_readable_gathering, empty=NOBODY)
    else:
        print_frame(table, form, readable=_readable, empty=empty)


def _when(row: Row) -> str:
    time = say_time(local_time(row["time"], row.get("time_zone")))
    if row["precision"] in ("week", "quarter"):
        time += f" ({row['precision']})"
    return time + (f" to {say_time(row['until'])}" if row["until"] else "") + " ~" * row["inferred"]


def _cite(row: Row) -> str:
    return ", ".join(filter(None, (row["title"], row["place"])))


def _readable(row: Row) -> Row:
    remarks = [row["status"], row["copies"] and f"{row['copies'] + 1:,} reports"]
    if row["disputed"]:
        dates = {one["time"]: _cite(one) for one in row["sources"][::-1] if not one["inferred"]}
        remarks += [
            "sources disagree: " + "; ".join(f"{a} in {b}" for a, b in sorted(dates.items()))
        ]
    remarks += [f"perhaps the same as {one['time']} in {_cite(one)}" for one in row["similar"]]
    return {
        "time": _when(row),
        "who": "; ".join(row["who"]),
        "where": row["where"] or "",
        "source": _cite(row),
        "quote": row["quote"] + "".join(f" ({one})" for one in remarks if one),
    }


def _readable_gathering(row: Row) -> Row:
    return {
        "time": _when(row),
        "where": row["where"],
        "who": "; ".join(row["people"]),
        "basis": BASES[row["basis"]],
        "sources": " ".join(f"“{one['quote']}” ({_cite(one)})" for one in row["sources"]),
    }


COMMANDS = (timeline,)
