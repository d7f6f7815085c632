"""Turns likenesses of spellings into candidates, by what the corpus says of their entities."""

from collections.abc import Iterator, Sequence

from clew.core.suggestions.directory import Directory
from clew.core.suggestions.suggestion import Candidate, Likeness

_MAX_FITS = 3  # a short form that fits more entities needs a document in common
_FEW = 3  # documents
_LEAST = 0.4


def weigh(likenesses: Sequence[Likeness], directory: Directory) -> Iterator[Candidate]:
    rows, counts = directory.rows, directory.counts
    fits: dict[str, dict[int, Likeness]] = {}
    for one in likenesses:
        left, right = rows.get(one.left), rows.get(one.right)
        if left is None or right is None:
            continue
        if one.partial:
            fitting = fits.setdefault(one.right, {})
            if left not in fitting or fitting[left].score < one.score:
                fitting[left] = one
        elif left != right:
            # A slip is rare beside the right spelling: two common names are likelier two things.
            fewer, more = sorted((counts[left], counts[right]))
            common = one.kind == "spelling" and fewer > _FEW and fewer * 10 > more
            yield Candidate(left, right, one.kind, one.reason, one.score - 0.15 * common)
    for spelling, fitting in fits.items():
        if rows[spelling] not in fitting:  # else it has been joined to one, which settles it
            yield from _choose(rows[spelling], fitting, directory)


def _choose(short: int, fitting: dict[int, Likeness], directory: Directory) -> Iterator[Candidate]:
    """The entities that a short form may stand for. Each rival lowers the score."""
    types, counts = directory.types, directory.counts
    best = max(one.score for one in fitting.values())
    rivals = {full: one for full, one in fitting.items() if one.score > best - 0.12}
    strongest = sum(one.score == best for one in rivals.values())
    own = set(directory.documents(short))
    for full, one in rivals.items():
        mistyped = one.kind == "short" and types[full] != types[short]
        if mistyped and one.score < 0.6 and counts[short] > min(_FEW, 2 * counts[full]):
            continue  # a well-known place is not short for the firm that is named after it
        together = not own.isdisjoint(directory.documents(full))
        # A crowd of weaker fits, such as "POK Rally", must not hide what an acronym stands for.
        fits = strongest if one.score == best and len(rivals) > _MAX_FITS else len(rivals)
        if fits > _MAX_FITS and not (together and one.score > 0.5):
            continue
        score = one.score + 0.08 * together - 0.1 * mistyped - 0.07 * min(fits - 1, 3)
        reason = one.reason + " A document names both." * together
        if others := len(rivals) - 1:
            reason += f" It fits {others:,} other {'name' if others == 1 else 'names'} too."
        if score >= _LEAST:
            yield Candidate(full, short, one.kind, reason, score)
