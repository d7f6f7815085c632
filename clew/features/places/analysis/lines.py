"""What runs between places: payments and other ties, by where their ends are based, and rows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus, load_corpus
from clew.core.currencies import in_one_currency
from clew.core.instants import document_instants
from clew.core.payments import list_payments
from clew.core.places import find_places
from clew.core.places.bases import DOUBTED, WIDTHS, place_ends
from clew.core.scope import Scope
from clew.core.tie_support import list_support, ties_key
from clew.features.places.analysis.visits import finest, list_visits
from graph.model.ties import BASED_IN, PAID, UNDIRECTED
from graph.model.wording import count
from mining.integer_sets import pair_keys

# By kind of line, what one is of. The first kind that a scope has is the default.
NOUNS = {"payments": "payment", "rows": "row", "ties": "statement"}
_FEW_TIES = 5  # so few, out of a whole case, would draw the eye to an accident
_NO_LINES = dict.fromkeys(("source", "target", "document", "statement"), np.zeros(0, dtype=int))


@dataclass(frozen=True, eq=False)
class Lines:
    """table: a row for each statement or row that joins two places. source and target (rows of
    the places), directed, document, statement (a row of `list_support`, or -1), amount (or NaN),
    and first and last, the seconds that its document's date spans. Payments also have paid and
    currency, as their rows give them.
    """

    kind: str
    table: pd.DataFrame
    currency: str | None = None  # if it has amounts
    notes: tuple[str, ...] = ()


def find_lines(corpus: Corpus, kind: str) -> Lines:
    """`kind` is one of `NOUNS`, "none", or "auto" for the first that has any."""
    if kind == "auto":
        each = (find_lines(corpus, one) for one in NOUNS)
        telling = (one for one in each if len(one.table) > _FEW_TIES * (one.kind == "ties"))
        return next(telling, find_lines(corpus, "none"))

    def make() -> Lines:
        if kind == "none" or find_places(corpus).places.empty:
            lines = Lines(kind, pd.DataFrame(_NO_LINES).assign(directed=False, amount=np.nan))
        else:
            lines = _of_rows(corpus) if kind == "rows" else _of_ties(corpus, kind)
        _align(lines.table)
        document = lines.table["document"].to_numpy()
        for name, times in document_instants(corpus)._asdict().items():
            lines.table[name] = np.append(times, np.datetime64("NaT"))[document]
        return lines

    return corpus.remember(("lines", kind, ties_key(corpus)), make)


def add_up(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each source and target: count, directed, summed and amount. The most first."""
    sums = table.groupby(["source", "target"], as_index=False).agg(
        count=("directed", "size"),
        directed=("directed", "sum"),
        summed=("amount", "count"),
        amount=("amount", "sum"),
    )
    return sums.sort_values(["amount", "count"], ascending=False, kind="stable", ignore_index=True)


def _align(table: pd.DataFrame) -> None:
    """What has no direction runs as the first between its places does, so that it adds up."""
    ends = table[["source", "target"]].to_numpy(np.int64, copy=True)
    at = np.flatnonzero(~table["directed"].to_numpy(bool))
    pairs = pair_keys(ends[at].min(axis=1), ends[at].max(axis=1))
    _, first, pair = np.unique(pairs, return_index=True, return_inverse=True)
    ends[at] = ends[at[first][pair]]
    table[["source", "target"]] = ends


def _of_rows(corpus: Corpus) -> Lines:
    """From each of a row's places to the next of its kind."""
    visits = list_visits(corpus)
    is_row = (corpus.documents["kind"] == "row").to_numpy()[visits["document"]]
    visits = visits[is_row & (visits["role"].notna() | (visits["entity"] < 0)).to_numpy()]
    visits = finest(corpus, visits[visits["document"].duplicated(keep=False)])
    # A town and a country in one row are more likely one address than two ends.
    width = find_places(corpus).places["kind"].map(WIDTHS).to_numpy()[visits["place"]]
    visits = visits.assign(level=np.where(visits["entity"] < 0, -1, width))
    visits = visits.sort_values(["document", "level", "start"], kind="stable")
    document, place, level = (visits[n].to_numpy(np.int64) for n in ("document", "place", "level"))
    at = np.flatnonzero((np.diff(document) == 0) & (np.diff(level) == 0))
    table = pd.DataFrame({"source": place[at], "target": place[at + 1], "document": document[at]})
    return Lines("rows", table.assign(statement=-1, directed=False, amount=np.nan))


def _of_ties(corpus: Corpus, kind: str) -> Lines:
    stated = list_support(corpus)
    stated = stated[(stated["kind"] != BASED_IN) & ~stated["status"].isin(DOUBTED)]
    stated = stated[stated["kind"] == PAID] if kind == "payments" else stated
    whole = load_corpus(corpus.store, Scope(follow_succession=corpus.scope.follow_succession))
    whole = whole if whole.edition == corpus.edition else corpus
    source, target = (place_ends(whole, stated, end) for end in ("source", "target"))
    drawn = (source >= 0) & (target >= 0) & (source != target)
    left_out = {
        "with an end that is based nowhere on the map": ((source < 0) | (target < 0)).sum(),
        "within one place": ((source == target) & (source >= 0)).sum(),
    }
    said = [f"{count(int(n), NOUNS[kind])} {why}" for why, n in left_out.items() if n]
    notes = [f"Not drawn: {', and '.join(said)}."] * bool(said)
    stated = stated[drawn]
    table = pd.DataFrame({"source": source[drawn], "target": target[drawn], "amount": np.nan})
    table["document"], table["statement"] = stated["document"].to_numpy(), stated.index
    table["directed"] = ~stated["kind"].isin(UNDIRECTED).to_numpy()
    if kind != "payments":
        return Lines(kind, table, notes=tuple(notes))
    key = ["document", "source", "target"]
    paid = list_payments(corpus).rename(columns={"payer": "source", "payee": "target"})
    paid = stated[key].merge(paid.drop_duplicates(key), how="left", on=key)
    amounts = in_one_currency(corpus.scope, paid["amount"], paid["currency"])
    currency = amounts.currency if np.isfinite(amounts.values).any() else None
    table = table.assign(amount=amounts.values, paid=paid["amount"], currency=paid["currency"])
    return Lines(kind, table, currency, (*notes, *amounts.notes))
