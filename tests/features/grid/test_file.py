"""Reading and writing the substrate file."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clew.features.grid.analysis.file import dump, parse
from clew.features.grid.analysis.substrate import RULES, SEVERAL, Axis, Region, Substrate
from graph.model.errors import RefusedError

HEAD = 'nodes = "documents"\n[[regions]]\nname = "Café"\n'

texts = st.text("aé \"'\\\n\t\r\x00\x1a\x1b\x7f\x85.=#[😀", min_size=1, max_size=5).filter(
    str.strip
)
names = st.lists(texts, min_size=1, max_size=3, unique=True).map(tuple)
edges = st.sets(st.floats(allow_nan=False) | st.integers(), min_size=2, max_size=4)
bins = names | st.sampled_from(RULES) | edges.map(lambda one: tuple(sorted(one)))
axes = st.builds(Axis, texts, bins, st.none(), st.sampled_from(SEVERAL))
regions = st.builds(
    Region,
    texts,
    st.dictionaries(texts, names | st.tuples(st.integers())).map(lambda one: tuple(one.items())),
    st.none() | axes,
    st.builds(Axis, texts, st.just("quantile"), st.integers(1, 9)),
    st.sampled_from([None, (0, 1 / 3, 0.5, 2 / 3)]),
    st.sampled_from([None, "#0072b2"]),
)
some_regions = st.lists(regions, max_size=2, unique_by=lambda one: one.name).map(tuple)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.builds(Substrate, texts, names, names | st.just(()), some_regions, st.none() | texts))
def test_what_is_written_is_read_back(substrate):
    assert parse(dump(substrate)) == substrate


@pytest.mark.parametrize(
    ("text", "version"),
    [
        ('size = "n"\n' + HEAD + 'where = { a = "C++" }\nx = { attribute = "a", bins = ["b"] }', 1),
        (HEAD + 'size = "n"', 2),
        (HEAD + 'hide = "cites"', 2),
        (HEAD + 'where = { n = "20+" }', 2),
        (HEAD + 'y = { attribute = "name", bins = ["(others)", "Ann"] }', 2),
        ('nodes = "role:payer"', 2),
        ('nodes = "Person"\nlinks = "tie:owns"', 2),
    ],
)
def test_a_file_has_the_lowest_version_that_can_read_it(text, version):
    written = dump(parse(text))
    assert written.startswith(f"version = {version}\n")
    assert parse(written) == parse(text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(encoding, newline):
    assert parse(HEAD.replace("\n", newline).encode(encoding)).regions == (Region("Café"),)


def test_no_break_spaces_from_a_web_page_are_spaces():
    assert parse(HEAD.replace(" ", "\xa0")) == parse(HEAD)


def test_short_forms():
    text = 'x = "field"\ny = { attribute = "n", bins = 4 }\ncolor = "#07b"\nwhere.on = 2019-03-31'
    assert parse(HEAD + text).regions == (
        Region(
            "Café",
            (("on", ("2019-03-31",)),),
            Axis("field"),
            Axis("n", "equal", 4),
            None,
            "#0077bb",
        ),
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "nodes is missing"),
        ("version = 3\nnew = 1", "Upgrade Clew"),
        ("nodes = documents", "line 1, column 9). Put text in straight quotes"),
        ('nodes = "a"\n[regions]', "Start each region with [[regions]]"),
        (HEAD + 'links = "cites"', "Move it to the top of the file"),
        (HEAD + 'x = { atribute = "a" }', 'x has the unknown key "atribute". Did you mean "attr'),
        (HEAD + 'x = { attribute = "a", bins = [2, 1] }', "Region 1, x.bins needs two or more"),
        (HEAD + 'x = { attribute = "a", bins = [1, nan] }', "x.bins must be a text, number"),
        (HEAD + 'y = { attribute = "a", bins = "yearly" }', 'or values, or one of "auto"'),
        (HEAD + 'y = { attribute = "a", count = 0 }', "y.count must be a whole number from 1"),
        (HEAD + '[regions.x]\nattribute = "a"\ncolour = "#000"', "to the top of Region 1"),
        (HEAD + "box = [0, 50, 100, 50]", "box must be [left, top, width, height]"),
        (HEAD + 'colour = "url(x)"', 'colour must be written like "#0072b2"'),
        (HEAD + 'where = "journal"', "where must be a table"),
        (HEAD + '[[regions]]\nname = "Café"', 'Two regions have the name "Café"'),
        pytest.param("#" * 2**21, "at most 1 MB", id="large"),
    ],
)
def test_an_error_names_the_key_and_the_remedy(text, message):
    with pytest.raises(RefusedError, match=re.escape(message)):
        parse(text)
