"""The backup file: a ZIP archive, with a manifest that gives each member's size and hash."""

import hashlib
import json
import lzma
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from io import BufferedReader
from pathlib import Path
from typing import IO, Any, cast

from clew.backup.files import is_member
from graph.model.errors import RefusedError
from graph.model.versions import check_format

FORMAT = 1
KIND = "clew backup"
MANIFEST = "manifest.json"
NODES = "graph/nodes.jsonl"
RELATIONSHIPS = "graph/relationships.jsonl"

_BLOCK = 2**20
_LARGEST_MANIFEST = 2**30
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError),
    *(ValueError, LookupError, TypeError, AttributeError, OverflowError),
)


@dataclass(frozen=True)
class Backup:
    """What a backup holds. `made` is an ISO 8601 time, and `format` the file's version."""

    path: Path
    format: int
    made: str
    documents: int
    entities: int
    nodes: int
    relationships: int
    files: int
    bytes: int


def describe(file: Path, manifest: dict[str, Any]) -> Backup:
    counts = manifest["counts"]
    return Backup(
        file,
        manifest["format"],
        str(manifest["made"]),
        documents=int(counts["documents"]),
        entities=int(counts["entities"]),
        nodes=int(counts["nodes"]),
        relationships=int(counts["relationships"]),
        files=len(manifest["members"]) - 2,
        bytes=file.stat().st_size,
    )


def add(archive: zipfile.ZipFile, name: str, chunks: Iterable[bytes]) -> dict[str, Any]:
    """Write one member, and return its entry for the manifest."""
    digest, size = hashlib.sha256(), 0
    with archive.open(name, "w", force_zip64=True) as member:
        for chunk in chunks:
            digest.update(chunk)
            size += member.write(chunk)
    return {"size": size, "sha256": digest.hexdigest()}


def blocks(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(stream.read, _BLOCK), b"")


def lines(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    with BufferedReader(cast(Any, archive.open(name)), _BLOCK) as member:
        yield from member


def is_backup(file: Path) -> bool:
    try:
        with zipfile.ZipFile(file) as archive:
            return _manifest(archive).get("kind") == KIND
    except _DAMAGE:
        return False


@contextmanager
def refusing_damage(file: Path) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        stated = isinstance(error, ValueError | zipfile.BadZipFile | zlib.error)
        cause = str(error).rstrip(".") if stated else "a part of it cannot be read"
        raise RefusedError(
            f"{file} is damaged, or is not a Clew backup: {cause}. Nothing was changed."
        ) from error


def read_manifest(file: Path, archive: zipfile.ZipFile) -> dict[str, Any]:
    """The manifest, once it agrees with the archive's directory. Use `refusing_damage`."""
    manifest = _manifest(archive)
    if manifest.get("kind") != KIND or type(manifest["format"]) is not int:
        raise ValueError("its manifest is not Clew's")
    check_format(str(file), manifest["format"], FORMAT)
    members = manifest["members"]
    names = {entry.filename for entry in archive.infolist() if not entry.is_dir()} - {MANIFEST}
    for name in sorted({*members, *names, NODES, RELATIONSHIPS}):
        if name not in names:
            raise ValueError(f"{name} is missing")
        if name not in members:
            raise ValueError(f"{name} is not in its manifest")
        if name not in (NODES, RELATIONSHIPS):
            if not is_member(name) or any(one.as_posix() in names for one in Path(name).parents):
                raise ValueError(f"{name} is not a place in a workspace")
            if type(members[name]["modified_ns"]) is not int:
                raise ValueError(f"{name} has no time")
        if archive.getinfo(name).file_size != members[name]["size"]:
            raise ValueError(f"{name} has the wrong size")
    return manifest


def check_members(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> None:
    for name, entry in manifest["members"].items():
        with archive.open(name) as member:
            if hashlib.file_digest(cast(Any, member), "sha256").hexdigest() != entry["sha256"]:
                raise ValueError(f"{name} does not match its checksum")


def _manifest(archive: zipfile.ZipFile) -> dict[str, Any]:
    if MANIFEST not in archive.namelist():
        raise ValueError("it has no manifest")
    if archive.getinfo(MANIFEST).file_size > _LARGEST_MANIFEST:
        raise ValueError("its manifest is over 1 GB")
    return dict(json.loads(archive.read(MANIFEST)))
