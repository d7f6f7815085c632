"""Sets a report as DOCX."""

import io
import re
import unicodedata
from itertools import count
from typing import Any

from docx import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.image.exceptions import (
    InvalidImageStreamError,
    UnexpectedEndOfFileError,
    UnrecognizedImageError,
)
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from lxml.etree import SubElement

from clew.exports.report.blocks import Figure, Heading, Line, Report, Span, Table

WIDTH = Mm(170)  # of the text

_INK, _QUIET, _HEAD, _RULE = "1B1F24", "555E68", "1F3A5F", "C9CFD6"
# Size, colour, bold, and the space before and after in points.
_PARAGRAPHS = {
    "Normal": (10.5, _INK, False, 0, 6),
    "Title": (24, _HEAD, True, 0, 8),
    "Heading 1": (16, _HEAD, True, 18, 4),
    "Heading 2": (12.5, _HEAD, True, 14, 3),
    "Caption": (9, _QUIET, False, 0, 8),
    "Footer": (8, _QUIET, False, 0, 0),
    "Quote": (10.5, _INK, False, 0, 0),
    "Source": (9, _QUIET, False, 0, 7),
    "Detail": (9, _QUIET, False, 2, 6),
    "Warning": (9, "9A3412", True, 0, 7),
    "Citation": (10.5, _INK, False, 8, 2),
    "Cell": (9, _INK, False, 2, 2),
}
_MAX_HEIGHT = Mm(170)
_PIXEL = Mm(25.4 / 96)
_MAX_PROPERTY = 255  # characters
_RUN_STYLES = {"strong": "Strong", "hash": "Hash"}
_GAPS = {"\n": "br", "\t": "tab"}
_KEEP_SPACES = {qn("xml:space"): "preserve"}
_UNREADABLE = (InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError)


def element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{key}"): str(one) for key, one in attributes.items()})


def rule(side: str, size: int, space: int = 0) -> Any:
    return element(side, val="single", sz=size, space=space, color=_RULE)


def new_document() -> Any:
    document = Document()
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)
    styles = document.styles
    for name, (size, colour, bold, before, after) in _PARAGRAPHS.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        font, shape = styles[name].font, styles[name].paragraph_format
        styles[name].element.get_or_add_rPr()._remove_rFonts()  # else the theme's font wins
        font.name = "Cambria" if name == "Quote" else "Calibri"
        font.size, font.bold, font.italic = Pt(size), bold, False
        font.color.rgb = RGBColor.from_string(colour)
        shape.line_spacing, shape.widow_control = 1.05, True
        if name in ("Quote", "Source"):
            borders = element("pBdr")
            borders.append(rule("left", 18, 8))
            shape.element.pPr.spacing.addprevious(borders)  # Word insists on the schema's order
            shape.left_indent = Mm(4)
        shape.space_before, shape.space_after = Pt(before), Pt(after)
    styles["Source"].paragraph_format.keep_together = True
    styles.add_style("Hash", WD_STYLE_TYPE.CHARACTER).font.name = "Courier New"
    styles["Hash"].font.size = Pt(8)
    link = styles.add_style("Hyperlink", WD_STYLE_TYPE.CHARACTER, builtin=True)
    link.font.color.rgb = RGBColor.from_string("1A5FB4")
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    number = element("fldSimple", instr="PAGE")
    number.append(footer.add_run("1")._r)
    footer._p.append(number)
    return document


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
