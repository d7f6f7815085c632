"""Which dates are events, what they lean on, and whom they put where."""

import re

import pytest

from graph.model.documents import Document, RawMention, When
from graph.model.structure import Zone
from ingest.events.reader import find_reports

MONDAY = When("2014-01-20", "day")
NAMES = {"Person": "Lee|Ek", "Location": "Rome|Oslo", "Organization": "Acme|Grand Hotel"}


def events(text, written=MONDAY, kind="text"):
    mentions = tuple(
        RawMention(type, found[0], *found.span())
        for type, names in NAMES.items()
        for found in re.finditer(rf"\b(?:{names})\b", text)
    )
    sentences = tuple(m.end() for m in re.finditer(r"(?<=\w\w[.?]) (?=[A-Z])|\n\n", text))
    paragraphs = tuple(m.end() for m in re.finditer(r"\n\n", text))
    document = Document(
        "id",
        text,
        kind=kind,
        date=written,
        mentions=mentions,
        sentences=sentences,
        paragraphs=paragraphs,
    )
    found = find_reports(document)
    return [one for one in found if one.kind == "sentence" and one.zone == Zone.BODY]


def names(text, offsets):
    return " ".join(re.match(r"\w+", text[at:])[0] for at in offsets)


@pytest.mark.parametrize(
    "sentence",
    [
        "See Memorandum from Lee to Ek, October 20, 2011.",
        "The court agreed (Order, Dec. 1, 2011).",
        "Lee, head of staff (July 2011–Jan. 2012).",
        "Lee relied on the Act of 3 May 1998.",
        "Lee relied on the May 1998 Agreement.",
        "After the June 9, 2011 meeting, Lee apologised.",
        "Lee spoke about the meeting on 9 June 2011.",
        "Retrieved on 3 May 2012.",
        "On 3 May 2012, Lee wrote: > It is done.",
        "ROME, Jan. 19 - Lee was calm.",
        "Nor do I recall learning that Ek left, or that Lee met Ek on 3 May 2012.",
        "Did Lee meet Ek on 3 May 2012?",
        "Lee did not meet Ek on 3 May 2012.",
        "Lee denied that he met Ek on 3 May 2012.",
        "Lee kept no notes before March 2012.",
        "Profit rose to 5 million from 3 million a year ago.",
        "In 1998 Lee was a clerk.",
        "Lee lied about his calls with Ek in May 2012.",
        "Lee took over following the removal of Ek on 3 May 2012.",
        "A banker in Rome in 2012, and after the vote met Ek.",
    ],
)
def test_a_date_that_dates_nothing_is_no_event(sentence):
    assert events(sentence) == []


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("Lee came on 3 May 1998. The next day he left.", "1998-05-04"),
        ("Lee came on 3 May 1998. That evening, he dined.", "1998-05-03"),
        ("Lee came on 31 December 1998. Two days later he left.", "1999-01-02"),
        ("Lee came on 3 May 1998. He left the next morning at 9:30.", "1998-05-04T09:30"),
        ("Lee came on 3 May 1998. The next day he ate. The following day he left.", "1998-05-05"),
        ("Lee came in May 1998. A month later he left.", "1998-06"),
        ("Lee came on 28 December 1998. On 4 January he left.", "1999-01-04"),
        ("Lee came on 3 May 1998. In August he left.", "1998-08"),
        ("On 3 May 1998 Lee spoke of the 1 May 1990 strike. The next day he left.", "1998-05-04"),
        ('On 3 May 1998 Lee wrote, "I will come tomorrow".', "1998-05-04"),
        ("Lee, who was born on 3 May 1980, was arrested on 19 June.", "2013-06-19"),
        ("Lee founded Acme in 1998. He resigned on 15 January.", "2014-01-15"),
        ('On 3 May 1998 Lee wrote "it is on 16 June" to Ek. The next day he left.', "1998-05-04"),
        ("Lee came on 3 May 1998. He did not call on 9 May. That day he left.", "1998-05-09"),
        ("Lee came on 3 May 1998. On [9 May](/a/b) he ate. That day he left.", "1998-05-09"),
        ("Lee left shortly after midnight on 3 May 1998.", "1998-05-03"),
        ("Lee came in May 1998. The next day he left.", ""),
        ("Lee came on 3 May 1998. Some weeks later he wrote. The next day he left.", ""),
        ("Lee was tired. That evening he left.", ""),
        ("Two years ago yesterday Lee died.", "2012"),
        ("Lee stayed until 3 May 1998, when he flew home.", "1998-05-03"),
        ("On 3 May 1998, Lee wrote:", "1998-05-03"),
        ("The board meets on Tuesday.", "2014-01-21"),
        ("Lee is flying to Rome on Thursday.", "2014-01-23"),
        ("Lee agreed to meet Ek on Thursday.", "2014-01-23"),
        ("The hearing was scheduled for Thursday.", "2014-01-23"),
        ("Lee, who will retire soon, was arrested on Thursday.", "2014-01-16"),
    ],
)
def test_a_date_leans_on_the_narrative_or_its_verb(text, last):
    assert events(text)[-1].time == last


def test_in_a_message_a_weekday_is_never_the_day_of_writing():
    assert events("I will call on Monday.", kind="mail")[0].time == "2014-01-27"


def test_a_history_takes_no_year_from_the_date_of_its_file():
    told = "\n\n".join(f"Lee wrote on {day} June 2009." for day in range(1, 6))
    assert events(f"{told}\n\nEk replied on 15 November.")[-1].time == "2009-11-15"
    aside = "Lee was tried in March 2012.\n\nOn 9 June Ek left. He came back on 20 June 2009."
    assert events(f"{told}\n\n{aside}")[-2].time == "2009-06-09"
    onward = "Lee was tried on 4 May 2010.\n\nOn 9 June Ek left.\n\nEk died on 1 May 2011."
    assert events(f"{told}\n\n{onward}")[-2].time == "2010-06-09"


@pytest.mark.parametrize(
    ("text", "what"),
    [
        ("In May 1998, two months after he was fired, Lee sued Acme.", "Lee sued Acme"),
        ("Ek said that, at a dinner on 3 May 1998, Lee resigned.", "Lee resigned"),
        ("Ek applied but, in a 3 May 1998 email, he was refused.", "he was refused"),
        ("In a letter sent on 3 May 1998, Lee denied it.", "Lee denied it"),
        ("After Lee left in May 1998, Ek sold Acme.", "Lee left in May 1998"),
        ("A note that Lee wrote in May 1998 was lost.", "Lee wrote in May 1998"),
        ("Lee recalled meeting Ek on 3 May 1998.", "Lee recalled meeting Ek on 3 May 1998"),
        ("On 3 May 1998, Lee paid Rome-backed groups.", "Lee paid Rome-backed groups"),
        ('On 3 May 1998, Lee wrote "come, but hurry."', 'Lee wrote "come, but hurry."'),
    ],
)
def test_an_event_is_worded_by_the_whole_of_the_clause_that_its_date_is_in(text, what):
    (one,) = events(text)
    assert text[one.what_start : one.what_end] == what


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("In 1998 Lee would win.", ""),
        ("Lee would die in 1998.", ""),
        ("Acme hired Lee, who would resign on 3 May 1998.", ""),
        ("Lee said that he would resign on 3 May 1998.", "planned"),
        ("Lee would resign on 3 May 1998, Ek said.", "planned"),
        ("The sale would close on 3 May 2015.", "planned"),
        ("The sale would close on Tuesday.", "planned"),
    ],
)
def test_a_narrators_would_looks_back(text, status):
    assert [one.status for one in events(text)] == [status]


@pytest.mark.parametrize(
    ("sentence", "who", "where", "present"),
    [
        ("Lee met Ek in Rome", "Lee Ek", "Rome", "Lee Ek"),
        ("Lee had dinner with Ek at the Grand Hotel in Rome", "Lee Ek", "Grand Rome", "Lee Ek"),
        ("Lee flew from Oslo to Rome", "Lee", "Rome", "Lee"),
        ("Lee travelled in a private capacity to Rome", "Lee", "Rome", "Lee"),
        ("Lee flew back to Rome from Oslo", "Lee", "Rome", "Lee"),
        ("Lee took a trip to Rome", "Lee", "Rome", "Lee"),
        ("Lee gave the first of two speeches in Rome", "Lee", "Rome", "Lee"),
        ("Lee met with Ek a second time in Rome", "Lee Ek", "Rome", "Lee Ek"),
        ("Lee wrote a speech and then flew to Rome", "Lee", "Rome", "Lee"),
        ("Lee resigned while he was in Rome", "Lee", "Rome", "Lee"),
        ("Police arrested Ek at a hotel in Rome", "Ek", "Rome", "Ek"),
        ("Lee flew to Rome to coordinate with Ek", "Lee", "Rome", "Lee"),
        ("Lee was charged in Rome", "Lee", "Rome", ""),
        ("Lee organised a rally in Rome", "Lee", "Rome", ""),
        ("Lee spoke with Ek in Rome", "Lee Ek", "Rome", ""),
        ("Lee emailed Ek in Rome", "Lee Ek", "", ""),
        ("Lee met Ek about a project in Rome", "Lee Ek", "", ""),
        ("Lee invested in Rome", "Lee", "", ""),
    ],
)
def test_a_place_that_is_merely_named_is_not_where_anyone_was(sentence, who, where, present):
    text = f"On 3 May 1998, {sentence}."
    (one,) = events(text)
    assert [names(text, some) for some in (one.who, one.where, one.present)] == [
        who,
        where,
        present,
    ]
    assert text[one.what_start : one.what_end] == sentence


def test_only_the_subject_is_where_a_while_puts_it():
    text = "On 3 May 1998, while in Rome, Lee emailed Ek."
    (one,) = events(text)
    assert (names(text, one.where), names(text, one.present)) == ("Rome", "Lee")
    assert events("On 3 May 1998, Lee resigned and later flew to Rome.")[0].present == ()


def test_a_range_is_one_event_and_plans_and_charges_are_marked():
    (stay,) = events("Lee stayed in Rome from 3 May to 7 May 1998.")
    assert (stay.time, stay.until, stay.is_stay) == ("1998-05-03", "1998-05-07", True)
    assert events("Lee will meet Ek on 3 May 2015.")[0].status == "planned"
    assert events("Prosecutors allege that Lee met Ek on 3 May 1998.")[0].status == "alleged"
