"""Cuts a long text into passages: a few paragraphs each."""

from itertools import pairwise

from graph.model.structure import COUNTED, Structure, Zone

# In characters of what is counted.
SHORT = 3_000  # a document up to this long is one passage
USUAL = 1_000  # a passage ends with the paragraph that brings it to this
_LEAST = 200  # less than this does not make a passage, even before a heading


def cut_passages(structure: Structure, length: int) -> tuple[int, ...]:
    """Where each passage after the first starts. A heading opens one."""

    def size(start: int, end: int) -> int:
        return sum(last - first for first, last in structure.spans_in(COUNTED, start, end))

    left = size(0, length)
    if left <= SHORT:
        return ()
    resumed = {start for start, _ in structure.resumed}
    starts, held = [], 0
    for start, end in pairwise((0, *structure.paragraphs, length)):
        own, heading = size(start, end), structure.zone_at(start) == Zone.HEADING
        due = held >= _LEAST if heading else own and held >= USUAL and start not in resumed
        if due and left >= _LEAST:
            starts.append(start)
            held = 0
        held, left = held + own, left - own
    return tuple(starts)
