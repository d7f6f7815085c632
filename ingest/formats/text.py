"""Reads plain text and Markdown, and refuses what no other reader knew and is not text."""

from collections.abc import Iterator

from graph.model.documents import Document
from graph.model.errors import UnreadableError
from ingest.prose import prose_documents
from ingest.source import Source

_MARKDOWN = (".md", ".markdown")
SUFFIXES = (".txt", ".text", *_MARKDOWN)
_SIGNATURES = {
    b"%PDF-": "a PDF",
    b"{\\rtf": "an RTF document",
    b"PK\x03\x04": "a ZIP archive or an Office document",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
}


def recognises(source: Source) -> bool:
    return False  # any format may look like text, so this one is only fallen back on


def read(source: Source) -> Iterator[Document]:
    require_text(source)
    kind = "markdown" if source.suffix in _MARKDOWN else "text"
    return prose_documents(source.text(), source, kind=kind)


def require_text(source: Source) -> None:
    """Refuse a source that is not text."""
    for signature, what in _SIGNATURES.items():
        if source.head.startswith(signature):
            raise UnreadableError(f"it is {what} that Clew cannot read. Save it as text or CSV")
    if not source.head_text:
        raise UnreadableError("it is empty, or binary data in no format that Clew reads")
