"""Whose is it? Ties each mention of a detail, such as a phone number, to the names around it."""

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.domains import Domain, members_of

_BESIDE = 0.7  # another name in the detail's sentence
_ELSEWHERE = 0.6  # the nearest name, when the sentence has none
_CROWD = 3  # names
_COLUMNS = ["detail", "holder", "document", "closeness"]
_SENTENCE = ["document", "sentence"]


def find_ties(corpus: Corpus, who: Domain, what: Domain) -> pd.DataFrame:
    """detail, holder, document, closeness (up to 1), for details in more than one document."""
    members = members_of(corpus, what)
    details = members.occurrences[members.documents[members.occurrences["member"]] > 1]
    if what.key == "Email":  # in mail, an address stands beside its owner's name as a rule
        details = details[corpus.documents["kind"].to_numpy()[details["document"]] != "mail"]
    names = members_of(corpus, who).occurrences
    names = names[names["document"].isin(details["document"])].rename(columns={"member": "holder"})
    details = details.rename(columns={"member": "detail"})
    placed = names[names["start"] >= 0]
    # Without offsets, a detail is tied to each of its document's names, and the less the more.
    loose = pd.concat(
        [
            details.merge(names[names["start"] < 0], on="document"),
            details[details["start"] < 0].merge(placed, on="document"),
        ]
    )[_COLUMNS[:3]].drop_duplicates()
    loose["closeness"] = 1 / loose.groupby(["detail", "document"])["holder"].transform("size")
    every = members.occurrences[members.occurrences["start"] >= 0]
    nearest, beside = _in_text(details[details["start"] >= 0], placed, every)
    beside = beside[corpus.documents["kind"].to_numpy()[beside["document"]] != "row"]
    ties = pd.concat([nearest, beside, loose], ignore_index=True)[_COLUMNS]
    return ties.astype({"detail": int, "holder": int, "document": int, "closeness": float})


def _in_text(details: pd.DataFrame, names: pd.DataFrame, every: pd.DataFrame) -> list[pd.DataFrame]:
    """`every` holds all mentions of the details' type, since any of them may stand in between."""
    details = details.sort_values("start").reset_index(drop=True)

    def nearest(table: pd.DataFrame, direction: str) -> pd.DataFrame:
        table = table.assign(at=table["start"], within=table["sentence"]).sort_values("start")
        return pd.merge_asof(
            details[["document", "start"]],
            table,
            on="start",
            by="document",
            direction=direction,
            allow_exact_matches=False,
        )

    before, after = nearest(names, "backward"), nearest(names, "forward")
    sentence = details["sentence"]
    openings = details.join(every.groupby(_SENTENCE)["start"].min().rename("first"), on=_SENTENCE)
    named = names.groupby(_SENTENCE).agg(name=("start", "min"), names=("holder", "nunique"))
    openings = openings.join(named, on=_SENTENCE)
    # In "555-0100 (Ann Lee), 555-0101 (Bo Chan)" each name follows its number.
    follows = (after["within"] == sentence) & (openings["first"] < openings["name"])
    blocked = follows & (nearest(every, "forward")["at"] < after["at"])
    forward = follows | before["holder"].isna()
    chosen = details.assign(
        holder=np.where(forward, after["holder"], before["holder"]),
        closeness=np.where(follows | (before["within"] == sentence), 1, _ELSEWHERE),
    )
    counts = every.groupby(_SENTENCE)["member"].nunique().rename("count")
    alone = (details.join(counts, on=_SENTENCE)["count"] == 1) & (openings["names"] <= _CROWD)
    beside = details[alone].merge(names, on=_SENTENCE).assign(closeness=_BESIDE)
    return [chosen[~blocked].dropna(subset="holder"), beside]
