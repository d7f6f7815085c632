"""The command that lists a case's places, and sets one."""

from typing import Any

import click

from clew.cli import options
from clew.cli.output import Row, print_frame
from clew.workspace import Workspace


@options.read_only(
    without=("put", "at", "document"),
    hint="A place that is named with someone need not be where they were. The coordinates of a "
    "country or region are only its middle. Any tool's `within` takes a place's id.",
)
@options.command('clew places "Ann Lee" --within Texas')
@click.argument("names", metavar="[NAME]...", nargs=-1)
@click.option("--unplaced", is_flag=True, help="List the names that are off the map, and why.")
@click.option(
    "--lines",
    type=click.Choice(["payments", "ties", "rows"], case_sensitive=False),
    help="List what runs between places.",
)
@click.option("--lookup", metavar="TEXT", help="List the world's places of this name, with ids.")
@click.option("--put", metavar="NAME", help="Say where this name lies, with --at.")
@click.option("--at", metavar="PLACE", help='A name, an id, latitude,longitude, or "none".')
@click.option("--document", multiple=True, metavar="ID", help="Only in this document, for --put.")
@click.option(
    "--geojson",
    type=click.Path(dir_okay=False),
    help="Also write the places, with any --lines, to this file.",
)
@options.top_option
@options.scope_options
@options.output_options
def places(names: tuple[str, ...], form: str | None, **given: Any) -> None:
    """List the places that the case names, with their coordinates.

    With NAMEs, the places in a sentence or row with one of them, in time order. --put is a
    decision, which `clew decisions` lists and undoes.

    Result: `[{id, name, latitude, longitude, country, passages, documents, label, kind, names,
    first, last, inside}]`.

    See docs/map.md.
    """
    table = Workspace(options.workspace_folder()).places(*names, **given)
    empty = "There is none. --unplaced lists the names that are off the map."
    empty = "There is none." if given["unplaced"] or given["lookup"] or given["lines"] else empty
    print_frame(
        table, form, readable=_readable, empty="It is off the map." if given["put"] else empty
    )


def _readable(row: Row) -> Row:
    if "reason" in row:
        return {key: row[key] for key in ("name", "mentions", "reason", "quote")}
    if "source" in row:
        return {key: row[key] for key in ("source", "target", "count", "amount", "currency")}
    label = row["label"] + " (outside)" * (not row.get("inside", True))
    rest = [key for key in ("passages", "first", "last", "population", "id") if key in row]
    return {"place": label, "kind": row["kind"], **{key: row[key] for key in rest}}


COMMANDS = (places,)
