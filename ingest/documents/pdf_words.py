"""Takes the words of a PDF page, with their places, and what its form fields and notes say."""

import ctypes
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import pypdfium2.raw as pdfium

from ingest.documents.flow import remark
from ingest.documents.page_layout import Box, Line

# PDFium puts U+0002 for a hyphen at the end of a line, and leaves out the line break.
_WORD = re.compile(r"[^\s\x02]+\x02?|\n")
_ACCENTS = dict(zip("¨´ˆ˜˘ˇ˚˝", "\u0308\u0301\u0302\u0303\u0306\u030c\u030a\u030b", strict=True))
_LOOSE_ACCENT = re.compile(r"([¨ˆ˜˘ˇ˚˝]|´(?=[aeiouı]))([^\W\d_])")
_NOTE_MARK = re.compile(r"(?<=[a-z]{2})[\d,*∗†‡]*[\d*∗†‡]$")
_TICKED = (pdfium.FPDF_FORMFIELD_CHECKBOX, pdfium.FPDF_FORMFIELD_RADIOBUTTON)
_SILENT = (pdfium.FPDF_ANNOT_POPUP, pdfium.FPDF_ANNOT_LINK)


def page_lines(page: Any) -> list[Line]:
    """The lines in the order drawn, turned so that most of the text is upright."""
    text_page = page.get_textpage()
    handle = text_page.raw
    codes = (pdfium.FPDFText_GetUnicode(handle, at) for at in range(text_page.count_chars()))
    text = "".join(chr(code) if 0 < code <= 0x10FFFF else "\ufffd" for code in codes)
    words = list(_WORD.finditer(text))
    angles = (pdfium.FPDFText_GetCharAngle(handle, w.start()) for w in words[::5] if w[0] != "\n")
    turns = Counter(round(angle / (math.pi / 2)) % 4 for angle in angles).most_common(1)
    turn = 1j ** (turns[0][0] if turns else 0)
    lines: list[Line] = [[]]
    rect = pdfium.FS_RECTF()
    for word in words:
        if word[0] != "\n":
            corners = []
            for at in (word.start(), word.end() - 1):
                pdfium.FPDFText_GetLooseCharBox(handle, at, rect)
                corners += [complex(rect.left, rect.top), complex(rect.right, rect.bottom)]
            xs = [(corner * turn).real for corner in corners]
            ys = [-(corner * turn).imag for corner in corners]
            spelled = _spelled(word[0])
            if abs(ys[3] - ys[2]) < 0.85 * abs(ys[1] - ys[0]):  # it ends in smaller type
                spelled = _NOTE_MARK.sub(r" \g<0>", spelled)
            lines[-1].append(Box(spelled, min(xs), min(ys), max(xs), max(ys)))
        if word[0][-1] in "\n\x02":
            lines.append([])
    text_page.close()
    return [line for line in lines if line]


def _spelled(word: str) -> str:
    if word.isascii():
        return word.replace("\x02", "-")
    word = word.encode("utf-16", "surrogatepass").decode("utf-16", "replace").replace("\x02", "-")
    word = _LOOSE_ACCENT.sub(lambda m: m[2].replace("ı", "i") + _ACCENTS[m[1]], word)  # TeX's way
    # Ligatures, and the joined forms of Arabic letters.
    return re.sub(
        "[\ufb00-\ufdff\ufe70-\ufefc]", lambda m: unicodedata.normalize("NFKC", m[0]), word
    )


def annotations(page: Any, form: Any) -> Iterator[str]:
    """A line for each filled field, comment and typed note."""
    for at in range(pdfium.FPDFPage_GetAnnotCount(page)):
        note = pdfium.FPDFPage_GetAnnot(page, at)
        subtype = pdfium.FPDFAnnot_GetSubtype(note)
        line = ""
        if subtype == pdfium.FPDF_ANNOT_WIDGET:
            line = _field(note, form)
        elif subtype not in _SILENT:
            author = _string(pdfium.FPDFAnnot_GetStringValue, note, b"T")
            contents = _string(pdfium.FPDFAnnot_GetStringValue, note, b"Contents")
            line = remark("Comment", author, contents)
        pdfium.FPDFPage_CloseAnnot(note)
        if line:
            yield line


def _field(widget: Any, form: Any) -> str:
    name = _string(pdfium.FPDFAnnot_GetStringValue, widget, b"T")
    value = _string(pdfium.FPDFAnnot_GetStringValue, widget, b"V")
    if form:  # which knows what a field inherits from its parents
        name = _string(pdfium.FPDFAnnot_GetFormFieldAlternateName, form, widget) or (
            _string(pdfium.FPDFAnnot_GetFormFieldName, form, widget).rpartition(".")[2] or name
        )
        value = _string(pdfium.FPDFAnnot_GetFormFieldValue, form, widget) or value
        ticked = pdfium.FPDFAnnot_GetFormFieldType(form, widget) in _TICKED
        if ticked and not pdfium.FPDFAnnot_IsChecked(form, widget):
            return ""
    name = name.removesuffix("[0]").rstrip(": ")
    return f"{name}: {value}" if name and value else value


def _string(function: Callable[..., int], *arguments: Any) -> str:
    size = function(*arguments, None, 0)
    buffer = ctypes.create_string_buffer(size)
    function(*arguments, ctypes.cast(buffer, ctypes.POINTER(pdfium.FPDF_WCHAR)), size)
    return buffer.raw[:-2].decode("utf-16-le", "replace").strip()
