"""A key phrase's id is `phrase:` and its words, in lower case and without English plurals."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import product

from graph.db.store import Store
from graph.read.documents import read_spans
from graph.search.documents import match_each

PREFIX = "phrase:"
WORD = "word:"  # and a stem, make a word's id
_READ = 50_000  # characters of a document
_LONGEST = 3  # words
_PER_SEARCH = 15  # phrases, each with up to 64 spellings
_MOST_LOOKED_UP = 300  # phrases at a time, since each has a document read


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


def phrase_searches(ids: Iterable[str]) -> list[str]:
    """A few searches that together find the phrases among these ids."""
    each = [_query(id) for id in sorted(filter(spellings, ids))]
    return [" OR ".join(each[at : at + _PER_SEARCH]) for at in range(0, len(each), _PER_SEARCH)]


def documents_saying(store: Store, ids: Iterable[str]) -> set[str]:
    """The ids of the documents in which a search finds any of the phrases among these ids."""
    return {id for found in match_each(store, phrase_searches(ids)) for id in found}


def find_wordings(store: Store, ids: Sequence[str]) -> dict[str, str]:
    """Each phrase as one document most often writes it, or else the words of its id."""
    names = {id: id.removeprefix(PREFIX) for id in ids}
    asked = [id for id in ids if spellings(id)][:_MOST_LOOKED_UP]
    if not asked:
        return names
    hits = zip(asked, match_each(store, list(map(_query, asked))), strict=True)
    holders = {id: min(found) for id, found in hits if found}
    texts = read_spans(store, dict.fromkeys(holders.values(), ((0, _READ),)))
    for id, document in holders.items():
        text = " ".join((texts.get(document, [""])[0] or "").split())
        pattern = "|".join(map(re.escape, spellings(id)))
        if uses := Counter(re.findall(rf"\b(?:{pattern})\b", text, re.IGNORECASE)):
            names[id] = uses.most_common(1)[0][0]
    return names


def _query(id: str) -> str:
    return " OR ".join(f'"{one}"' for one in spellings(id))
