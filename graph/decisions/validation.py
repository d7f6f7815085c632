"""Refuses names, types and imported decisions that could not be applied."""

import json
import re
from dataclasses import asdict, replace
from datetime import UTC, datetime
from typing import get_args

from graph.db.schema import is_reserved
from graph.db.store import Store
from graph.decisions.record import NOWHERE, Decision, Kind
from graph.model.documents import make_id
from graph.model.errors import RefusedError
from graph.model.properties import storable
from graph.model.types import BUILT_IN

_MAX_NAME, _MAX_TYPE, _MAX_KIND, _MAX_ID = 500, 60, 80, 100  # characters
_PLACE = re.compile(
    rf"{NOWHERE}|(geonames|country|region|county):.{{1,200}}|point:-?[\d.]{{1,20}},-?[\d.]{{1,20}}"
)


def check_name(name: str) -> str:
    name = " ".join(storable(name).replace("\0", " ").split())
    if not 0 < len(name) <= _MAX_NAME:
        raise RefusedError(f"A name has 1 to {_MAX_NAME} characters. This one has {len(name):,}.")
    return name


def check_type(store: Store, type: str) -> str:
    """The type as it is already written, if it is in use or built in."""
    type = " ".join(type.split())
    labels = sorted(row["label"] for row in store.read("CALL db.labels() YIELD label RETURN label"))
    if type not in labels:
        type = next((t for t in (*BUILT_IN, *labels) if t.casefold() == type.casefold()), type)
    return _valid_type(type)


def check_tie_kind(kind: str) -> str:
    """As it is stored: "Works for" is `works_for`."""
    stored = "_".join(re.split(r"[\s_\-]+", kind.strip())).casefold()
    if not (re.fullmatch(r"[^\W\d_]\w*", stored) and len(stored) <= _MAX_KIND):
        raise RefusedError(
            f'"{kind[:_MAX_KIND]}" cannot be a kind of tie. Use words such as paid, owns or '
            "works_for."
        )
    return stored


def check_decision(decision: Decision, number: int) -> Decision:
    """A decision from elsewhere, with an id, and its time in the one form that sorts."""
    try:
        return _checked(decision)
    except RefusedError as error:
        raise RefusedError(f"Correction {number:,}: {error} Nothing was imported.") from error


def _valid_type(type: str) -> str:
    if not (0 < len(type) <= _MAX_TYPE and type.isprintable()):
        raise RefusedError(f"A type has 1 to {_MAX_TYPE} printable characters, as in Vehicle.")
    if is_reserved(type):
        raise RefusedError(f'Clew uses the label "{type}" itself. Choose another type.')
    return type


def _checked(one: Decision) -> Decision:
    if one.kind not in get_args(Kind):
        raise RefusedError(f'"{one.kind}" is not one of {", ".join(get_args(Kind))}.')
    spellings, others = (
        tuple((storable(type), storable(name)) for type, name in side)
        for side in (one.spellings, one.others)
    )
    if one.kind == "different" and not others and len(spellings) == 2:
        spellings, others = spellings[:1], spellings[1:]
    if not spellings or not all(text.strip() for pair in (*spellings, *others) for text in pair):
        raise RefusedError("It needs a spelling, and each spelling a type and a name.")
    if (one.kind == "merge" and len(spellings) < 2) or (one.kind == "different" and not others):
        raise RefusedError("It needs the spellings of two entities.")
    if one.kind == "assign" and not (others and one.documents):
        raise RefusedError("It needs documents, and under others the one whom they mean.")
    if one.kind in ("rename", "retype", "hide", "add", "confirm", "place") and len(spellings) > 1:
        raise RefusedError(f"A {one.kind} is about one spelling. Give each its own correction.")
    _check_verdict(one)
    if (one.kind == "place") != bool(_PLACE.fullmatch(one.place)):
        raise RefusedError(
            'Its "place" must be an id such as "geonames:2988507" or "point:48.85,2.35", or "none".'
            if one.kind == "place"
            else f'A {one.kind} is about no place. Remove "place".'
        )
    type = spellings[0][0] if one.kind == "add" else one.type
    one = replace(
        one,
        spellings=spellings,
        others=others,
        name=check_name(one.name or "") if one.name or one.kind == "rename" else None,
        type=_valid_type(type or "") if type or one.kind == "retype" else None,
        documents=tuple(map(storable, one.documents)),
        within=tuple(map(storable, one.within)),
        made=one.made and _in_utc(one.made),
        withdrawn=False,
        ties=tuple(map(check_tie_kind, one.ties)),
    )
    if len(one.id) > _MAX_ID:
        raise RefusedError(f"An id has at most {_MAX_ID} characters.")
    # A file without ids must give the same ones as it did before decisions had these fields.
    content = {k: value for k, value in asdict(one).items() if value or k not in ("ties", "place")}
    return replace(one, id=storable(one.id) or make_id(json.dumps(content))[:12])


def _check_verdict(one: Decision) -> None:
    ties = {"confirm_tie": 1, "reject_tie": 1, "correct_tie": 2}.get(one.kind, 0)
    if not ties and one.ties:
        raise RefusedError(f'A {one.kind} is about no tie. Remove "ties".')
    if ties and (len(one.ties), len(one.spellings)) != (ties, 2 * ties):
        again = ", and then the same for the right tie" * (ties > 1)
        raise RefusedError(f'It needs a source and a target in "names", a kind in "ties"{again}.')
    if ties and len(one.others) not in (0, len(one.spellings)):
        raise RefusedError('Its "others" must name the same ends as its "names". Remove them.')


def _in_utc(made: str) -> str:
    try:
        time = datetime.fromisoformat(made)
        time = time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
        if time.year == datetime.max.year:  # nothing could come after it
            raise ValueError(made)
    except (ValueError, OverflowError) as error:
        raise RefusedError(f'"{made}" is not a time such as 2024-03-01T09:30:00Z.') from error
    return time.isoformat(timespec="microseconds")
