"""Judges what a file says about itself: programs and templates leave much that is not so."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import PurePosixPath

from graph.model.documents import When
from ingest.decoding import clean_text

_MAX_CHARACTERS = 300
_STAMP = re.compile(r"(?:D:)?(\d{4})[-:]?(\d\d)[-:]?(\d\d)[T ]?(\d\d)?:?(\d\d)?")
# The blank files of python-docx, python-pptx (made, saved) and PowerPoint, to the minute.
_TEMPLATE_STAMPS = {"201312232315", "201301270914", "201301270915", "200608160000"}
_FIRST_YEAR = 1985  # a clock that was never set says 1601, 1904, 1970 or 1980
_NOT_A_TITLE = re.compile(
    r"(?:untitled|no title|title|unknown|unspecified|none|null|new|blank|default|normal|template"
    r"|document|dokument|doc|page|slide|folie|diapositive|presentation|präsentation|présentation"
    r"|powerpoint|word|pdf|microsoft|scan|scanned|image|img|print|unbenannt|sans titre|anonymous"
    r"|[\W\d_])*+"
    r"|microsoft \w+(?: \w+)? - .*|(?:[a-z]:\\|\\\\|/|\w+://|about:).*|\S*[_\d]\S*\d{4}\S*"
    r"|.*\.(?:docx?|dotx?|rtf|odt|pdf|pptx?|xlsx?|txt|html?|tiff?|jpe?g|png|indd|qx[dp]|dvi|tex)",
    re.IGNORECASE,
)
_NOT_AN_AUTHOR = re.compile(
    r"(?:unknown|anonymous|admin|administrator|user|owner|author|microsoft|office|windows"
    r"|python-docx|python-pptx|[\W\d_])*+",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Metadata:
    """Values as the file has them. Dates are in the form of ISO 8601, PDF or Exif."""

    title: str = ""
    author: str = ""
    created: str = ""
    modified: str = ""
    published: str = ""
    inherited: bool = False  # whether `created` survives when one file is made from another

    def real_title(self, file_name: str) -> str | None:
        title = _line(self.title)
        if _NOT_A_TITLE.fullmatch(title):
            return None
        return None if " " not in title and title == PurePosixPath(file_name).stem else title

    def real_author(self) -> str | None:
        author = _line(self.author)
        from_template = _minute(self.created) in _TEMPLATE_STAMPS and not _day(self.modified)
        return None if from_template or _NOT_AN_AUTHOR.fullmatch(author) else author

    def best_date(self) -> tuple[When | None, str | None]:
        """The day, since stamps are in any time zone, and its `date_source`."""
        created, modified = _day(self.created), _day(self.modified)
        if self.inherited and created and modified and (modified - created).days > 365:
            created = None  # most likely the day of the template or of an older document
        published = _day(self.published, by_clock=False)
        for name, day in (("published", published), ("created", created), ("modified", modified)):
            if day:
                return When(day.isoformat(), "day"), f"metadata {name}"
        return None, None


def _line(value: str) -> str:
    return " ".join(clean_text(value[:_MAX_CHARACTERS]).split())


def _minute(stamp: str) -> str:
    match = _STAMP.match(stamp.strip())
    return "".join(match.groups("00")) if match else ""


def _day(stamp: str, *, by_clock: bool = True) -> date | None:
    minute = _minute(stamp)
    try:
        day = date(int(minute[:4]), int(minute[4:6]), int(minute[6:8]))
    except ValueError:
        return None
    unset = day.year < _FIRST_YEAR or minute.endswith("01010000") or minute in _TEMPLATE_STAMPS
    return None if (by_clock and unset) or day > date.today() + timedelta(days=2) else day
