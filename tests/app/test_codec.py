import json
from urllib.parse import parse_qs, urlencode

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clew.app.views.codec import decode, encode
from clew.app.views.selection import Part, Pick, Selection
from clew.core.scope import Scope
from clew.features.bundles.view import BundleSettings
from graph.model.errors import RefusedError

words = st.text()


def several(items):
    return st.lists(items, max_size=3).map(tuple)


scopes = st.builds(
    Scope,
    collections=several(words),
    matching=st.none() | words,
    where=several(st.tuples(words, words)),
)
parts = st.builds(Part, words, several(words))
selections = st.builds(Selection, several(st.builds(Pick, words, several(parts))))


@given(scopes | selections)
def test_state_survives_the_address_bar(value):
    query = urlencode(encode(value), doseq=True)
    assert decode(type(value), parse_qs(query, keep_blank_values=True)) == value


def test_only_changed_settings_are_written_with_their_version():
    assert encode(BundleSettings()) == {}
    settings = BundleSettings(lists=("Person", "Phone"), groups=3)
    assert encode(settings) == {"lists": ["Person", "Phone"], "groups": ["3"], "v": ["1"]}
    assert decode(BundleSettings, json.loads(json.dumps(encode(settings)))) == settings


@pytest.mark.parametrize("text", ["", "many", "2.5", "true", "null", "[3]", "NaN", "[" * 5000])
def test_a_bad_field_takes_its_default_and_spares_the_others(text):
    fields = {"groups": [text], "window": [text], "min_left": ["3"], "unknown": [text]}
    assert decode(BundleSettings, fields) == BundleSettings(min_left=3)


def test_a_number_is_brought_into_its_range():
    fields = {"groups": ["1000000"], "min_left": ["-4"]}
    assert decode(BundleSettings, fields) == BundleSettings(groups=2_000, min_left=1)


@pytest.mark.parametrize("text", ['["a",[["Person",["x', '["a",[[1,[]]],"document"]', '["a"]'])
def test_a_damaged_selection_is_dropped(text):
    assert decode(Selection, {"picks": [text]}) == Selection()


def test_settings_from_a_newer_version_are_refused():
    with pytest.raises(RefusedError, match="newer Clew"):
        decode(BundleSettings, {"v": ["2"], "groups": ["3"]})
