"""Takes a user's Cypher apart into nodes, hops and conditions, as far as it is a plain pattern."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from graph.console.catalogue import quoted
from graph.console.guard import Token, tokenize

Tokens = Sequence[Token]

MADE = "_clew"  # begins the variables that are given to what the query leaves unnamed
_CLAUSES = frozenset(
    "MATCH OPTIONAL WHERE WITH UNWIND CALL RETURN ORDER SKIP LIMIT UNION".split()  # noqa: SIM905
)
_AGGREGATES = frozenset("COUNT SUM AVG MIN MAX COLLECT".split())  # noqa: SIM905


class NotPlainError(ValueError):
    """The query has more than nodes, hops and conditions on them."""


class Clause(NamedTuple):
    keyword: str
    tokens: Tokens  # those after the keyword
    start: int  # in the query's text


class Comparison(NamedTuple):
    subject: str  # the side that has the variables
    sign: int  # 1 if it must be large enough, -1 if small enough, and otherwise 0


@dataclass(frozen=True)
class Condition:
    text: str
    variables: frozenset[str]
    comparison: Comparison | None = None
    name: str = ""  # as written, if it picks something by its name, title or id
    is_guard: bool = False  # it only keeps out copies, or a thing paired with itself


@dataclass(frozen=True)
class Hop:
    variable: str
    source: str
    target: str
    directed: bool
    types: str  # as written, with the colon
    length: str  # as written, from the asterisk on
    clause: int  # hops of one MATCH never share a relationship

    @property
    def ends(self) -> set[str]:
        return {self.source, self.target}


@dataclass
class Pattern:
    nodes: dict[str, str] = field(default_factory=dict)  # labels as written, by variable
    hops: list[Hop] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    returned: set[str] = field(default_factory=set)  # nodes that the rest of the query uses
    order: Condition | None = None  # the first key of ORDER BY, with 1 for DESC


def split_clauses(query: str) -> list[Clause]:
    tokens = [token for token in tokenize(query) if _symbol(token) != ";"]
    starts = [
        at
        for at in _outermost(tokens)
        if _keyword(tokens, at) in _CLAUSES
        and not (at and tokens[at - 1].keyword in ("STARTS", "ENDS", "OPTIONAL", "AS"))
    ]
    return [
        Clause(tokens[at].keyword, tokens[at + 1 : end], tokens[at].start)
        for at, end in pairwise([*starts, len(tokens)])
    ]


def read_pattern(clauses: Sequence[Clause]) -> Pattern:
    """Raises NotPlainError unless the opening MATCH clauses alone decide what matches."""
    reader, used = _Reader(), 0
    for used, (keyword, tokens, _) in enumerate(clauses):
        if keyword == "MATCH":
            for path in _split(tokens, ","):
                reader.read_path(path, used)
        elif keyword == "WHERE":
            reader.pattern.conditions += read_conditions(tokens, reader.variables)
        elif keyword != "WITH" or not all(t.is_name or t.text in ",*" for t in _bare(tokens)):
            break
    pattern, rest = reader.pattern, clauses[used:]
    narrows = any(
        b.keyword in ("MATCH", "UNION", "CALL")
        or (b.keyword == "WHERE" and a.keyword != "OPTIONAL")
        for a, b in pairwise(clauses[max(used - 1, 0) :])
    )
    on_paths = any(one.variables & reader.paths.keys() for one in pattern.conditions)
    if not pattern.nodes or narrows or on_paths:
        raise NotPlainError
    stands_for = {node: {node} for node in pattern.nodes} | reader.paths
    stands_for |= {hop.variable: hop.ends for hop in pattern.hops}
    items = [item for one in rest if one.keyword == "RETURN" for item in _split(one.tokens, ",")]
    kept = [token for item in items if not _aggregates(item) for token in item]
    named = _variables(kept, stands_for) or _variables(
        [token for one in rest for token in one.tokens], stands_for
    )
    pattern.returned = {node for name in named for node in stands_for[name]} or {*pattern.nodes}
    if [one.keyword for one in rest[:2]] == ["RETURN", "ORDER"]:
        pattern.order = _read_order(rest[1].tokens[1:], items, reader.variables)
    return pattern


def read_conditions(tokens: Tokens, variables: Collection[str]) -> list[Condition]:
    """The parts of a WHERE that must each hold."""
    if any(_keyword(tokens, at) in ("OR", "XOR") for at in _outermost(tokens)):
        return [_read_condition(tokens, variables)]
    return [_read_condition(part, variables) for part in _split(tokens, "AND")]


def projected(tokens: Tokens) -> list[str]:
    """The variables that a WITH passes on by name."""
    return [item[-1].text for item in _split(tokens, ",") if item[-1].is_name]


class _Reader:
    def __init__(self) -> None:
        self.pattern = Pattern()
        self.paths: dict[str, set[str]] = {}

    @property
    def variables(self) -> set[str]:
        return {*self.pattern.nodes, *(hop.variable for hop in self.pattern.hops), *self.paths}

    def read_path(self, tokens: Tokens, clause: int) -> None:
        passed: set[str] = set()
        if len(tokens) > 2 and _symbol(tokens[1]) == "=":
            self.paths[tokens[0].text], tokens = passed, tokens[2:]
        pieces = [tokens[a:b] for a, b in pairwise([*_outermost(tokens), len(tokens)])]
        before, arrow, inside = "", "", tokens[:0]
        for piece in pieces:
            if (opening := _symbol(piece[0])) == "[":
                inside = piece[1:-1]
            elif opening in ("<", "-", ">"):
                arrow += opening
            elif opening == "(" and bool(before) == bool(arrow):
                node, labels, _ = self._read_element(piece[1:-1])
                first = self.pattern.nodes[node] = self.pattern.nodes.get(node) or labels
                if labels not in ("", first):
                    second = Condition(quoted(node) + labels, frozenset([node]), is_guard=True)
                    self.pattern.conditions.append(second)
                passed.add(node)
                if before:
                    variable, types, length = self._read_element(inside)
                    ends = (node, before) if arrow == "<--" else (before, node)
                    hop = Hop(variable, *ends, len(arrow) == 3, types, length, clause)
                    self.pattern.hops.append(hop)
                before, arrow, inside = node, "", tokens[:0]
            else:
                raise NotPlainError

    def _read_element(self, tokens: Tokens) -> tuple[str, str, str]:
        """A node's or a hop's variable, labels and length. Its properties become conditions."""
        if tokens and tokens[0].is_name and tokens[0].keyword != "WHERE":
            variable, tokens = tokens[0].text, tokens[1:]
        else:
            variable = f"{MADE}{len(self.variables)}"
        if tokens and _symbol(tokens[0]) not in (":", "{", "*") and tokens[0].keyword != "WHERE":
            raise NotPlainError
        marks = [_symbol(tokens[at]) or _keyword(tokens, at) for at in range(len(tokens))]
        end = next((at for at, mark in enumerate(marks) if mark in ("{", "*", "WHERE")), len(marks))
        labels, rest, known = _write(tokens[:end]), tokens[end:], {*self.variables, variable}
        if rest and marks[end] == "*":
            return variable, labels, _write(rest)
        if rest and marks[end] == "{":
            after = [*_outermost(rest), len(rest)][1]
            for key, _, *value in _split(rest[1 : after - 1], ","):
                text = f"{quoted(variable)}.{quoted(key.text)} = {_write(value)}"
                self.pattern.conditions.append(_read_condition(tokenize(text), known))
            rest = rest[after:]
        self.pattern.conditions += read_conditions(rest[1:], known)
        return variable, labels, ""


def _read_condition(tokens: Tokens, variables: Collection[str]) -> Condition:
    text, used = _write(tokens), _variables(tokens, variables)
    outer = list(_outermost(tokens))
    marks = [_symbol(tokens[at]) or _keyword(tokens, at) for at in outer]
    if {"NOT", "OR", "XOR"} & {marks[0], *(mark for mark in marks if mark != "NOT")}:
        return Condition(text, used)
    tests = ("<", ">", "=", "IN", "IS", "CONTAINS", "STARTS", "ENDS")
    found = [at for at, mark in zip(outer, marks, strict=True) if mark in tests]
    is_hop = any(a + b in ("->", "<-") for a, b in pairwise(marks)) and marks[0] == "("
    if not found or is_hop or found[-1] - found[0] > 1:
        return Condition(text, used)
    test = "".join(tokens[at].text.upper() for at in found)
    left, right = tokens[: found[0]], tokens[found[-1] + 1 :]
    key = left[-1].text if len(left) > 2 and _symbol(left[-2]) == "." else ""
    if _variables(left, variables) and _variables(right, variables):
        plain = key in ("id", "name") or left[0].keyword in ("ID", "ELEMENTID")
        return Condition(
            text, used, is_guard=test in ("<>", "<", ">") and (plain or len(left) == 1)
        )
    sign = {">": 1, ">=": 1, "<": -1, "<=": -1}.get(test, 0)
    if not _variables(left, variables):
        left, right, sign = right, left, -sign
    is_exact = test in ("=", "IN") and _symbol(right[0]) != "~"
    picks = key in ("name", "title", "id") and test == "=" and len(right) == 1
    return Condition(
        text,
        used,
        Comparison(_write(left), sign) if sign or is_exact or test == "IS" else None,
        name=right[0].text[1:-1].replace("\\", "") if picks else "",
        is_guard=test == "IS" and key in ("copy_of", "near_copy_of", "origin", "start"),
    )


def _read_order(tokens: Tokens, items: Sequence[Tokens], known: set[str]) -> Condition | None:
    key = _split(tokens, ",")[0]
    sign = 1 if key[-1].keyword in ("DESC", "DESCENDING") else -1
    key = key[:-1] if sign > 0 or key[-1].keyword in ("ASC", "ASCENDING") else key
    aliases = {
        item[-1].text: _bare(item[:-2])
        for item in items
        if len(item) > 2 and item[-2].keyword == "AS"
    }
    key = aliases.get(key[0].text, key) if len(key) == 1 else key
    if _aggregates(key) or _variables(key, aliases.keys() - known):
        return None
    return Condition(_write(key), _variables(key, known), Comparison(_write(key), sign))


def _aggregates(tokens: Tokens) -> bool:
    return any(a.keyword in _AGGREGATES and _symbol(b) == "(" for a, b in pairwise(tokens))


def _bare(tokens: Tokens) -> Tokens:
    """Without DISTINCT. An alias becomes a symbol, so that it is never taken for a plain name."""
    kept = tokens[1:] if tokens and tokens[0].keyword == "DISTINCT" else tokens
    return [Token("symbol", "AS", t.start, t.end) if t.keyword == "AS" else t for t in kept]


def _variables(tokens: Tokens, known: Collection[str]) -> frozenset[str]:
    return frozenset(
        token.text
        for at, token in enumerate(tokens)
        if token.is_name and token.text in known and not (at and _symbol(tokens[at - 1]) == ".")
    )


def _symbol(token: Token) -> str:
    return token.text if token.kind == "symbol" else ""


def _keyword(tokens: Tokens, at: int) -> str:
    """Empty for a property or a label, such as d.order."""
    return "" if at and _symbol(tokens[at - 1]) in (".", ":") else tokens[at].keyword


def _outermost(tokens: Tokens) -> Iterator[int]:
    """The places of the tokens that are in no brackets and no CASE. An opening one counts."""
    opened: list[str] = []
    for at, token in enumerate(tokens):
        if not opened:
            yield at
        mark = _symbol(token) or _keyword(tokens, at)
        if mark in ("(", "[", "{", "CASE"):
            opened.append(mark)
        elif opened and (mark in (")", "]", "}") or (mark, opened[-1]) == ("END", "CASE")):
            opened.pop()


def _split(tokens: Tokens, mark: str) -> list[Tokens]:
    cuts = [at for at in _outermost(tokens) if mark in (_symbol(tokens[at]), _keyword(tokens, at))]
    return [tokens[a + 1 : b] for a, b in pairwise([-1, *cuts, len(tokens)]) if b > a + 1]


def _write(tokens: Tokens) -> str:
    """On one line, without comments."""
    text, end = "", None
    for token in tokens:
        text += " " * (end not in (None, token.start))
        text, end = text + (f"`{token.text}`" if token.kind == "quoted" else token.text), token.end
    return text
