"""Puts the verdicts, and what a saved list has found before, beside today's hits."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from clew.core.corpus import Corpus, load_corpus
from clew.core.redirects import current_ids
from clew.features.search.analysis.screening.hits import Hit, Place, find_hits
from graph.db.store import Store
from graph.model.documents import make_id
from graph.model.errors import ClewError, RefusedError
from graph.model.name_lists import Listed, NameList
from graph.model.wording import count, some
from graph.saved.screening import (
    LISTS,
    Ruling,
    Trace,
    Verdict,
    add_verdicts,
    read_traces,
    read_verdicts,
    write_traces,
)

Status = Literal["open", "confirmed", "dismissed", "weak"]


class Reviewed(NamedTuple):
    hit: Hit
    verdict: Verdict | None
    new: tuple[Place, ...]  # in documents where a saved list has not had this hit before

    @property
    def status(self) -> Status:
        return self.verdict.ruling if self.verdict else "weak" if self.hit.weak else "open"

    @property
    def stands(self) -> bool:
        return self.status in ("open", "confirmed")

    @property
    def places(self) -> tuple[Place, ...]:
        """The one to quote comes first."""
        return tuple(dict.fromkeys(self.new + self.hit.places))


@dataclass(frozen=True)
class Screening:
    corpus: Corpus
    names: NameList
    hits: list[Reviewed]  # new ones first, then the best
    notes: tuple[str, ...]

    @property
    def missed(self) -> list[Listed]:
        """The names with no hit of any kind."""
        found = {one.hit.listed for one in self.hits}
        return [one for one in self.names.entries if one not in found]

    @property
    def summary(self) -> str:
        standing = [one.hit for one in self.hits if one.stands]
        documents = {place.document for hit in standing for place in hit.places}
        found = f"{len({hit.listed for hit in standing}):,} of "
        found += f"{count(len(self.names.entries), 'name')} found"
        return found + f", in {count(len(documents), 'document')}" * bool(documents)


def screen(
    corpus: Corpus, names: NameList, *, saved: str = "", own_words: bool = False
) -> Screening:
    """`saved` is the name under which the list is kept, if it is."""
    hits, notes = find_hits(corpus, names, own_words=own_words)
    verdicts = read_verdicts(corpus.store)
    judged = [one.trace for one in verdicts]
    latest = {hit: verdicts[at] for at, hit, _ in _recognise(corpus, hits, judged)}
    latest = {hit: one for hit, one in latest.items() if one.ruling != "open"}
    seen = read_traces(corpus.store, saved, "seen") if saved else None
    new = [()] * len(hits) if seen is None else _unknown(corpus, hits, seen + judged)
    reviewed = [Reviewed(hit, latest.get(at), new[at]) for at, hit in enumerate(hits)]
    reviewed = [one if one.stands else one._replace(new=()) for one in reviewed]
    reviewed.sort(key=lambda one: not one.new)
    return Screening(corpus, names, reviewed, (*corpus.notes, *names.notes, *notes))


def judge(corpus: Corpus, hits: Iterable[Hit], ruling: Ruling) -> list[str]:
    """Returns the ids of the verdicts."""
    return add_verdicts(corpus.store, _traces(corpus, hits), ruling)


def save_list(
    store: Store, name: str, names: NameList, *, replace: bool = False, was: str | None = None
) -> None:
    """Today's hits are not new, but those that a list's next edition adds are."""
    LISTS.save(store, name, names.text, replace=replace, was=was)
    if read_traces(store, name, "seen") is None:
        mark_seen(store, name)


def open_list(store: Store, name: str) -> NameList:
    if not (saved := LISTS.read(store, name)):
        raise RefusedError(f'Someone has deleted the list "{name}".')
    return NameList.from_text(saved.text)


def mark_seen(store: Store, name: str) -> None:
    """In the whole case, whatever the scope."""
    corpus = load_corpus(store)
    found = screen(corpus, open_list(store, name))
    traces = _traces(corpus, (one.hit for one in found.hits if one.stands))
    write_traces(store, name, seen=traces, checked=traces)


def announce_hits(store: Store) -> Iterator[str]:
    """After a load: a sentence for each saved list that has hits which the last check had not."""
    for name in LISTS.names(store):
        try:
            corpus = load_corpus(store)
            found = screen(corpus, open_list(store, name), saved=name)
            hits = [one.hit for one in found.hits if one.new]
            added = _unknown(corpus, hits, read_traces(store, name, "checked") or [])
            write_traces(store, name, checked=_traces(corpus, hits))
        except ClewError as error:  # the load itself is done
            yield f'The list "{name}" could not be checked. {error}'
            continue
        if listed := [hit.listed.name for hit, places in zip(hits, added, strict=True) if places]:
            yield (
                f'The list "{name}" has {count(len(listed), "new hit")}: '
                f"{some(list(dict.fromkeys(listed)), 5)}."
            )


def _traces(corpus: Corpus, hits: Iterable[Hit]) -> list[Trace]:
    ids = corpus.documents["id"].to_numpy()
    return [
        Trace(hit.listed.id, hit.entity, _hashes(hit), [ids[one.document] for one in hit.places])
        for hit in hits
    ]


def _hashes(hit: Hit) -> list[str]:
    return [make_id("spelling", one) for one in hit.spellings]


def _unknown(corpus: Corpus, hits: Sequence[Hit], traces: list[Trace]) -> list[tuple[Place, ...]]:
    """For each hit, its places in documents that none of its traces has."""
    known: dict[int, set[int]] = defaultdict(set)
    for _, hit, documents in _recognise(corpus, hits, traces):
        known[hit] |= documents
    return [
        tuple(place for place in hit.places if place.document not in known[at])
        for at, hit in enumerate(hits)
    ]


def _recognise(
    corpus: Corpus, hits: Sequence[Hit], traces: Sequence[Trace]
) -> Iterator[tuple[int, int, set[int]]]:
    """The index of each trace and of a hit that it is of, with the rows of its documents.

    A trace follows its entity through merges. Where a reread or a split has left it none, it goes
    by its words in the same documents, so that it never passes to a namesake.
    """
    of_listed = defaultdict(list)
    for at, hit in enumerate(hits):
        of_listed[hit.listed.id].append(at)
    traced = [(at, one) for at, one in enumerate(traces) if one.listed in of_listed]
    ids = {id for _, one in traced for id in (one.entity, *one.documents) if id}
    documents = sorted({id for _, one in traced for id in one.documents})
    row_of = dict(zip(documents, corpus.document_rows(documents).tolist(), strict=True))
    now = current_ids(corpus, (id for id in ids if row_of.get(id, -1) < 0))
    for at, trace in traced:
        rows = {
            int(corpus.document_rows([now[id]])[0]) if id in now else row_of[id]
            for id in trace.documents
        }
        own = of_listed[trace.listed]
        found = [one for one in own if trace.entity and hits[one].entity == now[trace.entity]]
        alike = [one for one in own if not set(trace.spellings).isdisjoint(_hashes(hits[one]))]
        if not found:
            found = [one for one in alike if any(p.document in rows for p in hits[one].places)]
        if not found and not trace.entity:
            found = [one for one in alike if not hits[one].entity]
        yield from ((at, one, rows) for one in found)
