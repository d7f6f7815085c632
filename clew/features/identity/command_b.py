"""The command that lists entities which may be one."""

from typing import Any

import click

from clew.cli import options
from clew.cli.output import Row, print_frame
from clew.workspace import Workspace


@options.command("clew suggestions --kind alias")
@click.option(
    "--kind",
    metavar="KIND",
    help="Only one of: alias, address, identifier, spelling, nickname, short, type, surname.",
)
@click.option("--name", metavar="TEXT", help="Only pairs with these words in their names.")
@click.option("--merge", metavar="sure|all", help="Merge the sure pairs, or all, as one step.")
@options.top_option
@options.scope_options
@options.output_options
def suggestions(form: str | None, **given: Any) -> None:
    """List pairs of entities that may be one, best first, each with its reason.

    Only --merge changes anything. A shared rare surname comes last, as a lead to a relative.
    """
    table = Workspace(options.workspace_folder()).suggestions(**given)
    print_frame(table, form, readable=_readable_suggestion, empty="There is nothing to suggest.")


def _readable_suggestion(row: Row) -> Row:
    return {
        "left": row["left"],
        "right": row["right"],
        "kind": "lead" if row["lead"] else row["kind"] + ", sure" * row["sure"],
        "reason": row["reason"] + (f" Quoted: “{row['quote']}”" if row["quote"] else ""),
    }
