"""Runs the steps of extraction over one document at a time."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace

from graph.model.documents import Document, RawMention
from graph.model.types import entity_key
from ingest.extract import capitals, coreference, given, names, patterns
from ingest.extract.lexicon import Lexicon
from ingest.extract.spans import Claims, Span
from ingest.recognisers import Recogniser, language, load_recogniser
from ingest.structure import divide, layout, read_layout

_GAP = re.compile(r"(?<=\S ) ++(?=\S)")
READER_VERSION = 3  # Raise it whenever the same text and model give another result.


class Squeezed:
    """`text` is the given text with one space between the words of a line."""

    def __init__(self, wide: str) -> None:
        self.text = _GAP.sub("", wide)
        # Where each stretch between two gaps starts, in both texts.
        self._wide, self._narrow = [0], [0]
        for gap in _GAP.finditer(wide):
            self._narrow.append(self._narrow[-1] + gap.start() - self._wide[-1])
            self._wide.append(gap.end())

    def narrow(self, offset: int) -> int:
        index = bisect_right(self._wide, offset)
        moved = self._narrow[index - 1] + offset - self._wide[index - 1]
        return min(moved, self._narrow[index]) if index < len(self._narrow) else moved

    def widen(self, span: Span) -> tuple[int, int]:
        return self._wide_offset(span.start), self._wide_offset(span.end - 1) + 1

    def _wide_offset(self, offset: int) -> int:
        index = bisect_right(self._narrow, offset) - 1
        return self._wide[index] + offset - self._narrow[index]


class Extractor:
    """`model` is what `load_recogniser` takes, and is loaded when first needed.

    With None there are patterns and boundaries, but no names. A document's result depends on
    that document alone.
    """

    def __init__(self, model: str | None) -> None:
        self.warnings: list[str] = []
        self._model_name = model
        self._model: tuple[Recogniser, Lexicon] | None = None

    def annotate(self, documents: Iterable[Document]) -> Iterator[Document]:
        """The same documents in the same order, with boundaries and mentions filled in."""
        for document in documents:
            yield self._annotate(document) if document.prose else document

    def _annotate(self, document: Document) -> Document:
        page = read_layout(document)
        if document.tagged:
            mentions = given.locate(document.text, document.mentions)
        else:
            mentions = (*document.mentions, *self._find(page, document.mentions))
        return divide(replace(document, mentions=mentions), page)

    def _find(self, page: layout.Layout, known: tuple[RawMention, ...]) -> list[RawMention]:
        squeezed = Squeezed(page.text)
        written = squeezed.text
        claims = Claims(len(written))
        reserved = [
            (squeezed.narrow(mention.start), squeezed.narrow(mention.end))
            for mention in known
            if mention.start is not None and mention.end is not None
        ]
        for start, end in reserved:
            claims.reserve(start, end)
        values = [span for span in patterns.find(written) if claims.take(span)]
        named: list[tuple[Span, str]] = []
        if self._model_name is not None and any(map(str.isalpha, written)):
            model, lexicon = self._load(self._model_name)
            self._check_language(model, written)
            text = capitals.recase(written, lexicon)
            sentences = tuple(map(squeezed.narrow, page.sentences))
            guesses = [Span(*guess[:3]) for guess in model.recognise(text, sentences)]
            values = patterns.with_towns(text, values, guesses, claims)
            spans = names.find(text, guesses, claims, lexicon)
            spans = given.without_leftovers(text, spans, reserved)
            named = coreference.resolve(text, written, spans, known, lexicon)
        found = [RawMention(s.type, name, *squeezed.widen(s), origin="model") for s, name in named]
        found += [
            RawMention(s.type, s.read(written), *squeezed.widen(s), origin="pattern")
            for s in values
        ]
        found.sort(key=lambda mention: mention.start or 0)
        return [mention for mention in found if entity_key(mention.type, mention.name)]

    def _load(self, name: str) -> tuple[Recogniser, Lexicon]:
        if self._model is None:
            model = load_recogniser(name)
            self._model = model, Lexicon(model)
        return self._model

    def _check_language(self, model: Recogniser, text: str) -> None:
        warning = language.misfit(text, model.language)
        if warning and warning not in self.warnings:
            self.warnings.append(warning)
