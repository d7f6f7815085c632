"""Opens image files within a limit on their pixels, and reads the text of each frame."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from PIL import Image, ImageOps

from graph.model.errors import UnreadableError
from ingest.documents.containers import Package
from ingest.documents.ocr import read_picture
from ingest.documents.page_layout import mend_words
from ingest.documents.pages import read_pages
from ingest.faults import is_system_error
from ingest.source import Source

MAX_PIXELS = 150_000_000
_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP")
_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp")
_TOO_LARGE = f"it has over {MAX_PIXELS // 10**6} million pixels, the limit. Scale it down"


def open_picture(stream: IO[bytes]) -> Image.Image:
    """The picture, of which only the header has been read."""
    with _decoding():
        return Image.open(stream, formats=_FORMATS)


@contextmanager
def _decoding() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # Pillow warns below our limit
            yield
    except Image.DecompressionBombError as error:
        raise UnreadableError(_TOO_LARGE) from error
    except OSError as error:
        if is_system_error(error):
            raise
        raise UnreadableError(
            "it is damaged, or a kind of image that Clew cannot read. Get another copy"
        ) from error


def frame_text(picture: Image.Image, source: Source, done: float) -> str:
    """The text of the current frame."""
    return read_picture(upright_frame(picture), source, done)


def upright_frame(picture: Image.Image) -> Image.Image:
    """The current frame, as it is meant to be seen."""
    if picture.width * picture.height > MAX_PIXELS:
        raise UnreadableError(_TOO_LARGE)
    across, down = (float(value) for value in picture.info.get("dpi", (1, 1)))
    with _decoding():
        picture.load()
        frame = ImageOps.exif_transpose(picture)
    if down > 0 and 1.5 < across / down < 2.5:  # a fax, whose pixels are twice as tall as wide
        frame = frame.resize((frame.width, round(frame.height * across / down)))
    return frame


def pasted_scans(package: Package, source: Source) -> list[str]:
    """The text of each picture in a document that has no text of its own."""
    names = [name for name in package if name.endswith(_SUFFIXES) and "thumbnail" not in name]
    names.sort(key=lambda name: (len(name), name))  # image2 before image10

    def read(at: int) -> str:
        picture = open_picture(io.BytesIO(package.read(names[at])))
        return frame_text(picture, source, at / len(names))

    return mend_words(read_pages(source, len(names), read))
