"""A suggestion as it is reviewed: the reason, and what the documents say of each side."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from clew.app.views.quotes import Piece, describe_quote
from clew.app.views.wording import count, some
from clew.core.corpus import Corpus
from clew.core.evidence import Side, find_evidence
from clew.core.meetings import QUANTITIES, describe, entity_rows
from clew.core.suggestions import Suggestion
from clew.core.summary import entity_documents
from graph.read.entity_details import read_details

QUEUE = 60
_QUOTES = 3
_PARTNERS = 5


def pair_id(suggestion: Suggestion) -> str:
    return " ".join(sorted((suggestion.left, suggestion.right)))


def line_up(suggestions: Sequence[Suggestion], skipped: Sequence[str]) -> list[Suggestion]:
    """Best first, and then the skipped ones in the order in which they were skipped."""
    place = {id: number for number, id in enumerate(skipped)}
    return sorted(suggestions, key=lambda one: place.get(pair_id(one), -1))


def build_review(
    corpus: Corpus, queue: Sequence[Suggestion], showing: str, skipped: Collection[str]
) -> dict[str, Any]:
    """`showing` is a pair's id. If the queue has no such pair, its first is shown."""
    current = next((one for one in queue if pair_id(one) == showing), queue[0] if queue else None)
    listed = [
        {"id": (id := pair_id(one)), "names": [one.left_name, one.right_name]}
        | {"skipped": id in skipped}
        for one in queue[:QUEUE]
    ]
    note = f"{count(len(queue), 'pair')}, likeliest first"
    return {
        "pair": current and _describe_pair(corpus, current),
        "queue": listed,
        "note": f"First {QUEUE} of {note}" if len(queue) > QUEUE else note * bool(queue),
    }


def _describe_pair(corpus: Corpus, suggestion: Suggestion) -> dict[str, Any]:
    rows = entity_rows(corpus, [suggestion.left, suggestion.right]).tolist()
    counts = [_partner_counts(corpus, row) for row in rows]
    for partners in counts:
        partners[rows] = 0
    stated = {(quote.document, quote.start) for quote in suggestion.quotes}
    return {
        "id": pair_id(suggestion),
        "lead": suggestion.lead,
        "reason": suggestion.reason,
        "quotes": [describe_quote(quote) for quote in suggestion.quotes[:2]],
        "common": _name_best(corpus, np.minimum(*counts)),
        "sides": [
            _describe_side(corpus, row, stated) | {"partners": _name_best(corpus, partners)}
            for row, partners in zip(rows, counts, strict=True)
        ],
    }


def _describe_side(corpus: Corpus, row: int, stated: set[tuple[str, int]]) -> dict[str, Any]:
    (entity,) = describe(corpus, [row])
    evidence = find_evidence(corpus, [Side(None, [entity.id])], limit=3 * _QUOTES + len(stated))
    quotes = [quote for quote in evidence.quotes if (quote.document, quote.start) not in stated]
    quotes = list({" ".join(quote.text.split()): quote for quote in quotes}.values())  # no copies
    found = f"{count(evidence.total, 'passage')} in {count(entity.documents, 'document')}"
    return entity._asdict() | {
        "about": f"{entity.type} · {found}",
        "spellings": some(read_details(corpus.store, entity.id).aliases, 6),
        "quotes": [describe_quote(quote) for quote in (quotes or evidence.quotes)[:_QUOTES]],
    }


def _partner_counts(corpus: Corpus, row: int) -> np.ndarray:
    """For each entity, the documents that it shares with this one, discounted if it is a hub.

    Not from the network's meetings, which each decision would have to rebuild for all entities.
    """
    entity, document = (corpus.mentions[name].to_numpy() for name in ("entity", "document"))
    holds = np.zeros(len(corpus.documents), dtype=bool)
    holds[document[entity == row]] = True
    near = corpus.mentions.loc[holds[document], ["document", "entity"]].drop_duplicates()
    shared = np.bincount(near["entity"], minlength=len(corpus.entities))
    shared[corpus.entities["type"].isin(QUANTITIES).to_numpy()] = 0
    return shared * np.log1p(len(holds) / np.maximum(entity_documents(corpus), 1))


def _name_best(corpus: Corpus, counts: np.ndarray) -> list[Piece]:
    rows = np.flatnonzero(counts)
    best = describe(corpus, rows[np.argsort(-counts[rows], kind="stable")[:_PARTNERS]])
    pieces: list[Piece] = []
    for one in best:
        pieces += [(one.name, one.type), (" · ", None)]
    return pieces[:-1]
