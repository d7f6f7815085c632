"""Keeps the server from running out of disk, which would halt its database."""

from pathlib import Path

from graph.model.disk import MAKE_ROOM, free_bytes
from graph.model.errors import ClewError

_START_BYTES = 20_000_000  # a little more than one file of the transaction log
_WRITE_BYTES = 100_000_000  # several of a load's batches, with their indexes


class NoRoomError(ClewError):
    """The server's disk is too full for what was asked."""


def check_start(home: Path) -> None:
    if (free := free_bytes(home)) < _START_BYTES:
        raise _full(home, free, _START_BYTES, "start")


def check_log(home: Path) -> None:
    """A server that cannot write its log would never be seen to have started."""
    if not free_bytes(home):
        raise _full(home, 0, _START_BYTES, "start")


def check_write(home: Path) -> None:
    """Writing ends while there is still room, so that the case can be read and backed up."""
    if (free := free_bytes(home)) < _WRITE_BYTES:
        raise _full(home, free, _WRITE_BYTES, "write safely")


def _full(home: Path, free: int, needed: int, purpose: str) -> NoRoomError:
    return NoRoomError(
        f"The disk that holds {home} is full: it has {free // 10**6} MB free, and Neo4j needs "
        f"{needed // 10**6} MB to {purpose}. {MAKE_ROOM} Nothing saved is lost."
    )
