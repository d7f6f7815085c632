"""The report on a case's findings. `composing` says what is in it, and three writers set it."""

from collections.abc import Sequence
from datetime import UTC, datetime
from importlib import import_module
from typing import IO

from clew.core.findings import load_findings
from clew.exports.report.content import compose
from graph.db.store import Store
from graph.model.errors import RefusedError
from graph.model.findings import Finding

MEDIA_TYPES = {
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "html": "text/html",
    "md": "text/markdown",
}
_WRITERS = {"docx": "word", "html": "web", "md": "markdown"}


def write_report(store: Store, stream: IO[bytes], format: str, *, title: str | None = None) -> None:
    """Write the report on all findings."""
    stream.write(render_report(load_findings(store), format, title=title))


def render_report(findings: Sequence[Finding], format: str, *, title: str | None = None) -> bytes:
    """The report on some of the findings that `load_findings` gave, with their pictures."""
    if format not in _WRITERS:
        raise RefusedError(f'A report is docx, html or md, not "{format}".')
    if not findings:
        raise RefusedError(
            'There are no findings to report. Press "Pin as finding" in any view of the app.'
        )
    report = compose(findings, title=(title or "").strip() or "Findings", made=datetime.now(UTC))
    return import_module(f"{__name__}.{_WRITERS[format]}").render(report)
