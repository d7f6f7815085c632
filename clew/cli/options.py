"""The options that several commands share."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

import click

C = TypeVar("C", bound=click.Command)
F = TypeVar("F", bound=Callable[..., Any])


def remember_workspace(
    context: click.Context, _: click.Parameter | None, value: str | None
) -> None:
    if value is not None:
        if not value.strip():
            raise click.BadParameter("it needs the name of a folder.")
        context.meta["clew.workspace"] = value


def named_workspace() -> str | None:
    return click.get_current_context().meta.get("clew.workspace") or os.getenv("CLEW_WORKSPACE")


def workspace_folder() -> Path:
    from clew.storage.stores import choose_folder

    return choose_folder(named_workspace())


def command(example: str) -> Callable[[Callable[..., Any]], click.Command]:
    """A command whose help ends with an example. `-w` may also follow its name."""
    workspace = click.option(
        "-w", "--workspace", expose_value=False, callback=remember_workspace, hidden=True
    )
    return lambda function: click.command(epilog=f"\b\nExample: {example}")(workspace(function))


@dataclass(frozen=True)
class ReadOnly:
    without: tuple[str, ...]
    hint: str
    always: tuple[str, ...] = ()


READ_ONLY: dict[click.Command, ReadOnly] = {}


def read_only(
    *, without: tuple[str, ...] = (), always: tuple[str, ...] = (), hint: str = ""
) -> Callable[[C], C]:
    """Above `command`, this makes it a tool of `clew mcp`, with its help and its options.

    `without` names the options that write, or that only the machine's user may set. Those that
    take a path are left out anyway. `hint` tells an assistant what the help leaves to the manual.
    `always` names the flags that are set for every call, and not offered.
    """

    def mark(marked: C) -> C:
        if unknown := {*without, *always} - {one.name for one in marked.params}:
            raise TypeError(f"{marked.name} has no option {min(unknown)!r}")
        READ_ONLY[marked] = ReadOnly((*without, *always), hint, always)
        return marked

    return mark


def together(*options: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(function: F) -> F:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def _with_form(function: Callable[..., Any]) -> Callable[..., Any]:
    """Hands a command `form`, which is "json", "csv" or None."""

    @wraps(function)
    def run(*, json: bool, csv: bool, **given: Any) -> Any:
        if json and csv:
            raise click.UsageError("Choose either --json or --csv.")
        try:
            status = function(form="json" if json else "csv" if csv else None, **given)
            sys.stdout.flush()
        except BrokenPipeError:  # `head` has read all that it wants
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        return status

    return run


output_options = together(
    click.option("--json", is_flag=True, help="Print JSON, and nothing else."),
    click.option("--csv", is_flag=True, help="Print CSV."),
    _with_form,
)

scope_options = together(
    click.option("--collection", multiple=True, metavar="NAME", help="Only this collection."),
    click.option("--since", metavar="DATE", help="Only documents from this date (ISO 8601) on."),
    click.option("--until", metavar="DATE", help="Only documents up to and on this date."),
    click.option(
        "--where",
        multiple=True,
        metavar="ATTRIBUTE=VALUE",
        help="Only documents with this value. For numbers, also >= and <=.",
    ),
    click.option("--matching", metavar="QUERY", help="Only passages that match this search."),
    click.option(
        "--cypher", metavar="QUERY", help="Only the documents, or the relation, that this returns."
    ),
    click.option("--set", multiple=True, metavar="NAME", help="Only passages with its members."),
    click.option(
        "--within",
        multiple=True,
        metavar="PLACE",
        help='Only passages and payments with a place in this region, town or "LAT,LON;LAT,LON".',
    ),
    click.option(
        "--follow-succession", is_flag=True, help='Count a body as the one it was "succeeded by".'
    ),
    click.option(
        "--all-zones", is_flag=True, help="Also count notes, signatures and repeated text."
    ),
    click.option(
        "--currency", metavar="CODE", help='Add up only amounts in this currency, or with "none".'
    ),
    click.option(
        "--rate",
        multiple=True,
        metavar="CODE=RATE",
        help="Convert a currency: one of it is worth so much of --currency.",
    ),
)

scheduler_option = click.option(
    "--scheduler",
    metavar="ADDRESS",
    help='Work on this Dask cluster, such as tcp://HOST:8786, or "none". Default: CLEW_SCHEDULER.',
)

top_option = click.option("--top", type=click.IntRange(1), metavar="N", help="Only the first N.")

hubs_option = click.option(
    "--hubs",
    is_flag=True,
    help="Also use countries, URLs and mailing lists, which link everything.",
)
tie_options = together(
    click.option(
        "--tie",
        multiple=True,
        metavar="KIND",
        help="Relate by ties of this kind, such as owns, not by a window. Repeat it for several.",
    ),
    click.option(
        "--direction",
        type=click.Choice(["forward", "backward", "either"], case_sensitive=False),
        help="Which way the ties run. Default: forward, from left to right, if any do.",
    ),
    click.option("--alleged", is_flag=True, help="Also count ties that are alleged or planned."),
)
window_option = click.option(
    "--window",
    type=click.Choice(["passage", "document", "paragraph", "sentence"], case_sensitive=False),
    help="What two names must share. Default: a passage, which is all of a short document.",
)
