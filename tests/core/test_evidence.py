"""What is quoted, in what order and from where: in the panel, paths, chronology and findings."""

import pytest
import xlsxwriter

from clew import Workspace
from clew.core.citations import citations
from clew.core.corpus import load_corpus
from clew.core.entity_lookup import resolve_entity
from clew.core.evidence import Side, find_evidence
from clew.core.findings import load_findings
from graph.model.findings import Finding
from graph.saved.findings import save_finding
from tests.support.cases import write, write_tagged
from tests.support.database import empty


def filler(topic):
    return " ".join(f"Nothing came of {topic} number {n} in the end." for n in range(30))


OPENING = "The harbour board has awarded the dredging of the ferry channel at last."
REPORTS = {
    "long": "\n\n".join(
        [
            f"Ann came early. {filler('plan')} Bob came late.",
            f"{filler('talk')} Ann slept.",
            f"{filler('vote')} Ann paid Bob.",
        ]
    ),
    "award": {"date": "2020-01-02", "text": f"{OPENING} It rained. It blew. It froze. Cyd signed."},
}
MAIL = "From: di@x.org\nTo: ed@x.org\nSubject: Lunch\nDate: Mon, 6 Jan 2020 10:00:00 +0000\n\n"
MAIL += "Come at once.\n\n" + "_" * 47 + "\nTalk mailing list, since 3 May 1998\n"
MAIL += "To unsubscribe, write to leave@lists.example.org\n"


@pytest.fixture(scope="class")
def case(served_store, tmp_path_factory):
    empty(served_store)
    folder, case = tmp_path_factory.mktemp("quoted"), Workspace(served_store.folder)
    case.ingest(write_tagged(folder / "r.jsonl", REPORTS, Person=["Ann", "Bob", "Cyd"]), model=None)
    case.ingest(write(folder / "lunch.eml", MAIL), model=None)
    with xlsxwriter.Workbook(folder / "paid.xlsx") as book:
        for month, name in ((5, "May"), (6, "June")):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["payer", "payee", "on"])
            sheet.write_row(1, 0, ["Acme", "Brio", f"2020-0{month}-01"])
    parties = ["payer:Organization", "payee:Organization"]
    case.ingest(folder / "paid.xlsx", entity=parties, date="on", model=None)
    return case


def evidence(store, *names):
    corpus = load_corpus(store)
    ids = [corpus.entities["id"].iloc[resolve_entity(corpus, name)] for name in names]
    return find_evidence(corpus, [Side(None, [id]) for id in ids])


@pytest.mark.usefixtures("case")
class TestSmallCase:
    def test_a_sentence_with_both_names_comes_first(self, served_store):
        found = evidence(served_store, "Ann", "Bob")
        texts = [quote.text for quote in found.quotes]
        assert texts == ["Ann paid Bob.", "Ann came early. […] Bob came late."]
        assert (found.total, len(found.documents)) == (2, 1)

    def test_a_quote_with_a_gap_is_pinned_as_shown_and_found_again(self, served_store):
        quote = evidence(served_store, "Ann", "Bob").quotes[1]
        save_finding(served_store, Finding("Met", quotes=citations(served_store, [quote])))
        (pinned,) = load_findings(served_store)[0].quotes
        assert (pinned.text, pinned.now) == (quote.text, (quote.document, 0, quote.end))
        assert [pinned.text[start:end] for start, end in pinned.marks] == ["Ann", "Bob"]

    def test_a_name_that_only_a_footer_has_is_quoted_with_its_zone(self, served_store):
        found = evidence(served_store, "leave@lists.example.org")
        assert found.uncounted
        assert [quote.place for quote in found.quotes] == ["footer"]

    def test_a_row_is_cited_with_its_sheet(self, case, served_store):
        places = ["sheet “May”, row 2", "sheet “June”, row 2"]
        quotes = evidence(served_store, "Acme", "Brio").quotes
        assert [quote.place for quote in quotes] == places
        assert [one.short_place for one in citations(served_store, quotes)] == places
        assert case.timeline("Acme")["place"].tolist() == places
        assert case.connect("Acme", "Brio")["steps"][0][0]["place"] in places

    def test_a_chronology_quotes_the_sentence_that_names_its_subject(self, case):
        assert case.timeline("Cyd")["quote"].tolist() == [f"{OPENING} […] Cyd signed."]

    def test_a_date_in_a_footer_is_an_event_only_if_all_text_counts(self, case):
        assert case.timeline(until="1999").empty
        assert case.timeline(until="1999", all_zones=True)["place"].tolist() == ["footer"]
