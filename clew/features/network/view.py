"""The Network view: some entities with their neighbours, or the paths between two."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, ClassVar, Literal

import numpy as np

from clew.app.views.arrows import bend_arrows, label_kind
from clew.app.views.contract import LegendKey, Scene, View
from clew.app.views.links import pick_link, quote_claim
from clew.app.views.picks import pick_of
from clew.app.views.quotes import Panel, Quotation, build_panel, describe_quote
from clew.app.views.selection import Pick
from clew.app.views.tables import network_tables
from clew.app.views.ties import pick_tie
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.core.meetings import Named, describe, entity_rows, known_rows, of_types
from clew.core.quotations import Quote
from clew.core.tie_relations import DOUBTED, Tying
from clew.core.units import say_extent, unit_name
from clew.core.windows import find_windows
from clew.features.network.analysis.group_paths import find_group_paths, group_rows
from clew.features.network.analysis.neighbours import (
    MOST_NODES,
    Centre,
    Neighbourhood,
    best_connected,
    centralities,
    communities,
    grow,
)
from clew.features.network.analysis.paths import Hop, Path, find_paths, say_chain, why_no_path
from clew.features.network.analysis.ties import Tie, only_ties
from graph.model.notes import Cap, Message, page_notes
from graph.model.tie_wording import ASSERTED, CONFIRMED, FOUND
from graph.model.ties import UNDIRECTED
from graph.saved.links import read_links
from graph.saved.sets import read_sets

_LABEL = 26  # characters
_ALIKE = 18  # names that share so many first characters are told apart by their ends
_COLUMN_PX, _ROW_PX = 135, 62
_PATH_PX = 600  # the least width of a path
Colour = Literal["community", "type"]
Size = Literal["betweenness", "pagerank", "degree"]
COLOURS: dict[Colour, str] = {"community": "Community", "type": "Type"}
SIZES: dict[Size, str] = {
    "betweenness": "Betweenness",
    "pagerank": "PageRank",
    "degree": "Number of links",
}

_MOST_CENTRES = 40
_ARROWS = 2  # between two entities, before found ties are left to the tooltip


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
        if not link["line"]:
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


def _pick(corpus: Corpus, tie: Tie) -> Pick:
    return pick_link(corpus, tie.link) if tie.link else pick_tie(corpus, tie.row)


def draw_arrows(
    corpus: Corpus,
    ties: list[Tie],
    named: dict[int, Named],
    lines: list[dict[str, Any]],
    groups: dict[str, Pick],
) -> list[dict[str, Any]]:
    """An edge for each of the best ties between two entities, and for each that a person made."""
    between: dict[frozenset[int], list[Tie]] = {}
    for tie in ties:
        between.setdefault(frozenset((tie.source, tie.target)), []).append(tie)
    arrows = []
    for own in between.values():
        shown = max(_ARROWS, sum(tie.row.standing != FOUND for tie in own))
        rest = [f"Also: {tie.sentence}" for tie in own[shown:]]
        for tie in own[:shown]:
            pick, row = _pick(corpus, tie), tie.row
            groups[pick.id] = pick
            arrow = {
                "id": pick.id,
                "from": named[tie.source].id,
                "to": named[tie.target].id,
                "label": _shorten(tie.kind if tie.link else label_kind(row.kind, row.status)),
                # Kinship has no direction, but the words "nephew of" have.
                "directed": row.kind not in UNDIRECTED or bool(tie.link and row.title),
                "standing": row.standing,
                "status": row.status,
                "about": [tie.sentence, "Asserted link" if tie.link else tie.about, *rest],
            }
            arrows.append(arrow)
    bend_arrows(arrows, lines)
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
    width = max([_PATH_PX, *(_COLUMN_PX * (len(line) - 1) for line in lines)])
    ends = next((n for n, line in enumerate(lines) if len(line) == 2), (len(lines) - 1) / 2)
    for number, line in enumerate(lines):
        for index, row in enumerate(line):
            y = number if 0 < index < len(line) - 1 else ends
            places.setdefault(row, {"x": width * index / (len(line) - 1), "y": y * _ROW_PX})
    return places


def _quote_step(corpus: Corpus, step: Hop) -> list[Quotation]:
    if step.ties and step.ties[0].link:
        return [quote_claim(corpus, step.ties[0].link)]
    if step.guess:
        unproven = Quote("", "No document says so", None, None, None, 0, step.guess, ())
        label = f"Unproven: {step.left.name} → {step.right.name}"
        return [describe_quote(unproven) | {"label": label}]
    label = f"{step.ties[0].about}: {step.sentence}" if step.ties else step.sentence
    return [describe_quote(step.quote) | {"label": label}] if step.quote else []


def quote_path(corpus: Corpus, path: Path, limit: int) -> Panel:
    """Each step's own evidence, and then wherever else neighbours on the path meet."""
    own = [quote for step in path.steps for quote in _quote_step(corpus, step)]
    panel = build_panel(corpus, "Along this path", pick_of(*path.entities), limit=limit)
    quoted = {(one["document"], one["start"], one["end"]) for one in own}
    rest = [
        one for one in panel.quotes if (one["document"], one["start"], one["end"]) not in quoted
    ]
    return replace(panel, quotes=[*own, *rest])


def quote_group_paths(corpus: Corpus, paths: list[Path]) -> Panel:
    """An evidence panel with every step of every path, so that a finding keeps them all."""
    steps = {(step.left, step.right): step for path in paths for step in path.steps}
    quotes = [quote for step in steps.values() for quote in _quote_step(corpus, step)]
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
    steps = [_describe_step(corpus, step) for step in path.steps]
    names = [(one.name, one.type) for one in path.entities]
    chain = [] if any(step.guess for step in path.steps) else list(map(_as_bundle, path.steps))
    groups |= {pick.id: pick for pick in chain}
    return {"pick": whole.id, "names": names, "steps": steps, "chain": [one.id for one in chain]}


def _as_bundle(step: Hop) -> Pick:
    """A step as it is kept, with the kind of its best tie."""
    pick, window = pick_of(step.left, step.right), "auto"
    if step.ties:
        row = step.ties[0].row
        window = Tying((str(row.kind),), "either", row.status in DOUBTED).window
    return Pick(f"step:{step.left.id}:{step.right.id}", pick.parts, window)


def _describe_step(corpus: Corpus, step: Hop) -> dict[str, Any]:
    tie = step.ties[0] if step.ties else None
    if tie:
        others = "; ".join(one.sentence for one in step.ties[1:])
        others, basis = others and f"Also: {others}", "asserted" if tie.link else tie.kind
    else:
        others = f"and {step.witnesses - 1:,} more" * (step.witnesses > 1)
        basis = "unproven" if step.guess else "mentioned"
    return {
        "pick": (_pick(corpus, tie) if tie else pick_of(step.left, step.right)).id,
        "kind": basis,
        "says": step.sentence,
        "standing": tie.row.standing if tie else FOUND,
        "about": tie.about if tie else "",
        "guess": step.guess,
        **describe_quote(step.quote or Quote("", "", None, None, None, 0, "", ())),
        "source": step.quote.source if step.quote else "",
        "others": others,
    }


@dataclass(frozen=True)
class NetworkSettings:
    VERSION: ClassVar[int] = 1

    start: tuple[str, ...] = ()  # none: the best connected people and organisations
    held: bool = False  # until it is, the page takes `start` from the selection
    between: tuple[str, ...] = ()  # two entities, whose paths are drawn in place of `start`
    paths: int = field(default=3, metadata={"range": (1, 20)})
    group: str = ""  # a type, role or set: with it, `between` is the one entity to connect them to
    nearest: int = field(default=20, metadata={"range": (1, 100)})  # members of `group`
    surnames: bool = True  # whether a rare surname may be a step towards a member
    expanded: tuple[str, ...] = ()  # oldest first; again for more
    hidden: tuple[str, ...] = ()
    # Of neighbours; none: all but hubs.
    types: tuple[str, ...] = field(default=(), metadata={"says": "Neighbours are only: {}."})
    kinds: tuple[str, ...] = ()  # of ties, "stated" or "mentioned"; none: all
    hubs: bool = field(default=False, metadata={"says": "Countries, URLs and lists count too."})
    least: int = field(
        default=1, metadata={"range": (1, 100_000), "says": "A link needs {:,} shared passages."}
    )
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
        (source, target), hubs, kinds = ends, settings.hubs, settings.kinds
        paths = find_paths(corpus, source, target, top=settings.paths, hubs=hubs, kinds=kinds)
        if not paths:
            return Scene({}, empty=why_no_path(corpus, source, target, hubs=hubs, kinds=kinds))
        start = []
        notes = [Cap(len(paths), None, "paths", "best first")] * (len(paths) == settings.paths)
    elif settings.start:
        start = [row for row in known_rows(corpus, settings.start) if row not in hidden]
    else:
        start = best_connected(corpus, allowed, settings.kinds)
    if len(start) > 2:  # they share the room
        each = max(1, 2 * each // len(start))
    lines = [entity_rows(corpus, (one.id for one in path.entities)).tolist() for path in paths]
    kept = [*start, *(row for line in lines for row in line)]
    expanded = [row for id in settings.expanded for row in known_rows(corpus, [id])]
    opening = not (settings.start or settings.types or settings.kinds)
    centres = [Centre(row, each, parties=opening) for row in start[:_MOST_CENTRES]]
    centres += [Centre(row, settings.neighbours) for row in expanded if row not in hidden]
    pairs = [pair for line in lines for pair in pairwise(line)]
    found = grow(
        corpus,
        centres,
        allowed=allowed,
        least=settings.least,
        kept=kept,
        pairs=pairs,
        kinds=settings.kinds,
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
        found.graph.add_edges_from(unmet, line=False, strength=1.0)  # for the communities
    data = draw_graph(found, named, settings, opened, {} if to_group else line_up(lines), groups)
    guesses = draw_guesses(paths, groups)
    guessed = {one["id"] for one in guesses}
    data["edges"] = [*(one for one in data["edges"] if one["id"] not in guessed), *guesses]
    arrows = draw_arrows(corpus, found.ties, named, data["edges"], groups)
    data["edges"] = [*data["edges"], *arrows]
    data["origin"] = " ".join([*(settings.between or settings.start), *[settings.group] * to_group])
    data["paths"] = [describe_path(corpus, path, groups) for path in paths]
    own = pick_of(named[kept[0] if kept else min(named)])
    first = ("Along path 1", pick_of(*paths[0].entities)) if paths and not to_group else None
    tied = {pick_of(*one.entities).id: one for one in paths if any(s.ties for s in one.steps)}

    def explain(pick: Pick, limit: int) -> Panel | None:
        if to_group and pick.id == own.id:
            return quote_group_paths(corpus, paths)
        return quote_path(corpus, tied[pick.id], limit) if pick.id in tied else None

    notes += _notes(found, settings, len(start), len(paths))
    return Scene(
        data,
        legend=_legend(corpus, settings, list(named.values()), data["edges"]),
        notes=page_notes((*notes, *find_windows(corpus).notes)),
        groups=groups,
        start=first or ("Mentions of", own),
        explain=explain,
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
        kinds=settings.kinds,
    )
    if not paths:
        chain = say_chain(settings.kinds)
        return [], f'No chain of {chain} in this scope leads from "{name}" to that group.'
    said = f"Showing the nearest {len(paths):,} of {count(len(group), 'member')}, ringed."
    return paths, said + f" {len(group) - reached:,} cannot be reached." * (reached < len(group))


def _legend(
    corpus: Corpus, settings: NetworkSettings, entities: list[Named], edges: list[dict[str, Any]]
) -> tuple[LegendKey, ...]:
    if settings.colour == "type":
        types = sorted({entity.type for entity in entities})
        colours = [LegendKey("bar", type, (type,)) for type in types]
    else:
        colours = [LegendKey("bundle", "Colour: community", ("community 1", "community 2"))]
    drawn = {one.get("standing") or ("guess" if "dashes" in one else "line") for one in edges}
    drawn |= {"alleged" if one.get("status") == "planned" else one.get("status") for one in edges}
    keys = {
        "line": LegendKey("line", f"Named together (width: {unit_name(corpus)}s)"),
        FOUND: LegendKey("tie", "Found tie"),
        CONFIRMED: LegendKey("vouched", "✓ Confirmed"),
        ASSERTED: LegendKey("vouched", "✎ Asserted link"),
        "alleged": LegendKey("alleged", "Alleged or planned"),
        "former": LegendKey("former", "Former"),
        "guess": LegendKey("missing", "Surname only"),
    }
    return (
        *colours,
        LegendKey("node", f"Size: {SIZES[settings.size]}"),
        *(key for name, key in keys.items() if name in drawn),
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
    if only_ties(settings.kinds):
        notes.append(f"Only {say_chain(settings.kinds)} are drawn.")
    if settings.hidden:
        notes.append(f"{count(len(settings.hidden), 'entity', 'entities')} hidden.")
    return notes


def _work(corpus: Corpus) -> Hashable:
    return read_links(corpus.store), tuple(read_sets(corpus.store).items())


VIEW = View(
    name="network",
    title="Network",
    reading="Click a name, arrow or line for its evidence. Double-click a name for its neighbours; "
    "right-click for more.",
    help="An arrow is a tie that a sentence, a row or a header states, or that someone asserted. "
    "A grey line says only that passages name both. Tied neighbours come first, in the order of "
    "their association, as on an entity's page. Communities (Louvain) and centrality are those of "
    "the network as drawn. Countries, URLs and mailing lists are passed over unless you include "
    "hubs. Paths prefer stated ties, then a shared sentence, rare names and short passages. "
    "Connected to a group, an entity gets one path to each of the nearest members, and a step may "
    "rest on a rare surname alone, which proves nothing.",
    settings=NetworkSettings,
    build=build,
    module="app/web/network/draw.js",
    tables=lambda corpus, scene: network_tables(scene),
    work=_work,
)
