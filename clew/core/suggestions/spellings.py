"""Names that the matcher finds alike, and one name under two types."""

from collections import Counter
from collections.abc import Iterator, Sequence

from clew.core.suggestions.suggestion import Likeness
from clew.core.suggestions.vocabulary import Name
from graph.names import CLOSE, NameIndex
from graph.names.comparison import are_comparable
from mining.blocking import pairs_in_blocks

_BELOW_STATED = 0.12  # the likest spelling ranks below an alias that a sentence states


def written_alike(names: Sequence[Name]) -> Iterator[Likeness]:
    yield from _of_two_types(names)
    index = NameIndex([name.text for name in names], [name.type for name in names])
    for left, right, match in index.pairs():
        one, other = names[left], names[right]
        if one.type != other.type:
            is_enough = match.score >= CLOSE or "Party" in (one.type, other.type)
            if not is_enough or "".join(one.words) == "".join(other.words):
                continue
        if match.partial == "left":
            one, other = other, one
        kind = "nickname" if match.nickname else "short" if match.partial else "spelling"
        reason = f"“{one.text}” and “{other.text}” are alike. {match.reason}"
        score = match.score - _BELOW_STATED
        yield Likeness(one.spelling, other.spelling, kind, reason, score, bool(match.partial))


def _of_two_types(names: Sequence[Name]) -> Iterator[Likeness]:
    letters = ["".join(name.words) for name in names]
    counts = Counter(letters)
    for left, right in pairs_in_blocks((s, at) for at, s in enumerate(letters) if counts[s] > 1):
        one, other = names[left], names[right]
        if one.type != other.type:
            reason = f"The same name is listed as {one.type} and as {other.type}."
            is_likely = one.words == other.words and are_comparable(one.type, other.type)
            yield Likeness(one.spelling, other.spelling, "type", reason, 0.7 if is_likely else 0.5)
