"""Looks for each name on a list."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.scope import Scope
from clew.core.search.results import Search, as_scope
from graph.model.errors import RefusedError
from graph.search.documents import match_each
from graph.search.folding import fold, words
from graph.search.syntax import literal, to_lucene

Match = Literal["exact", "near", "similar"]

MAX_NAMES = 2_000
_LONGEST_NAME = 200
_SLOP = 3  # "Smith, John A." is within it of "John Smith"


class Found(NamedTuple):
    name: str
    query: str  # empty if the name cannot be looked for
    rows: np.ndarray  # of `corpus.documents`, best first
    problem: str = ""


def list_names(lines: Iterable[str]) -> tuple[str, ...]:
    """Without blank lines and repeats."""
    names = tuple(dict.fromkeys(filter(None, (" ".join(line.split()) for line in lines))))
    if len(names) > MAX_NAMES:
        raise RefusedError(
            f"The list has {len(names):,} names and the limit is {MAX_NAMES:,}. Split it."
        )
    return names


def find_names(
    corpus: Corpus, names: tuple[str, ...], *, match: Match = "exact", own_words: bool = False
) -> list[Found]:
    """In the list's order. A name is plain text, never the syntax of a search."""

    def make() -> list[Found]:
        asked = [_ask(name, match) for name in names]
        queries = [one.query for one in asked if one.query]
        answers = match_each(corpus.store, queries, own_words=own_words)
        return [one._replace(rows=within(next(answers))) if one.query else one for one in asked]

    def within(ids: list[str]) -> np.ndarray:
        rows = corpus.document_rows(ids)
        return rows[(rows >= 0) & corpus.included[rows]]

    return corpus.remember(("names", names, match, own_words), make)


def names_as_scope(corpus: Corpus, found: list[Found], *, own_words: bool) -> Scope:
    """The documents that hold any of the names."""
    query = " OR ".join(one.query for one in found if len(one.rows))
    try:
        return as_scope(corpus, Search(query, own_words))
    except RefusedError:  # too long for one search
        rows = np.unique(np.concatenate([one.rows for one in found]))
        return Scope(documents=tuple(corpus.documents["id"].iloc[rows]))


def hit_table(corpus: Corpus, found: list[Found]) -> pd.DataFrame:
    """A row for each name and document, and one for a name that has none."""
    sizes = np.array([len(one.rows) for one in found])
    rows = np.concatenate([one.rows if len(one.rows) else [-1] for one in found])
    repeats = np.maximum(sizes, 1)
    names = {"name": np.array([one.name for one in found], dtype=object), "documents": sizes}
    documents = corpus.documents[["id", "title", "date"]].reindex(rows).reset_index(drop=True)
    return pd.DataFrame({key: own.repeat(repeats) for key, own in names.items()}).join(documents)


def _ask(name: str, match: Match) -> Found:
    nothing = np.empty(0, dtype=np.int64)
    if len(name) > _LONGEST_NAME:
        return Found(name, "", nothing, f"Over {_LONGEST_NAME} characters")
    parts = words(fold(name))
    if not parts:
        return Found(name, "", nothing, "No letter or digit")
    query = literal(name)
    if match == "near" and len(parts) > 1:
        query += f"~{max(_SLOP, 2 * len(parts) - 2)}"  # enough to reverse it
    elif match == "similar" and not any(map(str.isdigit, parts)):
        query = " ".join(f"{part}~" for part in parts)
    try:
        to_lucene(query)
    except RefusedError:
        return Found(name, "", nothing, "Too many words")
    return Found(name, query, nothing)
