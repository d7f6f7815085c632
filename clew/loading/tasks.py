"""The work that worker processes do: reading a file, and finding the names in its prose."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from clew.loading.worker_loop import interject
from graph.model.documents import Document, make_id
from graph.model.errors import ClewError, UnreadableError
from graph.model.properties import storable
from graph.write.properties import Packed, pack
from ingest import pieces
from ingest.options import READER_VERSION, ReadOptions
from ingest.read import read_stream
from ingest.source import Services, Source
from ingest.watchlist import read_watch_list

if TYPE_CHECKING:
    from ingest.extract import Extractor

CHUNK_CHARACTERS = 60_000  # of prose: about half a second of work for the model
_CHUNK_DOCUMENTS = 1_000
_CHUNK_BYTES = 2_000_000
_HEARTBEAT_S = 0.5
_PLACE = ("row", "member", "parent")
_RECORDS = ("date", "mentions", "facts")  # named tuples, whose own `repr` is slow
_content = attrgetter(*(f.name for f in fields(Document) if f.name not in _PLACE + _RECORDS))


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

    def add(self, document: Document, extraction: str) -> None:
        records = [*map(tuple, (document.date or (), *document.mentions, *document.facts))]
        content = repr((_content(document), records))
        fingerprint = make_id(content, extraction if document.prose else "")
        if document.prose:
            self.items.append(Prose(document, fingerprint))
            self.prose += len(document.text)
        else:
            self.items.append(pack(document, fingerprint))


@dataclass(frozen=True)
class Reading:
    """How the files of one load are read."""

    options: ReadOptions
    extraction: str  # stands for the model and the code around it
    find_tesseract: Callable[[Callable[[str], None]], Path]  # is handed a way to report
    password: str | None = field(repr=False)
    name: str = ""  # the file's, where it is read from a copy that has another

    @property
    def recipe(self) -> str:
        """Stands for the options, the model and the code."""
        how = repr(self.options), *self.options.exclude
        return make_id(*how, self.extraction, str(READER_VERSION))


def read_chunks(path: Path, reading: Reading, namesake: str) -> Iterator[Chunk]:
    try:
        stream, length = path.open("rb"), path.stat().st_size
    except OSError as error:
        raise UnreadableError(f"it cannot be opened: {error.strerror}") from error
    chunk, size, heartbeat_at = Chunk(), 0, time.monotonic()
    told = 0.0  # a table is read to its end before its first row is given, so `tell` won't do

    def warn(warning: str) -> None:
        chunk.warnings.append(warning)

    def fail(member: str, reason: str) -> None:
        chunk.failures.append((storable(member), storable(reason)))

    def heartbeat(done: float) -> None:
        nonlocal heartbeat_at, told
        told = done or told
        if time.monotonic() - heartbeat_at > _HEARTBEAT_S:
            heartbeat_at = time.monotonic()
            interject(Chunk(position=max(1, int(told * length))))

    def tesseract() -> Path:
        try:
            return reading.find_tesseract(lambda message: interject(Chunk(notices=[message])))
        except ClewError as error:
            raise UnreadableError(f"it is a scan, and needs Tesseract. {error}") from error

    def storable_lengths(documents: Iterator[Document]) -> Iterator[Document]:
        nonlocal told
        for document in documents:
            if len(document.text) <= pieces.LONGEST:
                yield document
                continue
            place = document.member or (f"row {document.row}" if document.row else "")
            warn(f"{place or 'it'} has over {pieces.LONGEST:,} characters, and went in as parts")
            for piece, done in pieces.pieces(document):
                told = told if place else done
                yield piece

    services = Services(fail, heartbeat, tesseract, reading.password)
    name = reading.name or path.name
    with stream:
        if watch := reading.options.watch:
            documents = read_watch_list(Source(name, stream, reading.options, warn), watch)
        else:
            documents = read_stream(
                name, stream, reading.options, warn=warn, services=services, namesake=namesake
            )
        try:
            for document in storable_lengths(documents):
                chunk.add(document, reading.extraction)
                size += len(document.text)
                if (
                    chunk.prose >= CHUNK_CHARACTERS
                    or len(chunk.items) >= _CHUNK_DOCUMENTS
                    or size >= _CHUNK_BYTES
                ):
                    chunk.position = max(1, int(told * length) or stream.tell())
                    heartbeat_at = time.monotonic()  # the chunk itself says that work goes on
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


def describe_model(model: str | None) -> str:
    """What tells one model in a folder from the next that is trained into it."""
    meta = Path(model or "") / "meta.json"
    return meta.read_text("utf-8") if model and Path(model).is_absolute() and meta.is_file() else ""


@cache
def _extractor(model: str | None) -> "Extractor":
    from ingest.extract import Extractor

    return Extractor(model)
