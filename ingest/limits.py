"""The limits on what a file may unpack to, however deeply its contents are nested."""

from dataclasses import dataclass

from graph.model.errors import UnreadableError

MAX_RATIO = 500
ANY_RATIO_BYTES = 64 * 2**20
ANY_RATIO_NESTED_BYTES = 256 * 2**20  # more, so that a file outlives one refused member
MAX_UNPACKED_BYTES = 100 * 2**30
MAX_MEMBERS = 2_000_000
_MEMBER_BYTES = 2**11  # what a member counts for besides its content, since empty ones take time


class PastLimitError(UnreadableError):
    """The container at `depth` is refused, with whatever of it has not been read yet."""

    def __init__(self, message: str, depth: int = 0) -> None:
        super().__init__(message)
        self.depth = depth


@dataclass
class Allowance:
    """What one container has unpacked to. It also counts for each container around it."""

    outer: "Allowance | None" = None
    depth: int = 0
    packed: int = 0
    unpacked: int = 0
    members: int = 0

    def spend(self, size: int, members: int, *, nested: bool = False) -> None:
        """What is refused is not counted."""
        floor = ANY_RATIO_NESTED_BYTES if nested else ANY_RATIO_BYTES
        unpacked = self.unpacked + size + members * _MEMBER_BYTES
        if problem := self._problem(unpacked, self.members + members, floor):
            raise PastLimitError(problem, self.depth)
        if self.outer:
            self.outer.spend(size, members, nested=True)
        self.unpacked = unpacked
        self.members += members

    def _problem(self, unpacked: int, members: int, floor: int) -> str | None:
        if members > MAX_MEMBERS:
            return f"it holds over {MAX_MEMBERS:,} files, the limit. Unpack it first"
        if unpacked > max(floor, MAX_RATIO * self.packed):
            return f"it unpacks to over {MAX_RATIO} times its size. If you trust it, unpack it"
        if unpacked > MAX_UNPACKED_BYTES:
            return f"it unpacks to over {MAX_UNPACKED_BYTES >> 30} GB, the limit. Unpack it first"
        return None
