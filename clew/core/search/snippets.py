"""The passage of each document that best shows why a search found it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from clew.core.corpus import Corpus
from graph.model.structure import NOT_OWN, Zone
from graph.search.documents import Text, read_texts
from graph.search.highlights import Hit, find_hits
from graph.search.lucene import Term
from graph.search.syntax import wanted_terms

Run = tuple[str, bool]  # some text, and whether it is a hit

_SIZE = 260  # characters
_LEAD_IN = 60
_FIRST_READ = 20_000  # of each document; more is read only while there is no hit
_LARGEST_READ = 1_000_000
_OVERLAP = 1_000  # so that a phrase is not lost between two reads
_LONGEST_WORD = 30


@dataclass(frozen=True)
class Snippet:
    title: list[Run]
    pieces: list[Run]
    start: int = 0  # of its first hit, in the document
    end: int = 0


def make_snippets(
    corpus: Corpus, rows: np.ndarray, query: str, *, own_words: bool = False
) -> list[Snippet]:
    """One for each row of `corpus.documents`. With no hit in its text, a document's opening."""
    terms = wanted_terms(query) if query else ()
    documents = corpus.documents.iloc[rows]
    texts = read_texts(corpus.store, list(documents["id"]), size=_FIRST_READ)
    snippets = []
    for id, title, kind in documents[["id", "title", "kind"]].fillna("").itertuples(index=False):
        text = texts.get(id, Text("", 0, [], False))  # a load has just removed it
        named = find_hits(title, terms) if text.titled and not own_words else []
        heading = _runs(title, named, 0, min(len(title), _SIZE))
        offset, passage, hits = _first_hits(corpus, id, text, terms, own_words)
        if hits:
            first = _best(hits)
            start, end = _frame(passage, first)
            place = offset + first.start, offset + first.end
        else:  # a mail opens with its headers
            start = next((end for _, end, zone in text.zones[:1] if zone == Zone.HEADER), 0)
            start = start if passage[start:].strip() else 0
            end, place = _word_end(passage, start + _SIZE), (0, 0)
        pieces = _runs(passage, hits, start, end)
        if kind == "row":  # a line for each column
            pieces = [(run.replace("\n", " · "), hit) for run, hit in pieces]
        before = [("… ", False)] * bool(hits and offset + start)
        after = [(" …", False)] * (offset + end < text.length)
        snippets.append(Snippet(heading, [*before, *pieces, *after], *place))
    return snippets


def hits_in(text: Text, terms: Sequence[Term], *, own_words: bool, offset: int = 0) -> list[Hit]:
    """The hits in a text that was read from `offset` on."""
    hits = find_hits(text.text, terms)
    for start, end, _ in (one for one in text.zones if own_words and one.zone in NOT_OWN):
        hits = [hit for hit in hits if hit.end + offset <= start or hit.start + offset >= end]
    return hits


def _first_hits(
    corpus: Corpus, id: str, opening: Text, terms: Sequence[Term], own_words: bool
) -> tuple[int, str, list[Hit]]:
    """Where the first stretch with a hit starts, its text and its hits; else the opening."""
    offset, text = 0, opening
    while terms:
        size = len(text.text)
        last = offset + size >= text.length
        # A word that a read cuts in two is whole in the read before or after it.
        least, most = (_OVERLAP // 4 if offset else 0), (size if last else size - _OVERLAP // 4)
        hits = hits_in(text, terms, own_words=own_words, offset=offset)
        if hits := [hit for hit in hits if least <= hit.start and hit.end <= most]:
            return offset, text.text, hits
        if last:
            break
        offset += size - _OVERLAP
        more = read_texts(corpus.store, [id], start=offset, size=min(8 * size, _LARGEST_READ))
        text = more.get(id, Text("", 0, [], False))
    return 0, opening.text, []


def _best(hits: Sequence[Hit]) -> Hit:
    """The hit after which most different terms follow closely; of equals, the first."""

    def variety(index: int) -> int:
        reach = hits[index].start + _SIZE - _LEAD_IN
        return len({hit.term for hit in hits[index : index + 20] if hit.end <= reach})

    return hits[max(range(min(len(hits), 500)), key=variety)]


def _frame(text: str, hit: Hit) -> tuple[int, int]:
    """A span around the hit that starts and ends between words, where the script has them."""
    start = max(0, min(hit.start - _LEAD_IN, len(text) - _SIZE))
    if start:
        gaps = (at + 1 for at in range(start, hit.start) if text[at].isspace())
        start = next(gaps, start)
    return start, _word_end(text, max(start + _SIZE, min(hit.end, start + 2 * _SIZE)))


def _word_end(text: str, end: int) -> int:
    gaps = (at for at in range(end, min(len(text), end + _LONGEST_WORD)) if text[at].isspace())
    return next(gaps, len(text) if end + _LONGEST_WORD >= len(text) else end)


def _runs(text: str, hits: Sequence[Hit], start: int, end: int) -> list[Run]:
    runs, at = [], start
    for hit in hits:
        if hit.end > start and hit.start < end:
            first, last = max(hit.start, start), min(hit.end, end)
            runs += [(text[at:first], False), (text[first:last], True)]
            at = last
    return [run for run in (*runs, (text[at:end], False)) if run[0]]
