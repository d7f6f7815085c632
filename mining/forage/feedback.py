"""What each interaction adds to the evidence, and how much it fetches."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from mining.forage import interactions as do
from mining.forage.evidence import support
from mining.forage.interactions import Side
from mining.forage.state import Request, State

# Shares of `Options.amount`. Centaurus fetches 5 of what was asked for, and 2 of what it infers.
SURE, LIKELY, INFERRED, LEAST = 1.0, 0.6, 0.4, 0.2
# What a document counts for when it is a seed or was written on. A mark counts 1.
SEEDED, ANNOTATED = 0.3, 0.5
# The length of a passage's or a note's vector of terms. A word that is searched for has 1.
PASSAGE = 0.7
# Only so many seeds teach, so that a long result does not drown what is marked later.
TEACHING_SEEDS = 50
# So many fetches' worth of a queue come at once.
FIRST_FETCHES = 3
# The tenth term of a query's result counts for half of the first.
HALVED = 9
# Each drag keeps this share of what earlier drags taught.
KEPT = 0.5


@dataclass(frozen=True)
class Steered:
    """Term weights that follow from topic weights."""

    weights: Mapping[int, float]
    cause: str
    lowered: bool


@dataclass(frozen=True)
class Arranged:
    """The grades, from 0 to 1, that a drag on the other map gives to members of `side`."""

    side: Side
    grades: Mapping[int, float]


def learn(state: State, interaction: object) -> State | None:
    """The state with the new evidence and a request, or None if the interaction is unknown."""
    state = replace(state, request=Request(type(interaction).__name__.lower()))
    match interaction:
        case do.Search():
            return _search(state, interaction)
        case do.Seed(documents):
            state = _naming(state, "documents", *documents)
            seeds = dict.fromkeys(documents[:TEACHING_SEEDS], SEEDED)
            return _asking(_at_least(state, seeds), INFERRED, SURE) if documents else state
        case do.Answer():
            return _answer(state, interaction)
        case do.Survey(documents, terms):
            first = FIRST_FETCHES * state.options.amount
            state = _naming(
                _naming(state, "documents", *documents[:first]), "terms", *terms[:first]
            )
            return replace(state, queue=tuple(documents), binding=False)
        case do.Highlight(document, terms) | do.Note(document, terms):
            return _passage(state, document, _checked(state, terms))
        case do.Slide():
            return _slide(state, interaction)
        case do.Mark():
            return _mark(state, interaction)
        case do.Pin(side, index, pinned, place):
            state.check_index(side, index)
            if not pinned:
                return state.with_side(side, pinned=state.side(side).pinned - {index})
            _refuse_banned(state, side, index)
            items = state.side(side)
            if place is not None and not all(map(math.isfinite, place)):
                raise ValueError(f"A pin needs a finite x and y, not {place}.")
            places = items.places if place is None else {**items.places, index: place}
            state = state.with_side(side, pinned=items.pinned | {index}, places=places)
            focus = {index: 1.0} if side == "terms" else {}
            return _asking(_naming(state, side, index), INFERRED, INFERRED, focus)
        case do.Remove(side, index):
            state = _taken_off(state, side, index)
            removed = {**state.side(side).removed, index: float(support(state, side, [index])[0])}
            return state.with_side(side, removed=removed)
        case do.Ban(side, index, True):
            state = _taken_off(state, side, index)
            return state.with_side(side, banned=state.side(side).banned | {index})
        case do.Ban(side, index, _):
            state = state.with_side(side, banned=state.side(side).banned - {index})
            return _naming(state, side, index)
        case do.Restore(side, index):
            _refuse_banned(state, side, index)
            return _naming(state, side, index)
        case do.FetchMore(count):
            if count is not None and count < 1:
                raise ValueError(f"Fetch one document or more, not {count}.")
            request = _asking(state, SURE, INFERRED).request
            return replace(state, request=replace(request, documents=count or state.options.amount))
        case do.Configure(options):
            if (options.topic_mode, options.topics) != (True, state.options.topics):
                state = replace(state, topics=None, topical={})
            return replace(state, options=options)
        case Steered(weights, cause, lowered):
            state = replace(state, topical=weights, request=Request(cause))
            share = INFERRED if cause == "drag" else SURE
            return state if lowered or not weights else _asking(state, share, INFERRED, weights)
        case Arranged():
            return _arranged(replace(state, request=Request("drag")), interaction)
    return None


def _search(state: State, search: do.Search) -> State:
    terms = _checked(state, search.terms)
    state = _naming(_naming(state, "terms", *terms), "documents", *search.documents)
    description = search.description
    if description:
        others = {one: own for one, own in state.described.items() if one.text != description.text}
        state = replace(state, described={**others, description: tuple(search.terms)})
    if state.meanings_in_use is None or len(terms) < len(search.terms):  # one is banned
        description = None
    if not terms and not search.documents and not description:
        return state
    query = {**state.query, **{t: max(w, state.query.get(t, 0)) for t, w in terms.items()}}
    marks = state.terms.marks
    lowered = [term for term in terms if marks.get(term, 0) < 0]
    state = state.with_side(
        "terms", marks=_without(marks, *lowered), held=_without(state.terms.held, *lowered)
    )
    state = replace(state, query=query, queue=(), binding=False)
    state = _at_least(state, dict.fromkeys(search.documents, ANNOTATED))
    request = _asking(state, INFERRED, INFERRED if terms else SURE, terms).request
    # Matches come even with fetching switched off. Without terms, only the named ones match.
    count = state.options.amount if terms or description else 0
    return replace(state, request=replace(request, documents=count, description=description))


def _answer(state: State, answer: do.Answer) -> State:
    amount, matches = state.options.amount, answer.matches
    first = FIRST_FETCHES * amount
    # Near misses have places of their own, and those that the matches leave.
    coming = [*matches[:first], *answer.misses[: max(amount, first - len(matches))]]
    terms = _checked(state, {t: HALVED / (HALVED + at) for at, t in enumerate(answer.terms)})
    state = _naming(_naming(state, "documents", *coming), "terms", *list(terms)[:first])
    query = {**state.query, **{t: max(w, state.query.get(t, 0)) for t, w in terms.items()}}
    queue = tuple(dict.fromkeys([*matches, *answer.misses]))
    state = replace(state, query=query, queue=queue, binding=True)
    seeds = dict.fromkeys((matches or answer.misses)[:TEACHING_SEEDS], SEEDED)
    return _asking(_at_least(state, seeds), INFERRED, INFERRED)


def _passage(state: State, document: int | None, terms: Mapping[int, float]) -> State:
    if document is not None:
        state.check_index("documents", document)
        state = _at_least(_opened(state, document), {document: ANNOTATED})
    length = math.hypot(*terms.values())
    added = {t: min(state.query.get(t, 0) + PASSAGE * w / length, 1) for t, w in terms.items()}
    state = replace(state, query={**state.query, **added})
    return _asking(state, LIKELY, LIKELY, terms) if terms or document is not None else state


def _slide(state: State, slide: do.Slide) -> State:
    side, index, relevance = slide.side, slide.index, slide.relevance
    state.check_index(side, index)
    items = state.side(side)
    marks, held = _without(items.marks, index), _without(items.held, index)
    if relevance is None:
        return state.with_side(side, marks=marks, held=held)
    if not 0 <= relevance <= 1:
        raise ValueError(f"A relevance runs from 0 to 1, not {relevance}.")
    _refuse_banned(state, side, index)
    was = items.relevance[items.shown.index(index)] if index in items.shown else 0
    raised = relevance >= was and relevance > 0
    grade = relevance if raised else 2 * relevance - 1
    state = state.with_side(side, marks={**marks, index: grade}, held={**held, index: relevance})
    if not raised:
        return state
    state = _naming(state, side, index)
    if side == "terms":
        return _asking(state, SURE, INFERRED, {index: 1.0})
    return _asking(state, INFERRED, SURE)


def _mark(state: State, mark: do.Mark) -> State:
    document, items = mark.document, state.documents
    state.check_index("documents", document)
    judged = {d: verdict for d, verdict in state.judged.items() if d != document}
    if mark.relevant is None:
        return replace(state, judged=judged)
    state = state.with_side(
        "documents", marks=_without(items.marks, document), held=_without(items.held, document)
    )
    state = replace(_opened(state, document), judged={**judged, document: mark.relevant})
    if mark.relevant:
        return _asking(_naming(state, "documents", document), SURE, INFERRED)
    # Centaurus fetches nothing here, but then a run of misses would empty the list.
    return _asking(state, max(LEAST, 1 - len(state.reading_list) / state.options.amount), 0)


def _arranged(state: State, arranged: Arranged) -> State:
    if not arranged.grades:
        return state
    if arranged.side == "documents":
        grades = {d: SEEDED * grade for d, grade in arranged.grades.items()}
        return _asking(_at_least(state, grades), INFERRED, INFERRED)
    taught = {term: KEPT * weight for term, weight in state.taught.items()}
    taught |= {t: max(ANNOTATED * g, taught.get(t, 0)) for t, g in arranged.grades.items()}
    return _asking(replace(state, taught=taught), INFERRED, INFERRED, arranged.grades)


def _asking(
    state: State, documents: float, terms: float, focus: Mapping[int, float] | None = None
) -> State:
    """Ask for these shares of the amount, as far as the switches allow."""
    options = state.options
    request = replace(
        state.request,
        documents=math.ceil(round(documents * options.amount, 6)) * options.fetch_documents,
        terms=math.ceil(round(terms * options.amount, 6)) * options.fetch_terms,
        focus=focus or {},
    )
    return replace(state, request=request)


def _naming(state: State, side: Side, *indexes: int) -> State:
    """Ask for these by name, which ends a removal but not a ban."""
    for index in indexes:
        state.check_index(side, index)
    items = state.side(side)
    named = tuple(int(index) for index in dict.fromkeys(indexes) if index not in items.banned)
    state = state.with_side(
        side,
        removed=_without(items.removed, *named),
        lapsed=items.lapsed | (items.removed.keys() & named),
    )
    if side == "documents":
        return replace(state, request=replace(state.request, named_documents=named))
    return replace(state, request=replace(state.request, named_terms=named))


def _taken_off(state: State, side: Side, index: int) -> State:
    state.check_index(side, index)
    items = state.side(side)
    if side == "terms":
        state = replace(state, query=_without(state.query, index))
    return state.with_side(
        side,
        shown=tuple(i for i in items.shown if i != index),
        faded=tuple(i for i in items.faded if i != index),
        pinned=items.pinned - {index},
        marks=_without(items.marks, index),
        held=_without(items.held, index),
        removed=_without(items.removed, index),
    )


def _at_least(state: State, grades: Mapping[int, float]) -> State:
    """Raise documents' grades, but leave those that a slider has set."""
    items = state.documents
    raised = {d: max(g, items.marks.get(d, 0)) for d, g in grades.items() if d not in items.held}
    return state.with_side("documents", marks={**items.marks, **raised})


def _opened(state: State, document: int) -> State:
    return state if document in state.read else replace(state, read=(*state.read, document))


def _checked(state: State, terms: Mapping[int, float]) -> dict[int, float]:
    for term, weight in terms.items():
        state.check_index("terms", term)
        if not 0 < weight < math.inf:
            raise ValueError(f"The weight of term {term} must be a positive number, not {weight}.")
    return {term: weight for term, weight in terms.items() if term not in state.terms.banned}


def _refuse_banned(state: State, side: Side, index: int) -> None:
    if index in state.side(side).banned:
        raise ValueError(f"That {side.removesuffix('s')} is banned. Let it back first.")


def _without(grades: Mapping[int, float], *indexes: int) -> dict[int, float]:
    gone = set(indexes)
    return {index: grade for index, grade in grades.items() if index not in gone}
