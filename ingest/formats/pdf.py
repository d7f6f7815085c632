"""Reads PDF files with PDFium, and their scanned pages with Tesseract."""

import io
import math
import re
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from graph.model.documents import Document
from graph.model.errors import ClewError, UnreadableError
from ingest.documents.assembly import assemble
from ingest.documents.locks import locked
from ingest.documents.metadata import Metadata
from ingest.documents.page_layout import in_reading_order, mend_words
from ingest.documents.pages import read_pages
from ingest.documents.tags import untagged
from ingest.documents.typography import typeset_text
from ingest.source import Source

SUFFIXES = ()  # a file named .pdf that is not one is most often a web page
_START = re.compile(rb"%PDF-\d\.\d[^\r\n]{0,40}[\r\n]")
_UNMAPPED = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\ue000-\uf8ff\ufffd]")
_STAMP_CHARACTERS = 300  # a scan may have this much text on it: a number, a court's header
_DPI = 300


def recognises(source: Source) -> bool:
    if source.head.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"%PDF-"):
        return True
    return source.suffix == ".pdf" and bool(_START.search(source.head[:1024]))


def read(source: Source) -> Iterator[Document]:
    with closing(_open(source)) as pdf:
        pdf.init_forms()
        source.stream.seek(max(0, source.stream.seek(0, io.SEEK_END) - 2**16))
        if b"%%EOF" not in source.stream.read():
            source.warn("it seems to be cut short, so its end may be missing")

        def read_page(index: int) -> str:
            with closing(pdf[index]) as page:
                return _page_text(page, pdf.formenv, source, index, len(pdf))

        pages = mend_words(read_pages(source, len(pdf), read_page))
        keys = ("Title", "Author", "CreationDate", "ModDate")
        title, author, created, modified = (_property(pdf, key) for key in keys)
    metadata = Metadata(title, author, created, modified)
    return assemble(pages, source, metadata, kind="pdf", pictured=True)


def _open(source: Source) -> Any:
    import pypdfium2 as pdfium

    stream = source.stream
    data = stream if isinstance(stream, io.BufferedReader | io.BytesIO) else source.whole()
    code = None
    # A file that only forbids copying opens with no password, and not with another file's.
    for password in dict.fromkeys((None, source.services.password)):
        try:
            return pdfium.PdfDocument(data, password=password)
        except pdfium.PdfiumError as error:
            code = error.err_code
    if code == pdfium.raw.FPDF_ERR_PASSWORD:
        raise locked(source)
    if code == pdfium.raw.FPDF_ERR_SECURITY:
        raise UnreadableError("it is locked with a certificate, not a password. Save an open copy")
    if code in (pdfium.raw.FPDF_ERR_UNKNOWN, pdfium.raw.FPDF_ERR_FILE):
        raise RuntimeError(f"PDFium failed with code {code}")
    raise UnreadableError("it is a PDF that is cut short or damaged. Get another copy")


def _property(pdf: Any, key: str) -> str:
    try:
        return str(pdf.get_metadata_value(key))
    except UnicodeDecodeError:
        return ""


def _page_text(page: Any, form: Any, source: Source, index: int, count: int) -> str:
    from ingest.documents.pdf_words import annotations, page_lines

    text = typeset_text(in_reading_order(page_lines(page)))
    notes = "\n".join(dict.fromkeys(annotations(page, form)))
    letters = len("".join(untagged(text).split()))
    garbled = len(_UNMAPPED.findall(text)) > 0.4 * letters  # its fonts don't name their letters
    if garbled or (letters < _STAMP_CHARACTERS and _is_scan(page, has_text=letters > 0)):
        try:
            text = _merged(_scanned(page, source, index / count), "" if garbled else text)
        except ClewError as error:
            if garbled or not (letters or notes):
                raise
            source.services.fail(f"page {index + 1}", f"its picture was not read: {error}")
    return f"{text}\n\n{notes}"


def _is_scan(page: Any, *, has_text: bool) -> bool:
    """Whether pictures fill much of the page, or it has no text but may have letters drawn."""
    import pypdfium2.raw as pdfium

    area, paths = 0.0, 0
    for thing in page.get_objects():
        paths += thing.type == pdfium.FPDF_PAGEOBJ_PATH
        if thing.type == pdfium.FPDF_PAGEOBJ_IMAGE:
            while thing.container:  # only the outermost has its bounds in the page's units
                thing = thing.container
            left, bottom, right, top = thing.get_bounds()
            area += (right - left) * (top - bottom)
    return bool(area > 0.3 * math.prod(page.get_size()) if has_text else area or paths)


def _scanned(page: Any, source: Source, done: float) -> str:
    from ingest.documents.ocr import MAX_PIXELS, read_picture

    width, height = page.get_size()
    # Some scanners give a page one point for each pixel, which makes it seem a poster.
    scale = min(_DPI / 72, math.sqrt(MAX_PIXELS / 3 / (width * height)))
    with closing(page.render(scale, grayscale=True, may_draw_forms=False)) as bitmap:
        return read_picture(bitmap.to_pil(), source, done)


def _merged(scanned: str, typed: str) -> str:
    """What was typed is exact, so it stands unless the picture has more to say."""
    typed_words = set(untagged(typed).split())
    if sum(word not in typed_words for word in scanned.split()) <= len(typed_words) / 4:
        return typed
    seen = " ".join(scanned.split())
    missed = (line for line in untagged(typed).split("\n") if " ".join(line.split()) not in seen)
    return "\n\n".join([scanned, *missed])
