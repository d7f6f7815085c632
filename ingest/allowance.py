"""The limits on what one file may unpack to, however deeply its contents are nested."""

from dataclasses import dataclass

from graph.model.errors import UnreadableError

MAX_RATIO = 500
ANY_RATIO_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 100 * 2**30
MAX_MEMBERS = 2_000_000
_MEMBER_BYTES = 2**11  # what a member counts for besides its content, since empty ones take time


class PastLimitError(UnreadableError):
    """The whole file is refused, not only the member that was being read."""


@dataclass
class Allowance:
    packed: int = 0  # the size of the outermost container, which is the first to spend
    unpacked: int = 0
    members: int = 0

    def spend(self, container_size: int, size: int, members: int) -> None:
        self.packed = self.packed or container_size
        self.unpacked += size + members * _MEMBER_BYTES
        self.members += members
        if self.members > MAX_MEMBERS:
            raise PastLimitError(f"it holds over {MAX_MEMBERS:,} files, the limit. Unpack it first")
        if self.unpacked > max(ANY_RATIO_BYTES, MAX_RATIO * self.packed):
            raise PastLimitError(
                f"it unpacks to over {MAX_RATIO} times its size. If you trust it, unpack it"
            )
        if self.unpacked > MAX_UNPACKED_BYTES:
            raise PastLimitError(
                f"it unpacks to over {MAX_UNPACKED_BYTES >> 30} GB, the limit. Unpack it first"
            )
