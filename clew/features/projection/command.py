"""The command that lays a table out as maps, and learns weights from groups."""

from typing import Any

import click

from clew.cli import options
from clew.cli.output import Row, print_frame, print_json, say
from clew.workspace import Workspace
from graph.model.notes import Cap

_SHOWN = 20
_MODES = ("both", "sliders", "two-maps", "round-trip", "clusters")


@options.command('clew project animals.csv --together "Otter,Dolphin" --together "Cow,Sheep"')
@click.argument("table", required=False)
@click.option(
    "--of", metavar="NAME", help="The items: a domain for partners, a collection for records."
)
@click.option(
    "--by", metavar="NAME", help="The attributes: a domain, or a number of topics or themes."
)
@click.option("--sheet", metavar="NAME", help="A workbook's sheet. Default: the largest.")
@click.option("--ignore", multiple=True, metavar="COLUMN", help="Leave this column out.")
@click.option(
    "--mode",
    type=click.Choice(_MODES, case_sensitive=False),
    help="How the maps respond. Default: both.",
)
@click.option(
    "--together",
    multiple=True,
    metavar="A,B,...",
    help="A group of items, or of attributes, by name or id. The groups make one drag, with each "
    "in a pile. One group alone is set apart from the rest.",
)
@click.option(
    "--weight",
    multiple=True,
    metavar="NAME=SHARE",
    help="Set an attribute's or item's importance, 0 to 1, after the drag.",
)
@click.option(
    "--clusters", type=click.IntRange(1), metavar="K", help='The mode "clusters", with K of them.'
)
@click.option("--items", is_flag=True, help="List the items, not the attributes. --json has both.")
@click.option("--save", metavar="NAME", help="Save the map, for the Projection page too.")
@click.option("--replace", is_flag=True, help="Let --save replace a map of that name.")
@options.scope_options
@options.output_options
def project(table: str | None, items: bool, form: str | None, **given: Any) -> None:
    """Map a table's items and attributes, and learn which attributes explain your groups.

    TABLE is a CSV file or spreadsheet, the name of a saved map, or one of the graph's tables:
    entities, passages, topics, meaning, partners, records, query. Without one, Clew chooses.

    TABLE is tried as a file, a table of the graph and a saved map, in that order. A file needs no
    database unless its map is saved. Options given with a saved map add to its steps; a scope or
    mode takes the place of its own.

    Result: `{weights, positions, items, attributes, fit}`. `weights` maps an attribute's name to
    its weight, and `positions` an item's to `[x, y]`; there, a name that comes again gets a count,
    as in "Ann Lee (2)". `items` and `attributes` are rows with ids.

    See docs/projection.md#tables-to-project.
    """
    found = Workspace(options.workspace_folder()).project(table, **given)
    for note in found.notes:
        say(note)
    if form == "json":
        from clew.features.projection.analysis.results import projection_record

        print_json(projection_record(found))
        return
    listed = found.items if items else found.attributes
    shown = listed if form or items else listed.head(_SHOWN)
    print_frame(shown, form, readable=_readable, empty="")
    if cap := Cap(len(shown), len(listed), "attributes", "heaviest first"):
        say(f"{cap} --csv lists all.")
    say("Fit: " + ", ".join(f"{side} {fit:.0%}" for side, fit in found.fit.items()) + ".")


def _readable(row: Row) -> Row:
    hidden = ("id", "weight", *(("x", "y") if row["x"] is None else ()))
    rest = {key: value for key, value in row.items() if key not in hidden}
    return {"name": row["name"], "weight %": 100 * row["weight"], **rest}


COMMANDS = (project,)
