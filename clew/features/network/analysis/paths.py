"""How two entities are connected: the best few paths, with a quotation for each step."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.entity_lookup import resolve_entity
from clew.core.evidence import Side, find_evidence
from clew.core.excerpts import quote_link
from clew.core.links import links_in, say_link
from clew.core.meetings import Named, describe, find_meetings
from clew.core.quotations import WHEREABOUTS, Quote, quote_meeting
from clew.core.summary import say_uncounted, uncounted_mentions
from clew.core.tables import noted
from clew.core.windows import find_windows
from graph.model.errors import RefusedError
from graph.model.notes import Setting
from graph.saved.links import Link
from mining.network.meetings import Meetings
from mining.network.paths import Hop as Step
from mining.network.paths import best_routes

MOST_PATHS = 20
_COLUMNS = ["entities", "documents", "cost", "entity_ids", "steps"]


@dataclass(frozen=True)
class Hop:
    left: Named
    right: Named
    witnesses: int  # passages in which they meet, with copies counted once
    documents: int  # likewise
    document: str  # of the best of those; empty for a row of a query that names none
    quote: Quote | None  # from it: a sentence with both, or else one for each
    link: Link | None = None  # if someone asserted it, in either direction; it gives the quote
    guess: str = ""  # why the two may be connected, if no document says so


@dataclass(frozen=True)
class Path:
    entities: tuple[Named, ...]
    steps: tuple[Hop, ...]
    cost: float


def find_paths(
    corpus: Corpus, source: int, target: int, *, top: int, hubs: bool = False
) -> list[Path]:
    """`source` and `target` are rows of the entities."""
    if not 1 <= top <= MOST_PATHS:
        raise RefusedError(Setting.TOP.takes(f"a number from 1 to {MOST_PATHS}"))
    if source == target:
        name = describe(corpus, [source])[0].name
        raise RefusedError(f'Both ends are the same entity, "{name}". Choose two different ones.')

    asserted = asserted_pairs(corpus)

    def make() -> list[Path]:
        meetings, paths = find_meetings(corpus, hubs=hubs), []
        if asserted:
            plain, pairs = meetings, tuple(asserted)
            meetings = corpus.remember(
                ("linked", pairs, hubs), lambda: plain.with_pairs(np.array(pairs))
            )
        for route in best_routes(meetings, source, target, count=top):
            steps = []
            for rows, hop in zip(pairwise(route.entities), route.hops, strict=True):
                link = asserted.get(tuple(sorted(rows)))
                if link:  # which is no witness
                    hop = hop._replace(witnesses=hop.witnesses - 1, documents=hop.documents - 1)
                steps.append(quote_step(corpus, meetings, rows, hop, link))
            paths.append(Path(tuple(describe(corpus, route.entities)), tuple(steps), route.cost))
        return paths

    return corpus.remember(("paths", source, target, top, hubs, *asserted.values()), make)


def asserted_pairs(corpus: Corpus) -> dict[tuple[int, ...], Link]:
    """A link for each two rows, lower first, that have any: one with a quotation if there is."""
    pairs: dict[tuple[int, ...], Link] = {}
    for one in sorted(links_in(corpus), key=lambda one: not one.link.proof.quote):
        pairs.setdefault(tuple(sorted((one.left, one.right))), one.link)
    return pairs


def quote_step(
    corpus: Corpus, meetings: Meetings, rows: tuple[int, int], hop: Step, link: Link | None
) -> Hop:
    """Quotes the link if there is one, and else the document."""
    left, right = describe(corpus, rows)
    quote: Quote | None
    if link:
        quote = quote_link(corpus, link)
    elif corpus.result:  # the step is a query's row, which may name no document
        sides = [Side(None, [left.id]), Side(None, [right.id])]
        quote = next(iter(find_evidence(corpus, sides, limit=1).quotes), None)
    else:
        quote = quote_meeting(corpus, int(meetings.document[hop.place]), *rows)
    document = quote.document if quote else ""
    return Hop(left, right, hop.witnesses, hop.documents, document, quote, link)


def why_no_path(corpus: Corpus, source: int, target: int, *, hubs: bool = False) -> str:
    ends = describe(corpus, [source, target])
    for row in (source, target):
        if len(uncounted_mentions(corpus, row)):
            return say_uncounted(corpus, row)
    if absent := [f'"{end.name}"' for end in ends if not end.documents]:
        return f"No document in this scope mentions {' or '.join(absent)}. Widen the scope."
    said = f'No chain of documents in this scope leads from "{ends[0].name}" to "{ends[1].name}". '
    if not hubs and find_paths(corpus, source, target, top=1, hubs=True):
        return said + "They are linked only through a country, URL or mailing list: include hubs."
    return said + "A shared date or amount does not count as a link."


def path_table(corpus: Corpus, source: str, target: str, *, top: int, hubs: bool) -> pd.DataFrame:
    ends = resolve_entity(corpus, source), resolve_entity(corpus, target)
    rows = [
        {
            "entities": [entity.name for entity in path.entities],
            "documents": [step.document for step in path.steps if step.document],
            "cost": round(path.cost, 3),
            "entity_ids": [entity.id for entity in path.entities],
            "steps": [
                {
                    "left": step.left.name,
                    "right": step.right.name,
                    "kind": step.link.kind if step.link else "mentioned",
                    "asserted": say_link(corpus, step.link) if step.link else None,
                    "independent": step.documents,
                    "passages": step.witnesses,
                    "document": step.document,
                    "title": step.quote and step.quote.title,
                    "quote": step.quote.text if step.quote else "",
                    **(step.quote.whereabouts if step.quote else dict.fromkeys(WHEREABOUTS)),
                }
                for step in path.steps
            ],
        }
        for path in find_paths(corpus, *ends, top=top, hubs=hubs)
    ]
    notes = find_windows(corpus).notes if rows else [why_no_path(corpus, *ends, hubs=hubs)]
    return noted(pd.DataFrame(rows, columns=_COLUMNS), [*corpus.notes, *notes])
