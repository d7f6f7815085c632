"""The documents that a search and its filters find within a scope, best first."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from clew.core.cache import remember
from clew.core.corpus import Corpus, load_corpus
from clew.core.scope import Scope
from clew.core.search.snippets import make_snippets
from clew.core.tables import check_top, noted
from graph.model.errors import RefusedError
from graph.model.notes import Cap, Remedy
from graph.search.documents import ranked_documents

Order = Literal["best", "newest", "oldest"]


@dataclass(frozen=True)
class Search:
    """The filters mean what they do in a `Scope`."""

    query: str = ""
    own_words: bool = False
    collections: tuple[str, ...] = ()
    kinds: tuple[str, ...] = ()
    mentioning: tuple[str, ...] = ()
    where: tuple[tuple[str, str], ...] = ()
    since: str | None = None
    until: str | None = None
    reading: Literal["read", "unread"] | None = None


@dataclass(frozen=True, eq=False)
class Results:
    """Each array has a place for every document of the workspace."""

    matched: np.ndarray  # in the scope, and found by the query
    scores: np.ndarray
    filters: Mapping[str, np.ndarray]  # what passes each, by the name of its facet

    def passing(self, *, ignoring: str = "") -> np.ndarray:
        others = [passes for name, passes in self.filters.items() if name != ignoring]
        return np.logical_and.reduce([self.matched, *others])


def find(corpus: Corpus, search: Search) -> Results:
    """With no query, every document in the scope matches."""
    matched, scores = corpus.included, np.zeros(len(corpus.documents))
    if corpus.result:  # the rows of a query that name no document have no text
        matched = matched & (np.arange(len(matched)) < corpus.result.real)
    if search.query:
        scores = _scores(corpus, search.query, search.own_words)
        matched = matched & (scores >= 0)
    elif search.own_words:
        matched = matched & (corpus.documents["kind"] == "mail").to_numpy()
    filters = {
        "collections": Scope(collections=search.collections),
        "kinds": Scope(kinds=search.kinds),
        "mentioning": Scope(mentioning=search.mentioning),
        "dates": Scope(since=search.since, until=search.until),
        "reading": Scope(reading=search.reading),
    }
    for name, _ in search.where:
        own = tuple(pair for pair in search.where if pair[0] == name)
        filters[f"attribute:{name}"] = Scope(where=own)
    passes = {name: _passes(corpus, one) for name, one in filters.items() if one != Scope()}
    return Results(matched, scores, passes)


def rank(corpus: Corpus, results: Results, order: Order = "best") -> np.ndarray:
    """Rows of `corpus.documents`. Ties go to the newer, then by title; the undated come last."""

    def by_date() -> np.ndarray:
        table = corpus.documents[["date", "title"]]
        ascending = [order == "oldest", True]
        return table.sort_values(["date", "title"], ascending=ascending).index.to_numpy()

    rows = remember((corpus.edition, "by date", order == "oldest"), by_date)
    rows = rows[results.passing()[rows]]
    return rows[np.argsort(-results.scores[rows], kind="stable")] if order == "best" else rows


def as_scope(corpus: Corpus, search: Search) -> Scope:
    """A scope of exactly the results: made of filters if they can say it, else of their ids."""
    scope, wanted = corpus.scope, find(corpus, search).passing()
    named = {name for name, _ in search.where}
    changes: dict[str, Any] = {
        name: getattr(search, name) or getattr(scope, name)
        for name in ("collections", "kinds", "since", "until", "reading")
    }
    changes["mentioning"] = tuple(dict.fromkeys(scope.mentioning + search.mentioning))
    changes["where"] = tuple(pair for pair in scope.where if pair[0] not in named) + search.where
    if search.query:
        field = "said" if search.own_words else "matching"
        earlier = getattr(scope, field)
        both = earlier and earlier != search.query
        changes[field] = f"({earlier}) ({search.query})" if both else search.query
    elif search.own_words:
        changes["kinds"] = ("mail",)
    merged = replace(scope, **changes)
    with suppress(RefusedError):  # two searches together may pass the limit on terms
        if np.array_equal(load_corpus(corpus.store, merged).included, wanted):
            return merged
    return Scope(documents=tuple(corpus.documents["id"][wanted]))


def search_table(corpus: Corpus, query: str, *, top: int, own_words: bool) -> pd.DataFrame:
    check_top(top)
    if not query.strip():
        raise RefusedError("The search is empty. Give at least one word or number.")
    results = find(corpus, Search(query, own_words))
    rows = rank(corpus, results)
    documents = corpus.documents.iloc[rows[:top]]
    snippets = make_snippets(corpus, rows[:top], query, own_words=own_words)
    table = documents[["id", "title"]].assign(
        score=results.scores[rows[:top]].round(3),
        snippet=[" ".join("".join(text for text, _ in one.pieces).split()) for one in snippets],
        date=documents["date"],
    )
    cut = Cap(top, len(rows), "documents", remedy=Remedy.TOP)
    table = noted(table.reset_index(drop=True), [*corpus.notes, cut])
    table.attrs["total"] = len(rows)
    return table


def _scores(corpus: Corpus, query: str, own_words: bool) -> np.ndarray:
    """-1 for a document that the query does not find."""

    def make() -> np.ndarray:
        ids, found = ranked_documents(corpus.store, query, own_words=own_words)
        rows, scores = corpus.document_rows(ids), np.full(len(corpus.documents), -1.0)
        scores[rows[rows >= 0]] = np.array(found)[rows >= 0]
        return scores

    return remember((corpus.edition, "scores", query, own_words), make)


def _passes(corpus: Corpus, scope: Scope) -> np.ndarray:
    filtered = load_corpus(corpus.store, scope)
    if filtered.edition == corpus.edition:
        return filtered.included
    ids = filtered.documents["id"][filtered.included]  # a load has just moved the rows
    return corpus.documents["id"].isin(ids).to_numpy()
