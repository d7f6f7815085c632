"""Which passages count."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Literal, TypedDict

from graph.model.errors import RefusedError

NO_CURRENCY = "none"  # as a user names the amounts that have none


@dataclass(frozen=True)
class Scope:
    """A passage counts if it passes every filter that is set."""

    collections: tuple[str, ...] = ()  # any of them
    since: str | None = None  # ISO 8601, at any precision; both ends are included
    until: str | None = None
    where: tuple[tuple[str, str], ...] = ()  # (attribute, value); one attribute's values are ORed
    matching: str | None = None  # a search
    cypher: str | None = None  # a query that returns documents, entities or a relation
    entities: tuple[str, ...] = ()  # a set: passages that mention any of these ids...
    documents: tuple[str, ...] = ()  # ...or are among these
    sets: tuple[str, ...] = ()  # passages that hold a member of any of these named sets
    bounds: tuple[tuple[str, str, str], ...] = ()  # (attribute, ">=" or "<=", number)
    said: str | None = None  # a search of mail, in the senders' own words only
    kinds: tuple[str, ...] = ()  # file types, such as "pdf"; any of them
    mentioning: tuple[str, ...] = ()  # ids of entities; all of them
    reading: Literal["read", "unread"] | None = None
    follow_succession: bool = False  # no filter: a body counts as the one that succeeded it
    all_zones: bool = False  # no filter: notes, signatures and repeated text count too
    currency: str | None = None  # no filter: the one whose amounts are added, or NO_CURRENCY
    rates: tuple[tuple[str, float], ...] = ()  # no filter: what one of each is worth in `currency`
    within: tuple[str, ...] = ()  # passages with a place in any of these: see places/areas.py


class ScopeOptions(TypedDict, total=False):
    """The options that narrow every analysis, on the command line and in `Workspace`."""

    collection: str | Iterable[str] | None
    since: str | date | None
    until: str | date | None
    where: str | Iterable[str] | Mapping[str, object] | None
    matching: str | None
    cypher: str | None
    set: str | Iterable[str] | None
    within: str | Iterable[str] | None
    follow_succession: bool
    all_zones: bool
    currency: str | None
    rate: str | Iterable[str] | Mapping[str, float] | None


def make_scope(options: ScopeOptions) -> Scope:
    if unknown := options.keys() - ScopeOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    for name in ("matching", "cypher", "since", "until", "currency", "within"):
        if isinstance(text := options.get(name), str) and not text.strip():
            raise RefusedError(f"--{name} is empty. Give it a value, or leave the option out.")
    conditions = list(_conditions(options.get("where")))
    currency, rates = options.get("currency"), _rates(options.get("rate"))
    if rates and not currency:
        raise RefusedError("--rate needs --currency, which is the currency to convert to.")
    return Scope(
        collections=tuple(map(str, _several(options.get("collection")))),
        since=_iso(options.get("since")),
        until=_iso(options.get("until")),
        where=tuple((name, value) for name, test, value in conditions if test == "="),
        bounds=tuple(condition for condition in conditions if condition[1] != "="),
        sets=tuple(map(str, _several(options.get("set")))),
        within=tuple(map(str, _several(options.get("within")))),
        matching=options.get("matching"),
        cypher=options.get("cypher"),
        follow_succession=bool(options.get("follow_succession")),
        all_zones=bool(options.get("all_zones")),
        currency=_currency(currency) if currency else None,
        rates=rates,
    )


def read_rate(code: str, given: object) -> float:
    from graph.model.types.numbers import decimal_mark, plain_digits

    text = str(given).strip()
    if "," in text and decimal_mark(text) == "?":
        either = f"{text.replace(',', '.')} or {text.replace(',', '')}"
        raise RefusedError(
            f'The rate of {code}, "{text}", may be {either}. Write it as one of those.'
        )
    with suppress(ValueError):
        if 0 < (rate := float(plain_digits(text, ".") or text)) < math.inf:
            return rate
    raise RefusedError(f'The rate of {code} is a number above 0, such as 0.92, not "{given}".')


def _currency(given: object) -> str:
    code = str(given).strip().upper()
    if not re.fullmatch(r"[A-Z]{3,5}", code):
        raise RefusedError(f'A currency is a code such as EUR, or "{NO_CURRENCY}", not "{given}".')
    return NO_CURRENCY if code == NO_CURRENCY.upper() else code


def _rates(given: object) -> tuple[tuple[str, float], ...]:
    if isinstance(given, Mapping):
        given = [f"{code}={rate}" for code, rate in given.items()]
    rates: dict[str, float] = {}
    for one in _several(given):
        name, equals, text = str(one).partition("=")
        if not equals:
            raise RefusedError(f'--rate takes CODE=RATE, such as USD=0.92, but got "{one}".')
        code = _currency(name)
        rate = read_rate(code, text)
        if rates.setdefault(code, rate) != rate:
            raise RefusedError(f"--rate gives two rates for {code}. Keep one.")
    return tuple(sorted(rates.items()))


def _several(value: object) -> Iterable[object]:
    if value is None:
        return ()
    return value if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def _iso(value: str | date | None) -> str | None:
    if isinstance(value, date):
        return value.isoformat()[:19]
    return None if value is None else str(value)


def _conditions(where: object) -> Iterator[tuple[str, str, str]]:
    if isinstance(where, Mapping):
        yield from ((name, "=", str(one)) for name, all in where.items() for one in _several(all))
        return
    for condition in _several(where):
        name, equals, value = str(condition).partition("=")
        if not equals or not name.strip():
            raise RefusedError(
                f'--where takes ATTRIBUTE=VALUE, or >= or <= and a number, but got "{condition}".'
            )
        if name.endswith(("<", ">")):
            yield name[:-1].strip(), f"{name[-1]}=", value.strip()
        else:
            yield name.strip(), "=", value
