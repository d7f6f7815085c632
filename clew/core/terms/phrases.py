"""Key phrases: runs of two or three words that recur in the text that counts in a scope.

A candidate holds no stop word, number or punctuation. It is kept if several passages have it,
its words go together more than by chance (normalised pointwise mutual information), and it is
not nearly always part of a longer one. Case and an English plural at the end are ignored.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.terms.phrase_ids import PREFIX, find_wordings, singular
from clew.core.terms.stop_words import foreign_stops
from clew.core.terms.texts import scope_passages
from clew.core.terms.words import MAX_DOCUMENTS, sample_documents
from graph.cache.layout import PLACE
from graph.model.english.words import REPORTING_WORDS
from graph.model.notes import Cap
from graph.read.documents import read_layouts

_MAX_TOTAL = 25_000_000  # characters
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


def pick_phrases(texts: list[str]) -> pd.DataFrame:
    """text (its index), start, end, key and name, for each use of a key phrase, in order."""
    from spacy.lang.en.stop_words import STOP_WORDS

    spellings: dict[str, int] = {"": 0}
    codes, starts, counts = [], [], []
    for text in texts:
        tokens = list(_TOKEN.finditer(text))
        codes += [spellings.setdefault(token[0], len(spellings)) for token in tokens] + [0, 0]
        starts += [token.start() for token in tokens] + [0, 0]
        counts.append(len(tokens) + 2)  # the two blanks keep a phrase within one text
    spelt, code = np.array(list(spellings), dtype=object), np.array(codes, dtype=np.int64)
    stops = STOP_WORDS | REPORTING_WORDS
    usable = np.array([bool(_WORD.fullmatch(s)) and s.lower() not in stops for s in spelt])[code]
    stem, stems = pd.factorize(np.array([singular(s.lower()) for s in spelt], dtype=object))
    word, owner = stem[code], np.repeat(np.arange(len(texts)), counts)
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
    length = np.r_[np.full(good.sum(), 2), np.full(len(first), 3)]
    third = np.where(length == 3, " ", "").astype(object)
    key = stems[word[place]] + " " + stems[word[place + 1]]
    name = spelt[code[place]] + " " + spelt[code[place + 1]]
    start, last = np.array(starts, dtype=np.int64), place + length - 1
    found = pd.DataFrame(
        {
            "text": owner[place],
            "start": start[place],
            "end": start[last] + np.array([len(s) for s in spelt])[code[last]],
            "key": key + third + np.where(length == 3, stems[word[last]], ""),
            "name": name + third + np.where(length == 3, spelt[code[last]], ""),
        }
    )
    found = found[_recurs(pd.factorize(found["key"])[0], found["text"].to_numpy())]
    return found.sort_values(["text", "start"], ignore_index=True)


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
        text = passage.text
        if passage.document.listing:
            text = "\n".join(map(_prose_only, text.split("\n")))
        yield row, passage.start, text
        total, last = total + len(text), row


def _prose_only(line: str) -> str:
    """Blanks a row's heading, and a cell too short for prose. Offsets stay as they were."""
    heading, colon, cell = line.partition(": ")
    if not colon:
        return line
    if len(cell.split()) < _PROSE or cell.count(";") * _PROSE > len(cell.split()):
        return ".".ljust(len(line))
    return ".".ljust(len(heading) + 2) + cell
