"""The members of a TAR archive."""

import tarfile
from functools import partial
from typing import IO

from graph.model import charsets
from graph.model.errors import UnreadableError
from ingest.members import Member
from ingest.source import Source

_CUT_SHORT = "the archive is cut short or damaged here. Fetch it again"


def is_tar(source: Source) -> bool:
    try:  # the oldest form has no signature, but every form has a checksum
        tarfile.TarInfo.frombuf(source.head[: tarfile.BLOCKSIZE], "utf-8", "replace")
    except tarfile.HeaderError:
        return False
    return True


def list_tar(source: Source) -> list[Member]:
    archive = tarfile.TarFile(fileobj=source.rewound(), encoding="utf-8")
    members, others = [], 0
    files: dict[str, tarfile.TarInfo] = {}
    try:
        for listed in archive:
            entry = files.get(listed.linkname, listed) if listed.islnk() else listed
            # Only hard links and sparse files give more bytes than the archive holds.
            source.spend(size=entry.size if listed.islnk() or entry.issparse() else 0, members=1)
            if entry.isfile():
                files[listed.name] = entry
                opener = partial(_open, archive, entry, source.size)
                name = charsets.decode(listed.name.encode("utf-8", "surrogateescape"), "cp1252")
                members.append(Member(name, entry.size, opener))
            elif not entry.isdir():
                others += 1
            if len(members) % 1000 == 999:
                source.services.heartbeat(0)
        source.stream.seek(archive.offset)
        whole = not source.stream.read(tarfile.BLOCKSIZE).strip(b"\0")
    except tarfile.ReadError:
        whole = False
    if not whole:
        source.services.fail(f"after {members[-1].path}" if members else "all", _CUT_SHORT)
    if others:
        source.warn(f"its {others:,} symbolic links and devices were not followed")
    return members


def _open(archive: tarfile.TarFile, entry: tarfile.TarInfo, archive_size: int) -> IO[bytes]:
    cut = not entry.issparse() and entry.offset_data + entry.size > archive_size
    stream = None if cut else archive.extractfile(entry)
    if stream is None:
        raise UnreadableError(_CUT_SHORT)
    return stream
