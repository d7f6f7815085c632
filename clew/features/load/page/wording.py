"""Rewords a load's messages, which are written for a terminal, for the Load page."""

import re
from pathlib import Path

from clew.loading.uploads import shorten

_FOR_THE_PAGE = (
    (r"(?<=\. )[^.]*--password.*", "Type its password, and try again"),
    (r"Give --date-format dmy or mdy", "Upload it again, and say which comes first"),
    (r"Check --date-format", "Choose another column for the date"),
    (r"Check --weight", "Choose another column for the amount"),
    (r"--cites needs --id.*", "To follow references, also choose the column with each row's id"),
    (r"To change it, save it as map\.toml.*", "To change it, upload the table by itself."),
    (r"Name one with --entity.*", "To name one, upload the table by itself."),
    (r"For a spreadsheet, use --entity", "Load a spreadsheet as a table"),
    (
        r"Check the address and that `dask scheduler`.*",
        "Ask whoever runs this Clew to start it, and then resume.",
    ),
)


def reword(folder: Path, message: str) -> str:
    for pattern, words in _FOR_THE_PAGE:
        message = re.sub(pattern, words, message)
    return shorten(folder, message)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")
