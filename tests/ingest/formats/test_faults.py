"""A file is called damaged when it is, and never for an error in Clew, a library or the system."""

import errno
import gzip
import io
import zipfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import python_calamine as calamine
import pyzipper
from PIL import Image

from graph.model.errors import UnreadableError
from ingest.options import read_options
from ingest.read import read_stream
from ingest.source import Services

SAMPLES = Path(__file__).with_name("samples")
ODS = "application/vnd.oasis.opendocument.spreadsheet"
ROWS = [("payer", "payee"), ("Acme Ltd", "Zephyr Co"), ("Ann Lee", "Bo Chan")]


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return data.getvalue()


def spreadsheet(*, type_first=True):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(f"<table:table-row>{(cell * 2).format(*row)}</table:table-row>" for row in ROWS)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "manifest")
    )
    members = {
        "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Paid">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>",
        "META-INF/manifest.xml": f"<manifest:manifest {spaces}></manifest:manifest>",
    }
    return zipped({"mimetype": ODS} | members if type_first else members | {"mimetype": ODS})


def picture():
    Image.effect_noise((64, 64), 50).save(data := io.BytesIO(), "PNG")
    return data.getvalue()


def parquet():
    pq.write_table(pa.table({"payer": ["Ann Lee"]}), data := io.BytesIO())
    return data.getvalue()


def locked_zip():
    with pyzipper.AESZipFile(data := io.BytesIO(), "w", encryption=pyzipper.WZ_AES) as archive:
        archive.setpassword(b"right")
        archive.writestr("a.txt", "Ann Lee met Bo Chan.")
    return data.getvalue()


def reason(name, data):
    """Why the file, or its first member or page, was not read."""
    failures = []
    services = Services(fail=lambda _, why: failures.append(why), password="right")
    try:
        list(read_stream(name, io.BytesIO(data), read_options(), warn=print, services=services))
    except UnreadableError as error:
        return str(error)
    return failures[0]


@pytest.mark.filterwarnings("error::DeprecationWarning")
@pytest.mark.parametrize("type_first", [True, False])
def test_an_ods_file_gives_its_rows(read, type_first):
    rows = read("paid.ods", spreadsheet(type_first=type_first))
    assert [row.text for row in rows] == [f"payer: {a}\npayee: {b}" for a, b in ROWS[1:]]


# A sound file, and a function that its reader calls.
SOUND = {
    "a.ods": (spreadsheet(), "python_calamine.CalamineWorkbook.from_filelike"),
    "a.pdf": ((SAMPLES / "no-copying.pdf").read_bytes(), "pypdfium2.PdfPage.get_textpage"),
    "a.docx": ((SAMPLES / "memo.docx").read_bytes(), "lxml.etree.fromstring"),
    "a.odt": ((SAMPLES / "memo.odt").read_bytes(), "lxml.etree.fromstring"),
    "a.doc": ((SAMPLES / "memo.doc").read_bytes(), "ingest.formats.old_office.assemble"),
    "a.png": (picture(), "PIL.Image.open"),
    "b.png": (picture(), "PIL.ImageFile.ImageFile.load"),
    "a.parquet": (parquet(), "pyarrow.parquet.ParquetFile"),
    "a.txt.gz": (gzip.compress(b"Ann Lee met Bo Chan."), "gzip.GzipFile.read1"),
    "a.zip": (zipped({"a.txt": "Ann Lee met Bo Chan."}), "zipfile.ZipFile.open"),
    "locked.zip": (locked_zip(), "pyzipper.AESZipFile.open"),
}


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize("name", SOUND)
@pytest.mark.parametrize(
    ("error", "said"),
    [
        (TypeError("an odd keyword"), "libraries failed on it (TypeError: an odd keyword)"),
        (AttributeError("gone"), "libraries failed on it (AttributeError: gone)"),
        (ImportError("no module"), "libraries failed on it (ImportError: no module)"),
        (OSError(errno.ENOSPC, "No space left"), "the system failed"),
    ],
    ids=["type", "attribute", "import", "disk"],
)
def test_a_sound_file_is_not_blamed(monkeypatch, name, error, said):
    data, function = SOUND[name]
    monkeypatch.setattr(function, raising(error))
    assert said in (found := reason(name, data))
    assert "damaged" not in found and "password" not in found


def test_a_wrong_call_of_the_workbook_library_is_not_damage(monkeypatch):
    data, function = SOUND["a.ods"]
    monkeypatch.setattr(function, raising(calamine.MergedCellsNotSupported("not for ODS")))
    assert "libraries failed on it (MergedCellsNotSupported" in reason("a.ods", data)


@pytest.mark.parametrize("name", [name for name in SOUND if name != "b.png"])
def test_half_a_file_is_called_damaged(name):
    data = SOUND[name][0]
    assert "damaged" in reason(name, data[: len(data) // 2])


def test_a_decoder_that_finds_wrong_bytes_is_believed():
    assert "damaged (Bad CRC" in reason("a.zip", SOUND["a.zip"][0].replace(b"Ann", b"Eve"))
    parts = {"[Content_Types].xml": "<Types/>", "word/document.xml": "<a><b></a>"}
    assert "it is damaged (" in reason("a.docx", zipped(parts))
