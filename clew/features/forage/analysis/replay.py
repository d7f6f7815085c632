"""Replays an inquiry's steps. Every prefix is cached, so a new step costs one, and undo nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import mining.forage
from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.lookup import find_name
from clew.core.redirects import current_ids
from clew.core.terms.phrase_ids import WORD
from clew.features.forage.analysis.index import Index, load_index
from clew.features.forage.analysis.interactions import interactions
from clew.features.forage.analysis.steps import VERSION, InquiryStep
from clew.features.forage.analysis.word_counts import Progress
from graph.model.documents import make_id
from graph.model.errors import RefusedError
from graph.model.versions import check_format
from mining.forage.options import Options
from mining.forage.ranking import RANKERS
from mining.forage.state import State

MAX_STEPS = 2_000


@dataclass(frozen=True, eq=False)
class Foraged:
    """An inquiry after some steps. `skipped` has a sentence for each that could not be taken.

    The state's documents and terms are the index's rows and columns.
    """

    index: Index
    state: State
    skipped: tuple[str, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.index.notes, *self.skipped)

    @property
    def nbytes(self) -> int:
        """For the cache. The index and the collection belong to other entries."""
        topics = self.state.topics
        return 20_000 + 100 * len(self.state.why) + (topics.words.nbytes if topics else 0)


def forage(
    corpus: Corpus,
    steps: Sequence[InquiryStep] = (),
    options: Options | None = None,
    *,
    progress: Progress | None = None,
) -> Foraged:
    """`options` hold from the start, until a `InquiryStep.configure` changes them.

    Ids follow merges and changed files. What has left the scope drops out of its steps.
    """
    index = load_index(corpus, progress)
    return replay(index, [_followed(corpus, index, one) for one in steps], options, corpus=corpus)


def replay(
    index: Index,
    steps: Sequence[InquiryStep] = (),
    options: Options | None = None,
    *,
    corpus: Corpus | None = None,
) -> Foraged:
    """The same for an index that is at hand. Without its `corpus`, aliases are not known."""
    options = options or Options()
    if options.ranker is not None:
        options = replace(options, ranker=find_name(options.ranker, RANKERS, "ranker"))
    if len(steps) > MAX_STEPS:
        raise RefusedError(f"An inquiry can have {MAX_STEPS:,} steps. Undo some, or start another.")
    check_format("This inquiry", max((one.version for one in steps), default=0), VERSION)
    prefix = repr(options)
    foraged = remember((index.key, "foraged", prefix), partial(_start, index, options))
    for number, one in enumerate(steps, 1):
        prefix = make_id(prefix, repr(one))
        take = partial(_take, foraged, one, number, corpus)
        foraged = remember((index.key, "foraged", prefix), take)
    return foraged


def _start(index: Index, options: Options) -> Foraged:
    copies = index.documents["original"].to_numpy()
    return Foraged(index, mining.forage.start(index.collection, options, copies=copies))


def _take(before: Foraged, step: InquiryStep, number: int, corpus: Corpus | None) -> Foraged:
    state = before.state
    try:
        for interaction in interactions(step, before.index, state.options, corpus):
            state = mining.forage.step(state, interaction)
    except (ValueError, RefusedError) as error:
        return replace(before, skipped=(*before.skipped, f"Step {number} was skipped. {error}"))
    return replace(before, state=state)


def _followed(corpus: Corpus, index: Index, step: InquiryStep) -> InquiryStep:
    def follow(id: str) -> str:
        if id.startswith(WORD) or index.place(step.side, id) is not None:
            return id
        now = remember((corpus.edition, "current id", id), lambda: current_ids(corpus, [id])[id])
        return corpus.followed.get(now, now)

    return step._replace(ids=tuple(map(follow, step.ids)))
