"""The Forage view: a reading list beside linked maps of documents and terms, after StarSPIRE.

The page has the search box, "Fetch more", undo and the options. It passes the picture's actions,
and its own `{"action": "search", "query": ...}` and `{"action": "more"}`, to `apply`. First it
passes them to `record`, which stores read marks, highlights and notes as the Reader does.
"""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

from clew.app.views.contract import Scene, View
from clew.app.views.document import Place, build_reader
from clew.app.views.tables import records
from clew.core.corpus import Corpus
from clew.core.documents import open_document
from clew.features.forage.analysis.passages import split_id
from clew.features.forage.analysis.replay import Foraged, follow, forage
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.forage.view import payload
from clew.features.forage.view.edits import apply, record, work
from clew.features.forage.view.settings import ForageSettings
from clew.features.forage.view.wording import advise, tell_inquiry, tell_step
from graph.model.documents import make_id
from graph.model.errors import RefusedError
from graph.model.notes import for_page, page_notes
from graph.model.wording import count
from graph.saved.annotations import read_ids
from mining.forage.state import State

_START = "Search for a name or a few words. Clew fetches documents, and learns from what you mark."
_NOTHING = "No document in this scope was found for that. Try other words, or a wider scope."
__all__ = ["SURVEY", "VIEW", "ForageSettings", "apply", "build", "record"]

SURVEY = (InquiryStep("survey"),)  # the steps of an inquiry that has none
_MISSES = ("has", "misses", "part", "name", "id")
_DOCUMENTS = ("name", "relevance", "status", "mark", "why", "id")


def build(corpus: Corpus, settings: ForageSettings) -> Scene:
    settings = replace(settings, steps=settings.steps or SURVEY)
    replay = partial(forage, corpus, options=settings.options, by_words=settings.by_words)
    foraged = replay(settings.steps)
    ahead = replay((*settings.steps, InquiryStep.more())) if settings.preview else None
    scene = draw_scene(foraged, settings, read_ids(corpus.store), ahead)
    id = choose_document(foraged, settings)
    if scene.empty or id is None:
        return scene
    index, id = foraged.index, follow(corpus, foraged.index, "documents", id)
    place = index.place("documents", id)
    part = None if place is None else index.parts.get(place)
    try:
        document = open_document(corpus, split_id(id)[0])
    except RefusedError as error:
        return replace(scene, notes=(*scene.notes, for_page(error)))
    span = (part.start, part.end) if part and not settings.at else (settings.at, settings.at)
    reading = build_reader(corpus, document, Place(document.id, *span), [])
    opened = {"id": part.id if part else document.id, "place": part.place if part else ""}
    data = {"reading": reading, "opened": opened, "offered": not settings.opened}
    return replace(scene, data={**scene.data, **data})


def choose_document(foraged: Foraged, settings: ForageSettings) -> str | None:
    """The one that the user opened, or else the best that is still to be read."""
    if settings.closed:
        return None
    best = foraged.index.ids("documents", foraged.state.reading_list[:1])
    return settings.opened or next(iter(best), None)


def draw_scene(
    foraged: Foraged,
    settings: ForageSettings,
    read: Collection[str] = (),
    ahead: Foraged | None = None,
) -> Scene:
    """All but the open document, which needs the store. `ahead` is the inquiry after a fetch."""
    index, state = foraged.index, foraged.state
    sides = [payload.draw_documents(foraged, read), payload.draw_terms(index, state)]
    trays = payload.draw_trays(index, state)
    if not (state.documents.shown or state.terms.shown or trays):
        begun = any(step.kind not in ("configure", "survey") for step in settings.steps)
        return Scene({}, empty=" ".join(foraged.skipped[-1:]) or (_NOTHING if begun else _START))
    last = next((one for one in reversed(settings.steps) if one.kind != "read"), InquiryStep.more())
    drags = sum(step.kind == "drag" for step in settings.steps)
    data: dict[str, Any] = {
        "inquiry": make_id(repr(settings.steps[:1])),
        "layout": make_id(repr((drags, [(side["ids"], side["x"], side["y"]) for side in sides]))),
        "steps": len(settings.steps),
        "searches": sum(step.kind in ("search", "query") for step in settings.steps),
        "sentence": tell_step(foraged, last),
        "sides": sides,
        "links": payload.draw_links(index, state),
        "topics": payload.draw_topics(index, state),
        "trays": trays,
        "misses": payload.draw_misses(foraged),
        "preview": ahead and payload.draw_offers(ahead, _arrivals(state, ahead.state)),
        "curve": list(state.curve),
        "advice": advise(state.curve),
        "reading": None,
        "opened": None,
        "offered": False,
    }
    notes = foraged.notes
    if state.binding and (waiting := len(state.waiting)):
        notes += (f"Fetch more brings the query's other {count(waiting, index.unit)}, in order.",)
    if faded := len(state.documents.faded):
        most = state.options.max_documents
        notes += (
            f"The list holds {most:,} {index.unit}s. Find the {faded:,} faded under Set aside.",
        )
    caption = tell_inquiry(settings.steps, state)
    return Scene(data, payload.draw_legend(*sides), page_notes(notes), caption=caption)


def _arrivals(before: State, after: State) -> list[int]:
    return [at for at in after.documents.shown if at not in before.documents.shown]


VIEW = View(
    name="forage",
    title="Forage",
    reading="Press Y if what you read is relevant and N if not. Clew fetches what to read next.",
    help="Searching, marking, highlighting, writing a note, pinning and arranging all teach Clew "
    "what matters. It then fetches documents through their words, their meaning and the names that "
    "they share. A long document comes passage by passage. On the maps, near means alike "
    "and large means relevant. An update learns from the "
    "points that you moved and from those that you lassoed or shift-clicked (*anchors*). A pin "
    "stays where it is. A Cypher query in the search box brings its rows and its near misses.",
    settings=ForageSettings,
    build=build,
    module="features/forage/web/draw.js",
    work=work,
    method="Documents were fetched through their words, the names that they share and, where a "
    "reason says so, their meaning. They were ranked by a model that learnt from the searches, "
    "marks, highlights and moves of this inquiry. On the maps, near means alike and large means "
    "relevant.",
    tables=lambda corpus, scene: {
        "Reading list": lambda: records(scene.data["sides"][0]["rows"], *_DOCUMENTS),
        "Terms": lambda: records(scene.data["sides"][1]["rows"], "name", "about", "relevance"),
        **(
            {"Near misses": lambda: records(scene.data["misses"], *_MISSES)}
            if scene.data["misses"]
            else {}
        ),
    },
)
