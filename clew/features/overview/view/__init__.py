"""The Overview: the most frequent entities of each type, and the documents over time."""

from dataclasses import dataclass, field
from math import ceil
from typing import ClassVar

from clew.app.views.contract import LegendKey, Scene, View
from clew.app.views.member_list import make_listing
from clew.app.views.tables import listing_table
from clew.core.corpus import Corpus
from clew.core.domains import QUANTITIES, Domain, entity_domains, members_of
from clew.core.summary import list_entities
from clew.core.units import unit_name
from graph.model.notes import Cap, Message, page_notes
from graph.model.types import VALUES

_MOST_TYPES = 30
_MOST_COLUMNS = 6


@dataclass(frozen=True)
class OverviewSettings:
    VERSION: ClassVar[int] = 1

    top: int = field(default=10, metadata={"range": (1, 200)})  # names of each type


def _lists(corpus: Corpus, types: list[Domain]) -> list[Domain]:
    """Who comes first, and when and how much last. Parties of a table go by their columns."""
    lists = list(types)
    for party in (one for one in types if one.key == "Party"):
        mentions = corpus.mentions
        is_party = (corpus.entities["type"] == party.key).to_numpy()[mentions["entity"]]
        own, others = (set(mentions["role"][mask].unique()) for mask in (is_party, ~is_party))
        roles = [d for d in entity_domains(corpus) if d.kind == "role" and d.name in own - others]
        if 1 < len(roles) == len(own) <= _MOST_COLUMNS:
            lists[lists.index(party) : lists.index(party) + 1] = roles
    return sorted(lists, key=lambda d: (d.key in QUANTITIES, _is_detail(d), d.key == "Location"))


def _is_detail(domain: Domain) -> bool:
    return domain.key in VALUES and domain.key != "Location"


def build(corpus: Corpus, settings: OverviewSettings) -> Scene:
    types = [domain for domain in entity_domains(corpus) if domain.kind == "type"]
    if not types:
        return Scene(
            {},
            empty="These documents name no entities. For a table, load it again, "
            "and choose the columns that hold names.",
        )
    unit, domains = unit_name(corpus), _lists(corpus, types)
    has_names = not _is_detail(domains[0])
    lists, single = [], []
    for domain in domains[:_MOST_TYPES]:
        members = members_of(corpus, domain)
        size = ceil(settings.top / 2) if has_names and _is_detail(domain) else settings.top
        if has_names and domain.key in QUANTITIES:
            size = min(size, int((members.passages > 1).sum()))
        if size:
            lists.append(make_listing(members, range(min(size, len(members))), unit))
        else:
            single.append("date" if domain.key == "Date" else "amount")
    most = max(one["most"] for one in lists)  # one scale, so that a full bar means much
    lists = [one | {"most": most} for one in lists]
    listed = len({id for one in lists for id in one["ids"]})
    notes: list[Message] = [
        Cap(listed, sum(one.size for one in types), "entities", "the most frequent of each type"),
        Cap(_MOST_TYPES, len(domains), "types"),
        f"No {' or '.join(single)} is in more than one {unit}." if single else "",
    ]
    legend = (
        LegendKey("bar", f"{unit.capitalize()}s that mention it", (lists[0]["types"][0],)),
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
