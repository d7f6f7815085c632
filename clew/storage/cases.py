"""The cases that the app may open: the workspace that it serves, and those in the cases folder."""

import os
import re
import unicodedata
from pathlib import Path

from clew.storage.stores import SETTINGS, check_in_place, external_endpoint, prepare_folder
from graph.model.errors import RefusedError
from graph.model.rights import require_editor

_FOLDER = "clew-cases"
_LONGEST = 50
_NAME = re.compile(r"[^\W_][\w .&'()\-]*")
ONE_DATABASE = "Clew is connected to one database (NEO4J_URI), so there is one case."


def cases_folder(served: Path) -> Path:
    if named := os.environ.get("CLEW_CASES"):
        return Path(named).expanduser().resolve()
    return served.parent if served.parent.name == _FOLDER else served.parent / _FOLDER


def list_cases(served: Path) -> dict[str, Path]:
    """The other cases, by name."""
    if external_endpoint():
        return {}
    folders = (path.parent for path in cases_folder(served).glob(f"*/{SETTINGS}"))
    others = sorted((one for one in folders if one != served), key=lambda one: one.name.casefold())
    return {folder.name: folder for folder in others}


def find_case(served: Path, name: str | None) -> Path:
    """A name may come from the address bar, so it is looked up and never joined to a path."""
    if name is None:
        check_in_place(served)
        return served
    if folder := list_cases(served).get(name):
        return folder
    raise RefusedError(f'There is no case "{name[:_LONGEST]}". Choose a case in the sidebar.')


def start_case(served: Path, name: str) -> str:
    """Make an empty case, and return its name as it is stored."""
    require_editor()
    if external_endpoint():
        raise RefusedError(ONE_DATABASE)
    name = unicodedata.normalize("NFC", " ".join(name.split()))
    # Vowel signs, as in Hindi, are no letters to a regular expression.
    letters = "".join(one for one in name if not unicodedata.category(one).startswith("M"))
    if not _NAME.fullmatch(letters) or len(name) > _LONGEST:
        raise RefusedError(
            f"A case needs a name of up to {_LONGEST} characters that starts with a letter or "
            "digit. After that it may also have spaces and . - _ & ' ( )"
        )
    parent = cases_folder(served)
    if name.casefold() in {one.name.casefold() for one in (served, *parent.glob("*"))}:
        raise RefusedError(f'The name "{name}" is taken. Open that case, or choose another name.')
    prepare_folder(parent / name)
    return name
