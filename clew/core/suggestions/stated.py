"""Aliases that a sentence states, with that sentence."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.quotations import Mark, Wanted, quote_each
from clew.core.suggestions.directory import Directory
from clew.core.suggestions.phrases import SEARCHES, Cue, find_cues
from clew.core.suggestions.statements import BEFORE_NAME, Named, Passage, read_inset, read_statement
from clew.core.suggestions.suggestion import Candidate
from clew.core.suggestions.vocabulary import VALUES, Vocabulary
from graph.cache.parts import by_part
from graph.db.store import Store
from graph.read.documents import read_layouts
from graph.search import documents_naming
from graph.search.documents import read_texts

_EARLIER = 3  # sentences in which a pronoun's subject is looked for
_REACH = 700  # characters before a cue; half as many after it
_BATCH = 500


@dataclass(frozen=True)
class _Stating:
    id: str
    passages: list[Passage]


def stated_aliases(
    corpus: Corpus, vocabulary: Vocabulary, directory: Directory
) -> tuple[list[Candidate], list[str]]:
    """The candidates, and the names that are given as aliases but are no entities."""
    stating = remember(("alias phrases", vocabulary.parts), lambda: _find(corpus.store, vocabulary))
    rows = corpus.document_rows([one.id for one in stating])
    mentions = corpus.snapshot.mentions
    bounds = np.searchsorted(mentions["document"].to_numpy(), [rows, rows + 1])
    columns = mentions[["start", "end", "entity"]].to_numpy()
    found, wanted, missed = [], [], []
    for document, row, first, after in zip(stating, rows, *bounds, strict=True):
        if row < 0 or not corpus.included[row]:
            continue
        own = columns[first:after]
        for passage in document.passages:
            at, text, cue = passage.offset, passage.text, passage.cue
            names = [
                Named(start - at, end - at, entity, directory.types[entity])
                for start, end, entity in own[
                    (own[:, 0] >= at) & (own[:, 1] <= at + len(text))
                ].tolist()
                if directory.types[entity] not in VALUES
            ]
            subject, others = read_statement(passage, names)
            reason = ""
            if inset := read_inset(passage):
                surname = inset[0][0].split()[-1]
                limit = text.index(surname, inset[1][2]) + len(surname)
                subject, other = (_whole(directory, names, limit, *one) for one in inset)
                others = [other] if other else []
                reason = f"A sentence says “{' '.join(text[inset[0][1] : limit].split())}”."
            if not others and cue.phrasing.score > 0.95:
                name = _name_after(text, cue)
                if cue.phrasing.personal or " " in name:
                    missed.append(name)
            for other in others:
                if subject and subject.entity != other.entity:
                    marks = [
                        Mark(at + name.start, at + name.end, directory.ids[name.entity], name.type)
                        for name in (other, subject)
                    ]
                    wanted.append(Wanted(int(row), marks))
                    one = _candidate(passage, subject, other)
                    found.append(one._replace(reason=reason or one.reason))
    quoted = zip(found, quote_each(corpus, wanted), strict=True)
    found = [one._replace(quotes=(quote,)) for one, quote in quoted if quote]
    return found, sorted(set(missed) - {""})


def _whole(
    directory: Directory, names: list[Named], limit: int, name: str, start: int, end: int
) -> Named | None:
    """The person of that name, or else whatever was made of its words at this place."""
    if (row := directory.rows.get(f"Person\x1f{name}")) is not None:
        return Named(start, end, row, "Person")
    own = [one for one in names if one.start <= start < one.end]
    surnames = [one for one in names if one.start >= end and one.end <= limit]
    return next(iter(own + surnames[-1:]), None)


def _candidate(passage: Passage, subject: Named, other: Named) -> Candidate:
    text, cue = passage.text, passage.cue
    said = " ".join(text[cue.start : other.end].split())
    name = " ".join(text[subject.start : subject.end].split())
    reason, score = f"A sentence about {name} says “{said}”.", cue.phrasing.score
    if subject.start < passage.sentences[-1]:
        reason += " Its subject is taken from an earlier sentence."
        score -= 0.05
    score -= 0.05 * (subject.type != other.type)
    return Candidate(subject.entity, other.entity, "alias", reason, score)


def _name_after(text: str, cue: Cue) -> str:
    """The capitalised words that follow a cue."""
    gap = BEFORE_NAME.match(text, cue.end)
    name = []
    for word in text[gap.end() if gap else cue.end :].split()[:5]:
        if not word[0].isupper():
            break
        name.append(word.rstrip(".,;:)]>\"'”’"))
        if name[-1] != word:
            break
    return " ".join(name)


def _find(store: Store, vocabulary: Vocabulary) -> list[_Stating]:
    """What depends on the texts alone, and so outlasts any correction and most of a load."""
    ids = by_part(store, documents_naming(store, SEARCHES))
    found = (
        remember(("alias phrases in", part), partial(_read, store, ids[part.number]))
        for part in vocabulary.parts
        if part.number in ids
    )
    return sorted(chain.from_iterable(found), key=lambda one: one.id)


def _read(store: Store, ids: list[str]) -> list[_Stating]:
    found = []
    for first in range(0, len(ids), _BATCH):
        texts = read_texts(store, ids[first : first + _BATCH])
        cues = {id: own for id, one in texts.items() if (own := list(find_cues(one.text)))}
        for id, layout in sorted(read_layouts(store, list(cues)).items()):
            bounds = [0, *layout.sentences, layout.length]
            passages = [_passage(texts[id].text, bounds, cue) for cue in cues[id]]
            found.append(_Stating(id, passages))
    return found


def _passage(text: str, bounds: list[int], cue: Cue) -> Passage:
    own = bisect_right(bounds, cue.start) - 1
    # A little further, since a full stop in "a.k.a." or "Mr." may pass for the sentence's end.
    after = min(bisect_right(bounds, cue.end + 2), len(bounds) - 1)
    starts = [at for at in bounds[max(0, own - _EARLIER) : own + 1] if at >= cue.start - _REACH]
    starts = starts or [cue.start - _REACH]
    first, end = starts[0], min(bounds[after], cue.end + _REACH // 2)
    return Passage(
        first,
        text[first:end],
        tuple(at - first for at in starts),
        cue._replace(start=cue.start - first, end=cue.end - first),
    )
