"""The command that writes a report, or the data in an open format."""

from typing import Any

import click

from clew.cli import options
from clew.cli.output import print_csv, print_json, say
from clew.exports.formats import DATA, REPORTS, TABLE_NAMES
from clew.workspace import Workspace


@options.command("clew export --format gexf -o payments.gexf --collection payments")
@click.option(
    "--format",
    type=click.Choice([*REPORTS, *DATA], case_sensitive=False),
    help="Default: the one that the file's name ends in.",
)
@click.option("-o", "--output", required=True, metavar="FILE", help="Where to write it.")
@click.option(
    "--table",
    multiple=True,
    type=click.Choice(TABLE_NAMES, case_sensitive=False),
    help="For csv and xlsx: only this table. Repeat it for several.",
)
@click.option("--title", metavar="TEXT", help="For a report: its title.")
@options.scope_options
@options.output_options
def export(output: str, form: str | None, **given: Any) -> None:
    """Write the findings as a report, or the data for another tool.

    docx, html and md are reports. The other formats hold the documents and entities in the scope.
    csv and neo4j have several files: name a .zip file or a new folder. A .csv file takes one table.

    Result: `{path, format, bytes, notes}`.

    See docs/findings.md#reports and docs/exports.md.
    """
    done = Workspace(options.workspace_folder()).export(output, **given)
    for note in done.notes:
        say(note)
    row = vars(done) | {"path": str(done.path)}
    if form == "json":
        print_json(row)
    elif form == "csv":
        print_csv(list(row), [row])
    else:
        say(f"Wrote {done.path} ({done.bytes:,} bytes).")


COMMANDS = (export,)
