"""Turns what a user did in the picture into new settings. An action adds at most one step."""

import re
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from clew.core import documents
from clew.core.corpus import Corpus
from clew.features.forage.analysis.passages import split_id
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.forage.view.settings import ForageSettings
from graph.db.store import Store
from graph.saved.annotations import delete_note, mark_read, reading_stamp, save_note, set_note_text

Action = Mapping[str, Any]

_WORKING = ("highlight", "note", "erase", "entity", "pin", "slide", "preview")
_CYPHER = re.compile(r"\s*MATCH\b[^(]*\(.*\bRETURN\b", re.IGNORECASE | re.DOTALL)


def apply(settings: ForageSettings, action: Action) -> ForageSettings:
    """An unknown action changes nothing."""
    settings = replace(settings, steps=_untaught(settings.steps, action))
    step = _step(action)
    if step and not (step.kind == "read" and _was_read(settings, step.ids)):
        settings = replace(settings, steps=(*settings.steps, step))
    match action:
        case {"action": "preview", "on": bool(on)}:
            return replace(settings, preview=on)
        case {"action": "more"}:
            return replace(settings, preview=False)
        case {"action": "close"}:
            return replace(settings, opened="", at=0, closed=True)
        case {"action": "open", "id": str(id)}:
            return replace(settings, opened=id, at=int(action.get("at", 0)), closed=False)
        case {"action": "mark" | "search"} if step:
            return replace(settings, opened="", at=0, closed=False, preview=False)
        case {"action": "fetch", "id": str(id)}:
            return replace(settings, opened=id, at=0, closed=False)
        case {"action": "remove" | "ban", "id": id}:
            return replace(settings, opened="", at=0) if id == settings.opened else settings
        case {"action": name, "offered": str(id)} if name in _WORKING:
            # The user is working on what Clew opened, so a new ranking must not take it away.
            return replace(settings, opened=id)
    return settings


def _untaught(steps: tuple[InquiryStep, ...], action: Action) -> tuple[InquiryStep, ...]:
    """Without the steps of a highlight or a note that is erased or rewritten."""
    match action:
        case {"action": "erase", "id": str(id), "quote": str(quote), "was": str(was)}:
            gone = [InquiryStep.highlight(id, quote.strip()), InquiryStep.note(id, was.strip())]
        case {"action": "note", "id": str(id), "was": str(was)}:
            gone = [InquiryStep.note(id, was.strip())]
        case _:
            return steps
    kept = list(steps)
    for step in gone:
        if step in kept:  # once, since the same words may be highlighted twice
            kept.remove(step)
    return tuple(kept)


def _was_read(settings: ForageSettings, ids: tuple[str, ...]) -> bool:
    return any(step.kind in ("read", "mark") and step.ids == ids for step in settings.steps)


def _step(action: Action) -> InquiryStep | None:
    match action:
        case {"action": "search", "query": str(query)} if query.strip():
            return (InquiryStep.query if _CYPHER.match(query) else InquiryStep.search)(query)
        case {"action": "fetch", "id": str(id)}:
            return InquiryStep("restore", ids=(id,))
        case {"action": "more"}:
            return InquiryStep.more()
        case {"action": "open", "id": str(id)}:
            return InquiryStep.read(id)
        case {"action": "mark", "id": str(id), "relevant": bool() | None as relevant}:
            return InquiryStep.mark(id, relevant)
        case {"action": "highlight", "id": str(id), "quote": str(quote)} if quote.strip():
            return InquiryStep.highlight(id, quote.strip())
        case {"action": "note", "id": str(id), "text": str(text)} if text.strip():
            return InquiryStep.note(id, text.strip())
        case {"action": "entity", "id": str(id)}:
            return InquiryStep.seed([id], "terms")
        case {"action": "topic", "topic": int(topic), "value": int() | float() as weight}:
            return InquiryStep.topic(topic, weight)
        case {"side": "documents" | "terms"}:
            return _step_on_side(action)
    return None


def _step_on_side(action: Action) -> InquiryStep | None:
    side = action["side"]
    match action:
        case {"action": "drag", "moved": [_, *_] as moved}:
            return InquiryStep.drag(
                side, {id: (x, y) for id, x, y in moved}, action.get("anchors", ())
            )
        case {"action": "slide", "id": str(id), "value": int() | float() as relevance}:
            return InquiryStep.slide(side, id, relevance)
        case {
            "action": "pin",
            "id": str(id),
            "place": [int() | float() as x, int() | float() as y],
        }:
            return InquiryStep("pin", side, (id,), (round(float(x), 4), round(float(y), 4)))
        case {"action": "pin" | "unpin" | "remove" | "ban" | "allow" | "restore", "id": str(id)}:
            return InquiryStep(action["action"], side, (id,))
    return None


class Recorded(NamedTuple):
    said: str | None = None  # to the user
    # Takes back a change to a highlight or a note, but never words that someone wrote since.
    revert: Callable[[Store], object] | None = None


def record(corpus: Corpus, action: Action) -> Recorded:
    """Raises a `ClewError` if a passage or a note is too long, or its document is gone."""
    match action:
        case {"action": "open" | "mark", "id": str(id)}:
            _mark_read(corpus, id)
        case {"action": "highlight", "id": str(id), "start": int(start), "end": int(end)}:
            document = documents.open_document(corpus, split_id(id)[0])
            made = documents.highlight(corpus, document, start, end)
            _mark_read(corpus, id)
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


def _mark_read(corpus: Corpus, id: str) -> None:
    """One passage does not make its document read."""
    if not split_id(id)[1]:
        mark_read(corpus.store, [id], True)


def work(corpus: Corpus) -> Hashable:
    return reading_stamp(corpus.store)
