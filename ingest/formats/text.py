"""Reads plain text and Markdown, and refuses what no other reader knew and is not text."""

from collections.abc import Iterator
from dataclasses import replace

from graph.model.documents import Document
from graph.model.errors import UnreadableError
from ingest.decoding import clean_text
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
    decoded = source.decoded()
    text = clean_text(decoded)
    for document in prose_documents(text, source, kind=kind):
        is_paged = "\f" in decoded and document.text == text
        yield replace(document, pages=_pages(decoded)) if is_paged else document


def _pages(decoded: str) -> tuple[int, ...]:
    """Where the clean text has what follows each form feed."""
    pages = decoded.rstrip().split("\f")
    starts, length = [], 0
    for page in pages[:-1]:
        # Between two letters, a page keeps the line ends that it has in the whole.
        kept = clean_text(f"x\n{page}\fx")[2:-1]
        length += len(kept if length else kept.lstrip())
        starts.append(length)
    return tuple(starts)


def require_text(source: Source) -> None:
    """Refuse a source that is not text."""
    for signature, what in _SIGNATURES.items():
        if source.head.startswith(signature):
            raise UnreadableError(f"it is {what} that Clew cannot read. Save it as text or CSV")
    if not source.head_text:
        raise UnreadableError("it is empty, or binary data in no format that Clew reads")
