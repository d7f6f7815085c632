"""Numbers and lists as the pages write them."""

from collections.abc import Sequence


def count(n: int, noun: str, plural: str | None = None) -> str:
    return f"{n:,} {noun if n == 1 else plural or noun + 's'}"


def name_window(window: str) -> str:
    return "document" if window == "auto" else window


def some(names: Sequence[str], limit: int) -> str:
    """The first names, and how many follow. Semicolons, because names hold commas."""
    rest = len(names) - limit
    return "; ".join(names[:limit]) + (f" and {rest:,} more" if rest > 0 else "")
