"""The relation that a case is about, such as payer and payee, for a page to open on."""

from itertools import combinations

import numpy as np

from clew.core.corpus import Corpus
from clew.core.domains import (
    DOCUMENTS,
    QUANTITIES,
    Domain,
    default_domains,
    find_domain,
    list_domains,
    main_roles,
    members_of,
    payment_domains,
)
from clew.core.ties import tied_roles
from graph.model.ties import DETAIL_KINDS, PAID

_UNNAMED = ("Phone", "Account", *QUANTITIES)
_MOST_ROLES = 12
_LEAST_SHARE = 0.1  # of the documents, for two roles to stand for the case


def default_relation(corpus: Corpus) -> tuple[str, str] | None:
    """The two ends of the main tie; else two roles that share many rows, names before numbers;
    else two types that meet; else the documents on one side."""

    def shared(pair: tuple[Domain, Domain]) -> int:
        left, right = (members_of(corpus, one).occurrences["document"] for one in pair)
        held = np.zeros(len(corpus.documents), dtype=bool)
        held[left] = True
        return int(right[held[right]].nunique())

    def named(pair: tuple[Domain, Domain]) -> bool:
        return all(members_of(corpus, one).types[0] not in _UNNAMED for one in pair)

    def make() -> tuple[str, str] | None:
        if tied := tied_sides(corpus):
            return tied
        usual = default_domains(corpus)
        roles = [one for one in main_roles(corpus, _MOST_ROLES) if one.size > 1]
        rows = {pair: shared(pair) for pair in combinations(roles, 2)}
        common = [pair for pair in rows if rows[pair] >= _LEAST_SHARE * corpus.included.sum()]
        common.sort(key=lambda pair: (not named(pair), -rows[pair]))
        if len(usual) == 3 and not corpus.result:  # people stand in the middle there
            usual = [usual[1], usual[0], usual[2]]
        for left, right in (*([] if corpus.result else common), *combinations(usual, 2)):
            if corpus.result or shared((left, right)):
                return left.key, right.key
        first = next((one for one in (*usual, *list_domains(corpus)) if one.key != DOCUMENTS), None)
        return (first.key, DOCUMENTS) if first else None

    return corpus.remember("default flows", make)


def tied_sides(corpus: Corpus) -> tuple[str, str] | None:
    """Where the payer is not always in one column, as in a statement, whoever paid is a side."""
    tied = [one for one in tied_roles(corpus) if one.kind not in DETAIL_KINDS.values()]
    paid, least = [one for one in tied if one.kind == PAID], _LEAST_SHARE * corpus.included.sum()
    payments = sum(one.ties for one in paid)
    if paid and payments >= least:
        roles = (find_domain(corpus, f"role:{role}") for role in (paid[0].source, paid[0].target))
        is_statement = paid[0].negative and min(role.size for role in roles) == 1
        if is_statement or paid[0].ties - paid[0].negative < (1 - _LEAST_SHARE) * payments:
            payers, payees = payment_domains(corpus)
            return payers.key, payees.key
    main = next((one for one in tied if one.ties >= least), None)
    return main and (f"role:{main.source}", f"role:{main.target}")
