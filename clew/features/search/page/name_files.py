"""Takes the names out of an uploaded list."""

import csv
import io
import re

from graph.model.errors import RefusedError

_NAME = re.compile(r"((full|entity|company|person)[ _]?)?names?", re.IGNORECASE)


def read_names(text: str, file_name: str) -> list[str]:
    """The lines of a text file. Of a table, the column headed "name", or else the first."""
    if not file_name.lower().endswith((".csv", ".tsv")):
        return text.splitlines()
    first = re.sub(r'"[^"]*"', "", text.lstrip().partition("\n")[0])
    delimiter = max(",;\t", key=first.count) if "\t" not in first else "\t"
    if file_name.lower().endswith(".tsv"):
        delimiter = "\t"
    try:
        rows = [row for row in csv.reader(io.StringIO(text), delimiter=delimiter) if row]
    except csv.Error as error:
        raise RefusedError(f"That table cannot be read ({error}). Paste the names.") from error
    headed = [
        at for row in rows[:1] for at, cell in enumerate(row) if _NAME.fullmatch(cell.strip())
    ]
    column = headed[0] if headed else 0
    return [row[column] for row in rows[bool(headed) :] if column < len(row)]
