"""What stands in people's work for text that left the case with its collection."""

import re

REMOVED = "[removed]"
REMOVED_QUOTE = "[Quotation removed with its source]"
REMOVED_WORD = "[removed-word]"  # as a search it finds nothing, like the word that it stands for

_SEALED = re.compile(r"\[removed ([0-9a-f]{20}) ([0-9a-f]{20})\]")


def seal(key_id: str, spelling_id: str) -> str:
    """Stands for a name by two hashes, by which it is known again if it is loaded again."""
    return f"[removed {key_id} {spelling_id}]"


def read_seal(name: str) -> tuple[str, str] | None:
    return (found[1], found[2]) if (found := _SEALED.fullmatch(name)) else None


def shown_name(name: str) -> str:
    return REMOVED if read_seal(name) else name
