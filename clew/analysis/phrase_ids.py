"""A key phrase's id is `phrase:` and its words, in lower case and without English plurals."""

from collections.abc import Iterable
from itertools import product

from graph.search.documents import match_each
from graph.store import Store

PREFIX = "phrase:"
_LONGEST = 3  # words


def singular(word: str) -> str:
    if len(word) < 4 or not word.endswith("s") or word.endswith(("ss", "us", "is", "ics", "ews")):
        return word
    if word.endswith("ies"):
        return word if word.endswith(("series", "species")) else word[:-3] + "y"
    return word[:-2] if word.endswith(("sses", "ches", "shes", "xes")) else word[:-1]


def spellings(id: str) -> list[str]:
    """Every wording in lower case that has this id."""
    words = id.removeprefix(PREFIX).split()
    if not id.startswith(PREFIX) or not 0 < len(words) <= _LONGEST:
        return []
    forms = [[f for f in (w, f"{w}s", f"{w}es", f"{w[:-1]}ies") if singular(f) == w] for w in words]
    return [" ".join(wording) for wording in product(*forms)]


def documents_saying(store: Store, ids: Iterable[str]) -> set[str]:
    """The ids of the documents in which a search finds any of the phrases among these ids."""
    queries = [" OR ".join(f'"{one}"' for one in each) for each in map(spellings, ids) if each]
    return {id for found in match_each(store, queries) for id in found}
