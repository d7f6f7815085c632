"""What a report is made of, in no format. All text here is plain, and safe to put in XML."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from clew.exports.spreadsheets import CONTROL

_BREAK = re.compile("\r\n|[\r\x0b\x0c\x85\u2028\u2029]")
_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")

Style = Literal["text", "detail", "quote", "source", "warning", "citation"]


def clean(text: str) -> str:
    """Every kind of line break becomes a newline, and other control characters U+FFFD."""
    return _NOT_XML.sub("\ufffd", CONTROL.sub("\ufffd", _BREAK.sub("\n", text)))


def one_line(text: str) -> str:
    return " ".join(clean(text).split())


@dataclass(frozen=True)
class Span:
    text: str
    kind: Literal["plain", "strong", "hash"] = "plain"
    target: str = ""  # an anchor in the report. Anchors are Clew's own, never users' text

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", clean(self.text))


Line = tuple[Span, ...]


@dataclass(frozen=True)
class Heading:
    level: Literal[1, 2]
    text: str
    anchor: str = ""
    new_page: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", one_line(self.text))


@dataclass(frozen=True)
class Paragraph:
    spans: Line
    style: Style = "text"
    anchor: str = ""
    keep: bool = False  # on the same page as the next block


@dataclass(frozen=True)
class Figure:
    data: bytes
    media_type: Literal["image/png", "image/svg+xml"]
    caption: str


@dataclass(frozen=True)
class Table:
    """Its cells hold no line breaks."""

    columns: dict[str, int]  # each one's percentage of the width
    rows: list[tuple[Line, ...]]


Block = Heading | Paragraph | Figure | Table


@dataclass(frozen=True)
class Report:
    title: str
    made: datetime
    blocks: list[Block]
