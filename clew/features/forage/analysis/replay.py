"""Replays an inquiry's steps. Every prefix is cached, so a new step costs one, and undo nothing."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

import mining.forage
from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.lookup import find_name
from clew.core.redirects import current_ids
from clew.core.terms.phrase_ids import WORD
from clew.features.forage.analysis.index import Index, load_index, with_texts
from clew.features.forage.analysis.interactions import changed_options, find_terms, interactions
from clew.features.forage.analysis.meanings import Space, load_space
from clew.features.forage.analysis.passages import split_id
from clew.features.forage.analysis.queries import Answered, Told, answer_query, query_stamp
from clew.features.forage.analysis.steps import VERSION, InquiryStep, Side
from clew.features.forage.analysis.survey import survey
from clew.features.forage.analysis.word_counts import Progress
from graph.model.documents import make_id
from graph.model.errors import RefusedError
from graph.model.versions import check_format
from mining.forage.evidence import rank_all
from mining.forage.interactions import Answer, Interaction, Survey
from mining.forage.options import Options
from mining.forage.ranking import RANKERS
from mining.forage.state import State

MAX_STEPS = 2_000
_STAND_INS = 3  # passages, for a long document that is judged or started from by itself


@dataclass(frozen=True, eq=False)
class Foraged:
    """An inquiry after some steps. `skipped` has a sentence for each that could not be taken.

    The state's documents and terms are the index's rows and columns.
    """

    index: Index
    state: State
    skipped: tuple[str, ...] = ()
    # For each long document that a step named whole, the ids of the passages that stand for it.
    stand_ins: Mapping[str, list[str]] = field(default_factory=dict)
    space: Space | None = None
    answered: Answered | None = None  # by the last query, or the survey
    refusal: str = ""  # why the last step could not be taken

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.index.notes, *(self.answered.notes if self.answered else ()), *self.skipped)

    @property
    def told(self) -> dict[int, Told]:
        return self.answered.by_place if self.answered else {}

    @property
    def nbytes(self) -> int:
        """For the cache. The index and the space belong to other entries."""
        topics = self.state.topics
        return 20_000 + 100 * len(self.state.why) + (topics.words.nbytes if topics else 0)


def forage(
    corpus: Corpus,
    steps: Sequence[InquiryStep] = (),
    options: Options | None = None,
    *,
    progress: Progress | None = None,
    by_words: bool = False,
) -> Foraged:
    """`options` hold from the start, until a `InquiryStep.configure` changes them.

    Ids follow merges and changed files. What has left the scope drops out of its steps.
    Meaning is used where the options ask for it, unless its index is not whole, or `by_words`.
    """
    index = load_index(corpus, progress)
    meant = not by_words and any(one.uses_meaning for one in options_in_turn(options, steps))
    steps = [_followed(corpus, index, one) for one in steps]
    space = load_space(corpus, index) if meant else None
    return replay(index, steps, options, corpus=corpus, space=space)


def options_in_turn(options: Options | None, steps: Sequence[InquiryStep]) -> list[Options]:
    """Those at the start, and after each step that changes them."""
    found = [options or Options()]
    for step in steps:
        if step.kind == "configure":
            with suppress(ValueError, RefusedError):  # the replay skips it too
                found.append(changed_options(found[-1], step.text))
    return found


def replay(
    index: Index,
    steps: Sequence[InquiryStep] = (),
    options: Options | None = None,
    *,
    corpus: Corpus | None = None,
    space: Space | None = None,
) -> Foraged:
    """The same for an index that is at hand. Without its `corpus`, aliases are not known."""
    options = options or Options()
    if options.ranker is not None:
        options = replace(options, ranker=find_name(options.ranker, RANKERS, "ranker"))
    if len(steps) > MAX_STEPS:
        raise RefusedError(f"An inquiry can have {MAX_STEPS:,} steps. Undo some, or start another.")
    check_format("This inquiry", max((one.version for one in steps), default=0), VERSION)
    prefix = repr((options, space is None))
    foraged = remember((index.key, "foraged", prefix), partial(_start, index, options, space))
    for number, one in enumerate(steps, 1):
        stamp = query_stamp(corpus.store, one.text) if corpus and one.kind == "query" else None
        prefix = make_id(prefix, repr((one, stamp)))
        take = partial(_take, foraged, one, number, corpus)
        foraged = remember((index.key, "foraged", prefix), take)
    return foraged


def _start(index: Index, options: Options, space: Space | None) -> Foraged:
    copies = index.documents["original"].to_numpy()
    meanings = space.meanings if space else None
    state = mining.forage.start(index.collection, options, copies=copies, meanings=meanings)
    return Foraged(index, state, space=space)


def _take(before: Foraged, step: InquiryStep, number: int, corpus: Corpus | None) -> Foraged:
    index, state = before.index, before.state
    whole = [id for id in step.ids if step.side == "documents" and id in index.divided]
    stand_ins = {**before.stand_ins, **_choose_stand_ins(before, step, whole)}
    ids = [one for id in step.ids for one in (stand_ins[id] if id in whole else [id])]
    places = {place for id in whole for place in index.divided[id]}
    if step.kind in ("ban", "remove"):
        ids += index.ids("documents", [at for at in state.documents.shown if at in places])
    answered = before.answered
    try:
        if corpus and step.kind in ("query", "survey"):
            answered, first = _ask(corpus, index, step)
            taken = [first]
        else:
            step = step._replace(ids=tuple(ids))
            taken = interactions(step, index, state.options, corpus, before.space)
        for interaction in taken:
            state = mining.forage.step(state, interaction)
    except (ValueError, RefusedError) as error:
        said = f"Step {number} no longer applies. " * (step.kind not in ("search", "query"))
        return replace(before, skipped=(*before.skipped, f"{said}{error}"), refusal=str(error))
    if places and step.kind in ("ban", "allow"):
        banned = state.documents.banned
        banned = banned | places if step.kind == "ban" else banned - places
        state = state.with_side("documents", banned=banned)
    return replace(before, state=state, stand_ins=stand_ins, answered=answered, refusal="")


def _ask(corpus: Corpus, index: Index, step: InquiryStep) -> tuple[Answered, Interaction]:
    def places(told: Sequence[Told]) -> list[int]:
        return [one.place for one in told]

    if step.kind == "survey":
        found = survey(with_texts(corpus), index)
        return found, Survey(places(found.matches), found.terms)
    found = answer_query(corpus, index, step.text)
    matches = places(found.matches)
    misses = [place for place in dict.fromkeys(places(found.misses)) if place not in matches]
    return found, Answer(matches, misses, found.terms)


def _choose_stand_ins(before: Foraged, step: InquiryStep, ids: list[str]) -> dict[str, list[str]]:
    """The passages that best fit the step's words, then the inquiry, then their own document."""
    index, state = before.index, before.state
    if not (ids := [id for id in ids if id not in before.stand_ins]):
        return {}
    scores = rank_all(state).documents
    said = find_terms(index, step.text) if step.kind in ("highlight", "note") else []
    most = _STAND_INS if step.kind in ("mark", "seed") and len(step.ids) == 1 else 1
    chosen = {}
    for id in ids:
        places = np.array(index.divided[id])
        vectors = state.collection.vectors[places]
        typical = vectors @ np.asarray(vectors.sum(axis=0)).ravel()
        saying = (index.counts[places][:, said] > 0).sum(axis=1)
        best = places[np.lexsort((-typical, -scores[places], -saying))[:most]]
        chosen[id] = index.ids("documents", best.tolist())
    return chosen


def _followed(corpus: Corpus, index: Index, step: InquiryStep) -> InquiryStep:
    return step._replace(ids=tuple(follow(corpus, index, step.side, id) for id in step.ids))


def follow(corpus: Corpus, index: Index, side: Side, id: str) -> str:
    """Today's id of a term, a document or a passage."""
    if id.startswith(WORD) or index.place(side, id) is not None or id in index.divided:
        return id
    own = split_id(id)[0]
    now = remember((corpus.edition, "current id", own), lambda: current_ids(corpus, [own])[own])
    return corpus.followed.get(now, now) + id.removeprefix(own)
