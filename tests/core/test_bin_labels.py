"""A bin of time is named no more finely than it is cut."""

import numpy as np
import pytest

from clew.core.bins.labels import date_label


@pytest.mark.parametrize(
    ("period", "label"),
    [("quarter", "2024 Q1"), ("week", "2024-01-01"), ("hour", "2024-01-01 00:00")],
)
def test_a_bin_is_named_after_its_start(period, label):
    assert date_label(np.datetime64("2024-01-01T00:00:00"), period) == label
