"""Turns a selection into what the evidence panel and the reader show."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NotRequired, TypedDict

from clew.app.views.selection import Pick, Selection
from clew.app.views.wording import count, name_window
from clew.core.corpus import Corpus, admit
from clew.core.domains import (
    DOCUMENTS,
    PHRASES,
    entity_domains,
    list_domains,
    name_members,
    payment_domains,
)
from clew.core.evidence import Evidence, Side, find_evidence, with_all_zones, with_sentences_first
from clew.core.quotations import Piece, Quote, read_document
from clew.core.sets import domains_of
from clew.core.tie_relations import either_way, read_tying
from clew.core.units import unit_name

_NAMES_PER_SIDE = 8
_UNMENTIONED = "Nothing in this scope mentions the selection."


class Quotation(TypedDict):
    """A quote as the browser gets it: a `Quotation` of web/types.d.ts."""

    document: str  # empty if there is none to open
    start: int
    end: int
    runs: NotRequired[list[list[int]]]  # by which a finding keeps it as it is shown
    pieces: list[Piece]
    source: str
    lines: bool  # whether its line breaks matter
    amount: NotRequired[int]  # the line with a row's amount, which is never folded away
    before: NotRequired[Sequence[str]]  # the messages around it in a chat
    after: NotRequired[Sequence[str]]
    label: NotRequired[str]  # what was asserted on its strength
    verb: NotRequired[str]  # what its document does to that of `to`: "cites"
    to: NotRequired["Quotation"]


@dataclass(frozen=True, kw_only=True)
class Panel:
    """What the evidence panel shows: a `Panel` of web/types.d.ts."""

    subject: str  # the panel keeps its scroll position for as long as this stays the same
    heading: str
    summary: str
    sides: Sequence[Sequence[Piece]] = ()  # a line of names for each part of what was picked
    quotes: Sequence[Quotation] = ()
    more: bool = False  # whether a higher limit would quote more
    result: str = ""  # a sum and what it is of, for a report to put in its text

    def ends_only(self) -> "Panel":
        """Without the sides in between, which only narrowed what to quote."""
        return replace(self, sides=(*self.sides[:1], *self.sides[1:][-1:]))


def choose_subject(selection: Selection, window: str) -> tuple[str, Pick] | None:
    """A heading and what to quote: where two selected entities meet, or else the latest pick."""
    picks = selection.picks
    if not picks:
        return None
    if len(picks) == 2 and all(len(pick.members) == 1 for pick in picks):
        both = picks[0].parts + picks[1].parts
        return "Where these two meet", Pick(picks[0].id + picks[1].id, both, either_way(window))
    heading = "Mentions of" if len(picks[-1].parts) == 1 else "Why these are a group"
    if 1 < len(picks[-1].parts) == len(picks[-1].members):
        heading = "Where these two meet" if len(picks[-1].parts) == 2 else "Along this path"
    if picks[-1].id.startswith("lines:"):  # of the Grid
        heading = "Behind this line"
    return heading if len(picks) == 1 else f"Last of {len(picks)} selected", picks[-1]


def build_panel(
    corpus: Corpus,
    heading: str,
    pick: Pick,
    *,
    limit: int,
    evidence: Evidence | None = None,
    sentences_first: bool = False,
) -> Panel:
    """A view that knows just which ties it drew gives their `evidence`."""
    domains = {domain.key: domain for domain in (PHRASES, *entity_domains(corpus))}
    if any(part.domain not in domains for part in pick.parts):  # attributes take longer to list
        domains |= {
            domain.key: domain for domain in (*payment_domains(corpus), *list_domains(corpus))
        }
    if any(part.domain not in domains for part in pick.parts):  # a type that only notes have
        domains = {one.key: one for one in entity_domains(admit(with_all_zones(corpus)))} | domains
    if any(part.domain not in domains for part in pick.parts):  # as a query's column, once dropped
        own = domains_of(corpus, pick.members)
        parts = (
            part._replace(domain=own.get(part.ids[0], ""))
            if part.ids and part.domain not in domains
            else part
            for part in pick.parts
        )
        pick = pick._replace(parts=tuple(parts))
    if not pick.members or any(part.domain not in domains for part in pick.parts):
        return Panel(subject=pick.id, heading=heading, summary=_UNMENTIONED)
    sides = [Side(domains[part.domain], part.ids) for part in pick.parts]
    tying = read_tying(pick.window) if len(sides) > 1 else None
    noun = "statement" if tying or evidence else "passage"
    evidence = evidence or find_evidence(corpus, sides, window=pick.window, limit=limit)
    if sentences_first and pick.window != "sentence":
        evidence = with_sentences_first(corpus, sides, evidence, limit=limit)
    names = name_members(corpus, pick.members)
    types = {mark.id: mark.type for quote in evidence.quotes for mark in quote.marks}
    lines: list[list[Piece]] = []
    for part in pick.parts:
        if part.domain == DOCUMENTS and (pick.id.startswith("lines:") or part in pick.parts[1:-1]):
            continue  # the quotations name them, and a list would push those out of sight
        known = [id for id in part.ids if id in names]
        usual = next((types[id] for id in known if id in types), domains[part.domain].label)
        domain = domains[part.domain]
        label = [] if domain.kind == "type" else [(f"{domain.name}: ", None)]
        listed = _list_names([(names[id], types.get(id, usual)) for id in known])
        lines.append([*label, *listed])
    shown = evidence.shown
    found = f"{count(evidence.total, noun)} in {count(len(evidence.documents), 'document')}"
    if shown and not evidence.documents:
        found = f"{count(evidence.total, 'row')} of the query's result"
        found = count(evidence.total, "asserted link") if evidence.claims else found
    if not shown and tying:
        summary = f"No tie {tying.wording} joins them in this scope."
    elif not shown and len(sides) > 1:
        summary = f"They never share a {name_window(pick.window, unit_name(corpus))} in this scope."
    elif not shown:
        summary = _UNMENTIONED
    else:
        summary = f"Showing {shown:,} of {found}." if shown < evidence.total else f"{found}."
    if evidence.direct == 0:
        summary += " No single sentence names both sides."
    elif evidence.direct and evidence.direct < len(evidence.quotes):
        summary += " Sentences that name both sides come first."
    if evidence.uncounted and corpus.entities["id"].iloc[corpus.doubtful].isin(pick.members).any():
        summary += " A doubtful name is not counted until it is confirmed."
    elif evidence.uncounted:
        summary += " Only in text that is not counted, such as notes and footers."
    quotes = [describe_quote(quote) for quote in evidence.quotes]
    for quote, claim in zip(quotes, evidence.claims, strict=False):
        quote["label"] = claim
    return Panel(
        subject=pick.id,
        heading=heading,
        summary=summary,
        sides=lines,
        quotes=quotes,
        more=bool(shown < evidence.total),
    )


def describe_quote(quote: Quote) -> Quotation:
    described: Quotation = {
        "document": quote.document,
        "start": int(quote.start),
        "end": int(quote.end),
        "runs": [list(run) for run in quote.runs],
        "pieces": cut(quote, 0, len(quote.text)),
        "source": quote.source,
        # A row has a line for each column; prose merely wraps.
        "lines": quote.listing,
    }
    if (line := quote.amount_line) is not None:
        described["amount"] = line
    if quote.before or quote.after:
        described["before"], described["after"] = quote.before, quote.after
    return described


def build_reader(corpus: Corpus, document: str, start: int, end: int) -> dict[str, Any]:
    whole = read_document(corpus, document, around=start)
    size = len(whole.text)
    key = f"{document} {start} {end}"
    start = min(max(start - whole.start, 0), size)
    end = min(max(end - whole.start, start), size)
    cap = f"Showing characters {whole.start + 1:,} to {whole.start + size:,} of {whole.length:,}."
    return {
        "key": key,
        "source": whole.source,
        "note": cap if size < whole.length else "",
        "before": cut(whole, 0, start),
        "quoted": cut(whole, start, end),
        "after": cut(whole, end, size),
    }


def cut(quote: Quote, start: int, end: int) -> list[Piece]:
    """The text from `start` to `end` in marked and plain runs. Of two overlapping marks, the
    earlier or else the longer keeps what they share."""
    # Offsets count code points; JavaScript counts UTF-16 units, so the text is cut here.
    pieces: list[Piece] = []
    at = start
    for mark in sorted(quote.marks, key=lambda mark: (mark.start, -mark.end)):
        first, last = max(mark.start, at), min(mark.end, end)
        if first < last:
            pieces += [(quote.text[at:first], None), (quote.text[first:last], mark.type)]
            at = last
    pieces.append((quote.text[at:end], None))
    return [piece for piece in pieces if piece[0]]


def _list_names(names: Sequence[Piece]) -> list[Piece]:
    pieces = [piece for name in names[:_NAMES_PER_SIDE] for piece in (name, (" · ", None))][:-1]
    rest = len(names) - _NAMES_PER_SIDE
    return [*pieces, (f" and {rest:,} more", None)] if rest > 0 else pieces
