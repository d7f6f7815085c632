"""`Workspace`'s methods that hand a case on: exports and backups."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from clew.core.scope import Scope, ScopeOptions, make_scope
from clew.defaults import AnyPath, listed
from clew.exports.formats import REPORTS, Exported, choose_format
from clew.workspace.base import Base, log
from graph.model.errors import RefusedError

if TYPE_CHECKING:
    from clew.backup import Backup


class Sharing(Base):
    def export(
        self,
        output: AnyPath,
        *,
        format: str | None = None,
        table: str | Iterable[str] = (),
        title: str | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> Exported:
        """Write the findings as docx, html or md, or the data in the scope as csv, xlsx, graphml,
        gexf, ftm or neo4j. Without a `format`, the file's name gives it."""
        if not str(output).strip():
            raise RefusedError("--output is empty. Give the name of a file.")
        path = Path(output).expanduser()
        format = choose_format(format, path)
        tables = listed(table)
        if format in REPORTS:
            if tables or make_scope(scope) != Scope():
                raise RefusedError(
                    "A report holds the findings, each with its own scope. Leave out --table and "
                    "the scope options."
                )
            from clew.exports.report_file import export_report

            return export_report(self._store(), format, path, title=title)
        if title is not None:
            raise RefusedError("--title goes with the formats docx, html and md only.")
        from clew.exports.data import export_data

        return export_data(self._corpus(scope), format, path, tables=tables)

    def backup(self, file: AnyPath) -> Backup:
        """Write the whole workspace to one file, once any running load has ended."""
        from clew.backup import back_up

        return back_up(self._path, file, log.info, log.warning)

    def restore(self, file: AnyPath, *, replace: bool = False) -> Backup:
        """Rebuild the workspace from a backup. Without `replace`, it must hold no work."""
        from clew.backup import restore

        return restore(self._path, file, log.info, replace=replace)
