import json

import pytest

from graph.model.errors import UnreadableError

STORIES = [
    {"id": 1, "headline": "One", "published": "2021-03-15", "body": "Ann met Bo.", "by": {"n": 2}},
    {"id": 2, "body": "Bo left."},
]
LINES = "\n".join(map(json.dumps, STORIES))
JIGSAW = """<?xml version="1.0" encoding="ISO-8859-1"?>
<documents><document><docID>r1</docID><docDate>3/15/2021</docDate>
<docText>Zoë left New York for GA &amp; York.</docText>
<person>Zoë</person><Location>York</Location><Location>New York</Location>
<Location>GA</Location><Organisation>Quay</Organisation></document>
<aliases><alias><alias_primary_id><Location>Georgia</Location></alias_primary_id>
<alias_other_id><Location>GA</Location></alias_other_id></alias></aliases></documents>"""
RECORDS = """Reports of May

REPORT
ID: r1
DAY: 5/13/2021
TEXT: Ann met Bo.
He said: go.
PEOPLE: Ann;Bo

REPORT
ID: r2
DAY: 5/1/2021
SEE: r1
TEXT: Bo left.
PEOPLE: Bo
"""


def shown(document):
    return [
        (one.type, one.name, one.start is not None and document.text[one.start : one.end])
        for one in document.mentions
    ]


@pytest.mark.parametrize(
    "saved",
    [
        LINES,
        LINES.replace("\n", "\r\n\r\n"),
        json.dumps(STORIES),
        json.dumps({"count": 2, "results": STORIES}),
        "\n".join(json.dumps(story, indent=1) for story in STORIES),
    ],
)
def test_json_fields_are_found_by_their_usual_names(read, saved):
    first, second = read("b.json", saved)
    assert (first.text, first.title, first.date.iso) == ("Ann met Bo.", "One", "2021-03-15")
    assert (first.prose, first.attributes["by.n"], second.title) == (True, 2, "2")
    assert [first.id, second.id] == [one.id for one in read("a.jsonl", LINES)]


def test_json_is_told_by_its_content_and_survives_table_options(read):
    documents = read("export", LINES, entity=["payer:Person"], id="id", date="paid")
    assert [one.text for one in documents] == ["Ann met Bo.", "Bo left."]


def test_json_fields_map_like_columns(read):
    record = {"story": "They met.", "who": [{"name": "Lee; Ann"}, {"name": "Bo"}]}
    (document,) = read("a.json", json.dumps([record]), text="story", entity=["who.name:Person"])
    assert document.text == "They met."
    assert shown(document) == [("Person", "Lee; Ann", False), ("Person", "Bo", False)]


@pytest.mark.parametrize(
    "entities",
    [
        [{"label": "PER", "start": 11, "end": 14}],
        [{"label": "PER", "start": "11", "end": 14.0}],
        [[11, 14, "PERSON"]],
        [{"type": "Person", "name": "Ann"}],
        [{"type": "Person", "name": "Ann", "start": 12, "end": 15}],
        {"person": ["Ann"]},
    ],
)
def test_given_entities_keep_their_place_in_the_cleaned_text(read, entities):
    record = {"text": " Zoe\u0308\r\nmet Ann, Anne.", "entities": entities}
    (document,) = read("a.jsonl", json.dumps(record))
    assert (shown(document), document.tagged) == ([("Person", "Ann", "Ann")], True)


def test_a_broken_line_costs_nothing(read, warnings):
    documents = read("a.jsonl", LINES + '\n{"body": "Cy wa')
    assert [one.text for one in documents] == ["Ann met Bo.", "Bo left.", '{"body": "Cy wa']
    assert "line 3" in warnings[0]


@pytest.mark.parametrize("third", ['{"text" "b"}]', '{"text": "b"},]', "// the end\n]"])
def test_broken_json_names_its_line(read, third):
    with pytest.raises(UnreadableError, match="line 3"):
        read("a.json", '[\n{"text": "a"},\n' + third)


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-16"])
def test_jigsaw_entities_are_placed_and_aliases_applied(read, encoding):
    (document,) = read("case.xml", JIGSAW.encode(encoding))
    assert (document.title, document.date.iso, document.tagged) == ("r1", "2021-03-15", True)
    assert shown(document) == [
        ("Person", "Zoë", "Zoë"),
        ("Location", "New York", "New York"),
        ("Location", "Georgia", "GA"),
        ("Location", "York", "York"),
        ("Organization", "Quay", False),
    ]


def test_xml_entities_are_refused(read):
    with pytest.raises(UnreadableError, match="XML entities"):
        read("a.jig", '<!DOCTYPE d [<!ENTITY a "b">]><documents>&a;</documents>')


def test_records_map_like_rows(read):
    options = {"id": "id", "text": "text", "date": "day", "cites": "see", "split": ";"}
    first, second, before = read(
        "a.txt", RECORDS, records="^REPORT$", entity=["people:Person"], **options
    )
    assert first.text == "Ann met Bo.\nHe said: go."
    assert [one.name for one in first.mentions] == ["Ann", "Bo"]
    assert (second.date.iso, second.cites) == ("2021-05-01", (first.id,))
    assert before.text == "Reports of May"


@pytest.mark.parametrize(
    "text",
    ["## a\nAnn met Bo.\n## b\nBo left.", "## a\nBy: Cy\n\nAnn met Bo.\n## b\nBy: Di\n\nBo left."],
)
def test_short_records_stay_prose(read, text):
    first, second = read("a.md", text, records="^## ")
    assert first.prose and first.text.endswith("Ann met Bo.")
    assert second.prose and second.text.endswith("Bo left.")


def test_a_file_without_records_is_one_document(read):
    assert [one.text for one in read("a.txt", "Ann met Bo.", records="^REPORT")] == ["Ann met Bo."]


@pytest.mark.parametrize(
    "saved",
    ['[["payer", "message"], ["Ann Lee", "rent"]]', '[{"payer": "Ann Lee", "message": "rent"}]'],
)
def test_json_without_prose_is_a_table(read, saved):
    (row,) = read("a.json", saved)
    assert (row.kind, shown(row)) == ("row", [("Person", "Ann Lee", "Ann Lee")])
