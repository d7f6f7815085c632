"""The command that searches documents."""

from typing import TYPE_CHECKING, Any

import click

from clew.cli import options
from clew.cli.output import print_frame
from clew.workspace import Workspace

if TYPE_CHECKING:
    import pandas as pd

_PASSAGES = 3  # under each document; with few documents, more
_LINES = 40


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
    """List the documents that a search finds, best first, each with the passages that it hits.

    QUERY takes "phrases", AND, OR, NOT, prefix*, fuzzy~ and "near words"~5. If it starts with a
    minus, put -- before it.

    Result: `[{id, title, score, snippet, date, hits, page, zone, passages}]`, where `passages` is
    `[{snippet, page, zone, hits, start, end}]`, best first.

    See docs/search.md#searches.
    """
    table = Workspace(options.workspace_folder()).search(query, **given)
    print_frame(
        table if form else _by_passage(table),
        form,
        empty="No document matches. Try fewer words, a prefix (pay*) or a near spelling (smith~).",
    )


def _by_passage(table: "pd.DataFrame") -> "pd.DataFrame":
    """For people: a line for each passage, under its document."""
    import pandas as pd

    from clew.core.search.snippets import say_where
    from graph.model.structure import Zone

    most, lines = max(_PASSAGES, _LINES // max(len(table), 1)), []
    for result in table.to_dict("records"):
        about = {key: result[key] for key in ("score", "date", "title", "hits")}
        for passage in result["passages"][:most] or [{"snippet": result["snippet"]}]:
            where = say_where(passage.get("page"), Zone[passage.get("zone", "body").upper()])
            lines.append(about | {"where": where or None, "snippet": passage["snippet"]})
            about = dict.fromkeys(about)
        if (rest := len(result["passages"]) - most) > 0:
            lines.append({"snippet": f"and {rest:,} more, which --json lists"})
    listed = pd.DataFrame(lines, dtype=object).dropna(axis="columns", how="all")
    listed.attrs = table.attrs
    return listed


COMMANDS = (search,)
