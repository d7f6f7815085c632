"""Finds what satisfies all of a query's pattern but one part, and says which part that is.

Each part is left out in turn, and the graph is asked for what then matches and has no whole match.
"""

import re
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise, zip_longest
from typing import TYPE_CHECKING, Any

from graph.console.catalogue import quoted
from graph.console.forms import as_text
from graph.console.pattern import (
    MADE,
    NAMING,
    Clause,
    Comparison,
    Condition,
    Hop,
    NotPlainError,
    Pattern,
    kept_by,
    projected,
    read_conditions,
    read_pattern,
    split_clauses,
)
from graph.console.run import run_read_only
from graph.console.values import Link, Node, QueryResult
from graph.model import ties
from graph.model.errors import ClewError
from graph.model.tie_wording import word_tie
from graph.model.wording import count, shorten

if TYPE_CHECKING:
    from graph.db.store import Store

EACH = 25  # near misses for each part
_MOST_TRIES = 24
_LOOKED_AT = 20_000  # partial matches for each part
_TRY_S, _ALL_S = 10, 30
NAME_LETTERS = 60
_YEARS = range(1_000, 2_200)  # written without a comma
# A tie of one of these kinds nearly is one of the others.
_FAMILIES = (
    (ties.OWNS, ties.RUNS, ties.WORKS_FOR, ties.MEMBER_OF),
    (ties.CONTACTED, ties.MET),
    (ties.PAID, ties.OWES),
)
_VERBS = {"MENTIONS": "names", "LINKED": "is linked to", "PART_OF": "is part of"}
# What stands at the source and at the target, where that is not someone.
_ENDS = {
    "MENTIONS": ("document", ""),
    "CITES": ("document", "document"),
    "PART_OF": ("document", "document"),
    "BASED_IN": ("", "place"),
    "USES": ("", "phone, address or account"),
    "OWNS": ("", "firm or thing"),
}
_NONE: frozenset[str] = frozenset()
_KIN = f"{MADE}_kin"  # a hop of a kindred kind
_TIES = {ties.relationship_type(name): kind for name, kind in ties.KINDS.items()}
NOT_PLAIN = (
    "Near misses were not looked for. They need a query that opens with plain MATCH clauses, or "
    "that ends with WITH … WHERE, and no UNION."
)


@dataclass(frozen=True)
class NearMiss:
    """`things` are nodes, links and values, with those next to the missing `part` first."""

    things: tuple[Any, ...]
    part: str  # as Cypher
    misses: str  # the same in words, with names


@dataclass(frozen=True)
class NearMisses:
    found: Sequence[NearMiss] = ()
    notes: Sequence[str] = ()
    is_whole: bool = False  # whether they were looked for, and none was left out


@dataclass(frozen=True)
class _Try:
    """A query for what lacks one part: a `hop` with its `conditions`, or else one condition."""

    query: str
    nodes: Sequence[str]  # the variables of the nodes that it returns; if none, it has its own rows
    conditions: Sequence[Condition]
    hop: Hop | None = None
    leaf: str = ""  # the end that goes with the hop,
    nobody: str = ""  # and the words for it


def find_near_misses(store: "Store", query: str, *, has_matches: bool = False) -> NearMisses:
    """The nearest for each part in turn, and notes on what was left out."""
    try:
        tries = list(plan_tries(query))
    except NotPlainError:
        return NearMisses(notes=[NOT_PLAIN])
    deadline = time.monotonic() + _ALL_S

    def ask(text: str) -> QueryResult | None:
        try:
            left_s = min(_TRY_S, deadline - time.monotonic())
            return run_read_only(store, text, timeout_s=left_s, max_rows=EACH)
        except ClewError:
            return None

    # Were "Vickers" or :PAYS taken at their word, a tie that is there would be called missing.
    for element in () if has_matches else _elements(query):
        if (result := ask(f"MATCH {element} RETURN 1 LIMIT 1")) and not result.rows:
            unknown = re.sub(rf"{MADE}\d+\.?", "", element)
            return NearMisses(
                notes=[f"Nothing in the graph fits {unknown}. Check how it is written."]
            )
    found: dict[str, list[NearMiss]] = {}
    seen: list[set[Node]] = []
    failed, cut = len(tries[_MOST_TRIES:]), False
    for one in tries[:_MOST_TRIES]:
        if (result := ask(one.query)) is None:
            failed += 1
            continue
        cut |= result.truncated
        for miss in filter(None, (_read_miss(one, row) for row in result.records())):
            nodes = {thing for thing in miss.things if isinstance(thing, Node)}
            # Conditions are tried first, then other kinds of tie: each says more than the next.
            if not nodes or not any(nodes <= other for other in seen):
                found.setdefault(miss.part, []).append(miss)
                seen.append(nodes)
    turns = zip_longest(*sorted(found.values(), key=len))
    notes = [f"Only the {EACH} nearest misses are kept for each part of the pattern."] * cut
    if failed:
        notes.append(f"{count(failed, 'search', 'searches')} for near misses could not finish.")
    misses = [miss for turn in turns for miss in turn if miss]
    return NearMisses(misses, notes, is_whole=bool(tries) and not notes)


def _elements(query: str) -> Iterator[str]:
    """What the pattern takes for granted: its names, labels, own types and bounded values."""
    try:
        pattern = read_pattern(split_clauses(query))
    except NotPlainError:
        return
    for node, labels in pattern.nodes.items():
        own = [one for one in pattern.conditions if one.variables == {node} and _picks(one)]
        tests = " AND ".join(f"({one.text})" if len(own) > 1 else one.text for one in own)
        if labels or tests:
            yield f"({quoted(node)}{labels})" + f" WHERE {tests}" * bool(tests)
    for hop in pattern.hops:
        if _types(hop) and not {*_types(hop)} & _TIES.keys():
            yield f"()-[{hop.types}]->()"
    alone = {node: f"({quoted(node)}{labels})" for node, labels in pattern.nodes.items()}
    for hop in pattern.hops:
        alone[hop.variable] = f"()-[{quoted(hop.variable)}{hop.types}{hop.length}]->()"
    for one in pattern.conditions:
        if one.comparison and one.comparison.sign and len(one.variables) == 1:
            yield f"{alone[min(one.variables)]} WHERE {one.comparison.subject} IS NOT NULL"


def plan_tries(query: str) -> Iterator[_Try]:
    clauses = split_clauses(query)
    try:
        pattern = read_pattern(clauses)
    except NotPlainError:
        yield from _below_thresholds(query, clauses)
        return
    yield from _without_conditions(pattern)
    yield from _with_other_kinds(pattern)
    yield from _without_hops(pattern)


def named_node(properties: Mapping[str, Any]) -> Node:
    """The node for what `NAMING` keeps of one, which spares reading a document's text."""
    return Node((), {key: value for key, value in properties.items() if value is not None})


def say_link(link: Link) -> str:
    verb = _verb(link.type, str(link.properties.get("status") or ""))
    return f"{say_node(link.start)} {verb} {say_node(link.end)}"


def say_node(node: Node) -> str:
    name = shorten(as_text(node), NAME_LETTERS)
    return f"“{name}”" if "title" in node.properties else name


def say_value(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        if abs(value) < 1 or (isinstance(value, int) and value in _YEARS):
            return f"{value:g}"
        return f"{value:,.4f}".removesuffix("00").removesuffix(".00")
    return shorten(" ".join(as_text(value).split()), NAME_LETTERS)


def _verb(type: str, status: str = "") -> str:
    return _VERBS.get(type) or word_tie(type.lower(), status)[0]


def _types(hop: Hop) -> list[str]:
    return [] if "!" in hop.types else re.findall(r"\w+", hop.types)


def _without_conditions(pattern: Pattern) -> Iterator[_Try]:
    for one in pattern.conditions:
        rest = replace(pattern, conditions=[c for c in pattern.conditions if c is not one])
        # Without its name a leaf is anyone, and leaving out its hop says that better.
        is_leaf = any(sum(name in hop.ends for hop in pattern.hops) == 1 for name in one.variables)
        joins = not one.variables <= _reached(pattern, min(one.variables, default=""))
        if one.is_guard or joins or (is_leaf and len(one.variables) == 1 and _picks(one)):
            continue
        # Every other payment fails "to a firm in Ohio", so one tie does not bring it near.
        if (one.comparison and one.comparison.sign) or _is_selective(rest, 1 + (not one.is_broad)):
            failing = replace(one, text=_failing(one))
            if one.comparison and not _is_selective(rest):
                rest.conditions.append(Condition(f"{one.comparison.subject} IS NOT NULL", _NONE))
            rest.conditions.append(failing)
            yield _Try(*_ask(pattern, rest, one.variables, one), conditions=[one])


def _with_other_kinds(pattern: Pattern) -> Iterator[_Try]:
    asked = {type.lower() for hop in pattern.hops for type in _types(hop)}
    for hop in pattern.hops:
        own = {type.lower() for type in _types(hop)}
        others = [k for family in _FAMILIES if own & {*family} for k in family if k not in asked]
        rest, gone = _without(pattern, hop, {hop.variable})
        if others and not hop.length and _is_selective(rest):
            directed = hop.directed and ties.MET not in (*own, *others)
            types = ":" + "|".join(map(ties.relationship_type, others))
            rest.hops.append(replace(hop, variable=_KIN, types=types, directed=directed))
            rest.conditions.append(_no_record(pattern, hop, gone))
            yield _Try(*_ask(pattern, rest, {_KIN, *hop.ends}), conditions=gone, hop=hop)


def _without_hops(pattern: Pattern) -> Iterator[_Try]:
    for hop in pattern.hops:
        others = _without(pattern, hop, set())[0]
        sides = {end: _reached(others, end) for end in sorted(hop.ends)}
        leaves = [end for end, side in sides.items() if side == {end}]
        # Two halves that are not both tied down would pair anything with anything.
        is_held = all(
            any(one.variables <= side and _is_narrow(one) for one in others.conditions)
            for side in sides.values()
        )
        is_middle = hop.target in sides[hop.source] or (is_held and not leaves)
        for leaf in [""] if is_middle else leaves:
            rest, gone = _without(pattern, hop, {hop.variable, leaf})
            if not _is_selective(rest):
                continue
            if leaf in pattern.returned:
                rest.returned = pattern.returned | hop.ends
            name = next((c for c in gone if c.name and c.variables == {leaf}), None)
            again = any(one.types == hop.types and one.ends & hop.ends for one in rest.hops)
            nobody = name.name if name else _say_anyone(pattern, hop, leaf, again)
            own = [one for one in gone if one.variables == {leaf} and one is not name]
            nobody += f" with {_write(own).replace(f'{leaf}.', '')}" * bool(own)
            known = ", ".join(map(quoted, rest.nodes))
            other = [Condition(f"NOT {quoted(leaf)} IN [{known}]", _NONE)]
            stated = gone + other * bool(again and leaf and not name)
            rest.conditions.append(_no_record(pattern, hop, stated))
            yield _Try(*_ask(pattern, rest, hop.ends), gone, hop, leaf, nobody)


def _no_record(pattern: Pattern, hop: Hop, conditions: list[Condition]) -> Condition:
    """That the sentence about a missing hop is true as it stands.

    The pattern may fail for less: a guard, a link that another hop has used, or MET's arrow.
    """
    kinds = [_TIES[type] for type in _types(hop) if type in _TIES]
    directed = hop.directed and all(kind.directed for kind in kinds)
    said = replace(hop, directed=directed, types=hop.types * bool(_types(hop)))
    ends = {end: pattern.nodes[end] for end in sorted(hop.ends)}
    return Condition(f"NOT EXISTS {{ {_match(Pattern(ends, [said], conditions))} }}", _NONE)


def _below_thresholds(query: str, clauses: Sequence[Clause]) -> Iterator[_Try]:
    """For a query that counts first and then filters, as in WITH p, count(d) AS n WHERE n > 5."""
    keywords = [one.keyword for one in clauses]
    at = max(
        (n for n, two in enumerate(pairwise(keywords), 1) if two == ("WITH", "WHERE")), default=0
    )
    if not at or "UNION" in keywords or "MATCH" in keywords[at:]:
        raise NotPlainError
    names = projected(clauses[:at])
    keys = [name for name, is_aggregate in names.items() if not is_aggregate]
    subjects = "".join(f"{quoted(name)}, " for name in kept_by(clauses[at + 1 :], keys) or keys)
    conditions = read_conditions(clauses[at].tokens, names)
    whole, found = " AND ".join(f"({one.text})" for one in conditions), f"{MADE}_found"
    for one in conditions:
        if one.is_guard or (len(conditions) == 1 and not one.is_broad):
            continue
        tests = " AND ".join(_failing(c) if c is one else f"({c.text})" for c in conditions)
        value = one.comparison.subject if one.comparison else "null"
        order = _order(f"{found}.value", one)
        text = f"""{query[: clauses[at].start]}
            WITH *, CASE WHEN {tests}
                THEN {{things: [{", ".join(map(quoted, names))}], value: {value}}} END AS {found}
            WITH * {order}
            WITH {subjects}head(collect({found})) AS {found},
                count(CASE WHEN {whole} THEN 1 END) AS {MADE}_whole
            WHERE {MADE}_whole = 0 AND {found} IS NOT NULL
            RETURN {found}.things AS things, {found}.value AS {MADE}_value
            {order} LIMIT {EACH + 1}"""
        yield _Try(text, (), conditions=[one])


def _say_anyone(pattern: Pattern, hop: Hop, leaf: str, again: bool) -> str:
    labels = re.sub(r"[:&] ?Entity\b", "", pattern.nodes.get(leaf, "")).lstrip(":& ")
    kind = re.sub(r" ?\| ?", " or ", labels).lower()
    implied = _ENDS.get(hop.types[1:].partition("|")[0].strip(), ("", ""))
    kind = kind or implied[leaf == hop.target]
    return f"any {'other ' * again}{kind}" if kind else "anyone" + " else" * again


def _picks(condition: Condition) -> bool:
    return bool(re.search(r"\.(?:name|id|aliases)\b", condition.text))


def _failing(condition: Condition) -> str:
    """True where the condition is false or null."""
    return f"CASE WHEN {condition.text} THEN false ELSE true END"


def _without(pattern: Pattern, hop: Hop, variables: set[str]) -> tuple[Pattern, list[Condition]]:
    """What is left of the pattern, and the conditions that go with those variables."""
    rest = replace(
        pattern,
        nodes={name: labels for name, labels in pattern.nodes.items() if name not in variables},
        hops=[one for one in pattern.hops if one is not hop],
        conditions=[one for one in pattern.conditions if not one.variables & variables],
    )
    return rest, [c for c in pattern.conditions if c.variables & variables and not c.is_guard]


def _reached(pattern: Pattern, start: str) -> set[str]:
    """The variables that hops connect with this one."""
    reached = {start}
    for hop in pattern.hops * len(pattern.hops):
        if reached & (own := {hop.variable, *hop.ends}):
            reached |= own
    return reached


def _is_narrow(condition: Condition) -> bool:
    return not (condition.is_guard or condition.is_broad)


def _is_selective(pattern: Pattern, least_ties: int = 1) -> bool:
    """Whether matching it says something. Every document mentions someone."""
    tied = sum(bool(set(_types(hop)) - {"MENTIONS", "HOLDS"}) for hop in pattern.hops)
    return tied >= least_ties or any(map(_is_narrow, pattern.conditions))


def _match(pattern: Pattern) -> str:
    def write(hop: Hop) -> str:
        inside, tip = f"{quoted(hop.variable)}{hop.types}{hop.length}", ">" * hop.directed
        return f"({quoted(hop.source)})-[{inside}]-{tip}({quoted(hop.target)})"

    nodes = ", ".join(f"({quoted(name)}{labels})" for name, labels in pattern.nodes.items())
    by_clause = groupby(sorted(pattern.hops, key=lambda hop: hop.clause), lambda hop: hop.clause)
    lines = [f"MATCH {nodes}", *(f"MATCH {', '.join(map(write, own))}" for _, own in by_clause)]
    tests = " AND ".join(f"({one.text})" for one in pattern.conditions)
    return "\n".join(lines) + f"\nWHERE {tests}" * bool(tests)


def _order(value: str, by: Condition | None) -> str:
    sign = by.comparison.sign if by and by.comparison else 0
    return f"ORDER BY {value} IS NULL, {value}{' DESC' * (sign > 0)}" if sign else ""


def _ask(
    whole: Pattern, rest: Pattern, near: set[str] | frozenset[str], failed: Condition | None = None
) -> tuple[str, list[str]]:
    """The query, and the variables of the nodes that it returns.

    Only what the user's query returns is passed on to the test for a whole match. So a person who
    matches through one document is no near miss through another.
    """
    nodes = sorted(rest.nodes, key=lambda name: name not in near)
    hops = sorted(rest.hops, key=lambda hop: (hop.variable not in near, not hop.ends & near))
    links = [quoted(hop.variable) if hop.length else f"[{quoted(hop.variable)}]" for hop in hops]
    subjects = [quoted(name) for name in nodes if name in rest.returned] or [*map(quoted, nodes)]
    value = failed.comparison.subject if failed and failed.comparison else "null"
    by = failed if _order("", failed) else whole.order
    if by and not by.variables <= {*nodes, *(hop.variable for hop in hops)}:
        by = None
    rank = by.comparison.subject if by and by.comparison else "null"
    kept, found = ", ".join(subjects), f"{MADE}_found"
    order = _order(f"{found}.rank", by)
    either_way = [replace(one, text=one.either_way or one.text) for one in whole.conditions]
    query = f"""{_match(rest)}
        WITH {kept}, {{
            nodes: [{", ".join(map(quoted, nodes))}], links: {" + ".join(links) or "[]"},
            value: {value}, rank: {rank}
        }} AS {found}
        WITH * WHERE NOT EXISTS {{ {_match(replace(whole, conditions=either_way))} }}
        WITH * {order} LIMIT {_LOOKED_AT}
        WITH {kept}, head(collect({found})) AS {found},
            sum(reduce({MADE}_n = 1, {MADE} IN {found}.links |
                {MADE}_n + coalesce({MADE}.support, {MADE}.count, 1))) AS {MADE}_support
        WITH * {f"{order}," if order else "ORDER BY"} {MADE}_support DESC,
            {", ".join(f"{name}.id" for name in subjects)} LIMIT {EACH + 1}
        RETURN [{MADE} IN {found}.nodes | {MADE} {NAMING}] AS nodes, {found}.links AS links,
            {found}.value AS {MADE}_value"""
    return query, nodes


def _write(conditions: Sequence[Condition]) -> str:
    tests = " AND ".join(one.text for one in conditions)
    return shorten(re.sub(rf"{MADE}\d+\.?", "", tests), 2 * NAME_LETTERS)


def _say_instead(value: Any, comparison: Comparison) -> str:
    """It names the type where that is what fails, as when a date's text is compared with date()."""
    if value is None:
        return ", as it has none"
    if isinstance(value, str) and not comparison.to_text:
        return f", as it is the text “{say_value(value)}”"
    is_number = isinstance(value, int | float) and comparison.to_text
    return f", as it is {'the number ' * is_number}{say_value(value)}"


def _say_length(length: str) -> str:
    if not (found := re.match(r"\* ?(\d*) ?(\. ?\.)? ?(\d*) ?(.*)", length)):
        return ""
    least, is_range, most, tests = found.groups()
    if least and not is_range:
        steps = f" in {count(int(least), 'step')}"
    elif int(least or 1) > 1:
        steps = f" in {least} to {most} steps" if most else f" in {least} or more steps"
    else:
        steps = f" in up to {count(int(most), 'step')}" if most else ", even through others"
    return steps + f" with {tests}" * bool(tests)


def _read_miss(one: _Try, row: Mapping[str, Any]) -> NearMiss | None:
    """None if all that is missing is a tie from someone to themselves."""
    tests = _write(one.conditions)
    things = [*map(named_node, row["nodes"]), *row["links"]] if one.nodes else row["things"]
    if (hop := one.hop) is None:
        comparison = one.conditions[0].comparison
        has = _say_instead(row[f"{MADE}_value"], comparison) if comparison else ""
        return NearMiss(tuple(things), tests, f"Fails {tests}{has}")
    names = {name: say_node(things[at]) for at, name in enumerate(one.nodes)}
    source, target = (names.get(end, one.nobody) for end in (hop.source, hop.target))
    if source == target:
        return None
    verb = " or ".join(map(_verb, _types(hop))) or _VERBS["LINKED"]
    words = f"No record that {source} {verb} {target}{_say_length(hop.length)}"
    part = f"({hop.source})-[{hop.types}{hop.length}]-{'>' * hop.directed}({hop.target})"
    part = re.sub(rf"{MADE}\d+", "", part) + f" WHERE {tests}" * bool(tests)
    rest = _write([c for c in one.conditions if c.variables != {one.leaf}])
    return NearMiss(tuple(things), part, words + f" with {rest}" * bool(rest))
