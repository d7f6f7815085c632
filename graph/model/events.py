"""Reports: the places where a text gives a time, and what it says happened then."""

import re
from enum import IntEnum
from typing import NamedTuple

from graph.model.structure import Zone

REPEATED = 0  # among a report's `marks`, if it says "again" or the like
# The markup of Markdown's links, and the whole of one that only leads to a note.
_LINK = re.compile(
    r"(?:\[(?:<sup>\w{1,4}</sup>|\d{1,3})|\[(?P<words>[^\[\]\n]{0,500}))\]\([^()\s]{1,500}\)"
)


def without_links(text: str) -> str:
    """Leaves a link's words where they are, with blanks around them."""
    return _LINK.sub(lambda link: f" {link['words'] or ''}".ljust(len(link[0])), text)


class Nature(IntEnum):
    """What it takes to tell that two reports are of one event."""

    USUAL = 0  # nearly the same words, since it may be done many times a day
    MEETING = 1  # the same people and day
    MILESTONE = 2  # the same person and day, as for an arrest
    UNIQUE = 3  # the same person, as for a birth


class Report(NamedTuple):
    """`kind` is "document" for the opening that stands for the document, "entry" for what follows
    a time at the start of a line, "sentence" for an event, or "date" for a date that dates none.

    Offsets are in the document's text, and a name is given as the offset of a mention.
    """

    kind: str
    start: int
    end: int
    reach: int  # where the text ends whose names count; an entry runs on to the next
    words_start: int = 0
    words_end: int = 0
    time: str = ""  # empty if it cannot be placed; for a document, if its own date says all
    precision: str = ""
    inferred: bool = False
    print: int = 0  # equal for reports with the same words
    zone: int = Zone.BODY  # of the words that give the time
    passage: int = -1  # that they lie in, of those by which documents are counted
    until: str = ""  # the last day, month or year, if it lasts
    is_stay: bool = False  # whether those present were there all that while
    status: str = ""  # "planned" or "alleged"
    what_start: int = 0
    what_end: int = 0
    action: int = 0  # equal for verbs of one meaning
    nature: int = Nature.USUAL
    focus: int = -1  # who does it, or whose milestone it is
    who: tuple[int, ...] = ()
    where: tuple[int, ...] = ()  # the most exact first
    present: tuple[int, ...] = ()  # the people whom the words put there
    terms: tuple[int, ...] = ()  # hashes of its telling words,
    marks: tuple[int, ...] = ()  # and of the names and numbers among those
