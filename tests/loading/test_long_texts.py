"""A text too long for one transaction goes in whole, as parts."""

from bisect import bisect_right

import pytest

from clew.loading import tasks
from graph.model.documents import Document, RawMention
from graph.model.structure import Stretch, Zone
from ingest import pieces
from ingest.options import read_options
from tests.support.cases import write


@pytest.fixture(autouse=True)
def _small_pieces(monkeypatch):
    monkeypatch.setattr(pieces, "LONGEST", 100)
    monkeypatch.setattr(pieces, "PIECE", 50)


@pytest.mark.parametrize("between", ["\n\n", ". ", " ", ""])
def test_parts_keep_the_text_its_names_and_their_pages(between):
    line = "then came Ann Lee" + between
    starts = range(0, 20 * len(line), len(line))
    whole = Document(
        "id",
        line * 20,
        weight=5,
        mentions=tuple(RawMention("Person", "Ann Lee", at + 10, at + 17) for at in starts),
        pages=tuple(starts[1:]),
    )
    first, *rest = parts = [part for part, _ in pieces.pieces(whole)]
    assert "".join(part.text for part in parts) == whole.text
    assert max(len(part.text) for part in parts) <= 50
    assert len({part.id for part in parts}) == len(parts)
    assert (first.id, first.weight) == ("id", 5)
    assert {(part.parent, part.weight) for part in rest} == {("id", None)}
    assert [
        (part.text[one.start : one.end], bisect_right(part.pages, one.start))
        for part in parts
        for one in part.mentions
    ] == [("Ann Lee", page) for page in range(20)]


def test_a_zone_that_a_cut_crosses_goes_on_in_the_next_part():
    text = "word " * 24
    whole = Document("id", text, zones=(Stretch(5, 9, Zone.MARK), Stretch(40, 64, Zone.NOTE)))
    assert [part.zones for part, _ in pieces.pieces(whole)] == [
        ((5, 9, Zone.MARK), (40, 50, Zone.NOTE)),
        ((0, 14, Zone.NOTE),),
        (),
    ]


def test_only_a_long_text_is_cut_and_the_load_says_so(tmp_path):
    reading = tasks.Reading(read_options(), "", None, None)
    [short] = tasks.read_chunks(write(tmp_path / "a.txt", "so it went on. " * 6), reading, "")
    assert (len(short.items), short.warnings) == (1, [])
    [long] = tasks.read_chunks(write(tmp_path / "b.txt", "so it went on. " * 9), reading, "")
    places = [item.document.attributes["part of text"] for item in long.items]
    assert places == ["1 of 3", "2 of 3", "3 of 3"]
    assert long.warnings == ["it has over 100 characters, and went in as parts"]
