"""Finds what a user named among what exists."""

from collections.abc import Iterable
from difflib import get_close_matches

from graph.model.errors import RefusedError
from graph.model.wording import some

_LISTED = 20


def find_name(wanted: str, names: Iterable[str], kind: str) -> str:
    """The name as it is stored, whatever its case. Otherwise say which names there are."""
    names = list(names)
    if wanted in names:
        return wanted
    folded = {name.casefold(): name for name in reversed(names)}
    if (key := wanted.strip().casefold()) in folded:
        return folded[key]
    message = f'There is no {kind} "{wanted}".'
    if close := get_close_matches(key, folded, n=1):
        message += f' Did you mean "{folded[close[0]]}"?'
    if not names:
        raise RefusedError(f"{message} This workspace has none yet.")
    raise RefusedError(f"{message} Choose from: {some(names, _LISTED, between=', ')}.")
