"""Windows: the stretches of text that two things must share to be related."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from clew.core.corpus import Corpus
from clew.core.domains import PHRASES, Domain, Members, members_of
from graph.model.errors import RefusedError
from mining.integer_sets import distinct

WINDOWS = ("auto", "document", "paragraph", "sentence")
CROWDED = 100  # entities


@dataclass(frozen=True, eq=False)
class Windows:
    """The windows of a corpus that hold a mention, and one for each other document, in order."""

    keys: np.ndarray  # the document's row, shifted left by 32, plus the place in the document
    by_paragraph: np.ndarray  # for each document, whether it is cut so
    by_sentence: np.ndarray
    notes: tuple[str, ...]

    @property
    def document(self) -> np.ndarray:
        return self.keys >> 32

    def place(self, occurrences: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """Pairs of (window, row of `occurrences`). What has no offsets is in every window."""
        document = occurrences["document"].to_numpy().astype(np.int64)
        first = np.searchsorted(self.keys, _keys(occurrences, self.by_paragraph, self.by_sentence))
        loose = np.flatnonzero(occurrences["start"].to_numpy() < 0)
        counts = np.ones(len(first), dtype=np.int64)
        if not len(loose):
            return first, np.arange(len(first))
        counts[loose] = np.searchsorted(self.keys, (document[loose] + 1) << 32) - first[loose]
        rows = np.repeat(np.arange(len(counts)), counts)
        return first[rows] + np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows], rows


def find_windows(corpus: Corpus, window: str | None = None, of: Domain | None = None) -> Windows:
    """ "auto" is the document, unless it is crowded: then its paragraphs, or else its sentences.

    Key phrases also occur where no entity does, so `of` that domain the windows are its own.
    """
    unit = window or "auto"
    if unit not in WINDOWS:
        raise RefusedError(f'The window must be document, paragraph or sentence, not "{window}".')
    if of == PHRASES:
        found = members_of(corpus, PHRASES).occurrences.rename(columns={"member": "entity"})
        return corpus.remember(
            ("phrase windows", unit), lambda: _cut(corpus, unit, found, "key phrases")
        )
    if corpus.result:  # its rows are numbered as sentences
        unit = "sentence"
    return corpus.remember(("windows", unit), lambda: _cut(corpus, unit, corpus.mentions))


def incidence(corpus: Corpus, members: Members, window: str | None = None) -> sparse.csr_array:
    """Windows by members: 1 where the member occurs."""

    def make() -> sparse.csr_array:
        windows = find_windows(corpus, window, members.domain)
        held, rows = windows.place(members.occurrences)
        columns = members.occurrences["member"].to_numpy()[rows]
        return ones(held, columns, (len(windows.keys), len(members)))

    return corpus.remember(("incidence", members.domain.key, window or "auto"), make)


def windows_of(corpus: Corpus, members: Members, window: str | None = None) -> sparse.csr_array:
    """The same, turned: members by windows."""
    key = ("windows of", members.domain.key, window or "auto")
    return corpus.remember(key, lambda: incidence(corpus, members, window).T.tocsr())


def ones(rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_array:
    """A matrix with 1 at each of these places, however often it is named."""
    matrix = sparse.csr_array((np.ones(len(rows), dtype=np.int32), (rows, columns)), shape=shape)
    matrix.data[:] = 1
    return matrix


def _cut(corpus: Corpus, window: str, mentions: pd.DataFrame, what: str = "entities") -> Windows:
    placed = mentions[["document", "entity", "paragraph", "sentence"]][mentions["start"] >= 0]
    count = len(corpus.documents)
    by_paragraph = np.full(count, window == "paragraph")
    by_sentence = np.full(count, window == "sentence")
    if window == "auto":
        by_paragraph[_crowded(placed, ["document"])] = True
        cut = placed[by_paragraph[placed["document"]]]
        by_sentence[_crowded(cut, ["document", "paragraph"])] = True
    keys = distinct(_keys(placed, by_paragraph, by_sentence))
    bare = corpus.included.copy()
    bare[keys >> 32] = False
    keys = np.sort(np.concatenate([keys, np.flatnonzero(bare) << 32]))
    divided = len(np.unique(keys[1:][np.diff(keys >> 32) == 0] >> 32)) if window == "auto" else 0
    notes = []
    if divided:
        which = "1 document names" if divided == 1 else f"{divided:,} documents name"
        finer = ", or a sentence where a paragraph has as many" if by_sentence.any() else ""
        notes.append(f"{which} over {CROWDED} {what}. There, names must share a paragraph{finer}.")
    return Windows(keys, by_paragraph, by_sentence, tuple(notes))


def _crowded(mentions: pd.DataFrame, columns: list[str]) -> np.ndarray:
    document = mentions["document"].to_numpy()
    mentions = mentions[np.bincount(document)[document] > CROWDED]
    sizes = mentions[[*columns, "entity"]].drop_duplicates().groupby(columns).size()
    return sizes[sizes > CROWDED].index.get_level_values("document").to_numpy()


def _keys(table: pd.DataFrame, by_paragraph: np.ndarray, by_sentence: np.ndarray) -> np.ndarray:
    document = table["document"].to_numpy().astype(np.int64)
    place = np.where(by_paragraph[document], table["paragraph"], 0)
    place = np.where(by_sentence[document], table["sentence"], place)
    return (document << 32) + np.maximum(place, 0)
