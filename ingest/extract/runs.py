"""Finds the runs of capitalised words, each of which may be a name."""

import re
from bisect import bisect_right

from graph.model.english.people import PROSE_PARTICLES
from ingest.extract.spans import UPPER, Span

_WORD = (
    rf"(?:(?:[A-Z]\.){{1,4}}|(?:St|Mt|Ft)\.|(?:[ae]l-|d')?[{UPPER}][\w\u0300-\u036f]{{0,40}}+"
    rf"(?:(?:[&-]|'(?![sS]\b))\w{{1,30}}+){{0,3}})"
)
_AND_CO = r"and(?= (?:Co|Company|Sons|Partners|Associates)\b)"
_LINK = rf" {{1,2}}(?:(?:{'|'.join(sorted(PROSE_PARTICLES))}|&|{_AND_CO}) ){{0,2}}"
RUN = rf"(?<![\w@/\\-])(?:\d{{1,3}}(?:st|nd|rd|th) )?{_WORD}(?:{_LINK}{_WORD}){{0,7}}"
_LEGAL_TAIL = r"(?:,? (?:Inc|INC|Ltd|LTD|LLC|LLP|L\.?P|L\.L\.C|plc|PLC|S\.A|N\.V|B\.V)\b)"
_RUNS = re.compile(rf"{RUN}{_LEGAL_TAIL}?")


def find_runs(text: str) -> list[Span]:
    return [Span(*run.span(), "") for run in _RUNS.finditer(text)]


def span_at(spans: list[Span], offset: int) -> Span | None:
    """Of spans that are in order and apart, the one with this character."""
    index = bisect_right(spans, offset, key=lambda span: span.start) - 1
    return spans[index] if index >= 0 and offset < spans[index].end else None
