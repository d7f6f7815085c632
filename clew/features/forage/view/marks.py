"""Stores read marks, highlights and notes where the Reader keeps its own."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from clew.core import documents
from clew.core.corpus import Corpus
from clew.features.forage.view.edits import Action
from graph.db.store import Store
from graph.saved.annotations import delete_note, mark_read, reading_stamp, save_note, set_note_text


class Recorded(NamedTuple):
    said: str | None = None  # to the user
    # Takes back a change to a highlight or a note, but never words that someone wrote since.
    revert: Callable[[Store], object] | None = None


def record(corpus: Corpus, action: Action) -> Recorded:
    """Raises a `ClewError` if a passage or a note is too long, or its document is gone."""
    match action:
        case {"action": "open" | "mark", "id": str(id)}:
            mark_read(corpus.store, [id], True)
        case {"action": "highlight", "id": str(id), "start": int(start), "end": int(end)}:
            made = documents.highlight(corpus, documents.open_document(corpus, id), start, end)
            mark_read(corpus.store, [id], True)
            return Recorded(revert=lambda store: delete_note(store, made, was=""))
        case {"action": "note", "note": str(note), "text": str(text)}:
            if said := documents.write_note(corpus, note, text, was=action.get("seen")):
                return Recorded(said)  # it now holds another person's words too
            old = action.get("was") or ""
            return Recorded(revert=lambda store: set_note_text(store, note, old, was=text.strip()))
        case {"action": "erase", "note": str(note)}:
            if gone := delete_note(corpus.store, note, was=action.get("was")):
                return Recorded(revert=lambda store: save_note(store, gone))
    return Recorded()


def work(corpus: Corpus) -> Hashable:
    return reading_stamp(corpus.store)
