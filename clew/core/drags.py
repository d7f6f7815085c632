"""A drag on a map as ids and numbers, the form in which a step is stored and put in an address."""

from collections.abc import Iterable, Mapping, Sequence

_DIGITS = 5  # keeps addresses short


def pack_drag(
    moved: Mapping[str, Sequence[float]], anchors: Iterable[str]
) -> tuple[tuple[str, ...], tuple[float, ...]]:
    """The moved ids and then the anchors; x and y, in the layout's units, for each moved."""
    ids = (*moved, *(id for id in anchors if id not in moved))
    return ids, tuple(rounded(number) for x, y in moved.values() for number in (x, y))


def rounded(number: float) -> float:
    return float(f"{number:.{_DIGITS}g}")
