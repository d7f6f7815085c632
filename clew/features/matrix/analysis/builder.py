"""Counts, trims, clusters and orders the members of a domain."""

from collections.abc import Hashable
from dataclasses import replace
from numbers import Integral
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from clew.core.corpus import Corpus
from clew.core.domains import (
    PHRASES,
    QUANTITIES,
    Domain,
    Members,
    entity_domains,
    find_domain,
    list_domains,
    members_of,
)
from clew.core.relations import relate
from clew.core.terms.phrases import find_phrases
from clew.core.tie_relations import Tying, find_tied, read_tying, tied_types, window_key
from clew.core.ties import tied_roles
from clew.core.units import unit_name
from clew.core.windows import find_windows, member_windows, ones, window_unit
from clew.features.matrix.analysis.model import MAX_ITEMS, MEASURES, Counting, Matrix
from clew.features.matrix.analysis.threads import list_sent
from clew.features.matrix.analysis.votes import (
    Ballots,
    agreement,
    choose_questions,
    evidently_vote,
    find_ballots,
)
from graph.model.errors import RefusedError
from graph.model.notes import Cap, Message
from mining.incidence import Incidence

_FEW = 60  # items; up to so many, those in a single passage are shown too
# Items: over the first number a legible matrix is thinned to the second, but not below the third.
_CROWDED, _NAMED, _SPARSE = 36, 30, 12
_ATTENDANCE = 0.25  # of the votes that the median member cast
_LISTED = 5
_ONE_WAY = ("forward", "backward")
_MAX_VOTERS = 2_000  # rates are dense, so clustering them takes cubic time
_MAX_WORK = _MAX_VOTERS**3  # rows times non-zero cells


class _Units(NamedTuple):
    """What the members of a domain are compared by."""

    held: Incidence  # members by units
    name: str
    notes: tuple[str, ...]
    of: Members | None = None


def build_matrix(
    corpus: Corpus, domain: str | None = None, counting: Counting | None = None
) -> Matrix:
    """`domain` is by default the first of `matrix_domains`. The result may have no items."""
    counting = _checked(counting or Counting())
    found = matrix_domains(corpus)[0] if domain is None else find_domain(corpus, domain)
    key = "matrix", found.key, counting, window_key(corpus, counting.window)
    return corpus.remember(key, lambda: _build(corpus, found, counting, (corpus.key, *key)))


def matrix_domains(corpus: Corpus) -> list[Domain]:
    """The domains on offer, with key phrases, the most promising first.

    Voters lead. Then come keywords and the like, people, a table's givers, and the other types
    by size.
    """

    def rank(domain: Domain) -> tuple[int, int]:
        if domain.size == 2 and domain.kind == "type" and domain.key not in QUANTITIES:
            return 4, -2  # last of the types, but before phrases, of which there may be none
        if domain.size < 3 and domain != PHRASES:
            return 9, 0
        if corpus.result and domain.kind == "role":
            return 0, 0
        if _takers(corpus, domain):
            return 3, 1
        if domain.kind != "type":
            return 5 + ("phrases", "role", "documents", "attribute").index(domain.kind), 0
        if domain.key in QUANTITIES:
            return 6, 1
        if are_votes(corpus, domain):
            # A wide table reads both ways. Its voters are the side that a row names once.
            return 1, len(members_of(corpus, domain).occurrences)
        subject = any(w in domain.key.casefold() for w in ("keyword", "topic", "tag", "subject"))
        return 2 if subject else 3 if domain.key == "Person" else 4, -domain.size

    return corpus.remember(
        "matrix domains", lambda: sorted([*list_domains(corpus), PHRASES], key=rank)
    )


def _takers(corpus: Corpus, domain: Domain) -> Domain | None:
    """The role to which rows tie this one, if the two are filled by different parties.

    Givers then never meet, and a matrix of all the parties would be nearly blank.
    """
    for tie in tied_roles(corpus)[:1] if domain.kind == "role" and not corpus.result else ():
        if tie.source == domain.name != tie.target:
            other = find_domain(corpus, f"role:{tie.target}")
            givers, takers = (pd.Index(members_of(corpus, one).ids) for one in (domain, other))
            both = givers.isin(takers).mean()
            if both < 0.5 and (relate(corpus, domain, other).matrix > 0).sum(axis=0).max() > 1:
                return other
    return None


def are_votes(corpus: Corpus, domain: Domain) -> bool:
    """Whether the measure "auto" is agreement for this domain."""
    return domain != PHRASES and evidently_vote(corpus, members_of(corpus, domain))


def _checked(counting: Counting) -> Counting:
    measure = str(counting.measure).casefold()
    if measure not in MEASURES:
        raise RefusedError(
            f'The measure is together, agreement or threads, not "{counting.measure}".'
        )
    numbers = counting.min_support, counting.min_shared, counting.top
    for name, value in zip(("minimum support", "minimum shared", "top"), numbers, strict=True):
        if value is not None and (not isinstance(value, Integral) or value < 1):
            raise RefusedError(f"The {name} must be a whole number from 1 up, not {value!r}.")
    if counting.top > MAX_ITEMS:
        raise RefusedError(f"A matrix holds at most {MAX_ITEMS:,} items, not {counting.top:,}.")
    positions = tuple(counting.positions)
    if len({position.strip().casefold() for position in positions}) == 1:
        raise RefusedError("Name two positions or more, such as yea and nay.")
    if measure == "threads" and (counting.through or read_tying(counting.window)):
        raise RefusedError("Threads cannot be counted with ties, or through another domain.")
    if counting.votes or positions:
        if measure in ("together", "threads"):
            raise RefusedError('Votes and positions go with the measure "agreement".')
        measure = "agreement"
    if read_tying(counting.window):
        if measure == "agreement":
            raise RefusedError("A matrix counts either ties or votes. Choose one.")
        measure = "together"
    return replace(counting, measure=measure, positions=positions)


def _build(corpus: Corpus, domain: Domain, counting: Counting, key: Hashable) -> Matrix:
    from mining.concepts import foil_cluster

    members = members_of(corpus, domain)
    tying, window = read_tying(counting.window), counting.window or "auto"
    if not tying and window_unit(window) == "passage":
        window = "auto"
    through = find_domain(corpus, counting.through) if counting.through else None
    if through == domain and not tying:
        raise RefusedError(f"{domain.label} cannot be compared through itself. Choose another.")
    signed = len(members) > 1 and (
        counting.measure == "agreement"
        or (counting.measure == "auto" and are_votes(corpus, domain))
    )
    sent = list_sent(corpus, domain) if counting.measure == "threads" else None
    if signed:
        ballots = find_ballots(corpus, members, positions=counting.positions, on=through)
        units = _votes(domain, ballots, counting)
        support = np.diff(units.held.held.indptr)
        usual = np.median(support[support > 0]) if support.any() else 1
        least = counting.min_support or int(np.ceil(_ATTENDANCE * usual))
    elif sent is not None:
        units = _threads(members, sent)
        support, least = np.diff(units.held.held.indptr), counting.min_support or 1
    elif tying:
        units, window = _ties(corpus, members, through, tying)
        support, least = np.diff(units.held.held.indptr), counting.min_support or 1
    else:
        units = _meetings(corpus, members, through, counting.window)
        units = units._replace(notes=(*units.notes, *find_windows(corpus, window, domain).notes))
        support = members.passages
        if domain.kind == "documents":
            support = np.diff(units.held.held.indptr)
        enough = len(members) > _FEW and np.count_nonzero(support > 1) >= _FEW / 3
        least = counting.min_support or (2 if enough else 1)
    own_unit = signed or sent is not None or domain.kind == "documents"
    counted = units.name if own_unit else f"{unit_name(corpus)}s"
    counted = ("ties" if units.of else units.name) if tying else counted
    what = "votes cast" if signed else counted
    top = min(counting.top, _MAX_VOTERS) if signed else counting.top
    kept, notes = _trim(members, support, least, top, what)
    held, floor = units.held.held[kept], counting.min_shared or 1
    if signed:
        rates, both = agreement(held)
        values = sparse.csr_array(np.where(both >= floor, 2 * rates - 1, 0))
        if strangers := np.count_nonzero(np.triu(both < floor, 1)):
            few = "no vote" if floor == 1 else f"under {floor:,} votes"
            notes.append(f"Pairs with {few} in common, taken to agree by half: {strangers:,}.")
        vectors = sparse.csr_array(np.where(both >= floor, rates, 0.5))
    else:
        values, floor, stays = _thin(_together(units.held[kept], support[kept]), counting)
        if floor > 1 or not stays.all():
            total = len(kept)
            if not counting.min_support and floor >= least and len(kept) < top:
                total, notes = int(np.count_nonzero(support)), []  # the floor would take them too
            notes.append(_say_floor(floor, units.name, int(stays.sum()), total))
            kept, held = kept[stays], held[stays]
        if (fit := _affordable(values)) < len(kept):
            cap = Cap(fit, len(kept), "members", f"those with the most {what}")
            notes.append(f"So many pairs meet that clustering all would take too long. {cap}")
            kept, held, values = kept[:fit], held[:fit], values[:fit, :fit]
        vectors = values
        values.sort_indices()
    tree = foil_cluster(vectors)
    return Matrix(
        key=key,
        domain=domain,
        measure="agreement" if signed else "together" if sent is None else "threads",
        window=window,
        ids=members.ids[kept],
        names=members.names[kept],
        types=members.types[kept],
        support=support[kept],
        support_unit=counted,
        min_support=int(least),
        values=values,
        vectors=vectors,
        unit=units.name,
        linkage=tree.linkage,
        order=tree.order,
        notes=(*corpus.notes, *units.notes, *notes),
        held=held,
        through=None if units.of is None else units.of.domain,
        unit_ids=None if units.of is None else units.of.ids,
        min_shared=floor,
        sent=None if sent is None else sent.assign(sender=members.ids[sent["member"]]),
    )


def _thin(values: sparse.csr_array, counting: Counting) -> tuple[sparse.csr_array, int, np.ndarray]:
    """Without the cells under the floor and the items that then have none; the floor; who stays."""
    n, floor = values.shape[0], counting.min_shared or 1
    is_crowded = counting.legible and counting.min_shared is None and n > _CROWDED
    if not n or (floor == 1 and not is_crowded):
        return values, floor, np.ones(n, dtype=bool)
    others = values - sparse.diags_array(values.diagonal(), dtype=values.dtype)
    best = others.max(axis=1).toarray().ravel()
    floor = _legible_floor(best) if is_crowded else floor
    stays = best >= floor
    values = values[stays][:, stays]
    values.data[values.data < floor] = 0
    values.eliminate_zeros()
    return values, floor, stays


def _legible_floor(best: np.ndarray) -> int:
    """The floor that leaves few enough items to name, given each one's strongest cell.

    Where many are about as strong, as in one office, such a floor would part like from like and
    make clusters of its own. So up to twice as many stay, to keep cells over half the strongest.
    """
    edge = int(np.sort(best)[-_NAMED - 1])
    floor = max(1, edge + bool(np.count_nonzero(best > edge) >= _SPARSE))
    half = int(best.max()) // 2 + 1
    return half if half < floor and np.count_nonzero(best >= half) <= 2 * _NAMED else floor


def _say_floor(floor: int, unit: str, shown: int, total: int) -> str:
    linked = f"A pair is linked if it shares {floor:,} {unit} or more. " * (floor > 1)
    return f"{linked}{Cap(shown, total, 'members', 'those with a link') or ''}".strip()


def _threads(members: Members, sent: pd.DataFrame) -> _Units:
    if sent.empty:
        raise RefusedError(
            f"No {members.domain.label} sends a message in this scope. Count what appears together."
        )
    member, unit = sent["member"].to_numpy(), sent["unit"].to_numpy()
    return _Units(Incidence.of(ones(member, unit, (len(members), unit.max() + 1))), "threads", ())


def _together(held: Incidence, support: np.ndarray) -> sparse.csr_array:
    """A party to a long mail is in all its passages, but on the diagonal only as far as it must."""
    values = held.turned().count(held.turned())
    if held.passive.nnz:
        values = values - sparse.diags_array(values.diagonal(), dtype=values.dtype)
        own = np.maximum(support, values.max(axis=1).toarray().ravel())
        values = (values + sparse.diags_array(own, dtype=values.dtype)).tocsr()
    return values


def _affordable(values: sparse.csr_array) -> int:
    """How many of the first items of a symmetric matrix can be clustered within `_MAX_WORK`."""
    n = values.shape[0]
    if n * int(values.nnz) <= _MAX_WORK:
        return int(n)
    rows = np.repeat(np.arange(n, dtype=np.int32), np.diff(values.indptr))
    cells = np.cumsum(np.bincount(np.maximum(rows, values.indices), minlength=n))
    return int(np.count_nonzero(np.arange(1, n + 1) * cells <= _MAX_WORK))


def _votes(domain: Domain, ballots: Ballots | None, counting: Counting) -> _Units:
    if ballots is None:
        named = f" with the positions {', '.join(counting.positions)}" * bool(counting.positions)
        raise RefusedError(
            f"Found no votes by {domain.label}{named}. Agreement needs roles such as yea and nay, "
            "or rows that each hold a member, a question and a position. Name the positions, or "
            "count what appears together."
        )
    cast, notes = ballots.cast, []
    if counting.votes:
        chosen = choose_questions(ballots.questions.names, counting.votes)
        cast = sparse.csr_array(cast.multiply(chosen[np.newaxis]))
        cast.eliminate_zeros()
    count = len(np.unique(cast.indices))
    notes.append(f"Agreement on {count:,} votes, counting {', '.join(ballots.positions)}.")
    if ballots.torn:
        notes.append(f"Votes left out, as a member took several positions: {ballots.torn:,}.")
    return _Units(Incidence.of(cast), "votes", tuple(notes), ballots.questions)


def _meetings(
    corpus: Corpus, members: Members, through: Domain | None, window: str | None
) -> _Units:
    """Windows. Members that never share one, such as documents, go by what they both meet."""
    domain = members.domain
    held = member_windows(corpus, members, window)
    if domain == PHRASES and through is None:
        return _Units(held, _window_name(corpus, window), find_phrases(corpus).notes)
    if through is None and len(members) > 1 and not (held.held.sum(axis=0) > 1).any():
        through = _takers(corpus, domain) or _go_between(corpus, domain, window)
    if through is None:
        return _Units(held, "rows" if corpus.result else _window_name(corpus, window), ())
    relation = relate(corpus, domain, through, window=window)
    held = Incidence.of((relation.matrix > 0).astype(np.int32))
    note = f"Compared by the {through.name} values that they have in common."
    return _Units(held, f"{through.name} values", (note,), relation.right)


def _ties(
    corpus: Corpus, members: Members, through: Domain | None, tying: Tying
) -> tuple[_Units, str]:
    """Their ties to each other, either way; or whom they are tied to, where most ties lead out.

    Also the window that finds a cell's evidence.
    """
    domain, mutual = members.domain, tying._replace(direction="either")
    if through is None:
        types = tied_types(corpus)
        types = types[types["kind"].isin(tying.kinds)]
        others = [find_domain(corpus, key) for key in sorted({*types["source"], *types["target"]})]
        own = find_tied(corpus, domain, domain, mutual)
        most = own.pairs["statement"].nunique()
        for other in others:
            pairs = find_tied(corpus, domain, other, tying).pairs
            size = int((~pairs["statement"].isin(own.pairs["statement"])).sum())
            # A direction says something only of partners: common owners, or common holdings.
            size = len(pairs) + 1 if len(pairs) and tying.direction in _ONE_WAY else size
            if size > most or (size and through is None and tying.direction in _ONE_WAY):
                most, through = size, other
        if through is None:
            statement, found = pd.factorize(own.pairs["statement"])
            held = ones(own.pairs["left"].to_numpy(), statement, (len(members), len(found)))
            return _Units(Incidence.of(held), "statements", own.notes), mutual.window
    relation = relate(corpus, domain, through, window=tying.window)
    held = (relation.matrix > 0).astype(np.int32)
    notes = (f"Compared by the {through.name} values that both are tied to.", *relation.notes)
    return _Units(Incidence.of(held), f"{through.name} values", notes, relation.right), tying.window


def _go_between(corpus: Corpus, domain: Domain, window: str | None) -> Domain | None:
    """The type or role with the most members that each meet several of the domain's."""
    best, chosen = 0, None
    for other in entity_domains(corpus):
        if other != domain and other.key not in QUANTITIES:
            if corpus.result and other.kind != "role":
                continue
            try:
                links = relate(corpus, domain, other, window=window).matrix
            except RefusedError:  # too many pairs to count
                continue
            if (count := np.count_nonzero(np.bincount(links.indices) > 1)) > best:
                best, chosen = int(count), other
    return chosen


def _window_name(corpus: Corpus, window: str | None) -> str:
    unit = window_unit(window)
    return f"{unit_name(corpus) if unit == 'passage' else unit}s"


def _trim(
    members: Members, support: np.ndarray, least: int, top: int, what: str
) -> tuple[np.ndarray, list[Message]]:
    """The members that stay, best supported first, and notes on the others."""
    ranked = np.argsort(-support, kind="stable")
    kept, rare = ranked[support[ranked] >= least], ranked[support[ranked] < least]
    notes: list[Message] = []
    if len(rare):
        who = "; ".join(members.names[rare]) if len(rare) <= _LISTED else f"{len(rare):,}"
        why = f"too few {what} (under {least:,})" if least > 1 else f"having no {what}"
        notes.append(f"Left out for {why}: {who}.")
    if len(kept) > top:
        notes.append(Cap(top, len(kept), "members", f"those with the most {what}"))
    return kept[:top], notes
