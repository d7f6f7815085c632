import pandas as pd

from clew.features.forage.analysis.index import Labels


def test_every_id_is_found_in_any_order_and_script():
    ids = ["word:zebra", "9f", "word:\U00020000", "word:\uff5a", "word:é", "0a", "word:"]
    labels = Labels(pd.Series(ids), pd.Series([*"abcdef", None]))
    assert [labels.place(id) for id in ids] == list(range(7))
    assert [labels.place(id) for id in ("", "word:z", "\U0010ffff")] == [None] * 3
    assert [labels.name(place) for place in (0, 6)] == ["a", ""]


def test_nothing_is_found_among_none():
    assert Labels(pd.Series([], dtype=str), pd.Series([], dtype=str)).place("a") is None
