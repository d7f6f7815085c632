"""Small clues: a few people whom different documents tie to one address, phone or account.

No test against chance can find these, since a detail that is named twice must be named beside
someone each time. They rank by how closely each mention ties the detail to a name.
"""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

import numpy as np

from clew.analysis.corpus import Corpus
from clew.analysis.domains import Domain, entity_domains, members_of
from clew.analysis.independence import originals
from clew.analysis.leads.lead import Lead, make_lead, make_link
from clew.analysis.leads.ties import find_ties
from clew.analysis.relations import relate
from clew.analysis.windows import windows_of
from mining.leads.surprise import search_cost, surprise

_HOLDERS = {"Person": 1.0, "Party": 1.0, "Organization": 0.6}  # firms often share premises
_DETAILS = {"Address", "Phone", "Account", "Email"}
_MOST_HOLDERS = 5  # with more, a detail is not rare
_FEW = 8  # documents
_ALIKE = 0.5  # names that end alike may be one person, or one family
_REPEATED = 0.5
_ACQUAINTED = 0.7  # the tie is less news if some document names all the holders together


class Clue(NamedTuple):
    surprise: float
    domain: Domain
    holders: tuple[int, ...]
    details: dict[Domain, list[int]]


def best_clues(corpus: Corpus) -> list[Clue]:
    domains = [d for d in entity_domains(corpus) if d.kind == "type"]
    clues = []
    for who in (d for d in domains if d.key in _HOLDERS and d.size > 1):
        found: dict[tuple[int, ...], dict[Domain, dict[int, float]]] = defaultdict(dict)
        for what in (d for d in domains if d.key in _DETAILS):
            for detail, holders, evidence in _shared(corpus, who, what):
                found[holders].setdefault(what, {})[detail] = evidence
        present = windows_of(corpus, members_of(corpus, who), "document")
        for holders, details in found.items():
            evidence = sum(sum(each.values()) for each in details.values()) * _HOLDERS[who.key]
            rows = [present.indices[present.indptr[h] : present.indptr[h + 1]] for h in holders]
            if np.unique(np.concatenate(rows), return_counts=True)[1].max() == len(holders):
                evidence *= _ACQUAINTED
            score = float(surprise(evidence, search_cost(3, who.size)))
            listed = {what: sorted(each) for what, each in details.items()}
            clues.append(Clue(score / (1 + score), who, holders, listed))
    clues.sort(key=lambda clue: (-clue.surprise, clue.domain.key, clue.holders))
    # The firms at an address come after other news, once the people at it have been told of.
    told: set[tuple[Domain, int]] = set()
    for index, clue in enumerate(clues):
        own = {(what, detail) for what, each in clue.details.items() for detail in each}
        if own <= told:
            clues[index] = clue._replace(surprise=clue.surprise * _REPEATED)
        told |= own
    return sorted(clues, key=lambda clue: -clue.surprise)


def clue_lead(corpus: Corpus, clue: Clue) -> Lead:
    links = [
        make_link(
            corpus,
            relate(corpus, clue.domain, what, window="document"),
            np.array(clue.holders),
            np.array(details),
        )
        for what, details in clue.details.items()
    ]
    return make_lead(corpus, "shared", links, clue.surprise)


def _shared(corpus: Corpus, who: Domain, what: Domain) -> list[tuple[int, tuple[int, ...], float]]:
    """Each rare detail that has holders in different documents, with them and its evidence."""
    people = members_of(corpus, who)
    ties = find_ties(corpus, who, what)
    ties["document"] = originals(corpus)[ties["document"]]
    # A name that is everywhere, such as the reporting agency's, is beside every detail by chance.
    total = corpus.included.sum()
    ties = ties[people.documents[ties["holder"]] <= max(_FEW, total / 10)]
    ties["evidence"] = ties["closeness"] * np.log((total + 1) / people.documents)[ties["holder"]]
    counts = ties.groupby("detail")[["holder", "document"]].transform("nunique")
    ties = ties[counts["holder"].between(2, _MOST_HOLDERS) & (counts["document"] > 1)]
    ties = ties.sort_values(["evidence", "document"], ascending=[False, True])
    ties = ties.drop_duplicates(["detail", "holder", "document"])
    best: dict[int, list[tuple[int, int, float]]] = defaultdict(list)
    strongest = ties.groupby(["detail", "holder"]).head(2)
    for detail, *tie in strongest[["detail", "holder", "document", "evidence"]].itertuples(False):
        best[detail].append(tuple(tie))

    def people_alike(*holders: int) -> bool:
        endings = {people.names[holder].casefold().split()[-1] for holder in holders}
        return who.key == "Person" and len(endings) == 1

    found = []
    for detail, tied in best.items():
        # A pair is as strong as its weaker tie, and a crowd is weaker than a pair.
        pairs = [
            2 * min(a[2], b[2]) * (_ALIKE if people_alike(a[0], b[0]) else 1)
            for a, b in combinations(tied, 2)
            if a[0] != b[0] and a[1] != b[1]
        ]
        holders = tuple(sorted({holder for holder, _, _ in tied}))
        if pairs:
            found.append((detail, holders, max(pairs) * min(1, 3 / len(holders))))
    return found
