"""Accepts many suggestions as one step."""

from collections.abc import Iterable, Sequence

from clew.core import corrections
from clew.core.corpus import Corpus
from clew.core.corrections import Decision
from clew.core.suggestions.suggestion import Suggestion
from clew.core.suggestions.vocabulary import VALUES
from clew.core.summary import entity_documents
from graph.model.types.folding import fold


def naming(suggestions: Iterable[Suggestion], text: str) -> list[Suggestion]:
    """Those that have each word of the text in one of their two names."""
    words = fold(text).split()
    if not words:
        return list(suggestions)
    named = ((one, fold(f"{one.left_name} {one.right_name}")) for one in suggestions)
    return [one for one, names in named if all(word in names for word in words)]


def is_about(one: Suggestion, text: str) -> bool:
    """Whether the text names both sides, or the owner of an address."""
    sides = (one.left_name, *(() if one.kind == "address" else (one.right_name,)))
    return all(word in fold(name) for name in sides for word in fold(text).split())


def accept(corpus: Corpus, suggestions: Sequence[Suggestion]) -> list[Decision]:
    """One merge for each group that the pairs chain together, named after its commonest name.

    Leads are passed over, and so is a pair that would chain two that are marked as different.
    """
    pairs = [one for one in suggestions if not one.lead]
    apart: dict[str, set[str]] = {}
    for pair in corrections.different_pairs(corpus):
        for id in pair:
            apart.setdefault(id, set()).update(pair - {id})
    groups: dict[str, set[str]] = {}
    taken = []
    for one in pairs:
        left, right = (groups.setdefault(id, {id}) for id in (one.left, one.right))
        if left is not right and all(right.isdisjoint(apart.get(id, ())) for id in left):
            left |= right
            groups |= dict.fromkeys(right, left)
            taken.append(one)
    entities = corpus.entities.assign(size=entity_documents(corpus))
    entities = entities[entities["id"].isin(groups)]
    ranks = {
        id: (type in VALUES, -size, name)
        for id, type, size, name in entities[["id", "type", "size", "name"]].to_numpy().tolist()
    }
    reasons: dict[str, list[str]] = {}
    for one in taken:
        reasons.setdefault(min(groups[one.left], key=ranks.__getitem__), []).append(one.reason)
    merges = [
        (sorted(groups[head], key=ranks.__getitem__), ranks[head][2], " ".join(said))
        for head, said in reasons.items()
    ]
    return corrections.merge_many(corpus.store, merges)
