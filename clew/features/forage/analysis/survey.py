"""What the page shows before anything is asked: a passage for each of the most named."""

import numpy as np

from clew.core.corpus import Corpus
from clew.core.domains import QUANTITIES
from clew.core.summary import entity_passages
from clew.core.units import count_passages
from clew.features.forage.analysis.index import Index
from clew.features.forage.analysis.queries import Answered, Told
from clew.features.forage.analysis.sources import Sources
from graph.model.types import VALUES
from graph.model.wording import count

_NAMES = 40


def survey(corpus: Corpus, index: Index) -> Answered:
    """People and bodies, if there are any, and those of the prose before those of tables."""
    return corpus.remember("foraging survey", lambda: _survey(corpus, index))


def _survey(corpus: Corpus, index: Index) -> Answered:
    is_row = (corpus.documents["kind"] == "row").to_numpy()[corpus.mentions["document"]]
    size, types = len(corpus.entities), corpus.entities["type"]
    prose = count_passages(corpus, corpus.mentions[~is_row], "entity", size)
    rows = entity_passages(corpus) - prose
    wanted = ~types.isin(VALUES).to_numpy() & (prose + rows > 0)
    wanted = np.flatnonzero(
        wanted if wanted.any() else ~types.isin(QUANTITIES) & (prose + rows > 0)
    )
    best = wanted[np.lexsort((-rows[wanted], -prose[wanted]))[:_NAMES]]
    places = (index.place("terms", id) for id in corpus.entities["id"].iloc[best])
    terms = {at: entity for at, entity in zip(places, best, strict=True) if at is not None}
    sources = Sources(corpus, index)
    told: list[Told] = []
    for (term, entity), name in zip(terms.items(), index.names("terms", terms), strict=True):
        counts = (prose[entity], index.unit), (rows[entity], "row")
        said = f"{name} is named in {' and '.join(count(n, unit) for n, unit in counts if n)}"
        told += (
            Told(at, said, name=name) for at in sources.take(sources.naming([term], 1, [*terms]), 1)
        )
    sentence = f"A {index.unit} for each of the most named. Mark one, or search for your own start."
    return Answered(tuple(told), (), tuple(terms), sentence, ())
