"""The US Treasury's SDN and consolidated lists as published: no header, and `-0-` for blank."""

import csv
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from graph.model.errors import UnreadableError
from graph.model.name_lists import Listed

_BLANK = "-0-"
_ALIASES_OF = {"sdn": "alt", "cons_prim": "cons_alt"}
_ENTRY_CELLS, _ALIAS_CELLS = 12, 5
_ALIAS_KINDS = ("aka", "fka", "nka")
_TYPES = {"individual": "Person", "vessel": "Vessel", "aircraft": "Airplane", "": "Organization"}
_WEAK_ALIAS = re.compile(r"\b[afn]\.k\.a\. '(.+?)'(?=;|\.?$)")
_FIRST_CELL = re.compile(r'"?\d+"?([,|;\t])')


def alias_files(path: Path) -> list[Path]:
    if (stem := _ALIASES_OF.get(path.stem.lower())) is None or not path.is_file():
        return []
    wanted = stem + path.suffix.lower()
    return [one for one in path.parent.iterdir() if one.name.lower() == wanted][:1]


def read_rows(lines: Sequence[str]) -> list[list[str]]:
    """None, unless the lines are those of a file of entries or of aliases."""
    if not lines or _BLANK not in lines[0] or not (first := _FIRST_CELL.match(lines[0])):
        return []
    rows = [
        ["" if cell.strip() == _BLANK else cell.strip() for cell in row]
        for row in csv.reader(lines, delimiter=first[1])
        if any(map(str.isalnum, "".join(row)))  # the file ends with a control code
    ]
    width = len(rows[0])
    if width != _ENTRY_CELLS and (width != _ALIAS_CELLS or rows[0][2] not in _ALIAS_KINDS):
        return []
    if odd := next((at for at, row in enumerate(rows, 1) if len(row) != width), None):
        raise UnreadableError(f"row {odd} lacks the {width} cells of an SDN file's rows")
    return rows


def read_entries(rows: Sequence[list[str]], notes: list[str]) -> list[Listed]:
    """Of the rows of both kinds of file. Without a file of entries, a first alias is the name."""
    aliases = defaultdict(list)
    for row in rows:
        if len(row) == _ALIAS_CELLS:
            aliases[row[0]].append(row[3])
    entries = [row for row in rows if len(row) == _ENTRY_CELLS]
    if not entries:
        if aliases:
            notes.append("These are only the aliases. Give sdn.csv too, for the main names.")
        return [Listed(own[0], "", tuple(own[1:]), (), id) for id, own in aliases.items()]
    if not aliases:
        notes.append("The aliases were not checked. Give alt.csv with this list.")
    return [
        Listed(
            name,
            _TYPES.get(type.lower(), ""),
            tuple(aliases.get(id, ())),
            tuple(_WEAK_ALIAS.findall(remarks)),
            id,
            "; ".join(filter(None, (programs.replace("] [", ", "), title, remarks))),
        )
        for id, name, type, programs, title, *_, remarks in entries
    ]
