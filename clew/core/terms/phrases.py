"""Key phrases: runs of two or three words that recur in the text that counts in a scope.

A candidate holds no stop word, number or punctuation. It is kept if several passages have it,
its words go together more than by chance (normalised pointwise mutual information), and it is
not nearly always part of a longer one. Case and an English plural at the end are ignored.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Self

import numpy as np
import pandas as pd

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.terms.phrase_ids import PREFIX, find_wordings, singular
from clew.core.terms.stop_words import foreign_stops
from clew.core.terms.texts import Passage, scope_passages
from clew.core.terms.words import MAX_DOCUMENTS, sample_documents
from graph.cache.layout import PLACE
from graph.model.english.words import REPORTING_WORDS
from graph.model.notes import Cap
from graph.model.structure import Zone
from graph.read.documents import read_layouts

_MAX_TOTAL = 25_000_000  # characters
_BATCH = 5_000  # passages
_MIN_NPMI = 0.25
_NESTED = 0.8  # of a pair's uses lie in one triple, which then stands for it
_PROSE = 8  # words, in a cell of a table
_TOKEN = re.compile(r"\w+(?:[-'’]\w+)*|\n\s*\n|[^\w\s]")
_WORD = re.compile(r"(?=.{2,40}$)\d?[^\W\d_]+(?:-[^\W\d_]+)*")
_COLUMNS = ["document", *PLACE]


@dataclass(frozen=True, eq=False)
class Phrases:
    table: pd.DataFrame  # id, name, type
    occurrences: pd.DataFrame  # the mention table's places, and `member`, a row of `table`
    notes: tuple[str, ...]


def find_phrases(corpus: Corpus) -> Phrases:
    found = corpus.remember("phrases", lambda: _find(corpus))
    _names(corpus).update(
        zip(found.table["id"].tolist(), found.table["name"].tolist(), strict=True)
    )
    return found


def name_phrases(corpus: Corpus, ids: Iterable[str]) -> dict[str, str]:
    """Those among the ids: as they were last shown in any scope, or else as a document has them."""
    known, wanted = _names(corpus), [id for id in ids if id.startswith(PREFIX)]
    known.update(find_wordings(corpus.store, [id for id in wanted if id not in known]))
    return {id: known[id] for id in wanted}


def _names(corpus: Corpus) -> dict[str, str]:
    return remember((corpus.store.folder, "phrase names"), dict)


@dataclass(frozen=True, eq=False)
class _Tokens:
    """Those of some texts, end to end. Two blanks after each text keep a phrase within it."""

    spellings: np.ndarray
    stems: np.ndarray
    # By token:
    code: np.ndarray  # an index into `spellings`
    word: np.ndarray  # and into `stems`
    owner: np.ndarray  # the text
    start: np.ndarray

    @classmethod
    def of(cls, texts: Sequence[str]) -> Self:
        spellings: dict[str, int] = {"": 0}
        codes, starts, counts = [], [], []
        for text in texts:
            tokens = list(_TOKEN.finditer(text))
            codes += [spellings.setdefault(token[0], len(spellings)) for token in tokens] + [0, 0]
            starts += [token.start() for token in tokens] + [0, 0]
            counts.append(len(tokens) + 2)
        spelt, code = np.array(list(spellings), dtype=object), np.array(codes, dtype=np.int64)
        stem, stems = pd.factorize(np.array([singular(s.lower()) for s in spelt], dtype=object))
        owner = np.repeat(np.arange(len(texts)), counts)
        return cls(spelt, stems, code, stem[code], owner, np.array(starts, dtype=np.int64))

    def uses(self, keys: Iterable[str]) -> pd.DataFrame:
        """text, start, end, key and name, wherever a key's words stand together, in order."""
        stem_of = {stem: n for n, stem in enumerate(self.stems)}
        by_length: dict[int, list[tuple[object, ...]]] = {1: []}
        for key in keys:
            if (words := key.split()) and all(one in stem_of for one in words):
                by_length.setdefault(len(words), []).append((key, *map(stem_of.get, words)))
        sizes = np.array([len(one) for one in self.spellings])
        found = []
        for length, rows in by_length.items():
            wanted = pd.DataFrame(rows, columns=["key", *range(length)])
            at = np.arange(max(len(self.word) - length, 0))
            for n in range(length):
                at = at[np.isin(self.word[at + n], wanted[n].to_numpy(np.int64))]
            runs = pd.DataFrame({n: self.word[at + n] for n in range(length)}).assign(at=at)
            hits = runs.merge(wanted.astype(dict.fromkeys(range(length), np.int64)))
            at = hits["at"].to_numpy()
            name, last = self.spellings[self.code[at]], at + length - 1
            for n in range(1, length):
                name = name + " " + self.spellings[self.code[at + n]]
            end = self.start[last] + sizes[self.code[last]]
            places = {"text": self.owner[at], "start": self.start[at], "end": end}
            found.append(pd.DataFrame({**places, "key": hits["key"], "name": name}))
        return pd.concat(found).sort_values(["text", "start", "end"], ignore_index=True)


def passages_saying(corpus: Corpus, ids: Iterable[str], rows: np.ndarray) -> dict[int, set[int]]:
    """For each of these documents that has any of the phrases, the passages that do.

    It reads as `find_phrases` does, so a set of phrases holds the passages that were counted.
    """
    keys = [id.removeprefix(PREFIX) for id in ids if id.startswith(PREFIX)]
    found: dict[int, set[int]] = {}
    passages = scope_passages(corpus, rows)
    while batch := list(islice(passages, _BATCH)):
        for text in _Tokens.of([_prose(one) for _, one in batch]).uses(keys)["text"].unique():
            row, passage = batch[text]
            found.setdefault(row, set()).add(passage.number)
    return found


def pick_phrases(texts: list[str]) -> pd.DataFrame:
    """text (its index), start, end, key and name, for each use of a key phrase, in order."""
    from spacy.lang.en.stop_words import STOP_WORDS

    tokens = _Tokens.of(texts)
    spelt, stems = tokens.spellings, tokens.stems
    code, word, owner = tokens.code, tokens.word, tokens.owner
    stops = STOP_WORDS | REPORTING_WORDS
    usable = np.array([bool(_WORD.fullmatch(s)) and s.lower() not in stops for s in spelt])[code]
    lower, lowered = pd.factorize(np.array([s.lower() for s in spelt], dtype=object))
    usable &= ~foreign_stops(lowered.tolist(), owner, lower[code])

    at = np.flatnonzero(usable[:-1] & usable[1:])
    pair = pd.factorize(word[at] * len(stems) + word[at + 1])[0]
    uses, frequency = np.bincount(pair), np.bincount(word)
    total = len(word) + 1
    chance = frequency[word[at]] * frequency[word[at + 1]] / total
    bound = np.log(uses[pair] / chance) >= _MIN_NPMI * np.log(total / uses[pair])
    good = bound & _recurs(pair, owner[at])

    first = np.flatnonzero((np.diff(at) == 1) & good[:-1] & good[1:])
    triple = pd.factorize(pair[first] * len(uses) + pair[first + 1])[0]
    rarer = np.minimum(uses[pair[first]], uses[pair[first + 1]])
    whole = _recurs(triple, owner[at[first]]) & (np.bincount(triple)[triple] >= _NESTED * rarer)
    first = _apart(first[whole], at[first[whole]])
    good[first] = good[first + 1] = False

    place = np.r_[at[good], at[first]]
    key = stems[word[place]] + " " + stems[word[place + 1]]
    key[good.sum() :] += " " + stems[word[at[first] + 2]]
    # A phrase that is kept counts wherever it stands, also within a longer one.
    return tokens.uses(pd.unique(key[_recurs(pd.factorize(key)[0], owner[place])]))


def _recurs(kind: np.ndarray, text: np.ndarray) -> np.ndarray:
    """For each use, whether another text has one of its kind."""
    return (pd.Series(text).groupby(kind).transform("nunique") > 1).to_numpy(dtype=bool)


def _apart(rows: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Of triples that overlap, as in a long name or a standing formula, every third."""
    run = np.cumsum(np.diff(places, prepend=-2) != 1)
    return rows[pd.Series(run).groupby(run).cumcount().to_numpy() % 3 == 0]


def _find(corpus: Corpus) -> Phrases:
    rows, total = sample_documents(corpus, MAX_DOCUMENTS)
    ids = corpus.documents["id"].to_numpy(dtype=object)
    read = sorted(_read(corpus, rows))
    documents = len({row for row, _, _ in read})
    notes = []
    if cap := Cap(documents, total, "documents for key phrases", "a sample", verb="Using"):
        notes.append(str(cap))
    found = pick_phrases([text for _, _, text in read])
    places = np.array([one[:2] for one in read], dtype=int).reshape(-1, 2)
    document, offset = places[found["text"]].T
    start, end = (found[edge].to_numpy() + offset for edge in ("start", "end"))
    holders, firsts = np.unique(document, return_index=True)
    layouts = read_layouts(corpus.store, ids[holders].tolist())
    places = np.zeros((3, len(found)), dtype=int)
    for row, first, after in zip(holders, firsts, [*firsts[1:], len(found)], strict=False):
        if layout := layouts.get(ids[row]):
            places.T[first:after] = list(map(layout.place_at, start[first:after].tolist()))
    member, keys = pd.factorize(found["key"], sort=True)
    names = found.groupby(["key", "name"]).size().sort_values(ascending=False, kind="stable")
    name = names.reset_index().drop_duplicates("key").set_index("key")["name"][keys]
    table = pd.DataFrame(
        {"id": [PREFIX + key for key in keys], "name": name.to_numpy(), "type": "Phrase"}
    )
    columns = dict(zip(_COLUMNS, (document, *places, start, end), strict=True))
    return Phrases(table, pd.DataFrame({**columns, "member": member}, dtype=np.int32), tuple(notes))


def _read(corpus: Corpus, rows: np.ndarray) -> Iterator[tuple[int, int, str]]:
    """The document, the start and the text of each passage. No document is cut short."""
    total, last = 0, -1
    for row, passage in scope_passages(corpus, rows):
        if total > _MAX_TOTAL and row != last:
            return
        text = _prose(passage)
        yield row, passage.start, text
        total, last = total + len(text), row


def _prose(passage: Passage) -> str:
    """Without a mail's header, whose names and addresses recur but are no phrases."""
    text = passage.text
    for start, end, zone in passage.document.structure.zones:
        start, end = max(start - passage.start, 0), min(end - passage.start, len(text))
        if zone == Zone.HEADER and start < end:
            text = text[:start] + ".".ljust(end - start) + text[end:]
    return "\n".join(map(_prose_only, text.split("\n"))) if passage.document.listing else text


def _prose_only(line: str) -> str:
    """Blanks a row's heading, and a cell too short for prose. Offsets stay as they were."""
    heading, colon, cell = line.partition(": ")
    if not colon:
        return line
    if len(cell.split()) < _PROSE or cell.count(";") * _PROSE > len(cell.split()):
        return ".".ljust(len(line))
    return ".".ljust(len(heading) + 2) + cell
