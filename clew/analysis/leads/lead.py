"""What a lead is, and the sentence that says it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy import sparse

from clew.analysis.bundles import Bundle, make_bundles
from clew.analysis.corpus import Corpus
from clew.analysis.domains import Members
from clew.analysis.independence import originals, support_of
from clew.analysis.relations import Relation
from clew.analysis.windows import ones
from graph.model.documents import make_id
from mining.leads.groups import Block, score

Kind = Literal["group", "chain", "shared"]
KINDS = ("group", "chain", "shared")
_NAMED = 5
_PLURALS = {"Phone": "the phones ", "Account": "the accounts ", "Address": "the addresses "}


@dataclass(frozen=True, eq=False)
class Link:
    """One bicluster of a lead."""

    relation: Relation = field(metadata={"shared": True})
    bundle: Bundle

    @property
    def sides(self) -> tuple[tuple[Members, np.ndarray], tuple[Members, np.ndarray]]:
        return (self.relation.left, self.bundle.left), (self.relation.right, self.bundle.right)


@dataclass(frozen=True, eq=False)
class Lead:
    """In a chain, each link's right domain is the next one's left."""

    id: str
    kind: Kind
    links: tuple[Link, ...]
    surprise: float
    sentence: str
    documents: tuple[str, ...]
    independent: int  # documents, with copies counted once
    folded: int = 0  # lesser leads that say much the same

    @property
    def significant(self) -> bool:
        return self.surprise > 1


@dataclass(frozen=True, eq=False)
class Leads:
    items: list[Lead]
    notes: tuple[str, ...]


def make_link(corpus: Corpus, relation: Relation, left: np.ndarray, right: np.ndarray) -> Link:
    def row(members: np.ndarray, among: Members) -> sparse.csr_array:
        return ones(np.zeros(len(members), dtype=int), members, (1, len(among)))

    alone = score([Block(support_of(corpus, relation), 0, 1, left, right)]).surprise
    rows, cols = row(left, relation.left), row(right, relation.right)
    return Link(relation, make_bundles(corpus, relation, rows, cols, np.array([alone]))[0])


def make_lead(
    corpus: Corpus, kind: Kind, links: Sequence[Link], surprise: float, folded: int = 0
) -> Lead:
    documents = tuple(sorted({id for link in links for id in link.bundle.documents}))
    independent = len(np.unique(originals(corpus)[corpus.document_rows(list(documents))]))
    sentence = _say_shared(links) if kind == "shared" else _say_group(links)
    id = make_id(*(link.bundle.id for link in links))
    return Lead(id, kind, tuple(links), surprise, sentence, documents, independent, folded)


def _say_group(links: Sequence[Link]) -> str:
    clauses = []
    for index, link in enumerate(links):
        (lefts, left), (rights, right) = link.sides
        verb = "appears" if len(left) == 1 else "each appear"
        subject = _names(lefts, left)
        if index and np.array_equal(left, links[index - 1].bundle.right) and len(left) > 1:
            subject, verb = "those", "each also appear"
        clauses.append(f"{subject} {verb} with {_names(rights, right)}")
    sentence = "; ".join(clauses) + "."
    return "T" + sentence[1:] if sentence.startswith(tuple(_PLURALS.values())) else sentence


def _say_shared(links: Sequence[Link]) -> str:
    details = [
        f"the {rights.domain.name.lower()} {name}"
        for rights, right in (link.sides[1] for link in links)
        for name in rights.names[right]
    ]
    return f"Different documents tie {_names(*links[0].sides[0])} to {_listed(details)}."


def _names(members: Members, chosen: np.ndarray) -> str:
    role = f" (as {members.domain.name})" if members.domain.kind == "role" else ""
    noun = _PLURALS.get(members.types[chosen[0]], "") if len(chosen) > 1 else ""
    return noun + _listed(list(members.names[chosen])) + role


def _listed(names: list[str]) -> str:
    if len(names) > _NAMED + 1:
        names = [*names[:_NAMED], f"{len(names) - _NAMED:,} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
