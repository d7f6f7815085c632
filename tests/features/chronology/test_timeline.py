import numpy as np
import pytest

from clew import Workspace
from clew.core.corpus import load_corpus
from clew.core.scope import Scope
from clew.features.chronology.analysis.events import find_chronology
from clew.features.chronology.view import ChronologySettings, build_lanes, build_list
from graph.model.errors import RefusedError
from tests.support.cases import write_csv, write_tagged
from tests.support.database import empty

FOUNDED = "Ann founded Acme on 3 May 1998."
REPORTS = {
    "report": {"date": "2014-01-20", "text": f"{FOUNDED} Bob left last Tuesday."},
    "reprint": {"date": "2014-02-01", "text": f"It is an old story, and often told. {FOUNDED}"},
    "note": "Cyd came in March 2001. She left yesterday.",
}


@pytest.fixture(scope="class")
def case(served_store, tmp_path_factory):
    empty(served_store)
    folder, case = tmp_path_factory.mktemp("dated"), Workspace(served_store.folder)
    names = {"Person": ["Ann", "Bob", "Cyd"], "Organization": ["Acme", "Brio"]}
    case.ingest(write_tagged(folder / "reports.jsonl", REPORTS, **names), model=None)
    row = ("Brio", "2014-01-20 09:30", "2015-06-01")
    table = write_csv(folder / "bills.csv", ("payer", "paid", "due"), row, row)
    case.ingest(table, entity=["payer:Organization", "due:Date"], date="paid", model=None)
    return case


class TestSmallCase:
    def test_the_first_reading_reports_its_progress(self, case, served_store):
        told = []
        find_chronology(load_corpus(served_store), progress=lambda *step: told.append(step))
        assert told[0] == (0, 5)

    def test_documents_rows_and_sentences_come_in_order(self, case):
        table = case.timeline()
        assert table[["time", "kind", "inferred", "copies"]].values.tolist() == [
            ["1998-05-03", "sentence", False, 1],
            ["2001-03", "sentence", False, 0],
            ["2014-01-14", "sentence", True, 0],
            ["2014-01-20", "document", False, 0],
            *[["2014-01-20T09:30", "row", False, 0]] * 2,
            ["2014-02-01", "document", False, 0],
            *[["2015-06-01", "cell", False, 0]] * 2,
        ]
        assert table.loc[0, ["title", "quote", "words"]].tolist() == [
            "report",
            FOUNDED,
            "3 May 1998",
        ]
        assert table.attrs["notes"] == [
            "Undated documents: 1.",
            "Dates too unclear to place: 1.",
            "Copies folded: 1.",
        ]

    def test_a_range_keeps_what_later_documents_say_about_it(self, case):
        table = case.timeline(since="1998", until="1998")
        assert table["quote"].tolist() == [FOUNDED]
        assert "other views leave out of this range: 1." in table.attrs["notes"][0]
        assert case.timeline(since="2001-03-31", until="2001-04")["time"].tolist() == ["2001-03"]
        assert case.timeline(since="1970", until="1971").empty

    def test_a_name_keeps_only_what_names_it(self, case):
        assert case.timeline("Bob")["time"].tolist() == ["2014-01-14", "2014-01-20"]
        assert case.timeline("Bob", kind="sentences")["entities"].tolist() == [["Bob"]]
        assert case.timeline("Brio", timed=True, top=1)["kind"].tolist() == ["row"]

    @pytest.mark.parametrize("bad", [{"kind": "x"}, {"top": 0}, {"since": "soon"}])
    def test_bad_options_are_refused(self, case, bad):
        with pytest.raises(RefusedError, match=f"--{next(iter(bad))}"):
            case.timeline(**bad)

    def test_the_busiest_day_and_its_first_time_are_offered(self, case, served_store):
        corpus = load_corpus(served_store)
        found = find_chronology(corpus)
        busiest = build_lanes(corpus, found, "", 5).data["busiest"]
        assert str(np.datetime64(busiest, "m")) == "2014-01-20T00:00"
        items = build_list(corpus, found, ChronologySettings())["items"]
        assert [one["timed"]["at"] for one in items if one["timed"]] == ["2014-01-20T09:30"]

    def test_a_renamed_body_is_one_lane(self, case, served_store):
        def lanes(scope):
            corpus = load_corpus(served_store, scope)
            scene = build_lanes(corpus, find_chronology(corpus), "Organization", 5)
            return {lane["name"]: lane["total"] for lane in scene.data["lanes"][1:]}

        case.links(add=("Acme", "succeeded by", "Brio"))
        assert lanes(Scope()) == {"Acme": 3, "Brio": 4}
        assert lanes(Scope(follow_succession=True)) == {"Brio": 7}
        assert len(case.timeline("Acme", follow_succession=True)) == 7


def test_the_gastech_kidnapping_reads_in_order(workspace, shared):
    news = shared / "data" / "vast-gastech" / "News Articles"
    outlets = ("Homeland Illumination", "Kronos Star", "The Abila Post")
    files = [f for name in outlets for f in (news / name).iterdir() if b"2014" in f.read_bytes()]
    workspace.ingest(*files, model=None)
    table = workspace.timeline(since="2014-01-20", until="2014-01-21", timed=True)
    assert table["time"].is_monotonic_increasing
    for time, words in {
        "2014-01-20T10:15": "the fire alarm went off",
        "2014-01-20T14:30": "left Abila airport at 1430",
        "2014-01-20T19:15": "allowed to leave",
        "2014-01-20T19:45": "cannot currently account for",
        "2014-01-21T09:00": "press conference at nine",
        "2014-01-21T10:13": "is not among the missing",
    }.items():
        assert table["quote"][table["time"] == time].str.contains(words).any(), time
