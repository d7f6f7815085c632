"""Each name of a place, with where it was put or why it was not."""

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.places import find_places
from clew.core.places.located import GIVEN
from clew.features.places.analysis.visits import list_visits

_KEY = ["document", "entity", "start"]


def list_names(corpus: Corpus, *, placed: bool) -> pd.DataFrame:
    """entity, place (or -1), mentions, documents and reason. The most often named first.

    A name that means two places has two rows. Nobody chose the place of a row's coordinates.
    """
    found = find_places(corpus)
    if not placed:
        return found.unplaced.assign(place=-1).sort_values(
            "mentions", ascending=False, kind="stable"
        )
    own = found.located[found.located["reason"] != GIVEN]
    names = own.groupby(["entity", "place"], as_index=False).agg(
        mentions=("document", "size"), documents=("document", "nunique"), reason=("reason", "first")
    )
    return names.sort_values("mentions", ascending=False, kind="stable")


def mentions_of(corpus: Corpus, entity: int, place: int) -> pd.DataFrame:
    """Those that were put at this place, or with -1 at none."""
    visits = list_visits(corpus)
    visits = visits[visits["entity"] == entity]
    if place >= 0:
        return visits[visits["place"] == place]
    own = corpus.mentions[corpus.mentions["entity"] == entity]
    is_placed = pd.MultiIndex.from_frame(own[_KEY]).isin(pd.MultiIndex.from_frame(visits[_KEY]))
    own = own[~is_placed]
    return own.assign(
        unit=own.groupby(["document", "passage"]).ngroup(), first=np.datetime64("NaT", "s")
    )
