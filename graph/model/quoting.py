"""Takes a quotation from a text, and finds it there again.

A quotation is whole sentences. It reads on past the notes, notes' marks and running heads that
interrupt it. Wherever anything else is left out, it has a `GAP`.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from graph.model.structure import ZONE_NAMES, Span, Structure, Zone

GAP = "[…]"
ASIDES = frozenset({Zone.NOTE, Zone.RUNNING})  # they interrupt the text, and are no part of it
OPENING = 700  # characters by which a document is quoted when no place in it is given

WHOLE = 1_200  # characters; a longer sentence is cut
_AROUND = 200  # characters that stay on each side of what it is quoted for
_FOCUSES = 6  # the most places that it is cut around
_BRIDGED_SENTENCES, _BRIDGED = 2, 500  # a gap is quoted if it has no more sentences and characters
_LONGEST_WORD = 40
_FLOWS = {
    Zone.BODY: frozenset(Zone) - ASIDES - {Zone.MARK},
    **{zone: frozenset({zone}) for zone in ASIDES},
}
_SPACE = re.compile(r"\s")
_LOWER_WORD = re.compile(r"[^\W\d_]+[ ,]")


class Run(NamedTuple):
    """The text from `start` to `end`, which stands at `at` in a quotation."""

    start: int
    end: int
    at: int


class Words(NamedTuple):
    text: str
    runs: tuple[Run, ...] = ()  # in order

    @property
    def span(self) -> Span:
        """In the document, from the first word to the last."""
        return (self.runs[0].start, self.runs[-1].end) if self.runs else (0, 0)

    def quoted(self, start: int, end: int) -> Span | None:
        """Where a span of the document stands in the quotation, as far as it does."""
        first = bisect_right(self.runs, start, key=attrgetter("end"))
        last = bisect_left(self.runs, end, key=attrgetter("start")) - 1
        if first > last or start >= end:
            return None
        head, tail = self.runs[first], self.runs[last]
        return head.at + max(start - head.start, 0), tail.at + min(end, tail.end) - tail.start

    def original(self, start: int, end: int) -> Span:
        """Where some of the quotation's words stand in the document."""
        head, tail = (
            self.runs[bisect_right(self.runs, at, key=attrgetter("at")) - 1]
            for at in (start, end - 1)
        )
        return head.start + start - head.at, tail.start + end - tail.at


def take(
    text: str, structure: Structure, focuses: Sequence[Span], spans: Sequence[Span] = ()
) -> Words:
    """The sentences that hold the `focuses`, which are such as names, the most important first.

    `spans` are quoted too. A focus in one of those brings no more of its sentence.
    """
    if not (structure.zones or structure.sentences) and len(text) <= WHOLE:
        return _join(text, structure, [(0, len(text))], None)  # as for each of a million rows
    wholes: dict[tuple[Span, ...], list[Span]] = {
        tuple(_flow(structure, *span, [_first_word(text, structure, *span)])): [] for span in spans
    }
    given = list(zip(spans, wholes, strict=False))
    for start, end in focuses:
        whole = next((own for (a, b), own in given if a <= start and end <= b), None)
        wholes.setdefault(whole or _sentence(text, structure, start, end), []).append((start, end))
    kept = [span for whole, own in wholes.items() for span in _shortened(text, whole, own)]
    edges = [at for whole in wholes for span in whole for at in span]
    bounds = min(edges, default=0), max(edges, default=0)
    return _join(text, structure, _bridged(text, structure, _merged(text, kept)), bounds)


def take_exactly(text: str, structure: Structure, span: Span, within: Span | None = None) -> Words:
    """What someone chose. A gap is marked where it stops short of the sentences it is `within`."""
    start, end = trimmed(text, *span)
    ends = [_first_word(text, structure, start, end)]
    ends += [end - 1] * (structure.zone_at(end - 1) != Zone.MARK)
    kept = list(_flow(structure, start, end, ends)) or [(start, end)]
    return _join(text, structure, kept, within or span)


def sentence_span(text: str, structure: Structure, start: int, end: int) -> Span:
    """From the start of the first sentence that a span touches to the end of the last."""
    first = structure.sentence_pieces(start, len(text))[0][0]
    return first, max(end, structure.sentence_pieces(max(start, end - 1), len(text))[-1][1])


def opening(text: str, structure: Structure) -> Span:
    """The first sentences, up to `OPENING` characters if they allow it."""
    if len(text) <= OPENING:
        return 0, len(text)
    start = _first_word(text, structure, 0, len(text), _FLOWS[Zone.BODY])
    starts = structure.sentences
    end = (starts[bisect_right(starts, start + OPENING) - 1] if starts else 0) or len(text)
    if not start + OPENING // 4 < end <= start + OPENING:
        end = sentence_span(text, structure, start, min(start + OPENING // 4, len(text)))[1]
    return start, end


def own_opening(text: str, structure: Structure) -> list[Span]:
    """A message's first sentences that are neither header nor quoted, if it has any."""
    for span in structure.spans_in({Zone.BODY}, 0, len(text)):
        start, end = trimmed(text, *span)
        if start < end:
            last = sentence_span(text, structure, start, min(start + OPENING // 4, end))[1]
            return [(start, min(last, end))]
    return []


def parts(quotation: str) -> list[str]:
    """What stands between its gaps."""
    return [words for part in quotation.split(GAP) if (words := part.strip())]


def find(text: str, structure: Structure, quotation: str, near: Span) -> Span | None:
    """Where a quotation stands today, however its lines are broken. It stood at `near`."""
    for start, end in dict.fromkeys([(near[0], min(near[1], len(text))), (0, len(text))]):
        readings = [Words(text[start:end], (Run(start, end, 0),))]
        for zones in _FLOWS.values() if structure.zones else ():
            spans = list(structure.spans_in(zones, start, end))
            readings.append(_join(text, structure, spans, None))
        found: list[Span] = []
        for part in parts(quotation):
            words = re.compile(r"\s+".join(map(re.escape, part.split())))
            after = found[-1][1] if found else 0
            places = [one.original(*m.span()) for one in readings for m in words.finditer(one.text)]
            if not (places := [place for place in places if place[0] >= after]):
                break
            found.append(min(places, key=lambda place: abs(place[0] - (after or near[0]))))
        else:
            return (found[0][0], found[-1][1]) if found else None
    return _find_cells(text, quotation)


def _find_cells(text: str, quotation: str) -> Span | None:
    """A row's text once had its dates and numbers rewritten, and now has them as in the file."""
    cells = [line.partition(": ") for line in quotation.split("\n")]
    if not all(colon for _, colon, _ in cells):
        return None
    found = re.search("(?m)^" + "\n".join(f"{re.escape(label)}: (.*)" for label, *_ in cells), text)
    values = (value for *_, value in cells)
    return found.span() if found and all(map(_stands_for, found.groups(), values)) else None


def _stands_for(cell: str, value: str) -> bool:
    from graph.model.types import dates, numbers

    readings = {cell, *(str(numbers.parse_number(cell, mark)) for mark in ".,")}
    days = {dates.iso(cell, order)[:10] for order in ("dmy", "mdy")} - {""}
    return value in readings or value[:10] in days


def name_zone(structure: Structure, words: Words, focus: int | None = None) -> str:
    """What the words that it is quoted for stand in; with no `focus`, what all of it does."""
    ends = [words.span[0], max(words.span[1] - 1, 0)] if focus is None else [focus]
    zone, *others = set(map(structure.zone_at, ends))
    return "" if others or zone in (Zone.BODY, Zone.HEADER) else ZONE_NAMES[zone].lower()


def flow_of(zone: Zone) -> Zone:
    """Notes and running heads each read on by themselves, and all else as the body does."""
    return zone if zone in ASIDES else Zone.BODY


def _flow(structure: Structure, start: int, end: int, like: Iterable[int]) -> Iterator[Span]:
    """What reads on between two offsets, with the words at those in `like`."""
    zones = frozenset().union(*(_FLOWS[flow_of(structure.zone_at(at))] for at in like))
    return structure.spans_in(zones, start, end)


def _first_word(
    text: str,
    structure: Structure,
    start: int,
    end: int,
    zones: frozenset[Zone] = frozenset(Zone) - {Zone.MARK},
) -> int:
    spans = (trimmed(text, *span) for span in structure.spans_in(zones, start, end))
    return next((first for first, last in spans if first < last), start)


def _sentence(text: str, structure: Structure, start: int, end: int) -> tuple[Span, ...]:
    """The sentence of a span, with a neighbour from which it was wrongly divided."""

    def pieces(at: int) -> list[Span]:
        whole = structure.sentence_pieces(at, len(text))
        return [span for piece in whole for span in _flow(structure, *piece, [start])]

    own = pieces(start) or [(start, end)]
    if end > own[-1][1]:
        own += pieces(end - 1)
    first, last = own[0][0], own[-1][1]
    if first and _runs_on(text, structure, first):
        own += pieces(first - 1)
    if last < len(text) and _runs_on(text, structure, last):
        own += pieces(last)
    return tuple(sorted(set(own)))


def _runs_on(text: str, structure: Structure, at: int) -> bool:
    """Whether no sentence ends here after all: the stop was a stray one, as in "in New Jersey.
    listed in", or a text without stops was divided only for its length."""
    (first, last), place = structure.sentence_pieces(at - 1, len(text))[-1], structure.place_at
    if last != at or place(at - 1).paragraph != place(at).paragraph:
        return False
    before = text[first:at]
    if before.rstrip().endswith("."):
        return before[0].isupper() and text[at].islower() and bool(_LOWER_WORD.match(text, at))
    return len(before) > WHOLE and not before.rstrip(" ").endswith(("\n", "!", "?", "。"))


def _shortened(text: str, whole: Sequence[Span], focuses: Sequence[Span]) -> Sequence[Span]:
    """All of it, or if it is too long the words around each focus, or else its first ones."""
    if sum(end - start for start, end in whole) <= WHOLE:
        return whole
    windows = [(start - _AROUND, end + _AROUND) for start, end in focuses[:_FOCUSES]]
    kept = []
    for first, last in windows or [(whole[0][0], whole[0][0] + OPENING)]:
        for start, end in whole:
            # A few more words are better than a gap.
            if first > start + _LONGEST_WORD:
                start = _next_space(text, first)
            if last < end - _LONGEST_WORD:
                end = _next_space(text, last)
            kept += [(start, end)] * (start < end)
    return kept


def _next_space(text: str, at: int) -> int:
    """Some scripts have none, and are cut anywhere."""
    space = _SPACE.search(text, at, at + _LONGEST_WORD)
    return space.start() if space else at


def _merged(text: str, spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        elif text[start:end].strip():
            merged.append((start, end))
    return merged


def _bridged(text: str, structure: Structure, spans: Sequence[Span]) -> list[Span]:
    """With each gap filled that is only a sentence or two, of the same kind as its neighbours."""
    kept = list(spans)
    for (before, start), (end, _) in pairwise(spans):
        zones = {structure.zone_at(at) for at in (before, end)}
        flows = set(map(flow_of, zones))
        if len(flows) > 1 or structure.place_at(start - 1) == structure.place_at(end):
            continue
        gap = list(_flow(structure, start, end, [end]))
        if sum(last - first for first, last in gap) > _BRIDGED:
            continue
        worded = [own for span in gap if (own := trimmed(text, *span))[0] < own[1]]
        starts = structure.sentences
        sentences = sum(bisect_left(starts, b) - bisect_left(starts, a) for a, b in worded)
        alike = {structure.zone_at(first) for first, _ in worded} <= zones | {Zone.CITATION}
        if alike and sentences <= _BRIDGED_SENTENCES:
            kept += gap
    return _merged(text, kept)


def _join(text: str, structure: Structure, spans: Sequence[Span], bounds: Span | None) -> Words:
    """The spans, with a gap marked wherever words are missing between them, or within `bounds`."""

    def missing(start: int, end: int, beside: int) -> bool:
        return start < end and any(
            not text[first:last].isspace() for first, last in _flow(structure, start, end, [beside])
        )

    pieces: list[str] = []
    runs: list[Run] = []
    size = 0
    for span in spans:
        start, end = trimmed(text, *span)
        if start >= end:
            continue
        if not runs:
            between = f"{GAP} " if bounds and missing(bounds[0], start, start) else ""
        elif _changes_flow(structure, runs[-1].start, start) or missing(runs[-1].end, start, start):
            between = f" {GAP} "
        else:
            between = _blank(text, runs[-1].end, start)
        runs.append(Run(start, end, size + len(between)))
        pieces += [between, text[start:end]]
        size += len(between) + end - start
    if runs and bounds and missing(runs[-1].end, bounds[1], runs[-1].start):
        pieces.append(f" {GAP}")
    return Words("".join(pieces), tuple(runs))


def _changes_flow(structure: Structure, one: int, other: int) -> bool:
    return flow_of(structure.zone_at(one)) != flow_of(structure.zone_at(other))


def _blank(text: str, end: int, start: int) -> str:
    """What stands for a mark, or for the foot of a page, between two words."""
    if text[end - 1] == "-" and text[start].islower() and text[end - 2 : end - 1].isalpha():
        return ""
    closes = text[start] in ",;:" or (text[start] in ".!?)]”’—" and not text[start - 1].isspace())
    return "" if closes else " "


def trimmed(text: str, start: int, end: int) -> Span:
    words = text[start:end]
    start += len(words) - len(words.lstrip())
    return start, start + len(words.strip())
