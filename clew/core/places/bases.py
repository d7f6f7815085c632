"""Where the ends of ties are based: by a `based_in` tie, or by a column such as "payer city"."""

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.places.located import find_places
from clew.core.tie_support import list_support, ties_key
from graph.model.ties import BASED_IN
from graph.model.traits import heading_words
from graph.model.wordlists import word_set

WIDTHS = {"point": 0, "town": 0, "county": 1, "region": 2, "country": 3}
DOUBTED = ("alleged", "planned")
_KEY = ["document", "entity"]
_PLAIN = word_set(
    """name code iso of country city town state province region county location place address
    street home residence land ort stadt"""
)


def place_ends(whole: Corpus, ties: pd.DataFrame, end: str) -> np.ndarray:
    """Where the tie's own document puts the end, or else where it is most often based. Or -1.

    An entity that is a place is based there. Give the whole case: a register may be out of scope.
    """
    local, usual = whole.remember(("bases", ties_key(whole)), lambda: _find_bases(whole))
    asked = ties[["document", end]].set_axis(_KEY, axis=1)
    place = asked.merge(local, how="left", on=_KEY)["place"].to_numpy()
    return np.where(np.isnan(place), usual[asked["entity"]], place).astype(np.int64)


def _find_bases(whole: Corpus) -> tuple[pd.DataFrame, np.ndarray]:
    """By document and entity, and by entity."""
    found, stated = find_places(whole), list_support(whole)
    width = found.places["kind"].map(WIDTHS).to_numpy()
    named = found.located[found.located["entity"] >= 0].drop_duplicates(_KEY)[[*_KEY, "place"]]
    stated = stated[(stated["kind"] == BASED_IN) & ~stated["status"].isin([*DOUBTED, "former"])]
    stated = stated[["document", "source", "target"]].rename(columns={"target": "entity"})
    commonest = named.value_counts(["entity", "place"]).reset_index().drop_duplicates("entity")
    linked = stated[stated["document"] < 0].merge(commonest, on="entity")
    based = pd.concat([stated.merge(named, on=_KEY), linked])[["document", "source", "place"]]
    based = based.rename(columns={"source": "entity"})
    uses = based.groupby(["entity", "place"])["place"].transform("size")
    based = based.iloc[np.lexsort((-uses, width[based["place"]]))]
    usual = np.full(len(whole.entities), -1)
    best = based.drop_duplicates("entity")
    usual[best["entity"]] = best["place"]
    own = pd.concat([based[based["document"] >= 0], *_in_columns(whole, found.located)])
    local = pd.concat([named, own.iloc[np.argsort(width[own["place"]], kind="stable")]])
    return local.drop_duplicates(_KEY).astype({"place": float}), usual


def _in_columns(whole: Corpus, located: pd.DataFrame) -> list[pd.DataFrame]:
    """In its own row, "payer city" is that of "payer", or failing that of "payer bank"."""
    ties, found = whole.snapshot.ties, []
    for role, cells in located[["document", "role", "place"]].groupby("role", observed=True):
        if not (whose := _telling(str(role))):
            continue
        ends = [
            ties.loc[ties[f"{end}_role"] == party, ["document", end]]
            .set_axis(_KEY, axis=1)
            .assign(words=len(words))
            for end in ("source", "target")
            for party in ties[f"{end}_role"].dropna().unique()
            if party != role and whose <= (words := _telling(party))
        ]
        if ends:
            own = pd.concat(ends).merge(cells, on="document")
            own = own[own["words"] == own.groupby("document")["words"].transform("min")]
            found.append(own[[*_KEY, "place"]])
    return found


def _telling(heading: str) -> set[str]:
    return set(heading_words(heading)) - _PLAIN
