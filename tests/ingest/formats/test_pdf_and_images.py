import io
import struct
import zipfile
import zlib
from pathlib import Path

import pytest
from PIL import Image

from graph.model.errors import UnreadableError
from ingest.options import read_options
from ingest.read import read_stream
from ingest.source import Services
from tests.support.pages import SENTENCE, pdf, picture, saved, shown

SAMPLES = Path(__file__).parent / "samples"


def column(x, *lines):
    return [(x, 700 - 12 * at, line) for at, line in enumerate(lines)]


def served(data, **services):
    stream, services = io.BytesIO(data), Services(**services)
    return list(read_stream("f", stream, read_options(), warn=print, services=services))


def no_tesseract():
    raise UnreadableError("Tesseract is not installed")


def test_pages_keep_their_numbers_past_an_empty_one(read):
    data = pdf(shown((50, 700, "3 May 2020")), "", shown((50, 700, "Bo")))
    [document] = read("scan.bin", data)
    assert (document.kind, document.text, document.pages) == ("pdf", "3 May 2020\n\nBo", (12, 12))
    assert (document.date.iso, document.date_source) == ("2020-05-03", "dateline")


LEFT = ("the first column tells how Ann", "came to the port in the spring", "and was gone by fall.")
RIGHT = (
    "Then the second column says Bo",
    "stayed on at the depot for two",
    "more years as a clerk.",
)


@pytest.mark.parametrize("order", [(0, 1, 2, 3, 4, 5), (3, 4, 5, 0, 1, 2), (0, 3, 1, 4, 2, 5)])
def test_columns_are_read_in_order_however_they_were_drawn(read, order):
    lines = column(50, *LEFT) + column(300, *RIGHT)
    content = shown((50, 50, "Footer"), *(lines[at] for at in order), (50, 750, "Heading"))
    text = read("a.pdf", pdf(content))[0].text
    assert text.index("Heading") < text.index(" ".join(LEFT)) < text.index(" ".join(RIGHT))
    assert text.index("Footer") > text.index(" ".join(LEFT))


def test_a_table_and_an_address_keep_their_lines(read):
    table = shown((50, 700, "Clerk"), (200, 700, "Ida Moss"), (50, 688, "Head"), (200, 688, "Bo"))
    address = shown(*column(50, "Tolland Quay Limited", "Ann Lee", "Dock Road"))
    assert read("a.pdf", pdf(table, address))[0].text == (
        "Clerk\tIda Moss\nHead\tBo\n\nTolland Quay Limited\nAnn Lee\nDock Road"
    )


def test_text_on_a_turned_page_is_joined_the_same(read):
    content = shown(*column(50, *LEFT))
    for turn in ("0 1 -1 0 800 0", "-1 0 0 -1 800 800", "0 -1 1 0 0 800"):
        for rotate in (0, 90):
            data = pdf(f"{turn} cm {content}", extra=f"/Rotate {rotate}")
            assert read("a.pdf", data)[0].text == " ".join(LEFT), (turn, rotate)


def test_only_a_hyphen_that_breaks_a_word_is_dropped(read):
    lines = ("a co-owner met the trea-", "surer, Ada Campo-", "Corrente, and a co-", "owner")
    assert read("a.pdf", pdf(shown(*column(50, *lines))))[0].text == (
        "a co-owner met the treasurer, Ada Campo-Corrente, and a co-owner"
    )


def test_filled_fields_and_comments_are_read(read):
    more = [
        "<</Type/Annot/Subtype/Widget/Rect[0 0 9 9]/FT/Tx/T(Payee)/V(Ann Lee)>>",
        "<</Type/Annot/Subtype/Widget/Rect[0 0 9 9]/FT/Btn/T(Cash)/V/Off/AS/Off>>",
        "<</Type/Annot/Subtype/Text/Rect[0 0 9 9]/T(Bo Chen)/Contents(Ask Tom.)>>",
    ]
    data = pdf(
        shown((50, 700, "Form")),
        extra="/Annots[4 0 R 5 0 R 6 0 R]",
        catalog="/AcroForm<</Fields[4 0 R 5 0 R]>>",
        more=more,
    )
    assert read("a.pdf", data)[0].text == "Form\n\nPayee: Ann Lee\nComment by Bo Chen: Ask Tom."


def test_a_locked_pdf_opens_only_with_its_password():
    data = (SAMPLES / "locked.pdf").read_bytes()
    assert "Zoë Marsh paid" in served(data, password="quay")[0].text
    for password in (None, "wharf"):
        with pytest.raises(UnreadableError, match="password"):
            served(data, password=password)


def test_a_pdf_that_only_forbids_copying_opens_whatever_password_is_given():
    data = (SAMPLES / "no-copying.pdf").read_bytes()
    assert "Zoë Marsh paid" in served(data, password="wharf")[0].text


def test_a_page_that_cannot_be_read_costs_only_itself():
    data = pdf(shown((50, 700, "Ann")), "9 9 50 50 re f", shown((50, 700, "Bo")))
    lost, heartbeats = [], []
    [document] = served(
        data,
        fail=lambda *what: lost.append(what),
        tesseract=no_tesseract,
        heartbeat=heartbeats.append,
    )
    assert (document.text, lost) == ("Ann\n\nBo", [("page 2", "Tesseract is not installed")])
    assert heartbeats == [1 / 3, 2 / 3, 1]
    with pytest.raises(UnreadableError, match=r"^Tesseract is not installed"):
        served(pdf("9 9 50 50 re f"), tesseract=no_tesseract)


def test_a_broken_pdf_is_called_that(read):
    with pytest.raises(UnreadableError, match="cut short or damaged"):
        read("a.pdf", b"%PDF-1.4\n1 0 obj")


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_a_scan_is_read_whichever_way_up(read, turn):
    data = saved(picture().rotate(turn, expand=True), "PDF", resolution=200)
    assert read("a.pdf", data)[0].text == SENTENCE


def test_a_scan_with_a_typed_stamp_is_read_too(read):
    image = picture()
    inline = f"BI /W 560 /H 90 /BPC 8 /CS /G /F /AHx ID {image.tobytes().hex()}> EI"
    data = pdf(f"q 280 0 0 45 0 20 cm {inline} Q " + shown((9, 9, "BATES 17")))
    text = read("a.pdf", data.replace(b"0 0 800 800", b"0 0 280 65"))[0].text
    assert SENTENCE in text
    assert text.count("BATES 17") == 1


@pytest.mark.parametrize("format", ["PNG", "JPEG", "BMP", "GIF", "WEBP"])
def test_an_image_is_told_by_its_content(read, format):
    [document] = read("file.txt", saved(picture(), format))
    assert (document.kind, document.text) == ("image", SENTENCE)


def test_clear_and_deep_images_are_read(read):
    for ink in ("black", "white"):
        clear = Image.new("RGBA", picture().size, ink)
        clear.putalpha(picture().point(lambda value: 255 - value))
        assert read("a.png", saved(clear, "PNG"))[0].text == SENTENCE
    deep = picture().convert("I").point(lambda value: value * 200 + 9000).convert("I;16")
    assert read("a.png", saved(deep, "PNG"))[0].text == SENTENCE


def test_each_frame_of_a_tiff_is_a_page(read):
    data = saved(picture(), "TIFF", save_all=True, append_images=[picture("Second sheet")])
    [document] = read("fax.tif", data)
    assert document.text[document.pages[0] :] == "Second sheet"


def test_a_scan_pasted_into_a_docx_is_read(read):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr("word/document.xml", "<document/>")
        archive.writestr("word/media/image1.png", saved(picture(), "PNG"))
    assert read("a.docx", data.getvalue())[0].text == SENTENCE


def test_images_without_text_are_documents_of_their_own(read, warnings):
    exif = Image.Exif()
    exif.get_ifd(0x8769)[0x9003] = "2018:07:09 10:11:12"
    [red] = read("red.jpg", saved(Image.new("RGB", (50, 50), "red"), "JPEG", exif=exif))
    [blue] = read("blue.png", saved(Image.new("RGB", (50, 50), "blue"), "PNG"))
    assert red.id != blue.id
    assert (red.text, red.title, red.date.iso) == ("", None, "2018-07-09")
    assert "no text was found" in warnings[0]


@pytest.mark.parametrize("side", [12_500, 100_000])
def test_too_many_pixels_are_refused_from_the_header(read, side):
    data = saved(Image.new("1", (8, 8)), "PNG")
    header = b"IHDR" + struct.pack(">II", side, side) + data[24:29]
    data = data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]
    with pytest.raises(UnreadableError, match="150 million pixels"):
        read("a.png", data)


def test_type_tells_a_heading_a_mark_and_a_note_that_began_on_the_last_page(read):
    line = "the ship came in with tin and left again in May"
    content = (
        "BT /F 14 Tf 50 730 Td (Costs) Tj ET\n"
        + shown(*column(50, f"T{line[1:]}", line, line))
        + "BT /F 10 Tf 50 664 Td (of 2016.) Tj /F 6 Tf 4 Ts (161) Tj 0 Ts ET\n"
        + "BT /F 8 Tf 50 110 Td (as she said.) Tj ET\n"
        + "BT /F 5 Tf 50 100 Td 3 Ts (161) Tj /F 8 Tf 0 Ts (6/27/16 Email.) Tj ET\n"
    )
    [document] = read("a.pdf", pdf(content))
    assert [
        (zone.name, document.text[start:end].strip()) for start, end, zone in document.zones
    ] == [
        ("HEADING", "Costs"),
        ("MARK", "161"),
        ("NOTE", "as she said."),
        ("MARK", "161"),
        ("NOTE", "6/27/16 Email."),
    ]


@pytest.mark.parametrize(
    ("foot", "notes"),
    [
        ("/F 5 Tf 3 Ts (21) Tj /F 8 Tf 0 Ts (Her log.) Tj", ["------", "Her log."]),
        ("0 -9 Td (as she said in May.) Tj", ["------\nas she said in May."]),
        ("0 -9 Td (Acme Ltd, 4 Quay Street, Hull) Tj", []),
    ],
)
def test_small_type_under_a_rule_is_a_note_unless_it_is_an_address(read, foot, notes):
    body = shown(*column(50, *["the ship came in with tin and left again in May"] * 3))
    [document] = read("a.pdf", pdf(f"{body}BT /F 8 Tf 50 110 Td (------ ) Tj {foot} ET\n"))
    told = [document.text[a:b] for a, b, zone in document.zones if zone.name == "NOTE"]
    assert " ".join(told).split() == " ".join(notes).split()


def test_a_number_after_a_tall_section_sign_is_no_mark(read):
    content = (
        "BT /F 10 Tf 50 700 Td (under ) Tj /F 14 Tf -3 Ts (\\247) Tj /F 10 Tf 0 Ts ( 371) Tj ET"
    )
    [document] = read("a.pdf", pdf(content))
    assert (document.text, document.zones) == ("under § 371", ())
