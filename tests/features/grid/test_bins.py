"""Bins by rule: their edges, their names, and that they hold every value."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clew.features.grid.analysis.bins import assign, suggest
from clew.features.grid.analysis.network import Values
from clew.features.grid.analysis.substrate import Axis
from graph.model.errors import RefusedError

TYPES = {"number": float, "date": "datetime64[s]", "text": object}


def values(kind, found):
    return Values(np.arange(len(found)), np.array(found, dtype=TYPES[kind]), kind)


def filled(kind, found, *rule):
    bins, index = assign(Axis("a", *rule), values(kind, found))
    sizes = np.bincount(index, minlength=len(bins)).tolist()
    return [(one.label, size) for one, size in zip(bins, sizes, strict=True)]


def test_skewed_counts_keep_their_ties_and_get_round_edges():
    counts = [0] * 700 + [1] * 100 + [2] * 70 + [*range(3, 10)] * 10 + [*range(10, 30)] * 3
    assert filled("number", counts, "quantile", 5) == [
        ("0", 700),
        ("1", 100),
        ("2", 70),
        ("3–9", 70),
        ("10–29", 60),
    ]


def test_suggested_bins_of_amounts_are_even_and_round():
    amounts = np.random.default_rng(0).lognormal(9, 2, 5000).round(2)
    edges = suggest(values("number", amounts), 6)
    sizes = np.histogram(amounts, edges)[0]
    assert (len(sizes), sizes.sum()) == (6, 5000)
    assert sizes.max() < 2 * sizes.min()
    assert all(float(f"{edge:.2g}") == edge for edge in edges)


def test_equal_bins_have_one_round_width():
    assert suggest(values("number", [0.03, 0.3, 0.97]), 5, "equal") == (0, 0.2, 0.4, 0.6, 0.8, 1)
    assert filled("number", [1991, 2000], "decade") == [("1990–1999", 1), ("2000–2009", 1)]


@pytest.mark.parametrize(
    ("bins", "labels"),
    [
        ("year", ["2023", "2024"]),
        ("decade", ["2020–2029"]),
        ("quarter", ["2023 Q4", "2024 Q1"]),
        ("month", ["2023-12", "2024-01"]),
        ("week", ["week of 2023-12-25", "week of 2024-01-01"]),
        ("day", ["2023-12-31", "2024-01-01"]),
        ("hour", ["2023-12-31 23:00", "2024-01-01 00:00"]),
        ((2020, 2024), ["2020–2023", "from 2024"]),
        (("2024-01", "2024-03"), ["before 2024-01", "2024-01 to 2024-02"]),
    ],
)
def test_calendar_bins_part_at_midnight(bins, labels):
    found = filled("date", ["2023-12-31T23:59:59", "2024-01-01"], bins)
    assert found == [(label, 2 // len(labels)) for label in labels]


def test_a_wrong_date_does_not_squeeze_the_rest():
    dates = ["1970-01-01", *[f"2001-0{month}-15" for month in (1, 2, 3)] * 10]
    assert filled("date", dates, "auto", 4) == [
        ("before 2001-01", 1),
        *((f"2001-0{month}", 10) for month in (1, 2, 3)),
    ]


def test_categories_are_ordered_and_the_rest_are_others():
    texts = ["p10", "p2", "p2", "Q", "Q", "Q"]
    assert filled("text", texts) == [("p2", 2), ("p10", 1), ("Q", 3)]
    assert filled("text", texts, "auto", 2) == [("Q", 3), ("p2", 2), ("(others)", 1)]
    assert filled("text", texts, ("q", "z")) == [("q", 3), ("z", 0), ("(others)", 3)]
    assert filled("text", ["3", "n/a"], (0, 5)) == [("0–4", 1), ("(others)", 1)]


@pytest.mark.parametrize(
    ("kind", "found", "bins", "message"),
    [
        ("text", ["a"], "month", "list the values"),
        ("number", [1], "month", "Choose a date"),
        ("number", [1], ("a", "b"), "give numbers"),
        ("date", ["2001"], ("03/04/21", "2022"), '"03/04/21" is no date'),
        ("date", ["2001"], ("2002", "2001"), "above the one before"),
        ("date", ["1900", "2000"], "hour", "Choose a longer period"),
    ],
)
def test_bins_that_do_not_suit_the_attribute_are_refused(kind, found, bins, message):
    with pytest.raises(RefusedError, match=message):
        filled(kind, found, bins)


numbers = st.lists(st.floats(-1e18, 1e18) | st.integers(-9, 99), min_size=1)
dates = st.lists(st.dates() | st.datetimes(), min_size=1)


@settings(max_examples=200, deadline=None)
@given(
    numbers.map(lambda one: values("number", one)) | dates.map(lambda one: values("date", one)),
    st.sampled_from(["equal", "quantile"]),
    st.integers(2, 12),
)
def test_rules_enclose_every_value(found, rule, count):
    bins, _ = assign(Axis("a", rule, count), found)
    assert {one.role for one in bins} == {"range"}
    assert len(bins) <= count
