"""Where the Chronology opens."""

import pandas as pd

from clew.features.chronology.view import events_on, find_crowd

DAY = 1440


def on_days(*days):
    return pd.DataFrame({"first": [day * DAY for day in days]})


def test_it_opens_on_a_crowd_that_the_whole_axis_would_hide():
    years, month = range(0, 3650, 365), [*range(5000, 5030)] * 2
    assert find_crowd(on_days(*years, *month)) == (5000 * DAY, 5030 * DAY)
    assert find_crowd(on_days(*month)) is None
    assert find_crowd(on_days(*range(0, 5000, 50))) is None
    assert find_crowd(on_days(0, 5000, 5000, 5000)) is None  # so few are all in the list


def test_only_a_whole_day_can_be_opened_on():
    events = pd.DataFrame({"time": ["2014", "2014-01-20", "2014-01-20T09:00", "2014-01-21"]})
    assert events_on(events, "2014-01-20").tolist() == [False, True, True, False]
    assert not events_on(events, "2014").any()
