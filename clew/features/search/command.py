"""The command that searches documents."""

from typing import Any

import click

from clew.cli import options
from clew.cli.output import print_frame
from clew.workspace import Workspace


@options.command("""clew search '"wire transfer" zurich -invoice' --top 5""")
@click.argument("query")
@click.option("--top", type=click.IntRange(1), default=20, metavar="N", help="Default: 20.")
@click.option(
    "--own-words",
    is_flag=True,
    help="Only what the senders of mail wrote themselves, without headers and quotations.",
)
@options.scope_options
@options.output_options
def search(query: str, form: str | None, **given: Any) -> None:
    """List the documents that a search finds, best first, each with a passage.

    QUERY takes "phrases", AND, OR, NOT, prefix*, fuzzy~ and "near words"~5. If it starts with a
    minus, put -- before it.

    Result: `[{id, title, score, snippet, date}]`.

    See docs/search.md#searches.
    """
    print_frame(
        Workspace(options.workspace_folder()).search(query, **given),
        form,
        readable=lambda row: {key: row[key] for key in ("score", "date", "title", "snippet")},
        empty="No document matches. Try fewer words, a prefix (pay*) or a near spelling (smith~).",
    )


COMMANDS = (search,)
