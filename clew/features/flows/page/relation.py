"""The relation that the Flows page starts from."""

from itertools import combinations

import numpy as np

from clew.core.corpus import Corpus
from clew.core.domains import (
    DOCUMENTS,
    QUANTITIES,
    Domain,
    default_domains,
    list_domains,
    main_roles,
    members_of,
)

_UNNAMED = ("Phone", "Account", *QUANTITIES)
_MOST_ROLES = 12
_LEAST_SHARE = 0.1  # of the documents, for two roles to stand for the case


def default_relation(corpus: Corpus) -> tuple[str, str] | None:
    """Two roles that share many rows, as payer and payee do, names before numbers; else two
    types that meet; else the documents on one side."""

    def shared(pair: tuple[Domain, Domain]) -> int:
        left, right = (members_of(corpus, one).occurrences["document"] for one in pair)
        held = np.zeros(len(corpus.documents), dtype=bool)
        held[left] = True
        return int(right[held[right]].nunique())

    def named(pair: tuple[Domain, Domain]) -> bool:
        return all(members_of(corpus, one).types[0] not in _UNNAMED for one in pair)

    def make() -> tuple[str, str] | None:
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
