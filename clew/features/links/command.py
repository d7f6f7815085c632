"""The command that lists, adds and deletes asserted links."""

from typing import Any

import click

from clew.cli import options
from clew.cli.output import print_frame
from clew.workspace import Workspace

_READABLE = ("id", "left", "kind", "right", "from", "to", "quote", "source")


@options.command('clew links --add "Ann Lee" owns Acme --since 2019')
@click.option("--add", nargs=3, metavar="NAME KIND NAME", help="Record this link.")
@click.option("--since", metavar="DATE", help="When the new link starts (ISO 8601).")
@click.option("--until", metavar="DATE", help="When it ends.")
@click.option("--document", metavar="ID", help="The document that states it.")
@click.option("--quote", metavar="WORDS", help="The words there. Default: the whole document.")
@click.option("--delete", metavar="ID", help="Delete this link.")
@click.option("--restore", metavar="ID", help="Bring back a deleted link.")
@options.output_options
def links(form: str | None, **given: Any) -> None:
    """List the links that people have asserted, or add or delete one.

    A NAME is a name or alias, TYPE:NAME, or an id. A KIND is any words, such as "nephew of".

    Result: `[{id, left, kind, right, from, to, quote, source, document, left_id, right_id, made,
    author}]`.

    See docs/links.md#from-the-command-line.
    """
    print_frame(
        Workspace(options.workspace_folder()).links(**given),
        form,
        readable=lambda row: {key: row[key] for key in _READABLE},
        empty="There are no links yet. Select a sentence in the Reader, or use --add.",
    )


COMMANDS = (links,)
