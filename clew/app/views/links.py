"""Asserted links as pages show them: in a list, and as evidence."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

from clew.app.views.quotes import Panel, Piece, Quotation, describe_quote
from clew.app.views.selection import Part, Pick
from clew.core.corpus import Corpus
from clew.core.excerpts import quote_link
from clew.core.links import name_ends, place_links, say_dates, say_link
from clew.core.meetings import known_rows
from clew.core.quotations import Quote
from graph.model.redaction import REMOVED_QUOTE
from graph.saved.links import Link, read_links

_PICK = "link:"


def pick_link(corpus: Corpus, link: Link) -> Pick:
    ids = ((end.type, corpus.followed.get(end.now, end.now)) for end in name_ends(corpus, link))
    return Pick(_PICK + link.id, tuple(Part(type, (id,)) for type, id in dict.fromkeys(ids) if id))


def list_link(corpus: Corpus, link: Link) -> dict[str, Any]:
    """A `ListedLink` of web/types.d.ts."""
    ends = [(end.now, end.name, end.type) for end in name_ends(corpus, link)]
    about = [say_dates(link)]
    if not (link.left.now and link.right.now):
        about.append("one end is hidden or removed")
    elif link.left.now == link.right.now:
        about.append("now one entity")
    if not link.proof.quote:
        about.append("quotation removed" if link.proof.source == REMOVED_QUOTE else "no quotation")
    about += [f"by {link.author}"] * bool(link.author)
    listed = {"id": link.id, "pick": _PICK + link.id, "ends": ends, "kind": link.kind}
    return listed | {"about": " · ".join(filter(None, about))}


def link_panel(corpus: Corpus, pick: Pick) -> Panel | None:
    """The evidence panel, if what was picked is a link."""
    links = read_links(corpus.store) if pick.id.startswith(_PICK) else ()
    link = next((link for link in links if _PICK + link.id == pick.id), None)
    if not link:
        return None
    left, right = name_ends(corpus, link)
    claim: list[Piece] = [
        (left.name, left.type),
        (f" {link.kind} ", None),
        (right.name, right.type),
    ]
    dates = say_dates(link)
    summary = f"Recorded on {link.made[:10]}{f' by {link.author}' * bool(link.author)}."
    summary += f" Changed on {link.changed[:10]} by {link.changed_by}." * bool(link.changed)
    summary += f" {_why_unquoted(link)}" * (not link.proof.quote)
    return Panel(
        subject=pick.id,
        heading="Asserted link",
        summary=summary,
        sides=[[*claim, (f" ({dates})" if dates else "", None)]],
        quotes=[_quoted(corpus, link)] if link.proof.quote else [],
    )


def with_links(corpus: Corpus, pick: Pick, panel: Panel) -> Panel:
    """The panel for two entities or a path, with the links that were asserted along it first."""
    if not 1 < len(pick.parts) == len(pick.members) or not (links := read_links(corpus.store)):
        return panel
    steps = [set(pair) for pair in pairwise(known_rows(corpus, pick.members))]
    placed = place_links(corpus, links)
    along = [one.link for step in steps for one in placed if {one.left, one.right} == step]
    quotes = [quote_claim(corpus, link) for link in along]
    return replace(panel, quotes=[*quotes, *panel.quotes])


def quote_claim(corpus: Corpus, link: Link) -> Quotation:
    """A link's recorded words, under what was asserted on their strength."""
    return _quoted(corpus, link, f"Asserted: {say_link(corpus, link)}")


def earlier_names(corpus: Corpus, id: str) -> list[str]:
    earlier = [old for old, latest in corpus.followed.items() if latest == id]
    return sorted(corpus.entities["name"][corpus.entities["id"].isin(earlier)]) if earlier else []


def _why_unquoted(link: Link) -> str:
    if link.proof.source == REMOVED_QUOTE:
        return "Its quotation was removed with its source."
    return "It was recorded without a quotation."


def _quoted(corpus: Corpus, link: Link, label: str = "") -> Quotation:
    quote = quote_link(corpus, link) or Quote("", _why_unquoted(link), None, None, None, 0, "", ())
    return describe_quote(quote) | {"label": label}
