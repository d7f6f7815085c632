"""Where an export goes. It takes its name only when it is whole."""

import io
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO
from zipfile import ZIP_DEFLATED, ZipFile

from graph.model.errors import ClewError, RefusedError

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
def drafting(path: Path) -> Iterator[Path]:
    """A name beside `path`, for a file or a folder that takes its place if the block ends well."""
    target = path.resolve()
    draft = target.with_name(f".clew-{secrets.token_hex(6)}.part")
    try:
        try:
            yield draft
            if target.is_dir():  # it stays, since someone may be standing in it
                for member in draft.iterdir():
                    member.replace(target / member.name)
            else:
                if target.exists():
                    shutil.copymode(target, draft)
                draft.replace(target)
        finally:
            if draft.is_dir():
                shutil.rmtree(draft)
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ClewError(f"{path} could not be written: {error.strerror or error}.") from error


def open_text(path: Path, encoding: str = "utf-8") -> TextIO:
    return path.open("w", encoding=encoding, errors="replace", newline="")


@contextmanager
def several_files(path: Path, *, folder: bool, encoding: str = "utf-8") -> Iterator[OpenMember]:
    """Opens text files, one at a time, in a new folder or a ZIP archive."""
    if folder:
        path.mkdir()
        yield lambda name: open_text(path / name, encoding)
        return
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        yield lambda name: io.TextIOWrapper(
            archive.open(name, "w", force_zip64=True), encoding, "replace", newline=""
        )
