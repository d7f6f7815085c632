"""Sets a report as DOCX."""

import io
import re
import unicodedata
from itertools import count
from typing import Any

from docx.image.exceptions import (
    InvalidImageStreamError,
    UnexpectedEndOfFileError,
    UnrecognizedImageError,
)
from docx.oxml.ns import qn
from docx.shared import Mm
from lxml.etree import SubElement

from clew.exports.report.blocks import Figure, Heading, Line, Report, Span, Table
from clew.exports.report.word_styles import WIDTH, element, new_document, rule

_MAX_HEIGHT = Mm(170)
_PIXEL = Mm(25.4 / 96)
_MAX_PROPERTY = 255  # characters
_RUN_STYLES = {"strong": "Strong", "hash": "Hash"}
_GAPS = {"\n": "br", "\t": "tab"}
_KEEP_SPACES = {qn("xml:space"): "preserve"}
_UNREADABLE = (InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError)


def render(report: Report) -> bytes:
    writer = _Writer()
    about = writer.document.core_properties
    about.title, about.author, about.comments = report.title[:_MAX_PROPERTY], "", ""
    about.created = about.modified = report.made
    writer.paragraph((Span(report.title),), "Title")
    for block in report.blocks:
        if isinstance(block, Figure):
            writer.figure(block)
        elif isinstance(block, Table):
            writer.table(block)
        elif isinstance(block, Heading):
            added = writer.paragraph((Span(block.text),), f"Heading{block.level}", block.anchor)
            added.paragraph_format.page_break_before = block.new_page or None
        else:
            style = "Normal" if block.style == "text" else block.style.capitalize()
            added = writer.paragraph(block.spans, style, block.anchor)
            added.paragraph_format.keep_with_next = block.keep or None
    return writer.finish()


class _Writer:
    """Styles are set by id, and blocks go before a last paragraph: the library's usual calls
    search every style and every block each time."""

    def __init__(self) -> None:
        self.document = new_document()
        self._end = self.document.add_paragraph()
        self._bookmarks = count(1)

    def paragraph(self, spans: Line, style: str, anchor: str = "") -> Any:
        added = self._end.insert_paragraph_before()
        _fill(added, spans, style)
        if anchor:
            id = next(self._bookmarks)
            added._p.pPr.addnext(element("bookmarkStart", id=id, name=anchor))
            added._p.append(element("bookmarkEnd", id=id))
        return added

    def figure(self, figure: Figure) -> None:
        holder = self.paragraph((), "Normal")
        holder.paragraph_format.keep_with_next = True
        try:
            _, image = self.document.part.get_or_add_image(io.BytesIO(figure.data))
        except _UNREADABLE:
            holder.add_run("(Word cannot show this picture. See the HTML report.)")
        else:
            wide, high = max(image.px_width, 1), max(image.px_height, 1)
            scale = min(_PIXEL, WIDTH / wide, _MAX_HEIGHT / high)
            size = round(wide * scale), round(high * scale)
            picture = holder.add_run().add_picture(io.BytesIO(figure.data), *size)
            picture._inline.docPr.set("descr", figure.caption)
            picture._inline.attrib.update({"distL": "0", "distR": "0"})  # LibreOffice would indent
        self.paragraph((Span(figure.caption),), "Caption")

    def table(self, table: Table) -> None:
        added = self.document.add_table(0, len(table.columns))
        self._end._p.addprevious(added._tbl)
        borders = element("tblBorders")
        borders.extend([rule("bottom", 4), rule("insideH", 4)])
        added._tbl.tblPr[0].addnext(borders)  # after its width
        added.autofit = False
        for column, share in zip(added.columns, table.columns.values(), strict=True):
            column.width = WIDTH * share // 100
        head = tuple((Span(name, "strong"),) for name in table.columns)
        for cells in (head, *table.rows):
            row = added.add_row()
            options = row._tr.get_or_add_trPr()
            options.append(element("cantSplit"))
            for cell, spans in zip(row.cells, cells, strict=True):
                _fill(cell.paragraphs[0], spans, "Cell")
                if cells is head:
                    cell.paragraphs[0].paragraph_format.keep_with_next = True
            if cells is head:
                options.append(element("tblHeader"))

    def finish(self) -> bytes:
        self._end._p.getparent().remove(self._end._p)
        stream = io.BytesIO()
        self.document.save(stream)
        return stream.getvalue()


def _fill(paragraph: Any, spans: Line, style: str) -> None:
    """Runs are made directly, since the library adds text a character at a time."""
    options = _add(paragraph._p, "pPr")
    _add(options, "pStyle", val=style)
    if _right_to_left("".join(span.text for span in spans)):
        _add(options, "bidi")
    for span in spans:
        parent = _add(paragraph._p, "hyperlink", anchor=span.target) if span.target else None
        run = _add(paragraph._p if parent is None else parent, "r")
        look = _add(run, "rPr")
        if named := "Hyperlink" if span.target else _RUN_STYLES.get(span.kind):
            _add(look, "rStyle", val=named)
        if _right_to_left(span.text):
            _add(look, "rtl")
        for piece in re.split(r"([\n\t])", span.text):
            if piece in _GAPS:
                _add(run, _GAPS[piece])
            else:
                SubElement(run, qn("w:t"), _KEEP_SPACES).text = piece


def _add(parent: Any, tag: str, **attributes: str) -> Any:
    return SubElement(parent, qn(f"w:{tag}"), {qn(f"w:{k}"): v for k, v in attributes.items()})


def _right_to_left(text: str) -> bool:
    """By its first letter, as a browser decides."""
    classes = map(unicodedata.bidirectional, text)
    return next((one for one in classes if one in ("L", "R", "AL")), "L") != "L"
