"""Loads findings as they stand today: entities follow merges, and each quote is checked."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from clew.core.cache import remember
from clew.core.citations import name_members
from clew.core.corpus import Corpus, load_corpus
from clew.core.redirects import current_ids
from graph.db.schema import read_marker
from graph.db.store import Store
from graph.model import quoting
from graph.model.findings import Citation, Finding, Named, State
from graph.read.documents import read_laid_out
from graph.read.sources import Source, find_sources
from graph.saved.annotations import successors
from graph.saved.findings import read_findings

_Place = tuple[str, int, int]


def load_findings(store: Store, *, pictures: bool = True) -> list[Finding]:
    """All but the deleted, in the report's order, with each group together."""
    findings = read_findings(store, pictures=pictures)
    if not findings:
        return []
    corpus = load_corpus(store)
    checked = iter(_check(store, [quote for one in findings for quote in one.quotes]))
    return [
        replace(
            one,
            entities=_follow(corpus, one.entities),
            quotes=tuple(next(checked) for _ in one.quotes),
        )
        for one in findings
    ]


def _follow(corpus: Corpus, entities: tuple[Named, ...]) -> tuple[Named, ...]:
    """An entity that has left the case keeps the name that it was pinned with."""

    def make() -> tuple[Named, ...]:
        current = current_ids(corpus, [one.id for one in entities])
        named = {one.id: one for one in name_members(corpus, current.values())}
        return tuple(dict.fromkeys(named.get(current[one.id], one) for one in entities))

    return corpus.remember(("pinned entities", entities), make)


def _check(store: Store, quotes: Sequence[Citation]) -> list[Citation]:
    cited = tuple(quote for quote in quotes if quote.document)
    places = remember((read_marker(store), "quoted", cited), lambda: _locate(store, cited))
    sources = find_sources(store, {one.path for one in quotes}, {one.hash for one in quotes})
    current = {one.hash for one in sources}
    earlier = {digest for one in sources for digest in one.earlier}
    at_path: dict[str, list[Source]] = defaultdict(list)
    for source in sources:
        at_path[source.path].append(source)

    def state(quote: Citation) -> State:
        # Another collection's file at the same path is no version of the one that was cited.
        versions = [
            one
            for one in at_path[quote.path]
            if one.collection == quote.collection or quote.hash in one.digests
        ]
        if not quote.document or quote.hash in ({one.hash for one in versions} or current):
            return "same"
        if places.get(quote):
            return "revised" if quote.hash else "same"
        return "changed" if versions or quote in places else "removed"

    def check(quote: Citation) -> Citation:
        found = state(quote)
        kept = found != "same" and (quote.hash in earlier or quote.hash in current)
        return replace(quote, state=found, now=places.get(quote), kept=kept)

    return list(map(check, quotes))


def _locate(store: Store, quotes: Sequence[Citation]) -> dict[Citation, _Place | None]:
    """Where each quote stands today, or None. Those whose document is gone are left out."""
    current = successors(store, [quote.document for quote in quotes])
    by_document: dict[str, list[Citation]] = {}
    for quote in dict.fromkeys(quotes):
        by_document.setdefault(current[quote.document], []).append(quote)
    places: dict[Citation, _Place | None] = {}
    for id, text, layout in read_laid_out(store, list(by_document)):
        for quote in by_document[id]:
            span: tuple[int, int] | None = (quote.start, quote.end)
            if text[quote.start : quote.end] != quote.text:
                span = quoting.find(text, layout, quote.text, (quote.start, quote.end))
            places[quote] = (id, *span) if span else None
    return places
