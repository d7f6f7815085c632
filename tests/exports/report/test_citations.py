"""Follows each citation as a reader would: from the report's words to the file itself."""

import csv
import email
import hashlib
import io
import re

import pypdfium2

from clew.core.citations import citations
from clew.core.corpus import load_corpus
from clew.core.evidence import Side, find_evidence
from clew.exports.report import write_report
from graph.model.findings import Finding
from graph.saved.findings import save_finding
from tests.exports.report.readers import FORMATS, flat, read_back
from tests.ingest.formats.test_pdf_and_images import pdf, shown
from tests.support.cases import write, write_csv

SOURCE = re.compile(r"(\S+?)(?:, (?:page|row) (\d+))? · Cited in finding 1 SHA-256 (\w{64})")
MAIL = (
    "From: bo@example.org\nSubject: Keys\nDate: 3 Mar 2021 10:00 +0000\n\nAnn Holt has the keys.\n"
)


def listed(store, format):
    """By file: the quote, its page or row, the hash and the block that follows."""
    stream = io.BytesIO()
    write_report(store, stream, format)
    blocks = read_back(stream.getvalue(), format).blocks
    return {
        found[1]: (blocks[at - 1], found[2] and int(found[2]), found[3], blocks[at + 1])
        for at, block in enumerate(blocks)
        if (found := SOURCE.fullmatch(block))
    }


def test_each_citation_leads_to_its_source_and_outlives_it(workspace, store, tmp_path):
    memo = write(tmp_path / "memo.txt", "It rained all day. Ann Holt signed the lease. We left.")
    mail = write(tmp_path / "keys.eml", MAIL)
    deed = tmp_path / "deed.pdf"
    pages = ("This page is about the weather.", "The house was sold to Ann Holt.")
    deed.write_bytes(pdf(*(shown((50, 700, page)) for page in pages)))
    rows = [("payee", "memo"), ("Cy Dunn", "rent"), ("Ann Holt", "fee"), ("Di Ray", "tax")]
    table = write_csv(tmp_path / "pay.csv", *rows)
    workspace.ingest(table, entity="payee:Person", collection="rows", model=None, workers=1)
    workspace.ingest(memo, mail, deed, model=None, workers=1)
    corpus = load_corpus(store)
    ann = corpus.entities.query("name == 'Ann Holt'")["id"].tolist()
    quotes = find_evidence(corpus, [Side(None, ann)]).quotes
    save_finding(store, Finding("Ann", quotes=citations(store, quotes)))

    for format in FORMATS:
        cited = listed(store, format)
        assert sorted(cited) == ["deed.pdf", "keys.eml", "memo.txt", "pay.csv"]
        for name, (quote, _, hash, _) in cited.items():
            assert "Ann Holt" in quote
            assert hash == hashlib.sha256((tmp_path / name).read_bytes()).hexdigest()
        assert cited["memo.txt"][0] in memo.read_text()
        assert cited["keys.eml"][0] in email.message_from_string(MAIL).get_payload()
        quote, page, *_ = cited["deed.pdf"]
        with pypdfium2.PdfDocument(deed) as pages:
            assert quote in flat(pages[page - 1].get_textpage().get_text_range())
        quote, row, *_ = cited["pay.csv"]
        cells = list(csv.reader(table.read_text().splitlines()))[row - 1]
        assert all(cell in quote for cell in cells)

    write(memo, "It rained all day. Nobody signed. We left.")
    workspace.ingest(memo, model=None, workers=1)
    workspace.remove("rows", keep_quotes=True)
    later = listed(store, "html")
    assert {name: one[:3] for name, one in later.items()} == {n: o[:3] for n, o in cited.items()}
    assert "no longer has this quote" in later["memo.txt"][3]
    assert "has been removed" in later["pay.csv"][3]
    assert "since this was pinned" not in later["deed.pdf"][3]
