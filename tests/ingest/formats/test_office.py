"""The files in samples/ are memo.fodt and deck.fodp as LibreOffice 7.4 saves them."""

import gzip
import io
import zipfile
from pathlib import Path

import pytest
from msoffcrypto.format.ooxml import OOXMLFile

from graph.model.errors import UnreadableError
from ingest.options import read_options
from ingest.read import read_stream
from ingest.source import Services

SAMPLES = Path(__file__).parent / "samples"
WORD = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def sample(name):
    data = (SAMPLES / name).read_bytes()
    return gzip.decompress(data) if name.endswith(".gz") else data


def packed(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def docx(*paragraphs, body="", prologue="", parts=None, **core):
    body += "".join(f"<w:p><w:r><w:t>{text}</w:t></w:r></w:p>" for text in paragraphs)
    links = "".join(
        f'<Relationship Id="{type_}" Type="{LINKS}/{type_}" Target="/{name}"/>'
        for type_, (name, _) in (parts or {}).items()
    )
    values = "".join(f"<{key}>{value}</{key}>" for key, value in core.items())
    return packed(
        {
            "[Content_Types].xml": "<Types/>",
            "word/document.xml": f"{prologue}<w:document {WORD}>{body}</w:document>",
            "word/_rels/document.xml.rels": f"<Relationships>{links}</Relationships>",
            "docProps/core.xml": f"<core>{values}</core>",
            **dict((parts or {}).values()),
        }
    )


def encrypted(data):
    out = io.BytesIO()
    OOXMLFile(io.BytesIO(data)).encrypt("quay", out)
    return out.getvalue()


def unlock(data, password):
    services = Services(password=password)
    return list(read_stream("f", io.BytesIO(data), read_options(), warn=print, services=services))


@pytest.mark.parametrize("suffix", ["doc", "docx", "odt", "fodt", "rtf"])
def test_every_part_of_a_text_is_read_once_whatever_the_file_is_called(read, suffix):
    [document] = read("memo.txt", sample(f"memo.{suffix}"))
    assert document.kind == suffix.removeprefix("f")
    assert document.text.startswith(
        "Zoë Marsh paid Иван Петров in 東京. It was cash.\n\nRole\tHolder\nClerk\tIda Moss\n"
    )
    for piece in (
        *("Inner item", "One parcel left.", "Courier Leo Ash", "Seen by Eva Lund."),
        *("Filed by Uma Rao.", "Comment by Bo Chen: Ask Tom Vale."),
        *("Orrin Notaries", "Quay Street office"),
    ):
        assert document.text.count(piece) == 1, piece
    assert document.title == "Harbour lease"
    assert (document.date.iso, document.date_source) == ("2019-05-06", "metadata created")
    assert document.attributes == {"metadata author": "Ann Lee"}


@pytest.mark.parametrize(
    ("suffix", "mark"),
    [("docx", "Deleted by Bo Chen"), ("odt", "Deleted by Bo Chen"), ("rtf", "Deleted")],
)
def test_a_tracked_deletion_is_kept_and_marked(read, suffix, mark):
    assert f"\n{mark}: Max Roth\n" in read("memo", sample(f"memo.{suffix}"))[0].text


@pytest.mark.parametrize("name", ["deck.pptx", "deck.ppt.gz", "deck.odp", "deck.fodp"])
def test_slides_are_pages_with_their_notes_and_an_empty_one_counts(read, name):
    [document] = read("deck", sample(name))
    assert document.text == "Zoë Marsh\n\nSecond line\n\nMention Eva Lund.\n\nИван Петров"
    assert document.pages == (document.text.index("Иван"),) * 2
    assert document.title is None


@pytest.mark.parametrize("name", ["locked.doc", "locked.odt", "memo.docx"])
def test_a_locked_text_opens_only_with_its_password(name):
    data = encrypted(sample(name)) if name == "memo.docx" else sample(name)
    assert unlock(data, "quay")[0].text.startswith("Zoë Marsh paid")
    with pytest.raises(UnreadableError, match="locked with a password"):
        unlock(data, None)
    with pytest.raises(UnreadableError, match="password does not open") as error:
        unlock(data, "wharf")
    assert "wharf" not in str(error.value)


def test_a_locked_workbook_gives_its_rows():
    import office_oxide

    book = office_oxide.XlsxWriter()
    sheet = book.add_sheet("Payments")
    for row, cells in enumerate([("payer", "payee"), ("Ann Lee", "Bo Chen")]):
        for column, cell in enumerate(cells):
            book.set_cell(sheet, row, column, cell)
    padded = io.BytesIO(book.to_bytes())
    with zipfile.ZipFile(padded, "a") as archive:  # the library can't lock a file under 4 KB
        archive.writestr("padding.xml", " " * 5000)
    assert unlock(encrypted(padded.getvalue()), "quay") == unlock(padded.getvalue(), None)
    assert "Bo Chen" in unlock(padded.getvalue(), None)[-1].text


@pytest.mark.parametrize(
    ("paragraphs", "core", "expected"),
    [
        (["Date: 3 May 2020", "Hi."], {"created": "2021-02-03"}, ("2020-05-03", "header Date")),
        (["A report", "May 2020", "Hi."], {"created": "2021-02-03"}, ("2020-05", "dateline")),
        (["Career", "May 2020", "Clerk", "June 2021", "Head"], {}, None),
        (["Born:", "May 2020"], {}, None),
        (["Hi."], {"created": "2013-12-23T23:15:00Z", "modified": "2013-12-23T23:15:00Z"}, None),
        (["Hi."], {"created": "1970-01-01T08:00:00Z", "modified": "2999-02-03"}, None),
        (
            ["Hi."],
            {"created": "2009-02-03T10:00:00Z", "modified": "2021-02-03T10:00:00Z"},
            ("2021-02-03", "metadata modified"),
        ),
    ],
)
def test_the_date_is_the_best_one_and_never_a_templates(read, paragraphs, core, expected):
    [document] = read("a.docx", docx(*paragraphs, **core))
    assert (document.date and (document.date.iso, document.date_source)) == expected


def test_a_date_in_the_page_header_counts(read):
    header = f"<w:hdr {WORD}><w:p><w:r><w:t>3 May 2020</w:t></w:r></w:p></w:hdr>"
    data = docx("It was paid.", parts={"header": ("h.xml", header)}, created="2021-02-03")
    assert read("a.docx", data)[0].date.iso == "2020-05-03"


@pytest.mark.parametrize(
    "title", ["Untitled 1", "Microsoft Word - plan.doc", "PowerPoint Presentation", "C:\\a\\b", "a"]
)
def test_a_title_that_a_program_left_is_not_one(read, title):
    assert read("a.docx", docx("Hi.", title=title))[0].title is None


def test_insertions_count_and_field_codes_and_moved_text_do_not_repeat(read):
    body = (
        "<w:p><w:ins><w:r><w:t>An</w:t></w:r></w:ins><w:r><w:instrText>REF x</w:instrText>"
        "<w:t>n</w:t><w:noBreakHyphen/><w:t>Mari</w:t></w:r>"
        "<w:moveFrom><w:r><w:t> left</w:t></w:r></w:moveFrom>"
        "<w:moveTo><w:r><w:t> left</w:t></w:r></w:moveTo></w:p>"
    )
    assert read("a.docx", docx(body=body))[0].text == "Ann-Mari left"


def test_a_web_page_inside_a_docx_is_read(read):
    parts = {"aFChunk": ("word/chunk.html", "<html><p>Ann Lee &amp; Co")}
    assert read("a.docx", docx(parts=parts))[0].text == "Ann Lee & Co"


def test_records_are_cut_from_a_docx(read):
    data = docx("REPORT", "Ann left.", "REPORT", "Bo came.")
    texts = [one.text for one in read("a.docx", data, records="^REPORT$")]
    assert texts == ["REPORT\n\nAnn left.", "REPORT\n\nBo came."]


def test_a_bomb_is_refused(read):
    with pytest.raises(UnreadableError, match="unpacks to over"):
        read("a.docx", docx(" " * 20_000_000))


def test_entities_in_a_docx_read_no_file(read, tmp_path):
    (tmp_path / "secret").write_text("hidden")
    prologue = f'<!DOCTYPE d [<!ENTITY x SYSTEM "{(tmp_path / "secret").as_uri()}">]>'
    assert read("a.docx", docx("Ann&x;", prologue=prologue))[0].text == "Ann"


@pytest.mark.parametrize("name", ["memo.docx", "memo.odt", "deck.pptx", "memo.doc"])
def test_a_file_cut_short_is_called_that(read, name):
    with pytest.raises(UnreadableError, match="cut short"):
        read(name, sample(name)[:3000])


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        (rb"\ansicpg1251 \'c8\'e2\'e0\'ed", "Иван"),
        (b"\\ansicpg1251 \xc8\xe2\xe0\xed", "Иван"),
        (rb"\mac Ren\'8ee", "Renée"),
        (rb"\u-10179?\u-8704? \{a\} C:\\par", "😀 {a} C:\\par"),
        (rb"Ann{\pict\bin3 }{}} Lee", "Ann Lee"),
        (rb"Ann {\deleted0 Lee}", "Ann Lee"),
        (rb"a\cell b\cell\row\cell d\cell\row", "a\tb\n\td"),
    ],
)
def test_rtf_is_decoded(read, markup, text):
    assert read("a.doc", b"{\\rtf1" + markup + b"}")[0].text == text


def test_rtf_that_is_cut_short_gives_what_is_there_and_a_warning(read, warnings):
    assert read("a.rtf", rb"{\rtf1 Ann {\b Lee")[0].text == "Ann Lee"
    assert "cut short" in warnings[0]


def test_flat_open_document_is_the_same_in_utf_16(read):
    assert read("a", sample("memo.fodt").decode().encode("utf-16")) == read(
        "a", sample("memo.fodt")
    )


def test_damaged_metadata_does_not_cost_the_text(read):
    assert read("a.docx", docx("Ann", title="<"))[0].text == "Ann"


def test_word_tells_its_headings_notes_and_raised_numbers(read):
    heading = '<w:p><w:pPr><w:pStyle w:val="Kop1"/></w:pPr><w:r><w:t>Costs</w:t></w:r></w:p>'
    raised = '<w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:t>{}</w:t></w:r>'.format
    line = f"<w:p><w:r><w:t>Ann came 4</w:t></w:r>{raised('th')}{raised('12')}</w:p>"
    style = '<w:style w:styleId="Kop1"><w:name w:val="heading 1"/></w:style>'
    note = "<w:footnote><w:p><w:r><w:t> Her log.</w:t></w:r></w:p></w:footnote>"
    parts = {
        "styles": ("word/styles.xml", f"<w:styles {WORD}>{style}</w:styles>"),
        "footnotes": ("word/footnotes.xml", f"<w:footnotes {WORD}>{note}</w:footnotes>"),
    }
    [document] = read("a.docx", docx(body=heading + line, parts=parts))
    assert document.text == "Costs\n\nAnn came 4th12\n\nHer log."
    told = [(zone.name, document.text[start:end]) for start, end, zone in document.zones]
    assert told == [("HEADING", "Costs"), ("MARK", "12"), ("NOTE", "Her log.")]


@pytest.mark.parametrize("suffix", ["docx", "odt", "fodt", "rtf"])
def test_notes_and_page_heads_are_zones_in_each_format(read, suffix):
    [document] = read("a", sample(f"memo.{suffix}"))
    zones = {
        words: document.structure.zone_at(document.text.index(words)).name
        for words in ("It was cash", "Eva Lund", "Uma Rao", "Orrin Notaries")
    }
    assert list(zones.values()) == ["BODY", "NOTE", "NOTE", "RUNNING"]


def test_open_document_tells_its_headings_and_contents(read):
    entry = "<text:index-body><text:p>Costs 2</text:p></text:index-body>"
    added = f"<text:table-of-content>{entry}</text:table-of-content><text:h>Costs</text:h>"
    data = sample("memo.fodt").replace(
        b"</text:tracked-changes>", b"</text:tracked-changes>" + added.encode()
    )
    [document] = read("a", data)
    told = [(zone.name, document.text[start:end]) for start, end, zone in document.zones]
    assert told[:2] == [("CONTENTS", "Costs 2"), ("HEADING", "Costs")]
