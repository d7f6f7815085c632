import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import clew.app
from clew.app.views.quotes import Panel, Quotation, cut
from clew.core.quotations import Mark, Quote


def quote(text, spans=(), **source):
    fields = {"title": "Memo", "date": None, "page": None, "row": None} | source
    marks = tuple(Mark(start, end, "id", "Person") for start, end in spans)
    return Quote(document="d", start=0, text=text, marks=marks, **fields)


def test_text_is_cut_by_code_point():
    pieces = cut(quote("😀 Ann left", [(2, 5)]), 0, 10)
    assert pieces == [("😀 ", None), ("Ann", "Person"), (" left", None)]


def test_the_longer_of_two_nested_marks_wins():
    assert cut(quote("Ann Ames", [(0, 3), (0, 8), (4, 8)]), 0, 8) == [("Ann Ames", "Person")]


@given(st.text(max_size=12), st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12))), st.data())
def test_no_text_is_lost_or_repeated(text, spans, data):
    middle = data.draw(st.integers(0, len(text)))
    whole = quote(text, spans)
    pieces = cut(whole, 0, middle) + cut(whole, middle, len(text))
    assert "".join(words for words, _ in pieces) == text


def test_a_source_names_title_date_and_place():
    assert quote("", date="2020-01", row=1200).source == "Memo · 2020-01 · row 1,200"
    assert quote("", page=2).source == "Memo · page 2"
    assert quote("", sheet="May", row=2).place == "sheet “May”, row 2"
    assert quote("", page=3, pages=(3, 4), zone="note").place == "pages 3–4, note"
    assert quote("", page=3, pages=(3, 57)).place == "pages 3 and 57"


@pytest.mark.parametrize("type", [Panel, Quotation])
def test_the_browser_declares_the_same_fields(type):
    declared = (Path(clew.app.__file__).parent / "web/types.d.ts").read_text("utf-8")
    body = re.search(rf"interface {type.__name__} {{(.*?)^}}", declared, re.S | re.M)[1]
    fields = dict(re.findall(r"^  (\w+)(\??):", body, re.M))
    optional = getattr(type, "__optional_keys__", ())
    assert fields == {name: "?" * (name in optional) for name in type.__annotations__}


@pytest.mark.parametrize(("sides", "ends"), [("", ""), ("a", "a"), ("ab", "ab"), ("abcd", "ad")])
def test_a_panel_keeps_each_of_its_ends_once(sides, ends):
    panel = Panel(subject="", heading="", summary="", sides=[[(name, None)] for name in sides])
    assert "".join(name for ((name, _),) in panel.ends_only().sides) == ends
