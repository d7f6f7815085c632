"""Where an export goes. It takes its name only when it is whole."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO
from zipfile import ZIP_DEFLATED, ZipFile

from graph.model.errors import ClewError, RefusedError
from graph.model.files import atomic_write

OpenMember = Callable[[str], TextIO]


def names_folder(path: Path) -> bool:
    return path.is_dir() or not (path.suffix or path.exists())


def check_target(path: Path, *, folder: bool) -> None:
    """A file may be replaced. A folder must be new or empty, as it may hold anything."""
    if not path.resolve().parent.is_dir():
        raise RefusedError(f"{path} cannot be written: there is no folder {path.parent}.")
    if folder and path.exists() and any(path.iterdir()):
        raise RefusedError(f"{path} is not empty. Name a new folder, or a .zip file.")
    if not folder and path.exists() and not path.is_file():
        raise RefusedError(f"{path} is a folder or a device. Give the name of a file.")


@contextmanager
def drafting(path: Path, *, folder: bool = False) -> Iterator[Path]:
    """An empty file or folder that takes the place of `path` if the block ends well."""
    try:
        with atomic_write(path, export=True, folder=folder) as draft:
            yield draft
    except OSError as error:
        raise ClewError(f"{path} could not be written: {error.strerror or error}.") from error


def open_text(path: Path, encoding: str = "utf-8") -> TextIO:
    return path.open("w", encoding=encoding, errors="replace", newline="")


@contextmanager
def several_files(path: Path, *, folder: bool, encoding: str = "utf-8") -> Iterator[OpenMember]:
    """Opens text files, one at a time, in an empty folder or a ZIP archive."""
    if folder:
        yield lambda name: open_text(path / name, encoding)
        return
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        yield lambda name: io.TextIOWrapper(
            archive.open(name, "w", force_zip64=True), encoding, "replace", newline=""
        )
