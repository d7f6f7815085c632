"""The commands that read a workspace."""

import sys
from dataclasses import asdict
from typing import Any

import click

from clew.cli import options
from clew.cli.output import Row, print_csv, print_frame, print_json, print_table, say
from clew.workspace import Workspace

_LOAD_FIRST = "Load some files with `clew ingest`, or widen the scope."


@options.command("clew stats --since 2024 --json")
@options.scope_options
@options.output_options
def stats(form: str | None, **scope: Any) -> None:
    """Count documents, entities and mentions."""
    if not any(scope.values()):
        _import_driver_alone()
    found = Workspace(options.workspace_folder()).stats(**scope)
    totals = asdict(found)
    if form == "json":
        print_json(totals)
        return
    types = totals.pop("types")
    rows = [{"what": name, "count": count} for name, count in (*totals.items(), *types.items())]
    if form == "csv":
        print_csv(["what", "count"], rows)
    else:
        print_table(rows)
    if not found.documents:
        say(f"There are no documents. {_LOAD_FIRST}")


@options.command("clew entities --type Person --top 20")
@click.option("--type", metavar="TYPE", help="Only this type, such as Person.")
@options.top_option
@options.scope_options
@options.output_options
def entities(form: str | None, **given: Any) -> None:
    """List entities, those in the most documents first."""
    table = Workspace(options.workspace_folder()).entities(**given)
    print_frame(table, form, empty=f"There are no such entities. {_LOAD_FIRST}")


@options.command("clew biclusters Person Organization --min-left 3")
@click.argument("left")
@click.argument("right")
@click.option("--min-left", type=click.IntRange(1), default=2, metavar="N", help="Default: 2.")
@click.option("--min-right", type=click.IntRange(1), default=2, metavar="N", help="Default: 2.")
@options.window_option
@options.scheduler_option
@options.top_option
@options.scope_options
@options.output_options
def biclusters(left: str, right: str, form: str | None, **given: Any) -> None:
    """List groups that appear together, the most surprising first.

    In a group, each of LEFT appears with each of RIGHT. A side is an entity type (Person), a role
    (a column given to --entity), a document attribute, or "documents".
    """
    print_frame(
        Workspace(options.workspace_folder()).biclusters(left, right, **given),
        form,
        readable=lambda row: {
            "surprise": row["surprise"],
            "documents": len(row["documents"]),
            "left": row["left"],
            "right": row["right"],
        },
        empty="There are no groups of that size. Try --min-left 1 or --min-right 1.",
    )


_best_option = click.option(
    "--top", type=click.IntRange(1, 1000), default=10, metavar="N", help="How many. Default: 10."
)


@options.command("clew chains Phone Person Location --overlap 0.5")
@click.argument("domains", nargs=-1, required=True, metavar="DOMAIN DOMAIN DOMAIN...")
@click.option(
    "--overlap",
    type=click.FloatRange(0, 1),
    default=0.3,
    help="The share of their members that two neighbours must have in common. Default: 0.3.",
)
@click.option(
    "--min-size", type=click.IntRange(1), default=2, metavar="N", help="Of each side. Default: 2."
)
@options.window_option
@options.scheduler_option
@_best_option
@options.scope_options
@options.output_options
def chains(domains: tuple[str, ...], form: str | None, **given: Any) -> None:
    """List chains of groups that share members, the most surprising first."""
    table = Workspace(options.workspace_folder()).chains(*domains, **given)
    empty = "There are no such chains. Try --overlap 0, --min-size 1 or another order of domains."
    print_frame(table, form, readable=_readable_lead, empty=empty)


@options.command("clew leads --top 20")
@_best_option
@click.option("--kind", type=click.Choice(["group", "chain", "shared"]), help="Only this kind.")
@options.window_option
@options.scheduler_option
@options.scope_options
@options.output_options
def leads(form: str | None, **given: Any) -> None:
    """Say where to read first. A lead is a place to read, not proof.

    A surprise above 1, marked *, is more than chance is likely to give. Shared details have none.
    """
    table = Workspace(options.workspace_folder()).leads(**given)
    advice = "Try without --kind." if given["kind"] else _LOAD_FIRST
    empty = f"No lead was found: nothing stands out in several documents. {advice}"
    print_frame(table, form, readable=_readable_lead, empty=empty)


def _readable_lead(row: Row) -> Row:
    surprise = f"{row['surprise']:,.2f}{'*' * row['significant']}"
    return {
        "surprise": "" if row["kind"] == "shared" else surprise,  # theirs is on another scale
        "documents": len(row["documents"]),
        "lead": row["sentence"],
    }


def _import_driver_alone() -> None:
    """The driver imports pandas and NumPy if it can, which would double this command's time."""
    hidden = [name for name in ("numpy", "pandas", "pyarrow") if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import neo4j  # noqa: F401
    finally:
        for name in hidden:
            del sys.modules[name]


COMMANDS = (stats, entities, biclusters, chains, leads)
