import io

import pytest

from graph.model.charsets import decode, detect

CZECH = "Jiří Dvořák\nTomáš Černý\nLucie Nováková\n"


@pytest.mark.parametrize(
    "text",
    [
        CZECH,
        "Jiří Novák\nPetr Svoboda\n",
        "jméno;částka\nPetr Beneš;100\nVěra Horáková;250\n",
        "OTTO Růžička\n" + CZECH,
    ],
)
def test_a_short_czech_list_reads_right(text):
    assert decode(text.encode("cp1250")) == text


@pytest.mark.parametrize("encoding", ["utf-8", "cp1250"])
@pytest.mark.parametrize("separator", ["\n", ","])
def test_accents_count_however_late_they_come(encoding, separator):
    text = f"Ann Lee paid Quay Ltd{separator}" * 50_000 + CZECH
    assert decode(text.encode(encoding)) == text


def test_a_large_stream_is_sampled():
    stream = io.BytesIO(CZECH.encode() * 100_000)
    assert (detect(stream), stream.tell() < 2**20) == ("utf-8", True)


@pytest.mark.parametrize(
    ("text", "declared", "encoding"),
    [
        ("Tomáš", "windows-1250", "cp1250"),
        ("Zoë\x01", "ISO-8859-1", "cp1252"),
        ("5 €", "iso-8859-1", "cp1252"),
        ("5 €", "iso-8859-15", "iso8859_15"),
        ("Zoë", "iso-8859-1", "utf-8"),
        ("Zoë", "cp1252", "utf-16"),
        ("Zoë", "utf-7", "utf-7"),
        ("山田", "iso-2022-jp", "iso2022_jp"),
        ("日本", "utf-16be", "utf-16-be"),
        ("髙橋", "shift_jis", "cp932"),
        ("Renée paid 5 € for the café in Zürich.\0\n", "utf-8", "utf-8"),
        ("Zoë", "nonsense", "utf-8"),
    ],
)
def test_a_declared_code_page_holds_unless_the_bytes_are_unicode(text, declared, encoding):
    assert decode(text.encode(encoding), declared) == text
