"""Stores texts as if a model had found their names, so that none is needed."""

import re

from graph.model.documents import Document, RawMention, make_id
from graph.read.sources import Source
from graph.resolve.resolver import resolve
from graph.write.properties import pack
from graph.write.writer import Entry, Writer
from ingest.structure import divide, read_layout

SOURCE = Source("/case/guessed.jsonl", "guessed", "hash", "guessed.jsonl")
_GUESS = re.compile(r"\[(.+?)\|([POL])(\.\d+)?\]")
_TYPES = {"P": "Person", "O": "Organization", "L": "Location"}


def load_guesses(store, *texts):
    """A name is written `[Acme|O]`, or with a confidence other than 0.99, `[Acme|O.8]`."""
    entries = []
    for marked in texts:
        mentions = []
        for guess in _GUESS.finditer(marked):
            name, type, confidence = guess.groups()
            start = len(_GUESS.sub(r"\1", marked[: guess.start()]))
            place = start, start + len(name), None, "model"
            mentions.append(RawMention(_TYPES[type], name, *place, float(confidence or 0.99)))
        text = _GUESS.sub(r"\1", marked)
        document = Document(make_id(text), text, title=text[:20], mentions=tuple(mentions))
        entries.append(Entry(SOURCE, pack(divide(document, read_layout(document)), "print")))
    Writer(store).write(entries, [SOURCE])
    resolve(store)
