"""The Overview: the most frequent entities of each type, and the documents over time."""

from dataclasses import dataclass, field
from typing import ClassVar

from clew.app.views.contract import LegendKey, Scene, View
from clew.app.views.member_list import make_listing
from clew.app.views.tables import listing_table
from clew.core.corpus import Corpus
from clew.core.domains import entity_domains, members_of
from clew.core.summary import list_entities
from clew.core.units import unit_name
from graph.model.notes import Cap, page_notes

_MOST_TYPES = 30


@dataclass(frozen=True)
class OverviewSettings:
    VERSION: ClassVar[int] = 1

    top: int = field(default=5, metadata={"range": (1, 200)})  # entities of each type


def build(corpus: Corpus, settings: OverviewSettings) -> Scene:
    types = [domain for domain in entity_domains(corpus) if domain.kind == "type"]
    if not types:
        return Scene(
            {},
            empty="These documents name no entities. For a table, load it again, "
            "and choose the columns that hold names.",
        )
    unit = unit_name(corpus)
    lists = [
        make_listing(members_of(corpus, domain), range(min(settings.top, domain.size)), unit)
        for domain in types[:_MOST_TYPES]
    ]
    sizes = [domain.size for domain in types]
    listed = sum(min(settings.top, size) for size in sizes[:_MOST_TYPES])
    notes = [
        Cap(listed, sum(sizes), "entities", "the most frequent of each type"),
        Cap(_MOST_TYPES, len(types), "types"),
    ]
    legend = (
        LegendKey("bar", f"{unit.capitalize()}s that mention it", (types[0].label,)),
        LegendKey("selected", "Selected (Shift-click adds)"),
    )
    return Scene({"lists": lists}, legend=legend, notes=page_notes(notes))


VIEW = View(
    name="overview",
    title="Overview",
    reading="What the documents hold, and the names that come up most. Click a name to read "
    "where it appears.",
    help="An *entity* is a person, place, account or anything else that the documents name. "
    "Each place where one is named is a *mention*. A long document is counted in "
    "*passages* of a few paragraphs. A row of a table counts as a document.",
    settings=OverviewSettings,
    build=build,
    module="features/overview/web/draw.js",
    method="The entities of each type are ranked by the number of passages in the scope that "
    "mention them. A short document, or a row of a table, is one passage.",
    tables=lambda corpus, scene: {
        "Names on show": lambda: listing_table(scene),
        "All entities": lambda: list_entities(corpus),
    },
)
