from hypothesis import given
from hypothesis import strategies as st

from clew.app.views.quotes import cite, cut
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
    assert cite(quote("", date="2020-01", row=1200)) == "Memo · 2020-01 · row 1,200"
    assert cite(quote("", page=2)) == "Memo · page 2"
