"""Runs a spaCy pipeline's entity recogniser, and nothing else of the pipeline."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from functools import partial
from itertools import accumulate, chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from graph.model.errors import RefusedError
from graph.model.notes import Note, Remedy
from ingest.recognisers.excerpts import Excerpts, Word
from ingest.recognisers.interface import Guess, WordVectors, is_usual, type_of
from ingest.recognisers.pacing import read_pieces

if TYPE_CHECKING:
    from spacy.language import Language

_REACH = 2  # words kept on each side of a capital
_PIECE = 1_000  # words per call, which bounds memory
_MAX_LEXEMES = 60_000  # Past this, new words are forgotten after each piece.
_UNUSED = {"tagger", "morphologizer", "parser", "senter", "sentencizer", "attribute_ruler"}
_UNUSED |= {"lemmatizer", "trainable_lemmatizer", "textcat", "textcat_multilabel"}
_RULERS = {"entity_ruler", "span_ruler"}


class SpacyPipeline:
    is_rated = False

    def __init__(self, name: str) -> None:
        self._nlp = nlp = _load(name)
        self.name = f"{nlp.meta['lang']}_{nlp.meta['name']}@{nlp.meta['version']}"
        self.language: str = nlp.lang or "xx"
        self.vectors = _vectors(nlp)
        # A user's own labels and rules may mark words in lower case too.
        labels = {label for group in nlp.pipe_labels.values() for label in group}
        has_rules = bool(_RULERS & set(nlp.pipe_factories.values()))
        self._reach = _REACH if all(map(is_usual, labels)) and not has_rules else None

    def recognise(self, text: str, sentences: Sequence[int]) -> list[Guess]:
        excerpts = Excerpts(text, sentences, self._nlp.Defaults.stop_words, self._reach)
        pieces: list[list[Word]] = []
        for sentence in excerpts.sentences:
            if not pieces or len(pieces[-1]) >= _PIECE:
                pieces.append([])
            pieces[-1] += sentence
        found = read_pieces(partial(self._read, excerpts), pieces, thread_safe=False)
        return sorted(chain.from_iterable(found))

    def _read(self, excerpts: Excerpts, words: list[Word]) -> Iterator[Guess]:
        # One piece per call: in a batch, rounding would depend on a document's neighbours.
        is_full = len(self._nlp.vocab) > _MAX_LEXEMES
        with self._nlp.memory_zone() if is_full else nullcontext():
            entities = self._nlp(" ".join(word.text for word in words)).ents
            found = [(entity.start_char, entity.end_char, entity.label_) for entity in entities]
        offsets = [0, *accumulate(len(word.text) + 1 for word in words)]
        for start, end, label in found:
            pieces = [
                (words[i], max(start - offsets[i], 0), min(end - offsets[i], len(words[i].text)))
                for i in range(bisect_right(offsets, start) - 1, bisect_left(offsets, end))
            ]
            if type := type_of(label):
                yield from excerpts.place(pieces, type, 1.0)


def _vectors(nlp: "Language") -> WordVectors | None:
    from spacy.strings import get_string_id

    table = nlp.vocab.vectors
    if table.mode != "default" or not table.n_keys:
        return None
    return WordVectors(table.data, lambda word: table.key2row.get(get_string_id(word), -1))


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
