"""Which mentions count: those in the scope that are the author's own words."""

import numpy as np
import pandas as pd

from clew.core.passage_filters import NO_KEYS, is_among
from clew.core.scope import Scope
from graph.cache.snapshot import Snapshot
from graph.model.structure import COUNTED, Zone

_IS_COUNTED = np.array([zone in COUNTED for zone in Zone])


def counted_mentions(
    snapshot: Snapshot, scope: Scope, included: np.ndarray, left_out: np.ndarray = NO_KEYS
) -> pd.DataFrame:
    """The snapshot's own table, and no copy, if all of them count."""
    mentions = snapshot.mentions
    kept = included[mentions["document"].to_numpy()]
    if len(left_out):  # a message's sender and recipients go with any of its passages
        outside = is_among(mentions["document"], mentions["passage"], left_out)
        kept &= ~outside | (mentions["zone"].to_numpy() == Zone.HEADER)
    if not scope.all_zones:
        kept &= _IS_COUNTED[mentions["zone"].to_numpy()]
    return mentions if kept.all() else mentions[kept].reset_index(drop=True)
