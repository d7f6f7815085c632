"""What the page shows before anything is asked: a passage for each of the most named.

A case of mail opens on its longest threads, as its most named are only its busiest writers.
"""

import numpy as np

from clew.core.conversations import bare_subjects, list_threaded
from clew.core.corpus import Corpus
from clew.core.domains import QUANTITIES
from clew.core.summary import entity_passages
from clew.core.units import count_passages
from clew.features.forage.analysis.index import Index
from clew.features.forage.analysis.queries import Answered, Told
from clew.features.forage.analysis.sources import Sources
from graph.model.types import VALUES
from graph.model.wording import count, shorten

_NAMES = 40
_THREADS, _LEAST_MAILS = 10, 3
_SUBJECT_LETTERS = 45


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
    told, lead = _threads(corpus, sources)
    for (term, entity), name in zip(terms.items(), index.names("terms", terms), strict=True):
        counts = (prose[entity], index.unit), (rows[entity], "row")
        said = f"{name} is named in {' and '.join(count(n, unit) for n, unit in counts if n)}"
        told += (
            Told(at, said, name=name) for at in sources.take(sources.naming([term], 1, [*terms]), 1)
        )
    lead = lead or f"A {index.unit} for each of the most named."
    sentence = f"{lead} Mark one, or search for your own start."
    return Answered(tuple(told), (), tuple(terms), sentence, ())


def _threads(corpus: Corpus, sources: Sources) -> tuple[list[Told], str]:
    """The earliest mail of each of the longest, and a sentence, if most documents are mails."""
    index, documents = sources.index, corpus.documents
    is_mail = (documents["kind"] == "mail").to_numpy() & corpus.included
    if 2 * is_mail.sum() <= corpus.included.sum():
        return [], ""
    mails = list_threaded(corpus)
    mails = mails[is_mail[mails["document"]]]
    mails = mails.assign(date=documents["date"].to_numpy()[mails["document"]])
    threads = mails.sort_values("date", kind="stable").groupby("thread")["document"]
    longest = threads.agg(["first", "size"]).nlargest(_THREADS, "size")
    longest = longest[longest["size"] >= _LEAST_MAILS]
    told: list[Told] = []
    for id, size in zip(documents["id"].iloc[longest["first"]], longest["size"], strict=True):
        first = index.divided[id][0] if id in index.divided else index.place("documents", id)
        said = f"{size:,} mails are in its thread, and this is the earliest"
        if first is not None:
            told += (Told(at, said, name=f"{size:,} mails") for at in sources.take([first], 1))
    if not told:
        return [], ""
    subject = bare_subjects(documents["title"].iloc[longest["first"][:1]]).iloc[0]
    name = f", “{shorten(subject, _SUBJECT_LETTERS)}”," * bool(subject)
    return told, f"The longest thread{name} has {longest['size'].iloc[0]:,} mails."
