"""Makes documents of running text, for every reader that has found some."""

from collections.abc import Iterator

from graph.model.documents import Document, make_id
from graph.model.errors import UnreadableError
from graph.model.notes import Remedy
from ingest.headers import read_heading
from ingest.source import Source


def prose_document(text: str, source: Source, *, kind: str = "text") -> Document:
    """One document, with the title, date and attributes that the top of the text gives.

    `text` has been through `decoding.clean_text`, so that offsets into it hold.
    """
    if not text:
        raise UnreadableError("it has no text")
    heading = read_heading(text, date_format=source.mapping.date_format, warn=source.warn)
    return Document(id=make_id(text), text=text, kind=kind, **heading._asdict())


def prose_documents(text: str, source: Source, *, kind: str = "text") -> Iterator[Document]:
    """The same, or one document for each record where `--records` finds some."""
    if source.mapping.records:
        from ingest.records import cut_records, record_documents

        before, records = cut_records(text, source.mapping.records)
        if records:
            yield from record_documents(records, source)
            if before:
                yield prose_document(before, source, kind=kind)
            return
        source.warn(f"{Remedy.RECORDS}, so it was read as one document")
    yield prose_document(text, source, kind=kind)
