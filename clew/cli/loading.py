"""The commands that change what a workspace holds."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from clew.cli import options
from clew.cli.output import print_csv, print_json
from clew.cli.progress import ProgressLine

if TYPE_CHECKING:
    from clew.jobs.request import LoadResult, Request

_COUNTS = ("added", "updated", "unchanged", "removed")


def _column(name: str, help: str) -> Any:
    return click.option(name, metavar="COLUMN", help=help)


@options.command("clew ingest payments.csv --entity payer:Person --entity payee:Person --date day")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option("--collection", metavar="NAME", help="Default: the folder's or the file's name.")
@click.option(
    "--model",
    default="en_core_web_md",
    metavar="NAME",
    help='The spaCy model that finds names, or "none". Default: en_core_web_md.',
)
@click.option("--workers", type=int, metavar="N", help="Default: one per core, up to 8.")
@click.option("--entity", multiple=True, metavar="COLUMN:TYPE", help="A column of entities.")
@click.option("--split", metavar="SEP", help="What separates several entities in one cell.")
@_column("--id", "The column that tells rows apart, so that a changed row is updated.")
@_column("--title", "The column of titles.")
@_column("--text", "A column of prose, in which names are looked for.")
@_column("--date", "The column of dates.")
@click.option("--date-format", metavar="FORMAT", help="How dates are written, such as %d/%m/%Y.")
@_column("--weight", "A column of amounts.")
@_column("--cites", "A column with the --id values of other rows.")
@click.option("--table", metavar="NAME", help="Files of one table name share their --id values.")
@click.option("--records", metavar="REGEX", help="Each line that matches starts a document.")
@click.option("--map", metavar="FILE", help="A file with these options, and more, for each table.")
@options.output_options
def ingest(paths: tuple[str, ...], form: str | None, **given: Any) -> int:
    """Load files and folders. What is already loaded is skipped."""
    from clew.loading import make_request

    return print_result(run_load(options.workspace_folder(), make_request(paths, **given)), form)


def run_load(folder: Path, request: "Request") -> "LoadResult":
    from clew import loading

    line = ProgressLine()
    try:
        return loading.ingest(folder, request, loading.make_host(line.say, line.update))
    finally:
        line.clear()


def print_result(result: "LoadResult", form: str | None) -> int:
    counts = {name: getattr(result, name) for name in _COUNTS}
    if form == "json":
        print_json(asdict(result))
    elif form == "csv":
        print_csv([*_COUNTS, "failed"], [counts | {"failed": len(result.failed)}])
    else:
        told = (f"{count:,} {name}" for name, count in counts.items() if count or name != "removed")
        files = "1 file" if len(result.failed) == 1 else f"{len(result.failed):,} files"
        failed = f" {files} failed." if result.failed else ""
        print(f"Documents: {', '.join(told)}.{failed}")
    return 1 if result.failed else 0


COMMANDS = (ingest,)
