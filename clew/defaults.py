"""What the commands, the Python interface and the loads share. It imports nothing heavy."""

import os
from collections.abc import Iterable

DEFAULT_MODEL = "en_core_web_md"

AnyPath = str | os.PathLike[str]


def listed(given: str | Iterable[str]) -> list[str]:
    """An option that may be repeated also takes one value alone."""
    return [given] if isinstance(given, str) else list(given)
