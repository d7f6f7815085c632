"""Reads a single gzipped file as the file inside it."""

import gzip
import tempfile
from collections.abc import Iterator

from graph.model.documents import Document
from graph.model.errors import UnreadableError
from ingest.source import Source

SUFFIXES: tuple[str, ...] = ()
MAX_RATIO = 500
_ANY_RATIO_BYTES = 64 * 2**20
_BLOCK_BYTES = 2**20


def recognises(source: Source) -> bool:
    return source.head.startswith(b"\x1f\x8b\x08")


def read(source: Source) -> Iterator[Document]:
    from ingest.read import read_source

    name = source.name[:-3] if source.suffix == ".gz" else source.name
    with (
        gzip.GzipFile(fileobj=source.rewound(), mode="rb") as packed,
        tempfile.SpooledTemporaryFile(max_size=16 * _BLOCK_BYTES) as unpacked,
    ):
        while block := packed.read(_BLOCK_BYTES):
            unpacked.write(block)
            if unpacked.tell() > max(_ANY_RATIO_BYTES, MAX_RATIO * source.stream.tell()):
                raise UnreadableError(
                    f"it unpacks to over {MAX_RATIO} times its size. If you trust it, unpack it"
                )
        yield from read_source(source.child(name, unpacked))
