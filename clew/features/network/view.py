"""The Network view: some entities with their neighbours, or the paths between two."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, ClassVar, Literal

import numpy as np

from clew.app.views.contract import LegendKey, Scene, View
from clew.app.views.links import pick_link, quote_claim
from clew.app.views.picks import pick_of
from clew.app.views.quotes import Panel, Quotation, describe_quote
from clew.app.views.selection import Pick
from clew.app.views.tables import network_tables
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.core.links import Asserted, links_in, say_link
from clew.core.meetings import Named, describe, entity_rows, find_meetings, known_rows, of_types
from clew.core.quotations import Quote
from clew.core.units import say_extent, unit_name
from clew.core.windows import find_windows
from clew.features.network.analysis.group_paths import find_group_paths, group_rows
from clew.features.network.analysis.neighbours import (
    MOST_NODES,
    Neighbourhood,
    centralities,
    communities,
    grow,
)
from clew.features.network.analysis.paths import Path, find_paths, why_no_path
from graph.model.notes import Cap, Message, page_notes
from graph.saved.links import read_links
from graph.saved.sets import read_sets

_LABEL = 26  # characters
_ALIKE = 18  # names that share so many first characters are told apart by their ends
_COLUMN_PX, _ROW_PX = 210, 62
Colour = Literal["community", "type"]
Size = Literal["betweenness", "pagerank", "degree"]
COLOURS: dict[Colour, str] = {"community": "Community", "type": "Type"}
SIZES: dict[Size, str] = {
    "betweenness": "Betweenness",
    "pagerank": "PageRank",
    "degree": "Number of links",
}

_BUSIEST = 5  # entities to start from, when none is chosen
_MOST_CENTRES = 40


def draw_graph(
    found: Neighbourhood,
    named: dict[int, Named],
    settings: "NetworkSettings",
    opened: set[int],
    places: dict[int, dict[str, float]],
    groups: dict[str, Pick],
) -> dict[str, Any]:
    from pyvis.network import Network

    graph, network = found.graph, Network()
    community, centrality = communities(graph), centralities(graph, settings.size)
    openings = Counter(one.name[:_ALIKE] for one in named.values())
    most = max(centrality.values()) or 1
    for row, one in named.items():
        groups[one.id] = pick_of(one)
        network.add_node(
            one.id,
            label=_shorten(one.name, by_its_end=openings[one.name[:_ALIKE]] > 1),
            group=one.type if settings.colour == "type" else f"community {community[row] + 1}",
            size=round(6 + 12 * (centrality[row] / most) ** 0.5, 1),
            opened=row in opened,
            expanded=settings.expanded.count(one.id),
            about=[one.name, f"{one.type} · {one.extent}"],
            **places.get(row, {}),
        )
    for a, b, link in graph.edges(data=True):
        if not link["witnesses"]:
            continue
        pick = pick_of(named[a], named[b])
        groups[pick.id] = pick
        together = f"Together in {say_extent(link['witnesses'], link['documents'])}"
        network.add_edge(
            named[a].id,
            named[b].id,
            id=pick.id,
            width=round(min(6.0, 1 + 0.8 * float(np.log(link["witnesses"]))), 1),
            about=[f"{named[a].name} and {named[b].name}", together],
        )
    return {"nodes": network.nodes, "edges": network.edges}


def draw_arrows(
    corpus: Corpus,
    links: tuple[Asserted, ...],
    named: dict[int, Named],
    lines: list[dict[str, Any]],
    groups: dict[str, Pick],
) -> list[dict[str, Any]]:
    """An edge for each asserted link. It bends to clear the others between the same two."""
    drawn = Counter(frozenset((line["from"], line["to"])) for line in lines)
    arrows = []
    for link, left, right in links:
        if left in named and right in named:
            pick, a, b = pick_link(corpus, link), named[left].id, named[right].id
            groups[pick.id] = pick
            before = drawn[frozenset((a, b))]
            drawn[frozenset((a, b))] += 1
            bend = (before + 1) // 2 * (-1) ** before * (1 if a < b else -1)
            about = [say_link(corpus, link), "Asserted link"]
            arrow = {"id": pick.id, "from": a, "to": b, "width": 2, "about": about}
            arrows.append(arrow | {"label": _shorten(link.kind), "bend": bend})
    return arrows


def draw_guesses(paths: list[Path], groups: dict[str, Pick]) -> list[dict[str, Any]]:
    """A dashed line for each step that no document supports."""
    lines = {}
    for step in (step for path in paths for step in path.steps if step.guess):
        pick = pick_of(step.left, step.right)
        groups[pick.id] = pick
        about = [f"{step.left.name} and {step.right.name}", step.guess]
        ends = {"from": step.left.id, "to": step.right.id}
        lines[pick.id] = {"id": pick.id, **ends, "width": 2, "dashes": True, "about": about}
    return list(lines.values())


def _shorten(name: str, *, by_its_end: bool = False) -> str:
    name = " ".join(name.split())
    if len(name) <= _LABEL:
        return name
    return f"{name[:6]}…{name[7 - _LABEL :]}" if by_its_end else f"{name[: _LABEL - 1]}…"


def line_up(lines: list[list[int]]) -> dict[int, dict[str, float]]:
    """Paths run from left to right, the best on top."""
    places: dict[int, dict[str, float]] = {}
    width = _COLUMN_PX * max([2, *(len(line) - 1 for line in lines)])
    ends = next((n for n, line in enumerate(lines) if len(line) == 2), (len(lines) - 1) / 2)
    for number, line in enumerate(lines):
        for index, row in enumerate(line):
            y = number if 0 < index < len(line) - 1 else ends
            places.setdefault(row, {"x": width * index / (len(line) - 1), "y": y * _ROW_PX})
    return places


def quote_group_paths(corpus: Corpus, paths: list[Path]) -> Panel:
    """An evidence panel with every step of every path, so that a finding keeps them all."""
    quotes: list[Quotation] = []
    for step in {(s.left, s.right): s for path in paths for s in path.steps}.values():
        label = f"{step.left.name} → {step.right.name}"
        if step.link:
            quotes.append(quote_claim(corpus, step.link))
        elif step.guess:
            unproven = Quote("", "No document says so", None, None, None, 0, step.guess, ())
            quotes.append(describe_quote(unproven) | {"label": f"Unproven: {label}"})
        elif step.quote:
            quotes.append(describe_quote(step.quote) | {"label": label})
    source = paths[0].entities[0]
    return Panel(
        subject=f"paths {source.id}",
        heading="Connections to",
        summary=f"The best evidence for each step of {count(len(paths), 'path')}.",
        sides=[[(source.name, source.type)]],
        quotes=quotes,
    )


def describe_path(corpus: Corpus, path: Path, groups: dict[str, Pick]) -> dict[str, Any]:
    whole = pick_of(*path.entities)
    groups[whole.id] = whole
    steps = [
        {
            "pick": (
                pick_link(corpus, step.link) if step.link else pick_of(step.left, step.right)
            ).id,
            "asserted": say_link(corpus, step.link) if step.link else "",
            "guess": step.guess,
            **describe_quote(step.quote or Quote("", "", None, None, None, 0, "", ())),
            "source": step.quote.source if step.quote else "",
            "others": f"and {step.witnesses - 1:,} more"
            if step.witnesses > 1 and not (step.link or step.guess)
            else "",
        }
        for step in path.steps
    ]
    names = [(one.name, one.type) for one in path.entities]
    return {"pick": whole.id, "names": names, "steps": steps}


@dataclass(frozen=True)
class NetworkSettings:
    VERSION: ClassVar[int] = 1

    start: tuple[str, ...] = ()  # none: the busiest entities
    held: bool = False  # until it is, the page takes `start` from the selection
    between: tuple[str, ...] = ()  # two entities, whose paths are drawn in place of `start`
    paths: int = field(default=3, metadata={"range": (1, 20)})
    group: str = ""  # a type, role or set: with it, `between` is the one entity to connect them to
    nearest: int = field(default=20, metadata={"range": (1, 100)})  # members of `group`
    surnames: bool = True  # whether a rare surname may be a step towards a member
    expanded: tuple[str, ...] = ()  # oldest first; again for more
    hidden: tuple[str, ...] = ()
    types: tuple[str, ...] = ()  # of neighbours; none: all but hubs
    hubs: bool = False  # whether countries, URLs and mailing lists are neighbours and steps
    least: int = field(default=1, metadata={"range": (1, 100_000)})  # passages for a link
    neighbours: int = field(default=12, metadata={"range": (1, 100)})
    colour: Colour = "community"
    size: Size = "betweenness"


def build(corpus: Corpus, settings: NetworkSettings) -> Scene:
    hidden = known_rows(corpus, settings.hidden)
    allowed = of_types(corpus, settings.types, hubs=settings.hubs).copy()
    allowed[hidden] = False
    paths: list[Path] = []
    each = settings.neighbours
    notes: list[Message] = []
    start: list[int]
    if settings.between and settings.group:
        paths, said = _group_paths(corpus, settings)
        if not paths:
            return Scene({}, empty=said)
        start, notes = [], [said]
    elif settings.between:
        ends = known_rows(corpus, settings.between)[:2]
        if len(ends) < 2:
            return Scene({}, empty="A path needs two different entities of this case.")
        if not (
            paths := find_paths(corpus, ends[0], ends[1], top=settings.paths, hubs=settings.hubs)
        ):
            return Scene({}, empty=why_no_path(corpus, *ends, hubs=settings.hubs))
        start = []
        notes = [Cap(len(paths), None, "paths", "best first")] * (len(paths) == settings.paths)
    elif settings.start:
        start = [row for row in known_rows(corpus, settings.start) if row not in hidden]
    else:
        mass = find_meetings(corpus).mass * allowed
        start = [row for row in np.argsort(-mass, kind="stable")[:_BUSIEST].tolist() if mass[row]]
    if len(start) > 2:  # they share the room
        each = max(1, 2 * each // len(start), each // 2 if len(start) <= _BUSIEST else 0)
    lines = [entity_rows(corpus, (one.id for one in path.entities)).tolist() for path in paths]
    kept = [*start, *(row for line in lines for row in line)]
    expanded = [row for id in settings.expanded for row in known_rows(corpus, [id])]
    centres = [(row, each) for row in start[:_MOST_CENTRES]]
    centres += [(row, settings.neighbours) for row in expanded if row not in hidden]
    pairs = [pair for line in lines for pair in pairwise(line)]
    links = links_in(corpus)
    found = grow(
        corpus,
        centres,
        allowed=allowed,
        least=settings.least,
        kept=kept,
        pairs=pairs,
        asserted=[(one.left, one.right) for one in links],
    )
    named = dict(zip(found.graph, describe(corpus, found.graph), strict=True))
    if not any(one.documents for one in named.values()):
        return Scene(
            {},
            empty="Nothing to draw in this scope. Widen it, loosen the filters, or add an entity.",
        )
    groups: dict[str, Pick] = {}
    opened = {*kept[:1], *kept[-1:], *expanded} if paths else {*start, *expanded}
    to_group = bool(paths and settings.group)
    if to_group:
        opened = {*kept[:1], *(line[-1] for line in lines), *expanded}
        unmet = [pair for pair in pairs if not found.graph.has_edge(*pair)]
        found.graph.add_edges_from(unmet, witnesses=0, strength=1.0)  # for the communities
    data = draw_graph(found, named, settings, opened, {} if to_group else line_up(lines), groups)
    guesses = draw_guesses(paths, groups)
    guessed = {one["id"] for one in guesses}
    data["edges"] = [*(one for one in data["edges"] if one["id"] not in guessed), *guesses]
    arrows = draw_arrows(corpus, links, named, data["edges"], groups)
    data["edges"] = [*data["edges"], *arrows]
    data["origin"] = " ".join([*(settings.between or settings.start), *[settings.group] * to_group])
    data["paths"] = [describe_path(corpus, path, groups) for path in paths]
    own = pick_of(named[kept[0] if kept else min(named)])
    first = ("Along path 1", pick_of(*paths[0].entities)) if paths and not to_group else None
    notes += _notes(found, settings, len(start), len(paths))
    return Scene(
        data,
        legend=_legend(corpus, settings, list(named.values()), bool(arrows), bool(guesses)),
        notes=page_notes((*notes, *find_windows(corpus).notes)),
        groups=groups,
        start=first or ("Mentions of", own),
        explain=lambda pick, _: (
            quote_group_paths(corpus, paths) if to_group and pick.id == own.id else None
        ),
        own_evidence=bool(paths),
    )


def _group_paths(corpus: Corpus, settings: NetworkSettings) -> tuple[list[Path], str]:
    """The paths to the group's nearest members, and what to say of them or of their absence."""
    source, group = known_rows(corpus, settings.between)[:1], group_rows(corpus, settings.group)
    if not source:
        return [], "That entity is no longer in this case. Start again."
    group, name = group[group != source[0]], describe(corpus, source)[0].name
    paths, reached = find_group_paths(
        corpus,
        source[0],
        group,
        top=settings.nearest,
        surnames=settings.surnames,
        hubs=settings.hubs,
    )
    if not paths:
        return [], f'No chain of documents in this scope leads from "{name}" to that group.'
    said = f"Showing the nearest {len(paths):,} of {count(len(group), 'member')}, ringed."
    return paths, said + f" {len(group) - reached:,} cannot be reached." * (reached < len(group))


def _legend(
    corpus: Corpus, settings: NetworkSettings, entities: list[Named], arrows: bool, guesses: bool
) -> tuple[LegendKey, ...]:
    if settings.colour == "type":
        types = sorted({entity.type for entity in entities})
        colours = [LegendKey("bar", type, (type,)) for type in types]
    else:
        colours = [LegendKey("bundle", "Colour: community", ("community 1", "community 2"))]
    return (
        *colours,
        LegendKey("node", f"Size: {SIZES[settings.size]}"),
        LegendKey("line", f"Width: shared {unit_name(corpus)}s"),
        *[LegendKey("asserted", "Asserted link")] * arrows,
        *[LegendKey("missing", "Surname only")] * guesses,
        LegendKey("selected", "Selected (Shift-click adds)"),
    )


def _notes(
    found: Neighbourhood, settings: NetworkSettings, start: int, paths: int
) -> list[Message]:
    nodes, links = len(found.graph), found.graph.number_of_edges()
    notes: list[Message] = []
    if not settings.start and not paths:
        notes.append("Starting from the best connected entities.")
    if start > _MOST_CENTRES:
        notes.append(f"Only the first {_MOST_CENTRES} of {start:,} entities bring neighbours.")
    notes.append(Cap(nodes, found.nodes, "entities", "most strongly linked first"))
    if nodes >= MOST_NODES:
        notes.append(f"{MOST_NODES} is the most that are drawn: hide some, or start again.")
    notes.append(Cap(links, found.links, "links among them"))
    if settings.hidden:
        notes.append(f"{count(len(settings.hidden), 'entity', 'entities')} hidden.")
    return notes


def _work(corpus: Corpus) -> Hashable:
    return read_links(corpus.store), tuple(read_sets(corpus.store, at_most=2**31).items())


VIEW = View(
    name="network",
    title="Network",
    reading="Click a name or a line for its evidence. Double-click a name for its neighbours; "
    "right-click for more.",
    help="Two entities are linked when a passage names both; an arrow is a link that someone "
    "asserted. Neighbours come in the order of "
    "their association, as on an entity's page. Communities (Louvain) and centrality are those of "
    "the network as drawn. Countries, URLs and mailing lists are passed over unless you include "
    "hubs. Paths prefer a shared sentence, rare names and short passages. "
    "Connected to a group, an entity gets one path to each of the nearest members, and a step may "
    "rest on a rare surname alone, which proves nothing.",
    settings=NetworkSettings,
    build=build,
    module="app/web/network/draw.js",
    tables=lambda corpus, scene: network_tables(scene),
    work=_work,
)
