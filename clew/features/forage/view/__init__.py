"""The Forage view: a reading list beside linked maps of documents and terms, after StarSPIRE.

The page has the search box, "Fetch more", undo and the options. It passes the picture's actions,
and its own `{"action": "search", "query": ...}` and `{"action": "more"}`, to `apply`. First it
passes them to `record`, which stores read marks, highlights and notes as the Reader does.
"""

from clew.app.views.contract import View
from clew.app.views.tables import records
from clew.features.forage.view.edits import apply
from clew.features.forage.view.marks import record, work
from clew.features.forage.view.scene import build
from clew.features.forage.view.settings import ForageSettings

__all__ = ["VIEW", "ForageSettings", "apply", "build", "record"]

_DOCUMENTS = ("name", "relevance", "status", "mark", "why", "id")

VIEW = View(
    name="forage",
    title="Forage",
    reading="Read from the top of the list. Press Y if a document is relevant and N if not, and "
    "Clew fetches what to read next.",
    help="Searching, marking, highlighting, writing a note, pinning and arranging all teach Clew "
    "what matters. It then fetches documents through their words and through the names that they "
    "share. On the maps, near means alike and large means relevant. An update learns from the "
    "points that you moved and from those that you lassoed or shift-clicked (*anchors*).",
    settings=ForageSettings,
    build=build,
    module="features/forage/web/draw.js",
    work=work,
    method="Documents were fetched through their words and the names that they share, and ranked "
    "by a model that learnt from the searches, marks, highlights and moves of this inquiry. On "
    "the maps, near means alike and large means relevant.",
    tables=lambda corpus, scene: {
        "Reading list": lambda: records(scene.data["sides"][0]["rows"], *_DOCUMENTS),
        "Terms": lambda: records(scene.data["sides"][1]["rows"], "name", "about", "relevance"),
    },
)
