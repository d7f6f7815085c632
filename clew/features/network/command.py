"""The command that says how two entities are connected."""

from typing import Any

import click

from clew.cli import options
from clew.cli.output import print_frame, print_table, say
from clew.workspace import Workspace


@options.command('clew connect "Ann Lee" Organization:Acme --since 2024')
@click.argument("source", metavar="NAME")
@click.argument("target", metavar="NAME")
@click.option(
    "--top", type=click.IntRange(1, 20), default=3, metavar="N", help="How many. Default: 3."
)
@options.scope_options
@options.output_options
def connect(source: str, target: str, form: str | None, **given: Any) -> None:
    """Show how two entities are connected, with a quotation for each step.

    Paths through rare names and short documents come before those through hubs and mass mail.
    A NAME is a name or alias, TYPE:NAME, or an id.
    """
    table = Workspace(options.workspace_folder()).connect(source, target, **given)
    if form or table.empty:
        print_frame(table, form, empty="There is no path.")
        return
    for note in table.attrs["notes"]:
        say(note)
    print_table(
        [
            {
                "path": number,
                "from": step["left"],
                "to": step["right"],
                "documents": step["independent"],
                "evidence": _evidence(step),
            }
            for number, steps in enumerate(table["steps"], 1)
            for step in steps
        ]
    )


def _evidence(step: dict[str, Any]) -> str:
    quoted = f"“{step['quote']}” ({step['title']})" if step["quote"] else ""
    return f"Asserted: {step['asserted']}. {quoted}" if step["asserted"] else quoted


COMMANDS = (connect,)
