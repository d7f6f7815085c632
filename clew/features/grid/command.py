"""The command that counts nodes and links in the cells of a substrate."""

from typing import Any

import click

from clew.cli import options
from clew.cli.output import Row, print_frame, print_json, say
from clew.workspace import Workspace
from graph.model.notes import Cap

_LINKS_SHOWN = 20


@options.command("clew grid --toml > layout.toml; clew grid layout.toml --json")
@click.argument("substrate", required=False)
@click.option("--toml", is_flag=True, help="Print the substrate itself, to edit or to keep.")
@click.option("--metalinks", is_flag=True, help="List all links between cells, not the cells.")
@options.scope_options
@options.output_options
def grid(
    substrate: str | None, toml: bool, metalinks: bool, form: str | None, **scope: Any
) -> None:
    """Place nodes in cells by their attributes, and count them and the links between the cells.

    SUBSTRATE is a TOML file, or the name of a layout saved on the Grid page. Without one, Clew
    proposes a substrate.

    Result: `{metanodes, metalinks}`.

    See docs/substrates.md, and docs/substrates.md#in-the-terminal for their keys.
    """
    if toml and (form or metalinks):
        raise click.UsageError("--toml goes with none of --json, --csv and --metalinks.")
    found = Workspace(options.workspace_folder()).grid(substrate, **scope)
    for note in found.notes:
        say(note)
    cells, links = found.metanodes, found.metalinks
    if toml:
        print(found.toml, end="")
    elif form == "json":
        print_json({"metanodes": cells.to_dict("records"), "metalinks": links.to_dict("records")})
    elif metalinks:
        print_frame(links, form, readable=_link, empty="No links join these nodes.")
    else:
        empty = "There are no nodes. Widen the scope, or load files with `clew ingest`."
        print_frame(cells, form, readable=_cell, empty=empty)
        if form is None and len(links):
            print()
            print_frame(links.nlargest(_LINKS_SHOWN, "count"), None, readable=_link, empty="")
            if cap := Cap(_LINKS_SHOWN, len(links), "metalinks", "largest first"):
                say(f"{cap} --metalinks lists all.")


def _cell(row: Row) -> Row:
    return {key: row[key] for key in ("region", "x", "y", "count", "linked", "size")}


def _link(row: Row) -> Row:
    ends = {key: row[key].removeprefix("cell:").rstrip("|") for key in ("source", "target")}
    return {"kind": row["kind"], **ends, "count": row["count"], "weight": row["weight"]}


COMMANDS = (grid,)
