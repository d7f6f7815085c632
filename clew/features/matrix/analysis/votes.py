"""Recognises votes, and other data in which members take positions on the same questions.

There are three layouts:

- a document is a question, and the members have roles in it such as "yea" and "nay";
- a document is a member, and the questions have those roles;
- a row holds one member, one question and, in another column, the position.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from clew.core.corpus import Corpus
from clew.core.domains import DOCUMENTS, Domain, Members, find_domain, list_domains, members_of
from clew.core.lookup import find_name
from graph.model.errors import RefusedError

_FOR = {
    "yea",
    "aye",
    "yes",
    "y",
    "for",
    "pro",
    "agree",
    "favour",
    "favor",
    "ja",
    "oui",
    "pour",
    "sí",
}
_AGAINST = {"nay", "no", "noe", "n", "against", "con", "disagree", "nein", "non", "contre"}
_MOST_POSITIONS = 12
_FILLED = 0.5  # of members by questions, for a layout to count as votes without being chosen
_FEWEST = 3  # questions, likewise
_FEWEST_UNNAMED = 10  # members and questions, where the positions are not yes and no


@dataclass(frozen=True, eq=False)
class Ballots:
    """`cast` is members by questions, and holds the number of the position, from 1."""

    questions: Members
    cast: sparse.csr_array
    positions: tuple[str, ...]
    torn: int  # times that a member took several positions on a question, so that none counts

    @property
    def evident(self) -> bool:
        """Whether these look like votes, even if nobody said so."""
        members, questions = (np.count_nonzero((self.cast > 0).sum(axis=a)) for a in (1, 0))
        if min(members, questions) < _FEWEST or self.torn * 20 > self.cast.nnz:
            return False
        if _opposed(self.positions):
            return bool(self.cast.nnz >= _FEWEST * members)
        filled = self.cast.nnz >= _FILLED * members * questions
        return bool(min(members, questions) >= _FEWEST_UNNAMED and filled)


def find_ballots(
    corpus: Corpus, members: Members, *, positions: tuple[str, ...] = (), on: Domain | None = None
) -> Ballots | None:
    """The layout that gives the most votes. `on` is the domain of the questions, if it is known."""

    def make() -> Ballots | None:
        found = [
            _by_role(corpus, members, positions, on),
            _by_column(corpus, members, positions, on),
        ]
        usable = [ballots for ballots in found if ballots and ballots.cast.nnz]
        return max(usable, key=lambda ballots: (ballots.evident, ballots.cast.nnz), default=None)

    if members.domain.kind == "phrases" or len(members) < 2:
        return None
    return corpus.remember(("ballots", members.domain.key, positions, on), make)


def evidently_vote(corpus: Corpus, members: Members) -> bool:
    """Whether `find_ballots` finds evident ones. Most cases are ruled out without a tally."""

    def make() -> bool:
        likely = (
            _by_role(corpus, members, (), None, quick=True),
            _by_column(corpus, members, (), None),
        )
        if not any(one and one.evident for one in likely):
            return False
        ballots = find_ballots(corpus, members)
        return bool(ballots and ballots.evident)

    return len(members) > 1 and corpus.remember(("votes", members.domain.key), make)


def choose_questions(names: np.ndarray, wanted: str) -> np.ndarray:
    """Marks the names in a list such as "V1..V247, V300". Numbers in names sort as numbers."""
    rank = {name: n for n, name in enumerate(sorted(set(names), key=_natural))}
    ranks = np.array([rank[name] for name in names])
    chosen = np.zeros(len(names), dtype=bool)
    for part in [wanted] if wanted in rank else filter(str.strip, wanted.split(",")):
        low, dots, high = (part, "", "") if part.strip() in rank else part.partition("..")
        first = rank[find_name(low.strip(), rank, "vote")] if low.strip() else 0
        last = rank[find_name(high.strip(), rank, "vote")] if high.strip() else len(rank)
        if last < first:
            raise RefusedError(f'The votes "{part.strip()}" run backwards. Swap the two ends.')
        chosen |= (ranks >= first) & (ranks <= (last if dots else first))
    if not chosen.any():
        raise RefusedError("The list of votes is empty. Give names, or a range such as V1..V20.")
    return chosen


def agreement(cast: sparse.csr_array) -> tuple[np.ndarray, np.ndarray]:
    """For each pair: their rate of agreement on the votes both cast, and how many those are."""

    def meetings(marks: sparse.csr_array) -> np.ndarray:
        marks = marks.astype(np.float32)
        if marks.nnz * 20 < marks.shape[0] * marks.shape[1]:
            return (marks @ marks.T).toarray()
        dense = marks.toarray()
        return dense @ dense.T

    both = meetings(cast > 0)
    rates = np.zeros(both.shape)
    for position in np.unique(cast.data):
        rates += meetings(cast == position)
    rates /= np.maximum(both, 1)
    return rates, both


def _natural(name: str) -> list[str | int]:
    parts = re.split(r"([0-9]{1,18})", name.casefold())
    return [int(part) if n % 2 else part for n, part in enumerate(parts)]


def _opposed(values: tuple[str, ...]) -> tuple[str, ...]:
    """Those that mean yes or no, if there are both."""
    yes, no = ([v for v in values if v.strip().casefold() in side] for side in (_FOR, _AGAINST))
    return (*yes, *no) if yes and no else ()


def _positions(values: pd.Series, chosen: tuple[str, ...]) -> tuple[str, ...]:
    """The values that count. Beside a yes and a no, others such as "absent" don't."""
    found = tuple(sorted(map(str, values.dropna().unique())))
    if chosen:
        wanted = {name.strip().casefold() for name in chosen}
        found = tuple(value for value in found if value.casefold() in wanted)
        return found if len({value.casefold() for value in found}) == len(wanted) else ()
    return _opposed(found) or (found if 2 <= len(found) <= _MOST_POSITIONS else ())


def _by_role(
    corpus: Corpus,
    members: Members,
    chosen: tuple[str, ...],
    on: Domain | None,
    *,
    quick: bool = False,
) -> Ballots | None:
    """If `quick`, a type whose ballots cannot be evident is passed over."""
    if corpus.result:
        return None
    roles = corpus.mentions[["document", "entity", "role"]].dropna(subset="role")
    types = pd.Categorical(corpus.entities["type"])[roles["entity"].to_numpy()]
    best = None
    for type, held in roles.groupby(types, observed=True):
        if not (positions := _positions(held["role"], chosen)):
            continue
        own = members.domain.kind == "type" and members.domain.name == type
        few = np.bincount(held["document"]).max() < _FILLED * _FEWEST_UNNAMED
        if quick and own and few and not _opposed(positions):
            continue
        questions = members_of(
            corpus,
            (on or find_domain(corpus, DOCUMENTS)) if own else find_domain(corpus, f"type:{type}"),
        )
        if on and questions.domain != on:
            continue
        named = pd.Index((members if own else questions).ids).get_indexer(corpus.entities["id"])
        rows = held[["document"]].assign(position=held["role"])
        rows["member" if own else "question"] = named[held["entity"]]
        other = _sole(questions if own else members, "document")
        rows["question" if own else "member"] = rows["document"].map(other)
        if rows.isna().any(axis=1).mean() < 0.5:
            best = _better(best, _tally(rows, members, questions, positions))
    return best


def _by_column(
    corpus: Corpus, members: Members, chosen: tuple[str, ...], on: Domain | None
) -> Ballots | None:
    row = "sentence" if corpus.result else "document"
    voters = _sole(members, row)
    if len(voters) < 2 * len(members):
        return None
    kinds = ("role",) if corpus.result else ("role", "attribute")
    others = [d for d in list_domains(corpus) if d.kind in kinds and d != members.domain]
    best = None
    for column in (domain for domain in others if 2 <= domain.size <= _MOST_POSITIONS):
        said = members_of(corpus, column)
        positions = _positions(pd.Series(said.names), chosen)
        # Any column of few values would pass for positions, so they must be named or be yes and no.
        if not positions or not (chosen or on or _opposed(positions)):
            continue
        stance = _sole(said, row).map(pd.Series(said.names))
        for domain in [on] if on else others:
            if domain != column and (on or 2 <= domain.size <= len(voters) / 2):
                questions = members_of(corpus, domain)
                parts = {"member": voters, "question": _sole(questions, row), "position": stance}
                best = _better(best, _tally(pd.DataFrame(parts), members, questions, positions))
    return best


def _better(best: Ballots | None, new: Ballots) -> Ballots:
    return new if best is None or new.cast.nnz > best.cast.nnz else best


def _sole(members: Members, row: str) -> pd.Series:
    """The member of each document or query's row that has exactly one."""
    held = members.occurrences[[row, "member"]].drop_duplicates()
    return held.drop_duplicates(row, keep=False).set_index(row)["member"]


def _tally(
    rows: pd.DataFrame, members: Members, questions: Members, positions: tuple[str, ...]
) -> Ballots:
    number = {position: n for n, position in enumerate(positions, 1)}
    if _opposed(positions) == positions:  # "Aye" and "Yea" are one position
        number = {p: 1 if p.strip().casefold() in _FOR else 2 for p in positions}
    rows = rows[["member", "question"]].assign(position=rows["position"].astype(object).map(number))
    rows = rows.dropna().astype(int).drop_duplicates()
    torn = rows.duplicated(["member", "question"], keep=False)
    clear = rows[~torn]
    cast = sparse.csr_array(
        (clear["position"], (clear["member"], clear["question"])), (len(members), len(questions))
    )
    return Ballots(
        questions, cast, positions, len(rows[torn].drop_duplicates(["member", "question"]))
    )
