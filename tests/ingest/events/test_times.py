import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graph.model.documents import Document, When
from graph.model.structure import Stretch, Structure, Zone
from ingest.events.reader import find_reports

MONDAY = When("2014-01-20", "day")


def passages(text, written=MONDAY, quoted=()):
    sentences = [m.end() for m in re.finditer(r"\n|(?<=\w\w\.) (?=[A-Z])", text)]
    paragraphs = [m.end() for m in re.finditer(r"\n\n", text)]
    zones = [Stretch(*quoted, Zone.QUOTED)] if quoted else []
    structure = Structure(sentences=sentences, paragraphs=paragraphs, zones=zones)
    return find_reports(Document("id", text, date=written, **vars(structure)))


def times(text, written=MONDAY, quoted=()):
    """A tilde marks what is inferred."""
    found = passages(text, written, quoted)
    return [one.time + "~" * one.inferred for one in found if one.kind != "document"]


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("He left on 3 May 1998.", "1998-05-03"),
        ("He left on Sunday, May 3rd, 1998.", "1998-05-03"),
        ("He left on 5/23/98.", "1998-05-23"),
        ("Er ging am 3. März 1998 fort.", "1998-03-03"),
        ("They met on 20-21 January 2013.", "2013-01-20"),
        ("It burned in May of 1998.", "1998-05"),
        ("It fell in the third quarter of 1998.", "1998-07"),
        ("It was built in 1830.", "1830"),
        ("He left on 3 May 1998 at 10:15 PM.", "1998-05-03T22:15"),
        ("It was logged 1998-05-03T04:05:06 by him.", "1998-05-03T04:05"),
        ("He left yesterday.", "2014-01-19~"),
        ("He left the day before yesterday.", "2014-01-18~"),
        ("He left three days ago.", "2014-01-17~"),
        ("He left a year ago.", "2013~"),
        ("He left last week.", "2014-01-13~"),
        ("He left last month.", "2013-12~"),
        ("He left last March.", "2013-03~"),
        ("He left last Tuesday.", "2014-01-14~"),
        ("He left last Monday.", "2014-01-13~"),
        ("He left on Monday.", "2014-01-20~"),
        ("They met on Tuesday.", "2014-01-14~"),
        ("They will meet on Tuesday.", "2014-01-21~"),
        ("On Friday she will fly.", "2014-01-24~"),
        ("He left on December 16.", "2013-12-16~"),
        ("He was arrested on June 19.", "2013-06-19~"),
        ("He will return on September 9.", "2014-09-09~"),
        ("It rang at 10:15 AM.", "2014-01-20T10:15~"),
        ("It rang at 12:05 a.m. again.", "2014-01-20T00:05~"),
        ("The jet left at 1830, with eight aboard.", "2014-01-20T18:30~"),
        ("They spoke at nine this evening.", "2014-01-20T21:00~"),
        ("It left at 3 p.m. local (1900 GMT).", "2014-01-20T15:00~"),
        ("It was sent on 01/10/2014.", "2014-01-10~"),
        ("It ran from 03/04/2001 to 25/04/2001.", "2001-04-03~"),
        ("It continued until Tuesday.", "2014-01-14~"),
        ("Also Thursday, he blasted a plan to borrow.", "2014-01-16~"),
        ("11:15 Sperling\n2:30 Kessler", "2014-01-20T11:15~ 2014-01-20T14:30~"),
        ("2:30 Alarm\n14:10 Clear", "2014-01-20T02:30~ 2014-01-20T14:10~"),
        ("The rules should be in place by Friday.", "2014-01-24~"),
        ("Prices will fall, she said on Thursday.", "2014-01-16~"),
        ("They have called a strike starting on Thursday.", "2014-01-23~"),
        ("It was shut for a day starting on Thursday.", "2014-01-16~"),
        ("Call at 7:30 am Pacific, 10:30 am Eastern.", "2014-01-20T07:30~"),
        ("It runs 9 am EST to 11 am EST.", "2014-01-20T09:00~ 2014-01-20T11:00~"),
        ("It rose in March last year.", "2013-03~"),
        ("It has lost money since January.", "2013-01~"),
        ("The pact expires in October.", "2014-10~"),
        ("It left at 2:30.", "2014-01-20T14:30~"),
        ("They meet tomorrow at 8 AM.", "2014-01-21T08:00~"),
        ("They left last night at 11:30.", "2014-01-19T23:30~"),
        ("In 1998 he left, on 5 May.", "1998-05-05~"),
        ("He came on 3 May 1998. At 10:15 he left.", "1998-05-03 1998-05-03T10:15~"),
    ],
)
def test_a_date_is_read_as_exactly_as_it_was_written(sentence, expected):
    assert sorted(times(sentence)) == sorted(expected.split())


@pytest.mark.parametrize(
    "sentence",
    [
        "He quoted John 3:16.",
        "She lives at 1430 Main Street.",
        "The index stood at 1830.",
        "It took 1200 hours.",
        "The Sunday Times may march on.",
        "They meet every Monday.",
        "Prices rose over the last year.",
        "It costs $1998 today.",
        "Report Date 20 January, 2014.",
    ],
)
def test_other_numbers_and_names_are_no_dates(sentence):
    assert times(sentence) == []


def test_what_cannot_be_placed_is_kept_without_a_time():
    assert times("He left on 03/04/2021.") == [""]
    assert times("He left on 30 February 2021.") == [""]
    assert times("He left yesterday.", None) == [""]
    assert times("He left yesterday.", When("2014-01", "month")) == [""]
    assert times("Yes.\nHe left yesterday.", quoted=[5, 23]) == [""]


@pytest.mark.parametrize(
    "opener", ["1830 -", "1830 UPDATE -", "Update, 6:30 PM:", "6:30 PM update:", "[18:30]", "1830."]
)
def test_an_entry_that_opens_with_a_time_stands_for_its_document(opener):
    text = f"TITLE: News\nPUBLISHED: 20 January 2014\n\n{opener} The jet has landed."
    (entry,) = passages(text)
    assert (entry.kind, entry.time) == ("entry", "2014-01-20T18:30")
    assert text[entry.start : entry.end] == f"{opener} The jet has landed."


def test_lines_that_open_with_years_are_not_times():
    assert times("1815 - A battle.\n1848 - A rising.") == ["1815", "1848"]
    assert times("1015 - An alarm.\n1848 - A jet.") == ["2014-01-20T10:15~", "2014-01-20T18:48~"]


def test_a_day_on_a_line_of_its_own_dates_the_entries_below():
    text = "The watch was kept as follows.\n\n3 May 1998\n09:00 Left.\n4 May 1998\n08:00 Back."
    assert times(text) == ["1998-05-03T09:00~", "1998-05-04T08:00~"]


def test_a_header_gives_its_document_a_time_of_day():
    (document,) = passages("PUBLISHED: 20 January 2014  1405\nTen are missing.")
    assert (document.time, document.start) == ("2014-01-20T14:05", 33)


WORDS = "at on last 29 Feb May 2014 1830 24:00 9 pm - : . \n \n\n Monday yesterday 99 years ago"


@given(
    st.lists(st.sampled_from(WORDS.split(" ")), max_size=14).map(" ".join),
    st.sampled_from([MONDAY, None, When("0001-01-01", "day"), When("9999-12-31", "day")]),
)
def test_every_passage_lies_in_its_text_and_has_a_real_time(text, written):
    for one in passages(text, written):
        assert 0 <= one.start <= one.end <= one.reach <= len(text)
        assert re.fullmatch(r"(\d{4}(-\d\d(-\d\d(T[0-2]\d:[0-5]\d)?)?)?)?", one.time)


def test_a_date_takes_no_mark_and_reads_on_past_the_foot_of_a_page():
    text = "He came on 16 June1617 and left on 3\n1617Filed 9 May 2001.\nJuly 2014."
    zones = [Stretch(18, 22, Zone.MARK), Stretch(37, 41, Zone.MARK), Stretch(41, 58, Zone.NOTE)]
    structure = Structure(sentences=[37, 59], zones=zones, resumed=[(59, 0)])
    found = find_reports(Document("id", text, date=When("2014-08-01", "day"), **vars(structure)))
    assert [(one.time, one.zone) for one in found if one.kind != "document"] == [
        ("2014-06-16", Zone.BODY),
        ("2014-07-03", Zone.BODY),
        ("2001-05-09", Zone.NOTE),
    ]
