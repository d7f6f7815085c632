"""The commands that write a backup and restore one."""

from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from clew.cli import options
from clew.cli.output import print_csv, print_json, print_table, say

if TYPE_CHECKING:
    from clew.backup import Backup


@options.command("clew backup case.clew")
@click.argument("file")
@options.output_options
def backup(file: str, form: str | None) -> None:
    """Write the whole workspace to one file: documents, originals, graph and people's work.

    If a load is running, the backup waits for it. An earlier backup at FILE is replaced.

    Result: `{path, format, made, documents, entities, nodes, relationships, files, bytes}`.

    See docs/backup.md.
    """
    from clew.backup import back_up

    made = back_up(options.workspace_folder(), file, say)
    say(f"Wrote {made.path}.")
    _print(made, form)


@options.command("clew -w restored-case restore case.clew")
@click.argument("file")
@click.option("--replace", is_flag=True, help="Replace the case that the workspace holds.")
@options.output_options
def restore(file: str, replace: bool, form: str | None) -> None:
    """Check a backup, and rebuild the workspace from it.

    A damaged file is refused, and so is a workspace that holds work. Nothing is changed then.

    Result: as for `backup`.

    See docs/backup.md#restoring.
    """
    from clew.backup import restore

    folder = options.workspace_folder()
    restored = restore(folder, file, say, replace=replace)
    say(f"Restored {folder}.")
    _print(restored, form)


def _print(backup: "Backup", form: str | None) -> None:
    row = asdict(backup) | {"path": str(backup.path)}
    if form == "json":
        print_json(row)
    elif form == "csv":
        print_csv(list(row), [row])
    else:
        shown = {key: row[key] for key in ("made", "documents", "entities", "files")}
        print_table([shown | {"MB": backup.bytes / 1e6}])


COMMANDS = (backup, restore)
