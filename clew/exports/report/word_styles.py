"""The page and the named styles of a DOCX report, which its reader can restyle in Word."""

from typing import Any

from docx import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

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
