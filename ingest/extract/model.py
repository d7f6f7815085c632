"""Runs a spaCy model's entity recogniser, on those words only that can be part of a name."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import accumulate, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

from graph.model.errors import RefusedError
from graph.model.notes import Note, Remedy
from ingest.extract.lexicon import Lexicon
from ingest.extract.spans import LOCATION, ORGANIZATION, OTHER, PERSON, Span

if TYPE_CHECKING:
    from spacy.language import Language

_CONTEXT = 3  # words kept on each side of a capital; the stock models see four tokens
_PIECE = 1_000  # words per call, which bounds memory
_MAX_LEXEMES = 60_000  # Past this, new words are forgotten after each piece.
_WORD = re.compile(r"\S{1,120}")  # The tokenizer is quadratic in a word's length.
_NAME_LIKE = re.compile(r"[^\W\d_a-z]")

_LABELS = {
    PERSON: "PERSON PER PERSNAME PRS PS NAME_PERSON",
    ORGANIZATION: "ORG ORGANIZATION ORGANISATION ORGNAME GPE_ORG OG",
    LOCATION: "GPE LOC LOCATION FAC FACILITY GPE_LOC PLACENAME GEOGNAME LC",
    "": """DATE TIME MONEY PERCENT QUANTITY ORDINAL CARDINAL DATETIME NUMERIC_VALUE PERIOD DT TI
    QT TME MSR""",  # Patterns find the values worth keeping, and check them.
    OTHER: """NORP MISC PRODUCT EVENT WORK_OF_ART LAW LANGUAGE PROD EVT EVN DRV WRK OBJ NAT_REL_POL
    MOVEMENT TITLE_AFFIX PET_NAME DERIV_PER PHONE EMAIL URL""",
}
_TYPES = {label: type for type, labels in _LABELS.items() for label in labels.split()}
_UNUSED = {"tagger", "morphologizer", "parser", "senter", "sentencizer", "attribute_ruler"}
_UNUSED |= {"lemmatizer", "trainable_lemmatizer", "textcat", "textcat_multilabel"}
_RULERS = {"entity_ruler", "span_ruler"}


class Model:
    def __init__(self, name: str) -> None:
        self._nlp = _load(name)
        self.language: str = self._nlp.lang or "xx"
        self.lexicon = Lexicon(self._nlp)
        # A user's own labels and rules may mark words in lower case too.
        labels = {label for group in self._nlp.pipe_labels.values() for label in group}
        has_rules = bool(_RULERS & set(self._nlp.pipe_factories.values()))
        self._reads_all = has_rules or any(label.upper() not in _TYPES for label in labels)

    def entities(self, text: str, sentences: tuple[int, ...]) -> Iterator[Span]:
        """The model's names, in order. A label that Clew does not know becomes a type."""
        reads_all = self._reads_all or text.islower()
        words: list[str] = []
        starts: list[int] = []  # in the text; -1 for a full stop put between excerpts
        for start, end in pairwise([0, *sentences, len(text)]):
            sentence = list(_WORD.finditer(text, start, end))
            for excerpt in [sentence] if reads_all else self._excerpts(sentence):
                words += [word[0] for word in excerpt]
                starts += [word.start() for word in excerpt]
            if words and words[-1][-1] not in '.!?"':
                words.append(".")
                starts.append(-1)
            if len(words) >= _PIECE:
                yield from self._recognise(words, starts, text)
                words, starts = [], []
        if words:
            yield from self._recognise(words, starts, text)

    def _excerpts(self, sentence: list[re.Match[str]]) -> Iterator[list[re.Match[str]]]:
        done = 0
        for index, found in enumerate(sentence):
            word = found[0]
            if not _NAME_LIKE.search(word) or word.islower():
                continue
            if (index == 0 or word == "I") and word.strip('",').lower() in self.lexicon.stop_words:
                continue
            yield sentence[max(done, index - _CONTEXT) : index + _CONTEXT + 1]
            done = index + _CONTEXT + 1

    def _recognise(self, words: list[str], starts: list[int], text: str) -> Iterator[Span]:
        # One piece per call: in a batch, rounding would depend on a document's neighbours.
        is_full = len(self._nlp.vocab) > _MAX_LEXEMES
        with self._nlp.memory_zone() if is_full else nullcontext():
            found = [(e.start_char, e.end_char, e.label_) for e in self._nlp(" ".join(words)).ents]
        offsets = [0, *accumulate(len(word) + 1 for word in words)]
        for start, end, label in found:
            type = _TYPES.get(label.upper(), label.title())
            parts: list[Span] = []
            for index in range(bisect_right(offsets, start) - 1, bisect_left(offsets, end)):
                if starts[index] < 0 or not type:
                    continue
                left = starts[index] + max(start - offsets[index], 0)
                right = starts[index] + min(end - offsets[index], len(words[index]))
                if parts and not text[parts[-1].end : left].strip(" "):
                    left = parts.pop().start
                parts.append(Span(left, right, type))
            yield from parts


def _load(name: str) -> "Language":
    import spacy

    try:
        # The stored strings take most of the load time, and recognising needs none of them.
        nlp = spacy.load(name, exclude=["strings", *_unused_components(name)])
    except (OSError, ValueError, ImportError) as error:
        raise RefusedError(
            Note(f"The spaCy model {name} cannot be loaded: {error}", Remedy.OTHER_MODEL)
        ) from error
    if not any("doc.ents" in nlp.get_pipe_meta(pipe).assigns for pipe in nlp.pipe_names) and not (
        _RULERS & set(nlp.pipe_factories.values())
    ):
        raise RefusedError(
            Note(
                f"The spaCy model {name} has no component that finds entities.", Remedy.OTHER_MODEL
            )
        )
    return nlp


def _unused_components(name: str) -> list[str]:
    from spacy import util

    folder = util.get_package_path(name) if util.is_package(name) else Path(name)
    configs = [*folder.glob("config.cfg"), *sorted(folder.glob("*/config.cfg"))]
    if not configs:
        return []
    components: dict[str, Any] = util.load_config(configs[0])["components"]
    factories = {pipe: settings.get("factory") for pipe, settings in components.items()}
    if _RULERS & set(factories.values()):
        return []  # Rules may ask for tags and lemmas.
    unused = [pipe for pipe, factory in factories.items() if factory in _UNUSED]
    if not any("Listener" in str(components[pipe]) for pipe in components if pipe not in unused):
        unused += [pipe for pipe, factory in factories.items() if factory == "tok2vec"]
    return unused
