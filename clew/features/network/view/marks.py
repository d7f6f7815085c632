"""The Network view's nodes, lines, arrows and path cards, as its drawing module takes them."""

from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np

from clew.app.views.links import pick_link, quote_claim
from clew.app.views.picks import pick_of
from clew.app.views.quotes import cite, cut, describe_quote
from clew.app.views.selection import Pick
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.core.links import Asserted, say_link
from clew.core.meetings import Named
from clew.core.quotations import Quote
from clew.features.network.analysis.neighbours import Neighbourhood, centralities, communities
from clew.features.network.analysis.paths import Path

if TYPE_CHECKING:
    from clew.features.network.view import NetworkSettings

_LABEL = 26  # characters
_ALIKE = 18  # names that share so many first characters are told apart by their ends
_COLUMN_PX, _ROW_PX = 210, 62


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
            about=[one.name, f"{one.type} · {count(one.documents, 'document')}"],
            **places.get(row, {}),
        )
    for a, b, link in graph.edges(data=True):
        if not link["witnesses"]:
            continue
        pick = pick_of(named[a], named[b])
        groups[pick.id] = pick
        together = f"Together in {count(link['witnesses'], 'document')}"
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


def quote_ties(corpus: Corpus, paths: list[Path]) -> dict[str, Any]:
    """An evidence panel with every step of every path, so that a finding keeps them all."""
    quotes = []
    for step in {(s.left, s.right): s for path in paths for s in path.steps}.values():
        label = f"{step.left.name} → {step.right.name}"
        if step.link:
            quotes.append(quote_claim(corpus, step.link))
        elif step.guess:
            unproven = Quote("", "No document says so", None, None, None, 0, step.guess, ())
            quotes.append(describe_quote(unproven) | {"label": f"Unproven: {label}"})
        else:
            quotes += [describe_quote(quote) | {"label": label} for quote in step.quotes]
    source = paths[0].entities[0]
    return {
        "subject": f"ties {source.id}",
        "heading": "Ties to",
        "sides": [[(source.name, source.type)]],
        "summary": f"The best evidence for each step of {count(len(paths), 'path')}.",
        "quotes": quotes,
        "more": False,
    }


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
            "quotes": [cut(quote, 0, len(quote.text)) for quote in step.quotes],
            "source": cite(step.quotes[0]) if step.quotes else "",
            "document": step.document,
            "start": int(step.quotes[0].start) if step.quotes else 0,
            "end": int(step.quotes[-1].start) + len(step.quotes[-1].text) if step.quotes else 0,
            "others": f"and {step.witnesses - 1:,} more"
            if step.witnesses > 1 and not (step.link or step.guess)
            else "",
        }
        for step in path.steps
    ]
    names = [(one.name, one.type) for one in path.entities]
    return {"pick": whole.id, "names": names, "steps": steps}
