"""Reads a file or a stream into documents, whatever its format."""

import os
import stat
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from graph.model.documents import Document
from graph.model.errors import ClewError, UnreadableError
from ingest.formats import reader_for
from ingest.options import ReadOptions
from ingest.source import Services, Source


def read_file(
    path: str | os.PathLike[str], options: ReadOptions, *, warn: Callable[[str], None]
) -> Iterator[Document]:
    """The documents of a file, one at a time.

    Neither warnings nor the UnreadableError name the file: the caller does.
    """
    path = Path(path)
    try:
        if not stat.S_ISREG(path.stat().st_mode):  # opening a pipe would wait for ever
            raise UnreadableError("it is not a regular file")
        stream = path.open("rb")
    except OSError as error:
        raise UnreadableError(f"it cannot be opened: {error.strerror}") from error
    with stream:
        yield from read_stream(path.name, stream, options, warn=warn)


def read_stream(
    name: str,
    stream: IO[bytes],
    options: ReadOptions,
    *,
    warn: Callable[[str], None],
    services: Services | None = None,
    namesake: str = "",
) -> Iterator[Document]:
    """The same for a seekable stream, which is left open. `name` is its file name."""
    name = unicodedata.normalize("NFC", name.encode("utf-8", "replace").decode())
    return read_source(Source(name, stream, options, warn, 0, services or Services(), namesake))


def read_source(source: Source) -> Iterator[Document]:
    """The same for a source, such as the `child` of the one being read."""
    with explained():
        if not source.head:
            raise UnreadableError("it is empty")
        yield from reader_for(source).read(source)


@contextmanager
def explained() -> Iterator[None]:
    """Turns whatever a parser raises into an UnreadableError."""
    try:
        yield
    except (ClewError, MemoryError):
        raise
    except Exception as error:  # parsers fail in many ways, and one file must cost only itself
        cause = f"{type(error).__name__}: {error}"
        raise UnreadableError(f"it is damaged or not what it seems ({cause})") from error
