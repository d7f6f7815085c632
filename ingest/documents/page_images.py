"""Draws one page of a PDF or a scan, and says where its words stand."""

import io
import math
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from PIL import Image

from graph.model.errors import UnreadableError
from ingest.documents import ocr
from ingest.documents.page_layout import Box
from ingest.documents.pictures import open_picture, upright_frame
from ingest.formats import pdf, reader_for
from ingest.members import LockedError
from ingest.source import Source

_WIDTH = 1_500  # pixels, at which small print is still clear
_PIXELS = 6_000_000
_MAX_SIDE = 30_000
_SCAN_DPI = 300


def draw_page(source: Source, index: int) -> tuple[bytes, tuple[int, int], list[Box]]:
    """A JPEG, its size, and a PDF's own letters. Boxes are in fractions of the picture."""
    letters: list[Box] = []
    with _page(source, index) as page:
        if isinstance(page, Image.Image):
            plain = not (page.mode.startswith(("I", "F")) or page.has_transparency_data)
            picture = page.convert("RGB") if plain else ocr.prepared(page)
            picture.thumbnail((_WIDTH, _MAX_SIDE))
        else:
            scale = _limited(page, _WIDTH / page.get_width(), _PIXELS)
            with closing(page.render(scale)) as bitmap:
                picture, letters = bitmap.to_pil().convert("RGB"), list(_letters(page, bitmap))
    data = io.BytesIO()
    picture.save(data, "JPEG", quality=80, optimize=True)
    return data.getvalue(), picture.size, letters


def scan_page(source: Source, index: int) -> list[Box]:
    """The words that Tesseract reads on that picture."""
    with _page(source, index) as page:
        if isinstance(page, Image.Image):
            return ocr.place_words(page, source)
        scale = _limited(page, _SCAN_DPI / 72, ocr.MAX_PIXELS / 3)
        with closing(page.render(scale, grayscale=True, may_draw_forms=False)) as bitmap:
            return ocr.place_words(bitmap.to_pil(), source)


@contextmanager
def _page(source: Source, index: int) -> Iterator[Any]:
    """A PDF's page, or an image's frame."""
    if unwrap := getattr(reader_for(source), "unwrapped", None):
        with unwrap(source) as inner, _page(inner, index) as page:
            yield page
    elif pdf.recognises(source):
        with closing(_open(source)) as document:
            document.init_forms()
            with closing(document[index]) as page:
                yield page
    else:
        picture = open_picture(source.rewound())
        picture.seek(index)
        yield upright_frame(picture)


def _open(source: Source) -> Any:
    import pypdfium2 as pdfium

    stream = source.rewound()
    data = stream if isinstance(stream, io.BufferedReader | io.BytesIO) else source.whole()
    try:
        return pdfium.PdfDocument(data)
    except pdfium.PdfiumError as error:
        if error.err_code == pdfium.raw.FPDF_ERR_PASSWORD:
            raise LockedError("it is locked with a password") from error
        raise UnreadableError("it is a PDF that is cut short or damaged") from error


def _limited(page: Any, scale: float, pixels: float) -> float:
    width, height = page.get_size()
    return min(scale, math.sqrt(pixels / (width * height)), _MAX_SIDE / max(width, height))


def _letters(page: Any, bitmap: Any) -> Iterator[Box]:
    from pypdfium2.raw import FPDFText_GetUnicode

    place = bitmap.get_posconv(page).to_bitmap  # which knows how the page is turned and cropped
    with closing(page.get_textpage()) as text:
        for at in range(text.count_chars()):
            code = FPDFText_GetUnicode(text.raw, at)
            if 0 < code <= 0x10FFFF and chr(code).isalnum():
                left, bottom, right, top = text.get_charbox(at, loose=True)
                xs, ys = map(sorted, zip(place(left, top), place(right, bottom), strict=True))
                (x0, x1), (y0, y1) = (x / bitmap.width for x in xs), (y / bitmap.height for y in ys)
                yield Box(chr(code), x0, y0, x1, y1)
