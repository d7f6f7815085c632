"""Tells from a model's word vectors what kind of word something is, whatever its case."""

import re
from functools import lru_cache

from graph.model.english.examples import EXAMPLES, Kind
from ingest.recognisers import Recogniser
from ingest.recognisers.language import stop_words

_RIDGE = 0.3
_ENDING = re.compile(r"(?:er|or|ee|ing|ment|ness|ion)s?$|e?s$|ed$|ly$")
_DEMONYM_ENDINGS = ("an", "ans", "ish", "ese", "i", "is", "ic", "ist", "ists", "ite", "ites", "s")


class Lexicon:
    """Without English vectors, it knows the language's stop words and nothing else."""

    def __init__(self, model: Recogniser) -> None:
        self.language = model.language
        self.is_english = model.language == "en"
        self.is_rated = model.is_rated
        self.is_ordinary = lru_cache(maxsize=50_000)(self._is_ordinary)
        self.is_proper = lru_cache(maxsize=50_000)(self._is_proper)
        self.stop_words = stop_words(model.language)
        self.kind = lru_cache(maxsize=50_000)(self._kind)
        self._vectors = model.vectors
        self._kinds = list(EXAMPLES)
        self._examples = {word: kind for kind, text in EXAMPLES.items() for word in text.split()}
        self._kind_of_row: list[int] = []
        if self.is_english and self._row("house") >= 0:
            self._classify_rows()

    @property
    def has_vectors(self) -> bool:
        return bool(self._kind_of_row)

    def _row(self, word: str) -> int:
        """In lower case if there is one: a cased vocabulary has names only with their capitals."""
        if not self._vectors:
            return -1
        rows = map(self._vectors.row, (word.lower(), word.title(), word.upper()))
        return next((row for row in rows if row >= 0), -1)

    def _classify_rows(self) -> None:
        import numpy as np

        assert self._vectors
        data = np.asarray(self._vectors.data)
        known = [(row, k) for word, k in self._examples.items() if (row := self._row(word)) >= 0]
        x = data[[row for row, _ in known]].astype(np.float64)
        x /= np.linalg.norm(x, axis=1, keepdims=True) + 1e-9
        y = np.eye(len(self._kinds))[[self._kinds.index(kind) for _, kind in known]]
        # Ordinary words weigh as much as all the names together.
        is_common = y[:, :1] == 1
        weighted = x * np.where(is_common, 1, is_common.sum() / (~is_common).sum())
        weights = np.linalg.solve(weighted.T @ x + _RIDGE * np.eye(x.shape[1]), weighted.T @ y)
        scores = data @ weights.astype(np.float32)
        # The kinds of name vote together against "common", and then among themselves.
        is_name = scores[:, 1:].sum(axis=1) > scores[:, 0]
        self._kind_of_row = np.where(is_name, 1 + scores[:, 1:].argmax(axis=1), 0).tolist()

    def listed_kind(self, word: str) -> Kind:
        """The word's kind if it is known for sure; `kind` says what it is most like."""
        return self._examples.get(word.lower(), "unknown") if self.is_english else "unknown"

    def is_given_name(self, word: str) -> bool:
        return self.listed_kind(word) in ("male", "female")

    def _is_ordinary(self, word: str) -> bool:
        """Whether it is a common word, or made of one like "Borrowers"."""
        if self.kind(word) != "unknown":
            return self.kind(word) == "common"
        stem = _ENDING.sub("", re.sub("ies$", "y", word.lower()))
        return len(stem) > 3 and "common" in (self.kind(stem), self.kind(f"{stem}e"))

    def _is_proper(self, lower: str) -> bool:
        """Whether it is a name that is no word in lower case."""
        is_known = self._vectors is not None and self._vectors.row(lower) >= 0
        is_name = self.kind(lower) in ("male", "female", "surname", "place")
        return is_name and not is_known and self.has_vectors

    def _kind(self, word: str) -> Kind:
        lower = word.lower()
        if lower in self.stop_words:
            return "common"
        if self.is_english and lower in self._examples:
            return self._examples[lower]
        if not self._kind_of_row:
            return "unknown"
        row = self._row(lower)
        kind = self._kinds[self._kind_of_row[row]] if row >= 0 else "unknown"
        return "unknown" if kind == "people" and not lower.endswith(_DEMONYM_ENDINGS) else kind
