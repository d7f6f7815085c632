"""What the map writes beside each document, so that no two read alike."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from clew.features.forage.analysis.index import Index
from clew.features.forage.analysis.replay import Foraged
from clew.features.forage.view.wording import name_terms
from graph.model.wording import shorten

_LETTERS, _SHARED_LETTERS = 100, 16  # of a title, alone and before some terms
_TAGS = re.compile(r"^(?:(?:re|fwd?)(?:\[\d+\])?:\s*|\[[^\]]*\]\s*)+(?=\S)", re.IGNORECASE)
_TRIED = 8  # terms, as the title may have some
_NAME = 3.0  # what an entity weighs against a word, and a person or body against other entities


def caption(foraged: Foraged, order: Sequence[int]) -> list[str]:
    """A page's number, a file's name and a title that others have get some terms beside them."""
    index, told = foraged.index, foraged.told
    if not order:
        return []
    titles = [_TAGS.sub("", index.title(at)) for at in order]
    holders = np.bincount(index.counts[list(order)].indices)
    repeats, labels = Counter(titles), []
    for at, title in zip(order, titles, strict=True):
        page = index.parts[at].page if at in index.parts else None
        is_bare = bool(page) or index.is_untitled(at)
        if is_bare:
            title = f"p. {page:,}" if page else title.rpartition(".")[0]
        terms = _own_terms(index, at, holders) if is_bare or repeats[title] > 1 else []
        if name := told[at].name if at in told else "":
            terms = [name, *(term for term in terms if term != shorten(name))][:2]
        if terms and index.stand_in_title(at):
            labels.append(", ".join(terms))
        elif name:
            labels.append(f"{name}: {shorten(title, _LETTERS)}")
        elif terms:
            labels.append(f"{shorten(title, _SHARED_LETTERS)}: {', '.join(terms)}")
        else:
            labels.append(shorten(title, _LETTERS))
    repeats, dates = Counter(labels), index.documents["date"].iloc[list(order)]
    return [
        f"{date[:10]} {label}" if isinstance(date, str) and repeats[label] > 1 else label
        for label, date in zip(labels, dates, strict=True)
    ]


def _own_terms(index: Index, document: int, holders: np.ndarray) -> list[str]:
    """Its weightiest names, or else words, of those that few `holders` on the map have."""
    collection = index.collection
    terms, values = collection.row(document)
    is_entity = index.is_entity[terms]
    usable = ~collection.vague[terms] & ~collection.quantities[terms]
    usable &= is_entity | (collection.frequency[terms] > 1)
    kind = _NAME ** (is_entity.astype(int) + index.is_actor[terms])
    merit = values * usable * kind / np.sqrt(holders[terms])
    best = np.argsort(-merit, kind="stable")[:_TRIED]
    title = index.title(document).lower()
    names = name_terms(index, terms[best[merit[best] > 0]].tolist())
    return [name for name in names if name.lower() not in title][:2]
