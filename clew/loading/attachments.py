"""Takes an attachment or archive member out of a kept original. It runs in a worker."""

from collections.abc import Iterator
from pathlib import Path


def unpack(path: Path, name: str, member: str) -> Iterator[bytes]:
    from ingest.members import extract_member

    yield extract_member(path, name, member)


def is_locked_in(path: Path, name: str, member: str) -> Iterator[bool]:
    from ingest.members import needs_password

    yield needs_password(path, name, member)
