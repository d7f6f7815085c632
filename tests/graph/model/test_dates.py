"""A written date means the same in a cell, in prose, on the timeline and as an entity."""

import pytest

from clew.core import corrections
from clew.core.corpus import load_corpus
from clew.core.redirects import current_ids
from graph.cache import parts
from graph.identity.resolution import own_id
from graph.model import types
from graph.model.documents import Document, RawMention
from graph.model.types import dates, entity_key
from graph.model.types.folding import fold
from graph.read.sources import Source
from graph.resolve import resolver
from graph.write.properties import pack
from graph.write.writer import Entry, Writer
from ingest.events.days import find_days


def found(text):
    return [text[start:end] for start, end in dates.find(text)]


@pytest.mark.parametrize(
    ("written", "key", "time"),
    [
        ("4 Mar 21", "2021-03-04", "2021-03-04"),
        ("04-Mar-21", "2021-03-04", "2021-03-04"),
        ("4. März 2021", "2021-03-04", "2021-03-04"),
        ("4th of March 2021", "2021-03-04", "2021-03-04"),
        ("Sept. 3rd, 2021", "2021-09-03", "2021-09-03"),
        ("4.3.2021", "2021-03-04", "2021-03-04"),
        ("4.13.2021", "2021-04-13", "2021-04-13"),
        ("5/23/98", "1998-05-23", "1998-05-23"),
        ("March 2021", "2021-03", "2021-03"),
        ("Q3 2012", "2012-Q3", "2012-07"),
        ("third quarter of 2012", "2012-Q3", "2012-07"),
    ],
)
def test_every_reader_agrees(written, key, time):
    assert dates.parse_date(written).iso == time
    sentence = f"It was paid ({written}) in full."
    assert found(sentence) == [written]
    assert [day.time for day in find_days(sentence, None)] == [time]
    assert entity_key("Date", written) == entity_key("Date", key) == key


@pytest.mark.parametrize("written", ["03/04/2021", "03/04/21", "3/4/2021 10:15 a.m."])
def test_no_reader_guesses_the_order(written):
    with pytest.raises(dates.AmbiguousDateError):
        dates.parse_date(written)
    assert entity_key("Date", written) == written
    assert [day.time for day in find_days(written, None)] == [""]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("On 4 March 21 people left.", ["4 March"]),
        ("See page 4 Mar 21, 2003.", ["Mar 21, 2003"]),
        ("Issue 2 of March 6 says so.", ["March 6"]),
        ("At 4 Mar 10:15 it rang.", ["4 Mar"]),
        ("He left on April 30, 2016.388 She stayed.", ["April 30, 2016"]),
        ("It closed in mid-1987.", ["1987"]),
        ("Version 1.2.2019, INV-2021-03-04, 30 February 2021 and 50/25/25.", []),
    ],
)
def test_numbers_beside_a_date_stay_out_of_it(text, expected):
    assert found(text) == expected


def test_a_code_is_no_date_in_a_cell():
    assert [dates.parse_date(cell) for cell in ("4711", "03-04-5678", "2021.5")] == [None] * 3


def test_a_column_of_dates_names_the_days_that_its_order_shows(workspace, tmp_path):
    path = tmp_path / "due.csv"
    path.write_text("who,due\nAnn Lee,03/04/2021\nBo Wu,25/04/2021\nCy Ott,3 Apr 21\n")
    workspace.ingest(path, entity=["who:Person", "due:Date"], model="none", workers=1)
    assert list(workspace.entities(type="Date")["name"]) == ["2021-04-03", "2021-04-25"]


def test_the_id_of_a_date_that_was_keyed_as_text_still_finds_it(store, monkeypatch):
    source = Source("/case/a.jsonl", "case", "hash", "a.jsonl")
    mentions = tuple(RawMention("Date", name) for name in ("4 Mar 21", "2021-03-04", "5 Mar 21"))
    with monkeypatch.context() as before:
        before.setitem(types._TYPES, "Date", types._Type(fold))
        before.setattr(resolver, "KEY_VERSION", 1)
        before.setattr(parts, "_key", entity_key)
        entry = Entry(source, pack(Document("a", "text", mentions=mentions), "print"))
        Writer(store).write([entry], [source])
        resolver.resolve(store)
    for cached in (store.folder / "cache").glob("*.parquet"):  # their names hold the version
        cached.unlink()
    fourth, fifth = (own_id(("Date", name)) for name in ("4 mar 21", "5 mar 21"))
    corrections.rename(store, fifth, "Pay day")
    corpus = load_corpus(store)
    names = corpus.entities.set_index("id")["name"]
    assert len(names) == 2
    now = current_ids(corpus, [fourth, fifth])
    assert list(names[list(now.values())]) == ["2021-03-04", "Pay day"]
