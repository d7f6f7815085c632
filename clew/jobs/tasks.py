"""The work that worker processes do: reading a file, and finding the names in its prose."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from graph.model.documents import Document, make_id
from graph.model.errors import UnreadableError
from graph.packing import Packed, pack
from ingest.options import ReadOptions

if TYPE_CHECKING:
    from ingest.extract import Extractor

CHUNK_CHARACTERS = 60_000  # of prose: about half a second of work for the model
_CHUNK_DOCUMENTS = 1_000
_CHUNK_BYTES = 2_000_000
_content = attrgetter(*(f.name for f in fields(Document) if f.name not in ("row", "parent")))


class Prose(NamedTuple):
    """A document that is read, but whose sentences and names are not found yet."""

    document: Document
    fingerprint: str


@dataclass
class Chunk:
    """Some documents of one file, in their order."""

    items: list[Packed | Prose] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)  # warnings about the whole load
    failures: list[tuple[str, str]] = field(default_factory=list)  # (member of the file, reason)
    position: int = 0  # how far into the file reading has come, in bytes
    prose: int = 0  # characters
    rows: int = 0


def read_chunks(path: Path, options: ReadOptions, model: str, qualifier: str) -> Iterator[Chunk]:
    """`model` names the extraction. A `qualifier` keeps rows apart from a namesake file's."""
    from ingest.read import read_stream

    try:
        stream = path.open("rb")
    except OSError as error:
        raise UnreadableError(f"it cannot be opened: {error.strerror}") from error
    chunk, size = Chunk(), 0

    def warn(warning: str) -> None:
        chunk.warnings.append(warning)

    with stream:
        try:
            for document in read_stream(path.name, stream, options, warn=warn):
                if document.kind == "row":
                    chunk.rows += 1
                    document = _qualified(document, qualifier) if qualifier else document
                fingerprint = make_id(repr(_content(document)), model if document.prose else "")
                if document.prose:
                    chunk.items.append(Prose(document, fingerprint))
                    chunk.prose += len(document.text)
                else:
                    chunk.items.append(pack(document, fingerprint))
                size += len(document.text)
                if (
                    chunk.prose >= CHUNK_CHARACTERS
                    or len(chunk.items) >= _CHUNK_DOCUMENTS
                    or size >= _CHUNK_BYTES
                ):
                    chunk.position = stream.tell()
                    yield chunk
                    chunk, size = Chunk(), 0
        except UnreadableError:
            yield chunk  # what came before the fault still goes in
            raise
    yield chunk


def annotate(model: str | None, items: Sequence[Prose]) -> Iterator[tuple[list[Packed], list[str]]]:
    extractor = _extractor(model)
    documents = extractor.annotate(item.document for item in items)
    packed = [pack(d, item.fingerprint) for d, item in zip(documents, items, strict=True)]
    yield packed, list(extractor.warnings)


@cache
def _extractor(model: str | None) -> "Extractor":
    from ingest.extract import Extractor

    return Extractor(model)


def _qualified(row: Document, qualifier: str) -> Document:
    cites = tuple(make_id(qualifier, id) for id in row.cites)
    return replace(row, id=make_id(qualifier, row.id), cites=cites)
