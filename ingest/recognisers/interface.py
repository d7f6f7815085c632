"""What every recogniser offers, and the types that models' labels stand for."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

if TYPE_CHECKING:
    from numpy.typing import NDArray

PERSON, ORGANIZATION, LOCATION = "Person", "Organization", "Location"
OTHER = "Other"  # A name that Clew does not keep: a nationality, a law, a film.

_LABELS = {
    PERSON: "PERSON PER PERSNAME PRS PS NAME_PERSON",
    ORGANIZATION: "ORG ORGANIZATION ORGANISATION ORGNAME GPE_ORG OG",
    LOCATION: "GPE LOC LOCATION FAC FACILITY GPE_LOC PLACENAME GEOGNAME LC",
    "": """DATE TIME MONEY PERCENT QUANTITY ORDINAL CARDINAL DATETIME NUMERIC_VALUE PERIOD DT TI
    QT TME MSR""",  # Patterns find the values worth keeping, and check them.
    OTHER: """NORP MISC PRODUCT EVENT WORK_OF_ART LAW LANGUAGE PROD EVT EVN DRV WRK OBJ NAT_REL_POL
    MOVEMENT TITLE_AFFIX PET_NAME DERIV_PER PHONE EMAIL URL""",
}
_TYPES = {label: type for type, labels in _LABELS.items() for label in labels.split()}


class Guess(NamedTuple):
    """A name as the model sees it. One that gives no probabilities has a confidence of 1."""

    start: int
    end: int
    type: str
    confidence: float = 1.0


class WordVectors(NamedTuple):
    data: "NDArray[Any]"  # rows by dimensions
    row: Callable[[str], int]  # of a word in that very case, or -1


class Recogniser(Protocol):
    name: str  # for the record: the model and its version
    language: str  # ISO 639-1, or "xx" for several
    vectors: WordVectors | None
    is_rated: bool  # whether its confidences are probabilities

    def recognise(self, text: str, sentences: Sequence[int]) -> list[Guess]:
        """The names in one document, in order. They depend on no other document.

        `sentences` holds the start of each after the first. No name runs across a line break.
        """


def type_of(label: str) -> str:
    """Empty for a value, such as a date. A label that Clew does not know becomes a type."""
    return _TYPES.get(label.upper(), label.title())


def is_usual(label: str) -> bool:
    return label.upper() in _TYPES
