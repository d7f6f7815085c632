"""Stores read marks, highlights and notes where the Reader keeps its own."""

from collections.abc import Hashable

from clew.analysis import reading
from clew.analysis.corpus import Corpus
from clew.views.foraging.edits import Action
from graph.reading import delete_note, mark_read, reading_stamp


def record(corpus: Corpus, action: Action) -> str | None:
    """Returns what to tell the user, if anything.

    Raises a `ClewError` if a passage or a note is too long, or its document is gone.
    """
    match action:
        case {"action": "open" | "mark", "id": str(id)}:
            mark_read(corpus.store, [id], True)
        case {"action": "highlight", "id": str(id), "start": int(start), "end": int(end)}:
            reading.highlight(corpus, reading.open_document(corpus, id), start, end)
            mark_read(corpus.store, [id], True)
        case {"action": "note", "note": str(note), "text": str(text)}:
            return reading.write_note(corpus, note, text, was=action.get("seen"))
        case {"action": "erase", "note": str(note)}:
            delete_note(corpus.store, note, was=action.get("was"))
    return None


def work(corpus: Corpus) -> Hashable:
    return reading_stamp(corpus.store)
