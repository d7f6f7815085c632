"""Reads the text in PNG, JPEG, TIFF, BMP, GIF and WebP images."""

import re
from collections.abc import Iterator

from graph.model.documents import Document
from ingest.documents.assembly import assemble
from ingest.documents.metadata import Metadata
from ingest.documents.page_layout import mend_words
from ingest.documents.pages import read_pages
from ingest.source import Source

SUFFIXES = ()
_START = re.compile(
    rb"\x89PNG\r\n|\xff\xd8\xff|II[*+]\x00|MM\x00[*+]|GIF8[79]a|RIFF....WEBP"
    rb"|BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\x00\x00\x00",
    re.DOTALL,
)


def recognises(source: Source) -> bool:
    return bool(_START.match(source.head))


def read(source: Source) -> Iterator[Document]:
    from PIL.ExifTags import IFD, Base

    from ingest.documents.pictures import frame_text, open_picture

    picture = open_picture(source.rewound())
    # The other frames of a GIF or a photograph are an animation or a preview, not pages.
    count = getattr(picture, "n_frames", 1) if picture.format == "TIFF" else 1

    def read_page(index: int) -> str:
        picture.seek(index)
        return frame_text(picture, source, index / count)

    pages = mend_words(read_pages(source, count, read_page))
    exif = picture.getexif()
    metadata = Metadata(
        author=str(exif.get(Base.Artist, "")),
        created=str(exif.get_ifd(IFD.Exif).get(Base.DateTimeOriginal, "")),
        modified=str(exif.get(Base.DateTime, "")),
    )
    return assemble(pages, source, metadata, kind="image", pictured=True)
