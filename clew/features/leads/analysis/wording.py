"""Says a lead in a plain sentence."""

from collections.abc import Sequence

import numpy as np

from clew.core.domains import Members
from clew.core.quotations import Piece

Side = tuple[Members, np.ndarray]
Sides = tuple[Side, Side]

_NAMED = 5
_PLURALS = {"Phone": "the phones ", "Account": "the accounts ", "Address": "the addresses "}


def say_group(links: Sequence[Sides]) -> list[Piece]:
    pieces: list[Piece] = []
    for index, (left, right) in enumerate(links):
        several = len(left[1]) > 1
        if index and several and np.array_equal(left[1], links[index - 1][1][1]):
            pieces.append(("; those each also appear with ", None))
        else:
            verb = " each appear with " if several else " appears with "
            pieces += [("; " if index else "", None), *_names(*left), (verb, None)]
        pieces += _names(*right)
    (opening, type), *rest = (piece for piece in pieces if piece[0])
    return [(opening if type else opening.capitalize(), type), *rest, (".", None)]


def say_shared(links: Sequence[Sides]) -> list[Piece]:
    details: list[list[Piece]] = [
        [(f"the {members.domain.name.lower()} ", None), (members.names[row], members.types[row])]
        for _, (members, rows) in links
        for row in rows
    ]
    holders = _names(*links[0][0])
    return [
        ("Different documents tie ", None),
        *holders,
        (" to ", None),
        *_listed(details),
        (".", None),
    ]


def _names(members: Members, rows: np.ndarray) -> list[Piece]:
    noun = _PLURALS.get(members.types[rows[0]], "") if len(rows) > 1 else ""
    role = f" (as {members.domain.name})" if members.domain.kind == "role" else ""
    names = _listed([[(members.names[row], members.types[row])] for row in rows])
    return [piece for piece in [(noun, None), *names, (role, None)] if piece[0]]


def _listed(items: list[list[Piece]]) -> list[Piece]:
    if len(items) > _NAMED + 1:
        items = [*items[:_NAMED], [(f"{len(items) - _NAMED:,} others", None)]]
    pieces = list(items[0])
    for index, item in enumerate(items[1:], 2):
        pieces += [(" and " if index == len(items) else ", ", None), *item]
    return pieces
