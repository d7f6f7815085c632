"""Attributes that colour a matrix's items: an item's own, else the commonest in its documents."""

import numpy as np
import pandas as pd

from clew.core.cache import remember
from clew.core.corpus import Corpus, load_corpus
from clew.core.domains import members_of
from clew.core.lookup import find_name
from clew.features.matrix.analysis.model import Matrix
from graph.read.networks import read_entity_attributes

_FEW = 8  # values, each of which can have a colour
_MOST = 60
_FOLLOWS = 0.25  # Cohen's kappa, between the values of neighbours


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


def default_strip(corpus: Corpus, matrix: Matrix) -> str | None:
    """The choice that best follows the order, if its colours would cover half the items.

    A column of their documents must also have a colour for each value: one with many says little.
    """
    merits = {}
    for name in strip_choices(corpus, matrix)[:_FEW]:
        values = strip_values(corpus, matrix, name)[matrix.order]
        values = values[values != ""]
        counts = pd.Series(values).value_counts()
        telling = len(counts) <= _FEW or is_own(corpus, matrix, name)
        if telling and 2 * counts.iloc[:_FEW].sum() >= len(matrix):
            chance = (counts * (counts - 1)).sum() / (len(values) * (len(values) - 1))
            merits[name] = (np.mean(values[1:] == values[:-1]) - chance) / (1 - chance)
    best = max(merits, key=merits.__getitem__, default=None)
    return best if best and merits[best] >= _FOLLOWS else None


def is_own(corpus: Corpus, matrix: Matrix, name: str) -> bool:
    """As opposed to a column of the items' documents."""
    return name in set(_own(corpus, matrix)["attribute"])


def strip_values(corpus: Corpus, matrix: Matrix, name: str) -> np.ndarray:
    """Each item's value as text, or "" if it has none, or if two are equally usual."""
    table = _table(corpus, matrix)
    rows = table[table["attribute"] == find_name(name, table["attribute"].unique(), "attribute")]
    values = np.full(len(matrix), "", dtype=object)
    values[rows["item"]] = rows["value"].to_numpy(dtype=object)
    return values


def known_values(corpus: Corpus, name: str) -> list[str]:
    """An attribute's values in the whole workspace, whatever the scope: the commonest first.

    Those about as common go by name, so that a few more rows seldom change the order.
    """

    def make() -> list[str]:
        tables = _facts(corpus), load_corpus(corpus.store).attributes
        values = pd.concat([one["value"][one["attribute"] == name].astype(str) for one in tables])
        counts = values.value_counts().to_dict()
        return sorted(map(str, counts), key=lambda value: (-counts[value].bit_length(), value))

    return remember((corpus.edition, "known values", name), make)


def _facts(corpus: Corpus) -> pd.DataFrame:
    key = (corpus.edition, "entity attributes")
    return remember(key, lambda: read_entity_attributes(corpus.store).to_pandas())


def _own(corpus: Corpus, matrix: Matrix) -> pd.DataFrame:
    facts = _facts(corpus)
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
            best = counts[counts["count"] == counts.groupby("item")["count"].transform("max")]
            best = best.drop_duplicates("item", keep=False)
            found.append(best[["item"]].assign(attribute=name, value=values[best["code"]]))
        return pd.concat(found, ignore_index=True).drop_duplicates(["item", "attribute"])

    return remember((matrix.key, "attributes"), make)
