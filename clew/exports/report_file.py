"""Writes the report to a file."""

from pathlib import Path

from clew.exports.files import check_target, drafting
from clew.exports.formats import Exported
from clew.exports.report import write_report
from graph.db.store import Store


def export_report(store: Store, format: str, path: Path, *, title: str | None = None) -> Exported:
    check_target(path, folder=False)
    with drafting(path) as draft, draft.open("wb") as stream:
        write_report(store, stream, format, title=title)
    return Exported(path, format, path.stat().st_size, ())
