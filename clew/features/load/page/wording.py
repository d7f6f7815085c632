"""A load's messages as the Load page shows them."""

from pathlib import Path

from clew.loading.uploads import shorten
from graph.model.notes import for_page


def reword(folder: Path, message: str) -> str:
    return shorten(folder, for_page(message))


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")
