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
@options.hubs_option
@options.scope_options
@options.output_options
def connect(source: str, target: str, form: str | None, **given: Any) -> None:
    """Show how two entities are connected, with a quotation for each step.

    A sentence with both names comes first, then paths through rare names and short passages.
    None passes through a date or amount nor, without --hubs, a country, URL or mailing list.
    A NAME is a name or alias, TYPE:NAME, or an id.

    Case does not matter, nor does the way of writing, as in "Lee, Ann". A name that fits several
    entities in the scope, or none, is refused with a list of candidates. No path is an empty
    result, with the reason on stderr.

    Result: `[{entities, entity_ids, documents, cost, steps}]`. The entities include both ends,
    `documents` has the id of the best document of each step that has one, and a lower `cost` is
    better.

    A step is `{left, right, kind, asserted, independent, passages, document, title, quote, page,
    sheet, row, place}`. `independent` counts documents, copies once. `quote` is a sentence with
    both names, or else one for each. `kind` is `mentioned`, or that of an asserted link; `asserted`
    then states the link with its direction and dates, and `quote` is its evidence.

    See docs/network.md#paths.
    """
    table = Workspace(options.workspace_folder()).connect(source, target, **given)
    if form or table.empty:
        print_frame(table, form, empty="There is no path.")
        return
    for note in table.attrs["notes"]:
        say(note)
    divided = any(one["passages"] > one["independent"] for path in table["steps"] for one in path)
    print_table(
        [
            {
                "path": number,
                "from": step["left"],
                "to": step["right"],
                "documents": step["independent"],
                **({"passages": step["passages"]} if divided else {}),
                "evidence": _evidence(step),
            }
            for number, steps in enumerate(table["steps"], 1)
            for step in steps
        ]
    )


def _evidence(step: dict[str, Any]) -> str:
    source = ", ".join(filter(None, (step["title"], step["place"])))
    quoted = f"“{step['quote']}” ({source})" if step["quote"] else ""
    return f"Asserted: {step['asserted']}. {quoted}" if step["asserted"] else quoted


COMMANDS = (connect,)
