"""Ties as the relationships of the public schema, and their upkeep in Neo4j."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus, load_corpus
from clew.core.payments import list_payments
from clew.core.sets import link_sets
from clew.core.tie_support import find_ties, quote_support
from graph.db.store import Store
from graph.model.gc import seldom_collecting
from graph.model.ties import KINDS, PAID, relationship_type
from graph.resolve.reconcile import place_mentions
from graph.write.ties import Tie, Wanted, read_due, write_ties

STATED = ("status", "title", "since", "until", "amount")  # a tie has each only if it is not empty
COMMON = ("origin", "standing", "support", "confidence", "first", "last")
_PLACES = ("start", "end", "source_at", "target_at")


@dataclass(frozen=True, eq=False)
class Relationships:
    corpus: Corpus
    ties: pd.DataFrame  # of `find_ties`
    totals: pd.DataFrame  # tie (a place among those, in order), property, total

    def describe(self, places: np.ndarray, quoted: bool = True) -> Iterator[Tie]:
        """The ties at these places, which are in order."""
        corpus, ties = self.corpus, self.ties.iloc[places]
        ends = (corpus.entities["id"].iloc[ties[end]].tolist() for end in ("source", "target"))
        types = {kind: relationship_type(kind) for kind in ties["kind"].unique()}
        documents = corpus.documents["id"].array.take(ties["document"].to_numpy(), allow_fill=True)
        columns = (
            *ends,
            map(types.get, ties["kind"].tolist()),
            ties["hash"].tolist(),
            *(_or_none(ties[name]) for name in COMMON),
            _or_none(pd.Series(documents)),
            self._more(places, ties, quoted),
        )
        return map(Tie._make, zip(*columns, strict=True))

    def _more(self, places: np.ndarray, ties: pd.DataFrame, quoted: bool) -> list[dict[str, Any]]:
        more: list[dict[str, Any]] = [{} for _ in places]
        for name in (*STATED, "kind"):
            at = np.flatnonzero(~ties[name].isin(list(KINDS) if name == "kind" else [""]))
            for place, value in zip(at.tolist(), ties[name].iloc[at].tolist(), strict=True):
                more[place][name] = value
        near = self.totals[slice(*self.totals["tie"].searchsorted([places[0], places[-1] + 1]))]
        own = near[near["tie"].isin(places)]
        at = places.searchsorted(own["tie"]).tolist()
        for place, key, total in zip(at, own["property"].tolist(), own["total"], strict=True):
            more[place][key] = total
        for one, quote in zip(
            more, quote_support(self.corpus, ties) if quoted else (), strict=False
        ):
            if quote:
                one |= {"quote": quote.text, "page": quote.page}
        return more


def find_relationships(corpus: Corpus) -> Relationships:
    """An undirected tie runs as it was stated, since its title describes its source."""
    ties = find_ties(corpus)
    ends = {"source": "target", "source_at": "target_at"}
    ends |= {other: one for one, other in ends.items()}
    ties = ties.assign(
        **{one: ties[one].mask(ties["turned"], ties[other]) for one, other in ends.items()}
    )
    totals = _add_up(corpus, ties)
    return Relationships(corpus, ties.assign(hash=_hash(corpus, ties, totals)), totals)


@seldom_collecting()
def store_ties(store: Store) -> None:
    """Bring Neo4j's ties, and its sets' HAS, up to date. Hold `writing`, after `resolve`."""
    due = read_due(store)
    if due.outdated:
        place_mentions(store)
    found = find_relationships(whole := load_corpus(store))
    hashes, in_row = found.ties["hash"].to_numpy(), (found.ties["origin"] == "row").to_numpy()
    said = len(whole.snapshot.text_ties) > 0
    link_sets(whole)  # first, so that it stays due with the ties if it is interrupted
    write_ties(store, due, Wanted(hashes, in_row, found.describe, said))


def total_key(currency: str) -> str:
    """The property of `PAID` for this currency, or for amounts that have none."""
    return f"total_{currency}" if currency else "total"


def _add_up(corpus: Corpus, ties: pd.DataFrame) -> pd.DataFrame:
    """Only rows are added: an amount in a sentence may be one of them, or a sum of them."""
    paid = np.flatnonzero(ties["kind"] == PAID)
    payments = list_payments(corpus)

    def pairs(table: pd.DataFrame, source: str, target: str) -> np.ndarray:
        return (table[source].to_numpy(np.int64) << 32) + table[target].to_numpy()

    found = pd.Index(pairs(ties, "source", "target")[paid]).get_indexer(
        pairs(payments, "payer", "payee")
    )
    codes, currencies = pd.factorize(payments["currency"])
    names = list(map(total_key, currencies))
    table = pd.DataFrame(
        {
            "tie": paid[found[found >= 0]],
            "property": pd.Categorical.from_codes(codes[found >= 0], names),
            "total": payments["amount"].to_numpy()[found >= 0],
        }
    )
    totals = table.groupby(["tie", "property"], observed=True, as_index=False)["total"].sum()
    return totals.assign(total=totals["total"].round(8))


def _hash(corpus: Corpus, ties: pd.DataFrame, totals: pd.DataFrame) -> np.ndarray:
    """Of all that makes each relationship. It depends on no row's number, nor on other ties."""
    assert corpus.layout
    entities = pd.util.hash_array(corpus.entities["id"].to_numpy(object), categorize=False)
    checksums = np.append(corpus.layout.documents["checksum"].to_numpy(), 0)
    parts = ties[["kind", *COMMON, *STATED, *_PLACES]].assign(
        source=entities[ties["source"]],
        target=entities[ties["target"]],
        document=checksums[ties["document"]],
    )
    hashes = pd.util.hash_pandas_object(parts, index=False).to_numpy(copy=True)
    sums = pd.util.hash_pandas_object(totals[["property", "total"]], index=False)
    np.add.at(hashes, totals["tie"].to_numpy(), sums.to_numpy())
    return hashes.view(np.int64)


def _or_none(column: pd.Series) -> list[Any]:
    return [None if one == "" else one for one in column.to_numpy(object, na_value=None).tolist()]
