"""Counts, lists and long names, as every message, page and report writes them."""

from collections.abc import Sequence


def count(n: int, noun: str, plural: str | None = None) -> str:
    return f"{n:,} {noun if n == 1 else plural or noun + 's'}"


def some(names: Sequence[str], limit: int, *, between: str = "; ") -> str:
    """The first names, and how many follow. Semicolons, because names hold commas."""
    return between.join(names[:limit]) + and_more(len(names) - limit)


def and_more(rest: int) -> str:
    """What ends a list of which `rest` items are left out."""
    return f" and {rest:,} more" if rest > 0 else ""


def shorten(text: str, letters: int = 30) -> str:
    return text if len(text) <= letters else text[: letters - 1] + "…"
