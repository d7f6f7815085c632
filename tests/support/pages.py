"""Makes small PDFs and scans."""

import io
import shutil

from PIL import Image, ImageDraw, ImageFont

from tests.support.needs import need

SENTENCE = "Margaret Holloway paid Daniel Foster"


def shown(*lines):
    return "".join(f"BT /F 10 Tf {x} {y} Td ({text}) Tj ET\n" for x, y, text in lines)


def pdf(*pages, extra="", catalog="", more=()):
    """Objects in `more` are numbered from 4."""
    first = 4 + len(more)
    kids = " ".join(f"{first + 2 * at} 0 R" for at in range(len(pages)))
    objects = [
        f"<</Type/Catalog/Pages 2 0 R{catalog}>>",
        f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>",
        "<</Type/Font/Subtype/Type1/BaseFont/Courier>>",
        *more,
    ]
    for content in pages:
        objects += [
            "<</Type/Page/Parent 2 0 R/MediaBox[0 0 800 800]/Resources<</Font<</F 3 0 R>>>>"
            f"/Contents {len(objects) + 2} 0 R{extra}>>",
            f"<</Length {len(content)}>>stream\n{content}\nendstream",
        ]
    body = "".join(f"{at} 0 obj\n{one}\nendobj\n" for at, one in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer<</Root 1 0 R>>\n%%EOF".encode("latin-1")


def picture(text=SENTENCE):
    need(shutil.which("tesseract"), "Tesseract")
    image = Image.new("L", (560, 90), 255)
    ImageDraw.Draw(image).text((20, 25), text, font=ImageFont.load_default(26))
    return image


def saved(image, format, **options):
    data = io.BytesIO()
    image.save(data, format, **options)
    return data.getvalue()
