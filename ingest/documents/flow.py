"""Turns the XML of Word, PowerPoint and OpenDocument text into paragraphs and table rows."""

import re
from collections.abc import Iterable, Iterator, Mapping

from graph.model.structure import Zone
from ingest.documents.containers import Element, attribute, local_name
from ingest.documents.tags import is_note_mark, tagged

_BREAKS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "line-break": "\n", "s": " "}
_BREAKS |= {"noBreakHyphen": "-"}
_ROWS, _CELLS = ("tr", "table-row"), ("tc", "table-cell")
_PASSED_OVER = {
    *("pPr", "rPr", "moveFrom", "rt", "ruby-text", "note-citation", "binary-data"),
    *("title", "desc", "tracked-changes", "forms", "page-number", "page-count"),
}
_LISTS = {  # that OpenDocument generates
    **dict.fromkeys(("table-of-content", "illustration-index", "table-index"), Zone.CONTENTS),
    "alphabetical-index": Zone.CONTENTS,
    "bibliography": Zone.CITATION,
}
_ALIGNMENT = "{*}rPr/{*}vertAlign"
_SLIDE_FURNITURE = ("sldNum", "sldImg")


def remark(what: str, author: str, text: str) -> str:
    """A comment or a deletion, marked so that it is not taken for the document's own words."""
    text, author = " ".join(text.split()), (author or "").strip()
    return text and (f"{what} by {author}: {text}" if author else f"{what}: {text}")


def table_text(rows: Iterable[Iterable[str]]) -> str:
    """A line for each row, with tabs between cells. A table that only lays out text is undone."""
    lines = []
    for row in rows:
        cells = [cell for cell in (cell.strip() for cell in row) if cell]
        if any("\n" in cell for cell in cells):
            lines.append("\n".join(cells) + "\n")
        elif cells:
            lines.append("\t".join(cells))
    return "\n".join(lines)


def paragraphs_text(paragraphs: Iterable[str]) -> str:
    return "\n\n".join(filter(None, map(str.strip, paragraphs)))


class Flow:
    """Reads elements in order. Notes, comments and deletions gather in `asides`."""

    def __init__(self, *, open_document: bool = False, styles: Mapping[str, Zone] = {}) -> None:
        """`styles` has the zone of each Word paragraph style that has one."""
        self._styles = styles
        self._mixed = open_document  # OpenDocument has text anywhere in a paragraph, not in <t>
        self.asides: list[str] = []

    def text(self, element: Element) -> str:
        return paragraphs_text(self._blocks(element))

    def _blocks(self, parent: Element) -> Iterator[str]:
        rows: list[list[str]] = []
        for element in _children(parent):
            name = local_name(element)
            if name in _ROWS:
                rows.append([self.text(cell) for cell in _cells(element)])
                continue
            if rows:
                yield table_text(rows)
                rows = []
            if name in ("p", "h"):
                boxes: list[str] = []
                yield tagged("".join(self._inline(element, boxes)), self._zone(element))
                yield from boxes
            elif name == "annotation":
                self._comment(element)
            elif self._mixed and name in _LISTS:
                yield tagged(self.text(element), _LISTS[name])
            elif not _is_furniture(element):
                yield from self._blocks(element)
        yield table_text(rows)

    def _inline(self, parent: Element, boxes: list[str]) -> Iterator[str]:
        yield self._loose(parent.text)
        for element in _children(parent, mixed=self._mixed):
            name = local_name(element)
            if name in _PASSED_OVER:
                pass
            elif name in ("t", "delText"):
                yield element.text or ""
            elif name == "r" and element.find(_ALIGNMENT) is not None:
                yield _raised(element, "".join(self._inline(element, boxes)))
            elif name in _BREAKS:
                yield _BREAKS[name]
            elif name == "del":
                deleted = "".join(self._inline(element, boxes))
                self.asides.append(remark("Deleted", attribute(element, "author"), deleted))
            elif name == "note":
                self.asides.append(tagged(self.text(element), Zone.NOTE))
            elif name == "annotation":
                self._comment(element)
            elif name == "txbxContent" or "opendocument:xmlns:drawing" in str(element.tag):
                boxes += self._blocks(element)
            else:
                yield from self._inline(element, boxes)
            yield self._loose(element.tail)

    def _zone(self, paragraph: Element) -> Zone:
        if local_name(paragraph) == "h":
            return Zone.HEADING
        style = paragraph.find("{*}pPr/{*}pStyle") if self._styles else None
        return Zone.BODY if style is None else self._styles.get(attribute(style, "val"), Zone.BODY)

    def _loose(self, text: str | None) -> str:
        return re.sub(r"[ \t\r\n]+", " ", text) if text and self._mixed else ""

    def _comment(self, element: Element) -> None:
        self.asides.append(remark("Comment", element.findtext("{*}creator"), self.text(element)))


def _raised(run: Element, text: str) -> str:
    """A number that was raised by hand is a mark too."""
    is_mark = attribute(run.find(_ALIGNMENT), "val") == "superscript" and is_note_mark(text)
    return tagged(text, Zone.MARK) if is_mark else text


def _children(parent: Element, *, mixed: bool = False) -> list[Element]:
    """Of alternatives, which repeat each other, only the first."""
    if local_name(parent) == "AlternateContent":
        return list(parent[:1])
    return [child for child in parent if mixed or local_name(child) not in _PASSED_OVER]


def _cells(row: Element) -> Iterator[Element]:
    for child in row:
        if local_name(child) in _CELLS:
            yield child
        else:  # a content control may wrap a cell
            yield from _cells(child)


def _is_furniture(element: Element) -> bool:
    """Whether it is the shape that holds a slide's number."""
    holder = element.find("{*}nvSpPr/{*}nvPr/{*}ph") if local_name(element) == "sp" else None
    return holder is not None and holder.get("type") in _SLIDE_FURNITURE
