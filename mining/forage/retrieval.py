"""The models that forage: which documents come next and why, and which terms come with them."""

from dataclasses import replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from mining.forage.capacity import best, shelve
from mining.forage.evidence import closest, evidence
from mining.forage.ranking import Link, Ranking, links
from mining.forage.ranking.collection import spread
from mining.forage.state import Reason, Route, State
from mining.pipeline import Outcome, Passed

# This share of a fetch is kept for documents that come through the graph.
GRAPH_SHARE = 0.3
# What the inquiry so far counts for, against 1 for the terms that an interaction is about.
BACKGROUND = 0.5
# And what the meaning of a search counts for.
DESCRIBED = 1.0
# So many candidates are looked at for each place, as some are copies of others.
SPARE = 20
# What being prominent in the documents shown counts for, against 1 for a term's score.
PROMINENCE = 0.3
# An entity is more use on the map than a word; a term that only one document has leads nowhere.
ENTITY, DEAD_END = 2.0, 0.1


class DocumentForaging:
    def forward(self, state: State) -> State:
        assert state.ranking is not None  # The model of interest has run.
        request, items = state.request, state.documents
        arrivals = _Arrivals(state)
        seeding = request.cause in ("seed", "answer", "survey")
        for document in request.named_documents:
            if document not in items.shown and not (seeding and arrivals.has_copy(document)):
                arrivals.add(document, "seed" if seeding else "asked")
        if request.documents:
            _fetch(state, state.ranking, arrivals)
        # One that is called back by name keeps the reason for which it first came.
        why = {
            d: r for d, r in arrivals.reasons.items() if r.route != "asked" or d not in state.why
        }
        state = replace(state, why={**state.why, **why})
        assert state.ranking is not None
        return shelve(state, "documents", list(arrivals.reasons), state.ranking.documents)

    def inverse(self, state: State, interaction: object) -> Outcome[State]:
        return Passed(state, interaction)


class TermForaging:
    def forward(self, state: State) -> State:
        assert state.ranking is not None
        collection, items, documents = state.collection, state.terms, state.documents
        prominence = collection.vectors[list(documents.shown)].T @ documents.relevance
        learned = state.ranking.terms
        scores = learned + PROMINENCE * prominence / (prominence.max(initial=0) or 1)
        named = [term for term in state.request.named_terms if term not in items.shown]
        if state.request.cause == "search":
            present = {*named, *items.shown}
            named = [term for term in named if present.isdisjoint(collection.namesakes(term))]
        allowed = (prominence > 0) & (learned >= 0) & ~collection.quantities
        allowed[[*items.shown, *named, *items.banned, *items.removed]] = False
        use = np.where(collection.entities, ENTITY, 1.0)
        use *= np.where((collection.frequency > 1) & ~collection.vague, 1, DEAD_END)
        candidates = best(scores * use, np.flatnonzero(allowed), state.request.terms * SPARE)
        distinct = (term for term in candidates if not collection.namesakes(term))
        found = list(islice(distinct, state.request.terms))
        return shelve(state, "terms", named + found, scores)

    def inverse(self, state: State, interaction: object) -> Outcome[State]:
        return Passed(state, interaction)


class _Arrivals:
    """The documents that one step brings, in order, with their reasons."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.reasons: dict[int, Reason] = {}
        self.groups = set(state.groups[list(state.documents.shown)].tolist())

    def has_copy(self, document: int) -> bool:
        return int(self.state.groups[document]) in self.groups

    def add(
        self,
        document: int,
        route: Route,
        terms: tuple[int, ...] = (),
        documents: tuple[int, ...] = (),
        said: str = "",
    ) -> None:
        state = self.state
        returned = document in state.documents.lapsed
        cause, step = state.request.cause, state.steps
        self.reasons[document] = Reason(route, cause, step, terms, documents, returned, said)
        self.groups.add(int(state.groups[document]))

    def add_ranked(self, document: int, ranking: Ranking) -> None:
        state, asked = self.state, self.state.request.description
        terms = ranking.because(document, asked=state.query)
        like = None
        if ranking.is_meant(document):
            like = asked.text if asked else closest(self.state, document)
        if like is None:
            self.add(document, "words", *self._shared(document, ranking, terms))
        elif isinstance(like, str):
            self.add(document, "meaning", terms, said=like)
        else:
            self.add(document, "meaning", terms, (like,))

    def _shared(
        self, document: int, ranking: Ranking, terms: tuple[int, ...]
    ) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The telling terms that it shares with the relevant document that is most like it."""
        state, collection = self.state, self.state.collection
        liked = [d for d, grade in evidence(state).marks.items() if grade > 0 and d != document]
        if state.request.focus or not liked or not terms:
            return terms, ()
        own = ranking.because(document, limit=SPARE, asked=state.query)
        held = collection.counts[liked][:, list(own)].toarray() > 0
        nearest = int((held @ (1 / np.arange(1, len(own) + 1))).argmax())
        shared = tuple(term for term, has in zip(own, held[nearest], strict=True) if has)
        return (shared[: len(terms)], (liked[nearest],)) if shared else (terms, ())

    def add_link(self, link: Link) -> None:
        sources = () if link.source is None else (link.source,)
        if link.through is None:
            self.add(link.document, "entity", (link.entity,), sources)
        elif link.source is None:  # The analyst asked for the first entity, so one step is left.
            self.add(link.document, "entity", (link.entity,), (link.through[1],))
        else:
            entity, middle = link.through
            self.add(link.document, "chain", (entity, link.entity), (*sources, middle))


def _fetch(state: State, ranking: Ranking, arrivals: _Arrivals) -> None:
    request, collection = state.request, state.collection
    count = min(request.documents, state.options.max_documents)
    goal = len(arrivals.reasons) + count
    free = _free(state)
    unread = arrivals.reasons.keys() - state.read
    scores, explaining = ranking.documents, ranking
    if request.focus or request.description:
        focus = spread(request.focus, collection.n_terms) * collection.idf
        match = collection.match(focus)
        match, meant = match / (np.abs(match).max(initial=0) or 1), None
        if request.description and state.meanings is not None:
            meant = DESCRIBED * state.meanings.near(request.description)
            match += meant
        scores = match + BACKGROUND * scores
        allowed, explaining = free & (match > 0), Ranking(collection, match, focus, meant)
    elif request.cause == "fetchmore" or not (state.reading_list or unread):
        allowed = free & (scores != 0)  # Something to read is wanted, however unlikely.
    else:
        allowed = free & (scores > 0)
    candidates = best(scores, np.flatnonzero(allowed), count * SPARE)
    linked: list[Link] = []
    if request.cause == "search":
        if request.focus or request.description:  # It also finds what was read and has faded.
            candidates += [d for d in state.documents.faded if match[d] > 0 and not free[d]]
    elif state.options.through_graph:
        skip = np.flatnonzero(~free).tolist()
        linked = links(collection, evidence(state), limit=count * SPARE, skip=skip)
    by_document = {link.document: link for link in linked}

    def take(documents: list[int], until: int, *, by_words: bool) -> None:
        for document in documents:
            if len(arrivals.reasons) >= until:
                return
            if arrivals.has_copy(document):
                continue
            link = by_document.get(document)
            # A rare name that two documents share says more than a list of words.
            if link and (not by_words or (link.through is None and not request.focus)):
                arrivals.add_link(link)
            else:
                arrivals.add_ranked(document, explaining)

    if request.cause == "fetchmore" and (state.binding or not (scores > 0).any()):
        for document in state.waiting:
            if len(arrivals.reasons) < goal and free[document] and not arrivals.has_copy(document):
                arrivals.add(document, "seed")
    take(candidates, goal - int(GRAPH_SHARE * count), by_words=True)
    take(list(by_document), goal, by_words=False)
    take(candidates, goal, by_words=True)


def _free(state: State) -> NDArray[np.bool_]:
    """The documents that may be fetched. What rules one out rules out its near-copies too."""
    items = state.documents
    rejected = [document for document, relevant in state.judged.items() if not relevant]
    out = [*items.shown, *items.banned, *items.removed, *rejected]
    out += [document for document in state.read if document not in items.lapsed]
    if state.request.cause == "fetchmore" and state.reading_list:
        # On a full map, two fetches would otherwise trade the same documents for ever.
        out += [document for document in items.faded if document not in items.lapsed]
    blocked = np.zeros(len(state.groups), dtype=bool)
    blocked[state.groups[out]] = True
    return ~blocked[state.groups]
