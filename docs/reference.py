"""Writes the generated parts of commands.md and python.md. `make docs` runs it through cog."""

import ast
import dataclasses
import inspect
import re
from collections.abc import Callable, Iterator
from typing import Any, get_args

import click

from clew import Workspace, workspace
from clew.cli import options
from clew.cli.main import clew

GROUPS = {
    "Running": "demo serve mcp stop doctor",
    "Loading": "ingest reread failures remove",
    "Reading": "stats collections entities search ask similar notes page screen timeline threads "
    "places forage",
    "Finding connections": "leads biclusters chains connect ties links",
    "Seeing patterns": "flows trail totals matrix grid project cypher",
    "Correcting": "suggestions correct alike undecided decisions",
    "Handing on": "export backup restore",
}
# The options that commands.md explains once, by how a command's section points to them.
SHARED = {
    "[the scope options](#scope)": options.scope_options,
    "[`--window`](#domains-and-windows)": options.window_option,
    "[`--tie`, `--direction` and `--alleged`](ties.md#relating-by-ties)": options.tie_options,
    "[`--scheduler`](#other-machines)": options.scheduler_option,
    "[`--json` and `--csv`](#output)": options.output_options,
}
_MARKUP = re.compile(
    r"(?P<code>`[^`]+`)|docs/(?P<page>[\w-]+\.md(?:#[\w-]+)?)"
    r"|(?P<word>(?<![\w-])--[a-z][a-z-]*|\bCLEW_\w+)|(?P<sign>[*~<])"
)


def markdown(help: str) -> str:
    """Help is plain text, but for code in backticks and the manual's pages."""

    def mark(found: re.Match[str]) -> str:
        if found["page"]:
            return f"[{found[0]}]({found['page']})"
        return found["code"] or (f"`{found[0]}`" if found["word"] else f"\\{found[0]}")

    paragraphs = inspect.cleandoc(help).split("\n\n")
    return "\n\n".join(_MARKUP.sub(mark, " ".join(one.split())) for one in paragraphs)


def shared_options(decorate: Callable[[Any], Any]) -> list[click.Parameter]:
    return click.command()(decorate(lambda: None)).params


def command_index() -> str:
    rows = (
        f"| {title} | {', '.join(f'[{name}](#clew-{name})' for name in names.split())} |"
        for title, names in GROUPS.items()
    )
    return "\n".join(["", "| For | Use |", "|---|---|", *rows, ""])


def commands() -> str:
    if odd := clew.commands.keys() ^ set(" ".join(GROUPS.values()).split()):
        raise SystemExit(f"GROUPS in docs/reference.py must list just the commands. See: {odd}")
    blocks = []
    for title, names in GROUPS.items():
        blocks.append(f"## {title}")
        for name in names.split():
            blocks += _command(name, clew.commands[name])
    return "\n" + "\n\n".join(blocks) + "\n"


def _command(name: str, command: click.Command) -> Iterator[str]:
    context = click.Context(command)
    yield f"### `clew {name}`"
    example = (command.epilog or "").partition("Example: ")[2]
    usage = " ".join(command.collect_usage_pieces(context))
    yield f"```text\nclew {name} {usage}\n{example}\n```"
    yield markdown(command.help or "")
    own = {
        one.get_help_record(context): one for one in command.params if isinstance(one, click.Option)
    }
    shared = []
    for pointer, decorate in SHARED.items():
        records = {one.get_help_record(context) for one in shared_options(decorate)}
        if records <= own.keys():
            shared.append(pointer)
            own = {record: one for record, one in own.items() if record not in records}
    rows = [_option(record[0], one) for record, one in own.items() if record]
    if rows:
        yield "\n".join(["| Option | Meaning |", "|---|---|", *rows])
    if shared:
        yield f"{'Also takes' if rows else 'Takes'} {', '.join(shared)}."


def _option(usage: str, option: Any) -> str:
    said = [markdown(option.help or "")]
    if isinstance(option.type, click.IntRange | click.FloatRange) and option.type.max:
        said.append(f"From {option.type.min} to {option.type.max:,}.")
    if option.required:
        said.append("Required.")
    if option.multiple and "Repeat" not in said[0]:
        said.append("Can be repeated.")
    return "| " + " | ".join(c.replace("|", "\\|") for c in (f"`{usage}`", " ".join(said))) + " |"


def methods() -> str:
    names = _annotation_names()
    blocks = [markdown(Workspace.__doc__ or "")]
    order = " ".join(GROUPS.values()).split()
    public = (name for name, _ in inspect.getmembers(Workspace, callable) if name[0] != "_")
    for name in sorted(public, key=order.index):
        method = getattr(Workspace, name)
        signature = inspect.signature(method)
        bare = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
        blocks += [
            f"### `Workspace.{name}`",
            f"`{name}{inspect.Signature(bare[1:])}`",
            markdown(method.__doc__),
            f"Returns {_result(eval(signature.return_annotation, names))}. "
            f"See [`clew {name}`](commands.md#clew-{name}).",
        ]
    return "\n" + "\n\n".join(blocks) + "\n"


def _annotation_names() -> dict[str, Any]:
    """The names in `clew.workspace`, with those that it imports only for the type checker."""
    names = dict(vars(workspace))
    for node in ast.parse(inspect.getsource(workspace)).body:
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            exec(ast.unparse(ast.Module(node.body, [])), names)
    return names


def _result(kind: Any) -> str:
    if get_args(kind):
        return ", or ".join(map(_result, get_args(kind)))
    if not dataclasses.is_dataclass(kind):
        return {"DataFrame": "a table", "bool": "a bool"}[kind.__name__]
    types = {field.name: field.type for field in dataclasses.fields(kind)}
    for name, member in inspect.getmembers(kind, inspect.isdatadescriptor):
        if isinstance(member, property):
            types[name] = inspect.get_annotations(member.fget)["return"]
    return ", ".join(
        f"`.{name}`" + " (a table)" * ("DataFrame" in str(type))
        for name, type in types.items()
        if name[0] != "_"
    )
