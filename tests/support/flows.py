"""Flow tables written out by hand, for tests that need no database."""

from uuid import uuid4

import numpy as np
import pandas as pd

from clew.features.flows.analysis.source import bin_times
from clew.features.flows.analysis.table import End, FlowTable


def make_table(rows):
    """From (left, right, weight, date, category). An entity's id is its name."""
    frame = pd.DataFrame(rows, columns=["left", "right", "weight", "date", "category"])
    ends = []
    for side in ("left", "right"):
        entity, names = pd.factorize(frame[side])
        names = names.to_numpy(dtype=object)
        ends.append(End(side, side, names, names, entity))
    time, times, starts = bin_times(frame["date"])
    category, categories = pd.factorize(frame["category"])
    return FlowTable(
        uuid4(),
        *ends,
        weight=frame["weight"].to_numpy(dtype=float),
        time=time,
        category=category,
        document=np.arange(len(frame)),
        times=times,
        starts=starts,
        categories=tuple(categories),
        category_name="kind",
    )
