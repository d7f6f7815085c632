"""The nodes and relationships of a Cypher result, as the network module draws them."""

import textwrap
from collections.abc import Collection, Sequence

from clew.app.views.contract import LegendKey, Scene
from clew.app.views.selection import Pick
from graph.console import Link, Node
from graph.console.forms import as_text
from graph.model.documents import make_id
from graph.model.notes import Cap, page_notes
from graph.model.wording import shorten

MOST_NODES, MOST_LINKS = 200, 1_000
_LABEL = 26  # characters
_PROPERTIES = 5


def build(nodes: Sequence[Node], links: Sequence[Link], hidden: Collection[str] = ()) -> Scene:
    ids = {node: _id(node) for node in nodes}
    shown = [node for node in nodes if ids[node] not in hidden][:MOST_NODES]
    marks = {
        ids[node]: {
            "id": ids[node],
            "label": _cut(as_text(node)),
            "group": _colour(node),
            "size": 11 if "Entity" in node.labels else 7,
            "shape": "dot" if "Entity" in node.labels else "square",
            "opened": False,
            "about": [as_text(node)[:200], _type(node)],
        }
        for node in shown
    }
    drawn = [link for link in links if ids[link.start] in marks and ids[link.end] in marks]
    edges = [
        {
            "id": f"link:{n}",
            "from": ids[link.start],
            "to": ids[link.end],
            "width": 1,
            "arrows": {"to": {"enabled": True, "scaleFactor": 0.4}},
            "about": [
                link.type,
                *(textwrap.shorten(f"{k}: {as_text(v)}", 80) for k, v in link.properties.items()),
            ][: 1 + _PROPERTIES],
        }
        for n, link in enumerate(drawn[:MOST_LINKS])
    ]
    notes = [Cap(len(shown), len(nodes), "nodes"), Cap(len(edges), len(links), "relationships")]
    picks = {
        ids[node]: Pick.member(_type(node) if "Entity" in node.labels else "documents", ids[node])
        for node in shown
        if {"Entity", "Document"} & set(node.labels)
    }
    colours = sorted(
        {
            (_type(node) + " (square)" * ("Entity" not in node.labels), _colour(node))
            for node in shown
        }
    )
    origin = make_id(*ids.values())
    return Scene(
        {"nodes": list(marks.values()), "edges": edges, "paths": [], "origin": origin},
        legend=tuple(LegendKey("bar", type, (colour,)) for type, colour in colours),
        notes=page_notes(notes),
        groups=picks,
    )


def _id(node: Node) -> str:
    id = node.properties.get("id")
    if id and "Entity" in node.labels:
        return str(id)
    if id and "Document" in node.labels:
        return f"document:{id}"
    return f"node:{make_id(*node.labels, str(id), as_text(node))}"


def _type(node: Node) -> str:
    own = node.properties.get("type") if "Entity" in node.labels else None
    return str(own or next(iter(node.labels), "Node"))


def _colour(node: Node) -> str:
    """The type whose colour it takes. Whatever is not an entity is grey, as dates are."""
    return _type(node) if "Entity" in node.labels else "Date"


def _cut(name: str) -> str:
    return shorten(" ".join(name.split()), _LABEL)
