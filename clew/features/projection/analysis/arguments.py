"""Makes steps from the names that a user typed."""

import math
from collections.abc import Iterable, Mapping

from clew.core.lookup import find_name
from clew.features.projection.analysis.steps import Step
from clew.features.projection.analysis.table import Side, Table
from graph.model.errors import RefusedError

Groups = Iterable[str | Iterable[str]]
Weights = str | Iterable[str] | Mapping[str, float]
_SIDES: tuple[Side, ...] = ("items", "attributes")


def asked_steps(table: Table, together: Groups, weight: Weights, k: int | None) -> list[Step]:
    """One drag for all the groups, then each weight, then the number of clusters."""
    groups = [_names(table, one) for one in ([together] if isinstance(together, str) else together)]
    steps = []
    if groups:
        if len(groups) < 2:
            raise RefusedError(
                "Give --together twice or more: a group is near only compared with another, "
                "which may be a single item."
            )
        names = [name for group in groups for name in group]
        side = max(_SIDES, key=lambda side: len(_known(table, side).intersection(map(_key, names))))
        steps.append(Step.together(side, [[_id(table, side, n) for n in one] for one in groups]))
    for name, share in _weights(weight):
        is_item = _key(name) in _known(table, "items") - _known(table, "attributes")
        side = "items" if is_item else "attributes"
        steps.append(Step.slide(side, _id(table, side, name), share))
    return steps if k is None else [*steps, Step.recluster(k)]


def _names(table: Table, group: str | Iterable[str]) -> list[str]:
    """Text is cut at commas, but not at those inside a known name."""
    if isinstance(group, str):
        known, parts, names = (
            _known(table, "items") | _known(table, "attributes"),
            group.split(","),
            [],
        )
        while parts:
            spans = (n for n in range(len(parts), 1, -1) if _key(",".join(parts[:n])) in known)
            span = next(spans, 1)
            names.append(",".join(parts[:span]).strip())
            parts = parts[span:]
        group = filter(None, names)
    if not (names := list(map(str, group))):
        raise RefusedError("A group of --together is empty. Name its members, with commas between.")
    return names


def _weights(weight: Weights) -> Iterable[tuple[str, float]]:
    pairs: Iterable[tuple[str, float | str]]
    if isinstance(weight, Mapping):
        pairs = weight.items()
    else:
        pairs = (
            one.rpartition("=")[::2] for one in ([weight] if isinstance(weight, str) else weight)
        )
    for name, given in pairs:
        try:
            share = float(given)
        except (ValueError, TypeError):
            share = math.nan
        if not name or not 0 <= share <= 1:
            got = f"{name}={given}" if name else given
            raise RefusedError(
                f'--weight takes NAME=SHARE, with a share of 0 to 1, but got "{got}".'
            )
        yield str(name), share


def _key(name: str) -> str:
    return name.strip().casefold()


def _known(table: Table, side: Side) -> set[str]:
    return set(map(_key, [*table.side(side).names, *table.side(side).ids]))


def _id(table: Table, side: Side, name: str) -> str:
    points = table.side(side)
    if name in points.index:
        return name
    ids = points.ids[points.names == find_name(name, points.names, side.removesuffix("s"))]
    if len(ids) > 1:
        raise RefusedError(
            f'{len(ids):,} {side} are called "{name}". Give an id: {", ".join(ids[:5])}.'
        )
    return str(ids[0])
