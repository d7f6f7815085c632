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

TOGETHER = ["time", "where", "people", "basis"]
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
            "Further reports folded: 1.",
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


ACCOUNTS = {
    "police": "On 3 May 2020, Ann met Bob in Vienna. Cyd died on 9 June 2021.",
    "paper": "Police say that Bob met with Ann in Vienna on May 3, 2020. "
    "Cyd died on 9 June 2021, too.",
    "blog": "Cyd died on 11 June 2021. Ann met Bob in Vienna on 5 May 2020.",
    "border": "Dee arrived in Vienna on 3 May 2020. "
    "Eve discussed a project in Vienna on 3 May 2020.",
    "diary": "Fay will fly to Vienna on 3 May 2020. "
    "Gus stayed in Graz from 1 July 2020 to 9 July 2020.",
    "desk": "Eve was seen in Graz on 4 July 2020. Ann paid Bob $5 on 1 August 2020.",
    "bank": "Bob paid Ann $5 on 1 August 2020. Ann paid Bob $70 on 1 August 2020.",
    "obituary": "Lou died on 2 February 2019.",
    "reprint": {"date": "2019-02-06", "text": "Lou died yesterday."},
    "copy": {"date": "2019-02-06", "text": "We are sad to tell you. Lou died yesterday at home."},
}


class TestAccounts:
    @pytest.fixture(scope="class")
    @classmethod
    def case(cls, served_store, tmp_path_factory):
        empty(served_store)
        folder, case = tmp_path_factory.mktemp("told"), Workspace(served_store.folder)
        people = ["Ann", "Bob", "Cyd", "Dee", "Eve", "Fay", "Gus", "Lou"]
        told = write_tagged(
            folder / "a.jsonl", ACCOUNTS, Person=people, Location=["Vienna", "Graz"]
        )
        case.ingest(told, model=None)
        visits = write_csv(
            folder / "visits.csv",
            ("guest", "venue", "home town", "time"),
            ("Hal", "Blue Cafe", "Linz", "2022-01-05 09:00"),
            ("Ivy", "Blue Cafe", "Wels", "2022-01-05 09:40"),
            ("Joe", "Blue Cafe", "Linz", "2022-01-05 17:00"),
            ("Kim", "Red Bar", "Linz", "2022-01-05 09:10"),
        )
        columns = ["guest:Person", "venue:Location", "home town:Location"]
        case.ingest(visits, entity=columns, date="time", model=None)
        pings = write_csv(
            folder / "pings.csv",
            ("driver", "time", "lat", "lon", "home lat", "home lon"),
            ("Max", "2023-03-01 08:00", "48.19995", "16.37001", "47.1", "15.4"),
            ("Ned", "2023-03-01 08:20", "48.20015", "16.37001", "47.1", "15.4"),
            ("Max", "2023-03-01 12:00", "48.3", "16.4", "47.1", "15.4"),
            ("Ned", "2023-03-01 12:00", "48.31", "16.4", "47.1", "15.4"),
        )
        case.ingest(pings, entity=["driver:Person"], date="time", model=None)
        return case

    def test_reports_of_one_event_are_folded_with_their_sources(self, case):
        met, other = case.timeline("Ann", until="2020-05").itertuples()
        assert (met.time, set(met.who), met.where) == ("2020-05-03", {"Ann", "Bob"}, "Vienna")
        assert sorted(one["title"] for one in met.sources) == ["paper", "police"]
        assert not met.disputed
        assert [(one["time"], one["title"]) for one in met.similar] == [("2020-05-05", "blog")]
        assert (other.time, other.what) == ("2020-05-05", "Ann met Bob in Vienna on 5 May 2020")

    def test_a_disputed_date_stands_where_most_sources_put_it(self, case):
        (died,) = case.timeline("Cyd").itertuples()
        assert (died.time, died.disputed) == ("2021-06-09", True)
        assert sorted(one["time"] for one in died.sources) == [*["2021-06-09"] * 2, "2021-06-11"]
        assert case.timeline(since="2021-06-10", until="2021")["disputed"].tolist() == [True]

    def test_an_inferred_date_disputes_no_stated_one(self, case):
        (died,) = case.timeline("Lou", kind="sentences").itertuples()
        assert (died.time, died.disputed, died.copies) == ("2019-02-02", False, 2)
        assert case.timeline(kind="sentences", since="2019-02-03", until="2019").empty

    def test_like_events_of_one_day_stay_apart(self, case):
        assert case.timeline(since="2020-08", until="2020-08")["copies"].tolist() == [0, 0, 0]

    def test_only_those_whom_a_source_puts_there_were_together(self, case):
        found = case.timeline(kind="together")
        assert [(*row[:2], sorted(row[2]), row[3]) for row in found[TOGETHER].values] == [
            ("2020-05-03", "Vienna", ["Ann", "Bob", "Dee"], "same day"),
            ("2020-05-05", "Vienna", ["Ann", "Bob"], "one source"),
            ("2020-07-04", "Graz", ["Eve", "Gus"], "same day"),
            ("2022-01-05T09:00", "Blue Cafe", ["Hal", "Ivy"], "same hour"),
            ("2023-03-01T08:00", "48.19995, 16.37001", ["Max", "Ned"], "same hour"),
        ]
        assert [one["row"] for one in found["sources"].iloc[-2]] == [2, 3]
        assert case.timeline("Dee", "Bob", kind="together")["time"].tolist() == ["2020-05-03"]
        assert case.timeline("Joe", kind="together").empty

    def test_a_row_has_who_and_where_and_lanes_are_people(self, case, served_store):
        assert case.timeline("Kim")[["who", "where"]].values.tolist() == [[["Kim"], "Red Bar"]]
        assert case.timeline("Max")["where"].tolist() == ["48.19995, 16.37001", "48.3, 16.4"]
        corpus = load_corpus(served_store)
        lanes = build_lanes(corpus, find_chronology(corpus), "", 20).data["lanes"][1:]
        assert {lane["type"] for lane in lanes} == {"Person"}
        found = find_chronology(corpus, kind="together")
        items = build_list(corpus, found, ChronologySettings(kind="together"))["items"]
        assert [one["where"][0] for one in items[2:]] == ["Graz", "Blue Cafe", "48.19995, 16.37001"]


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
