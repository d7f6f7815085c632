"""Attributes that colour a matrix's items: an item's own, else the commonest in its documents."""

import numpy as np
import pandas as pd

from clew.analysis.cache import remember
from clew.analysis.corpus import Corpus
from clew.analysis.domains import members_of
from clew.analysis.matrix.model import Matrix
from clew.analysis.naming import find_name
from graph.networks import read_entity_attributes

_FEW = 8  # values, each of which can have a colour
_MOST = 60


def strip_choices(corpus: Corpus, matrix: Matrix) -> list[str]:
    """Those that tell items apart: own ones first, and those that few values cover."""

    def make() -> list[str]:
        own = set(_own(corpus, matrix)["attribute"])
        ranks = {}
        for name, values in _table(corpus, matrix).groupby("attribute")["value"]:
            counts = values.value_counts()
            if 1 < len(counts) < len(values) and (len(counts) <= _MOST or name in own):
                covered = counts.iloc[:_FEW].sum() / len(matrix)
                ranks[str(name)] = (covered < 0.5, name not in own, -round(covered, 1), len(counts))
        return sorted(ranks, key=lambda name: (ranks[name], name))

    return remember((matrix.key, "strips"), make)


def strip_values(corpus: Corpus, matrix: Matrix, name: str) -> np.ndarray:
    """Each item's value as text, or "" if it has none. Of values as common, the least."""
    table = _table(corpus, matrix)
    rows = table[table["attribute"] == find_name(name, table["attribute"].unique(), "attribute")]
    values = np.full(len(matrix), "", dtype=object)
    values[rows["item"]] = rows["value"].to_numpy(dtype=object)
    return values


def _own(corpus: Corpus, matrix: Matrix) -> pd.DataFrame:
    key = (corpus.edition, "entity attributes")
    facts = remember(key, lambda: read_entity_attributes(corpus.store).to_pandas())
    facts = facts.assign(item=pd.Index(matrix.ids).get_indexer(facts["id"]))
    return facts[facts["item"] >= 0][["item", "attribute", "value"]].astype({"attribute": str})


def _table(corpus: Corpus, matrix: Matrix) -> pd.DataFrame:
    """item, attribute, value: at most one row for each of the first two."""

    def make() -> pd.DataFrame:
        members = members_of(corpus, matrix.domain)
        held = members.occurrences[["document", "member"]].drop_duplicates()
        item = pd.Index(matrix.ids).get_indexer(members.ids)[held["member"]]
        held = held[["document"]].assign(item=item)[item >= 0]
        found = [_own(corpus, matrix).sort_values("value")]
        # A wide table's cells are votes, not attributes.
        skipped = set(members_of(corpus, matrix.through).names if matrix.through else ())
        skipped |= set(members.names if matrix.signed else ())
        columns = corpus.attributes[~corpus.attributes["attribute"].isin(skipped)]
        for name, column in columns.groupby("attribute", observed=True):
            codes, values = pd.factorize(column["value"], sort=True)
            if len(values) > len(column) / 2:  # titles and ids say nothing of a group
                continue
            rows = held.merge(column[["document"]].assign(code=codes))
            counts = rows.groupby(["item", "code"]).size().reset_index(name="count")
            best = counts.loc[counts.groupby("item")["count"].idxmax()]
            found.append(best[["item"]].assign(attribute=name, value=values[best["code"]]))
        return pd.concat(found, ignore_index=True).drop_duplicates(["item", "attribute"])

    return remember((matrix.key, "attributes"), make)
