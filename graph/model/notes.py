"""What a result left out and what to do about it, worded for the command or for a page.

`str` gives the command's wording, which Python shares. That is also the form in which a message
is quoted by another, comes back from a worker, or is stored with a file that failed. So `for_page`
knows a remedy by its exact words, and to change those is to change what workspaces have stored.
"""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from enum import Enum

_ASK = "Ask whoever runs this Clew to"
_TYPE_PASSWORD = "Type its password, and try again"
_FORM = "upload the file again, and use the table's form."
_SEE = "upload it again, and under “See the file”"


class Remedy(Enum):
    """What to do next. The command names its flag, and the page its control or nothing."""

    def __init__(self, command: str, page: str) -> None:
        self.command, self.page = command, page

    def __str__(self) -> str:
        return self.command

    TOP = "--top gives more.", ""
    ENTITY_IDS = "`clew entities` lists the ids.", ""
    ENTITY_NAMES = "`clew entities` lists the names.", ""
    DOUBTFUL = "`clew entities --doubtful` lists them.", "Review them under “Who is who”."
    LINK_IDS = "`clew links` lists their ids.", ""
    DECISIONS_FILE = "`clew decisions --export FILE` writes one.", ""
    OTHER_TABLE = "--table chooses another, and a .zip file or a folder takes them all.", ""
    PAYMENTS = (
        "Load one with `clew ingest`, adding --weight and --tie PAYER:paid:PAYEE if need be.",
        "Upload one on the Load page, and say there who pays whom.",
    )
    CURRENCY = (
        "--currency chooses another, and --rate converts.",
        "Choose the currency, or give rates, in the sidebar.",
    )
    INGEST = "Use `clew ingest`.", "Upload the file on the Load page."

    # A file's failures and warnings are clauses, which end without a full stop.
    PASSWORD = "Give it with --password", _TYPE_PASSWORD
    OTHER_PASSWORD = "Give another with --password", _TYPE_PASSWORD
    DATE_ORDER = "Give --date-format dmy or mdy", "Upload it again, and say which comes first"
    DATE_COLUMN = "Check --date-format", "Choose another column for the date"
    WEIGHT_COLUMN = "Check --weight", "Choose another column for the amount"
    COUNTED_DATES = "read as with --date-format", "read as dates of the kind"
    ROW_ID = (
        "--cites needs --id, the column that holds the values it refers to",
        "To follow references, also choose the column with each row's id",
    )
    MAPPING = (
        "To change it, save it as map.toml, edit it and add --map map.toml",
        f"To change it, {_FORM}",
    )
    ENTITY_COLUMN = "Name one with --entity COLUMN:TYPE", f"To name one, {_FORM}"
    TIE = (
        "Say it with --tie PAYER:paid:PAYEE, or in the map file",
        "Say it under “What each row says”",
    )
    HOLDER = "Give the name with --holder", "Give the name under “Account holder”"
    AS_TABLE = "For a spreadsheet, use --entity", "Load a spreadsheet as a table"
    RECORDS = "no line matches --records", "no line starts a record"
    DECIMAL = 'Set decimal = "." or "," in a map file', "Upload it again, and say which it is"
    DECIMAL_COMMA = 'set decimal = "," in a map file', "upload it again, and say what the comma is"
    HEADER = "set header in a map file", f"{_SEE} give the row with the column names"
    NAMED_HEADER = "the header in the map file", "the row that was given for the column names"
    ENCODING = "give its encoding in a map file", "upload it again, and choose its “Encoding”"
    WIDE = "Check wide in the map file", "Upload it again, and choose the headings that are names"
    MORE_TIME = (
        "Raise CLEW_FILE_SECONDS to wait longer",
        "Split it, or ask whoever runs this Clew for more time",
    )
    MORE_MEMORY = (
        "Raise CLEW_FILE_MEMORY_MB to allow more",
        "Split it, or ask whoever runs this Clew for more",
    )
    FAILURES = "`clew failures` lists them.", ""

    LANGUAGE_MODEL = (
        "Load it with --model and a model for that language.",
        f"{_ASK} load it with a model for that language.",
    )
    ANY_MODEL = "Give --model to find names in them.", f"{_ASK} read them with one."
    LOAD_AGAIN = (
        "Once the model can be had, load the same files again or run `clew reread`.",
        "Once the model can be had, read the collection again.",
    )
    REREAD = (
        "`clew reread` reads them with today's models.",
        "Read the collection again to renew it.",
    )
    OTHER_MODEL = (
        "Give --model a model that finds entities, such as en_core_web_md or "
        "dslim/distilbert-NER, the path of its folder, or none.",
        f"{_ASK} install it.",
    )
    OFFLINE_MODEL = (
        "With no network, give the model's folder with --model, copy the cache of a connected "
        "machine, or load without one with --model none.",
        f"{_ASK} install it.",
    )
    SCHEDULER = (
        "Check the address and that `dask scheduler` runs there. Without --scheduler and "
        "CLEW_SCHEDULER, the work is done on this machine.",
        f"{_ASK} start it, and then resume.",
    )

    NEW_FOLDER = (
        "Name a new folder with -w, or give --replace to delete all of it.",
        "Restore the backup as a new case, or in place of this one.",
    )
    EMPTY_DATABASE = (
        "Use an empty database and folder, or give --replace to delete all of it.",
        "Restore the backup in place of this case.",
    )
    WORKSPACE = "Name one with -w.", ""
    OTHER_WORKSPACE = "name another folder with -w.", "start Clew on another folder."
    THAT_WORKSPACE = "Name that folder with -w", "Start Clew on that folder"
    RESTART = (
        "Stop Clew, and start it again with -w and the workspace's new place.",
        f"{_ASK} stop it, and start it again on the workspace's new place.",
    )
    LOST_CASE = (
        "Put the database back, or run `clew restore FILE --replace` with a backup, or start "
        "again in a new folder with -w.",
        f"{_ASK} put the database back, or restore a backup.",
    )
    MOVED_WORKSPACE = (
        "name that with -w, and run the same command again.",
        "ask whoever runs this Clew to start it there.",
    )


class Setting(Enum):
    """A setting whose value can be refused both from a flag and from a page or its address."""

    def __init__(self, flag: str, label: str) -> None:
        self.flag, self.label = flag, label

    def takes(self, what: str) -> str:
        return f"{self.flag} takes {what}."

    SINCE = "--since", "From"
    UNTIL = "--until", "Until"
    TOP = "--top", "The number to show"
    KIND = "--kind", "The kind of event"
    OVERLAP = "--overlap", "The overlap"
    MIN_SIZE = "--min-size", "The group size"
    EXCLUDE = "--exclude", "“Leave out”"


@dataclass(frozen=True)
class Note:
    text: str
    remedy: Remedy | None = None

    def __str__(self) -> str:
        return f"{self.text} {self.remedy}" if self.remedy else self.text


@dataclass(frozen=True)
class Cap:
    """So many of so many are shown. It is false, and is not worded, if nothing was left out."""

    shown: int
    total: int | None  # None if the search stopped before it knew
    noun: str  # in the plural
    order: str = ""  # which ones are shown, such as "largest first"
    _: KW_ONLY
    verb: str = "Showing"  # "Using", where the cap is on what is computed from
    remedy: Remedy | None = None

    def __bool__(self) -> bool:
        return self.total is None or bool(self.shown < self.total)

    def __str__(self) -> str:
        total = "the" if self.total is None else f"{self.total:,}"
        order = f", {self.order}" if self.order else ""
        return str(Note(f"{self.verb} {self.shown:,} of {total} {self.noun}{order}.", self.remedy))


Message = str | Note | Cap

_PAGE_WORDS = {
    **{one.command if one.page else f" {one.command}": one.page for one in Remedy},
    **{f"{one.flag} takes": f"{one.label} takes" for one in Setting},
}


def for_page(message: Message | Exception) -> str:
    text = str(message)
    for command, page in _PAGE_WORDS.items():
        text = text.replace(command, page)
    return text


def for_report(note: str) -> str:
    """A page's note without what to do about it, since a report's reader is not in the app."""
    for remedy in Remedy:
        note = note.removesuffix(f" {remedy.page}")
    return note


def command_notes(notes: Iterable[Message]) -> tuple[str, ...]:
    """Plain strings for the command, its JSON and Python, each once."""
    return tuple(dict.fromkeys(str(note) for note in notes if note))


def page_notes(notes: Iterable[Message]) -> tuple[str, ...]:
    return tuple(map(for_page, command_notes(notes)))
