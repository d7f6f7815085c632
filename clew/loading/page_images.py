"""Draws and reads a page of a kept original. It runs in a worker."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, NamedTuple

from clew.provision.tesseract import find_tesseract
from graph.model.errors import UnreadableError

if TYPE_CHECKING:
    from ingest.documents.page_layout import Box
    from ingest.source import Source


class OriginalPage(NamedTuple):
    path: Path  # of the kept copy
    name: str  # that the file had
    member: str | None
    number: int  # from 1


def draw(page: OriginalPage) -> Iterator[tuple[bytes, tuple[int, int], list["Box"]]]:
    from ingest.documents.page_images import draw_page

    with _opened(page) as source:
        yield draw_page(source, page.number - 1)


def scan(page: OriginalPage) -> Iterator[list["Box"]]:
    from ingest.documents.page_images import scan_page

    with _opened(page) as source:
        yield scan_page(source, page.number - 1)


@contextmanager
def _opened(page: OriginalPage) -> Iterator["Source"]:
    from ingest.members import LockedError, extract_member
    from ingest.options import ReadOptions
    from ingest.source import Services, Source

    path, name, member, _ = page
    try:
        with io.BytesIO(extract_member(path, name, member)) if member else path.open("rb") as data:
            name, services = PurePosixPath(member or name).name, Services(tesseract=_tesseract)
            yield Source(name, data, ReadOptions(), lambda _: None, services=services)
    except LockedError as error:
        raise UnreadableError("it is locked with a password, which Clew does not keep") from error


def _tesseract() -> Path:
    if found := find_tesseract():
        return found
    raise UnreadableError("Tesseract, which reads scans, is not installed")
