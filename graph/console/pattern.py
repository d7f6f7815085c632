"""Takes a user's Cypher apart into nodes, hops and conditions, as far as it is a plain pattern."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from graph.console.catalogue import quoted
from graph.console.guard import Token, tokenize

Tokens = Sequence[Token]

MADE = "_clew"  # begins the variables that are given to what the query leaves unnamed
_CLAUSES = frozenset(
    "MATCH OPTIONAL WHERE WITH UNWIND CALL RETURN ORDER SKIP LIMIT UNION".split()  # noqa: SIM905
)
_AGGREGATES = frozenset(
    "COUNT SUM AVG MIN MAX COLLECT STDEV STDEVP PERCENTILECONT PERCENTILEDISC".split()  # noqa: SIM905
)
_TESTS = ("<", ">", "=", "IN", "IS", "CONTAINS", "STARTS", "ENDS")
_SORTS = ("kind", "type", "role", "language", "currency")  # each value is that of very many
_NAMES = ("name", "title", "id")
NAMING = "{.id, .name, .title, .path}"
BEHIND = f"{MADE}_behind"


class NotPlainError(ValueError):
    """The query has more than nodes, hops and conditions on them."""


class Clause(NamedTuple):
    keyword: str
    tokens: Tokens  # those after the keyword
    start: int  # in the query's text


class Comparison(NamedTuple):
    subject: str  # the side that has the variables
    sign: int  # 1 if it must be large enough, -1 if small enough, and otherwise 0
    to_text: bool = False  # whether the other side is written as text


@dataclass(frozen=True)
class Condition:
    text: str
    variables: frozenset[str]
    comparison: Comparison | None = None
    name: str = ""  # as written, if it picks something by its name, title or id
    is_guard: bool = False  # it only keeps out copies, or a thing paired with itself
    is_broad: bool = False  # it picks nothing out, as a bound or a denial does not
    # For a guard that gives each pair once, as a.id < b.id: the same for both ways round.
    either_way: str = ""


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
    for used, (keyword, written, _) in enumerate(clauses):
        tokens = _resolve(written, reader.aliases)
        if keyword == "MATCH":
            for path in _split(tokens, ","):
                reader.read_path(path, used)
        elif keyword == "WHERE":
            reader.pattern.conditions += read_conditions(tokens, reader.variables)
        elif keyword == "WITH" and not _aggregates(tokens):
            reader.read_with(written, used)
        elif keyword == "UNWIND" and not reader.pattern.nodes:
            reader.lists[tokens[-1].text] = _write(tokens[:-2])
        else:
            break
    reader.fold_lists()
    pattern = reader.pattern
    rest = [one._replace(tokens=_resolve(one.tokens, reader.aliases)) for one in clauses[used:]]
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
    named = kept_by(rest, stands_for)
    pattern.returned = {node for name in named for node in stands_for[name]} or {*pattern.nodes}
    if [one.keyword for one in rest[:2]] == ["RETURN", "ORDER"]:
        items, known = _split(rest[0].tokens, ","), {*reader.variables, *reader.lists}
        pattern.order = _read_order(rest[1].tokens[1:], items, known)
    return pattern


def kept_by(clauses: Sequence[Clause], variables: Collection[str]) -> frozenset[str]:
    """The variables that a row of the result is about: those returned, or else used at all."""
    items = [item for one in clauses if one.keyword == "RETURN" for item in _split(one.tokens, ",")]
    kept = [token for item in items if not _aggregates(item) for token in item]
    used = [token for one in clauses for token in one.tokens]
    return _variables(kept, variables) or _variables(used, variables)


def read_conditions(tokens: Tokens, variables: Collection[str]) -> list[Condition]:
    """The parts of a WHERE that must each hold."""
    if any(_keyword(tokens, at) in ("OR", "XOR") for at in _outermost(tokens)):
        return [_read_condition(tokens, variables)]
    found = []
    for part in _split(tokens, "AND"):
        outer = list(_outermost(part))
        bounds = [at for at in outer if _symbol(part[at]) in ("<", ">")]
        if outer == [0] and _symbol(part[0]) == "(":
            found += read_conditions(part[1:-1], variables)
        elif len(bounds) == 2 and bounds[1] - bounds[0] > 1 and not _is_hop(part):  # 1 < x <= 2
            middle = bounds[0] + 1 + (_symbol(part[bounds[0] + 1]) == "=")
            found += (_read_condition(one, variables) for one in (part[: bounds[1]], part[middle:]))
        else:
            found.append(_read_condition(part, variables))
    return found


def projected(clauses: Sequence[Clause]) -> dict[str, bool]:
    """What the last clause, a WITH, passes on, and whether each is an aggregate."""
    items = _split(_bare(clauses[-1].tokens), ",")
    found = {item[-1].text: _aggregates(item) for item in items}
    if found.pop("*", None) is None:
        return found
    before = [at for at, one in enumerate(clauses[:-1]) if one.keyword == "WITH"]
    earlier = projected(clauses[: before[-1] + 1]) if before else {}
    matched = _matched(clauses[before[-1] if before else 0 :])
    return dict.fromkeys(matched, False) | earlier | found


def with_things(query: str) -> str:
    """The query with one more column, for the nodes and links whose properties it returns.

    A title or a total may be that of many. The rows stay the same, in number and in order.
    """
    clauses = split_clauses(query)
    keywords = [one.keyword for one in clauses]
    if "UNION" in keywords or "RETURN" not in keywords:
        return query
    written = clauses[keywords.index("RETURN")].tokens
    tokens, matched = _bare(written), _matched(clauses)
    is_grouped = len(tokens) < len(written) or _aggregates(tokens)
    names = dict.fromkeys(
        owner.text
        for item in _split(tokens, ",")
        for owner, dot, key in zip(item, item[1:], item[2:], strict=False)
        if owner.is_name and owner.text in matched and _symbol(dot) == "." and not _aggregates(item)
        if not is_grouped or key.text in (*_NAMES, "quote")  # no member stands for a group by type
    )
    stops_early = len(tokens) < len(written) and "LIMIT" in keywords and "ORDER" not in keywords
    if not names or stops_early:
        return query
    things = ", ".join(quoted(name) + NAMING * (matched[name] == "(") for name in names)
    column = f"min([{things}])" if is_grouped else f"[{things}]"
    start, end = tokens[0].start, tokens[-1].end
    return f"{query[: written[0].start]}{query[start:end]}, {column} AS {BEHIND}{query[end:]}"


def _matched(clauses: Sequence[Clause]) -> dict[str, str]:
    """The variables of the nodes and hops, each with its opening bracket."""
    return {
        tokens[at + 1].text: tokens[at].text
        for keyword, tokens, _ in clauses
        if keyword in ("MATCH", "OPTIONAL")
        for at in _outermost(tokens)
        if _symbol(tokens[at]) in ("(", "[") and at + 1 < len(tokens) and tokens[at + 1].is_name
    }


class _Reader:
    def __init__(self) -> None:
        self.pattern = Pattern()
        self.paths: dict[str, set[str]] = {}
        self.aliases: dict[str, str] = {}  # what a name stands for since the last WITH
        self.lists: dict[str, str] = {}  # that an opening UNWIND takes a variable from

    @property
    def variables(self) -> set[str]:
        return {*self.pattern.nodes, *(hop.variable for hop in self.pattern.hops), *self.paths}

    def read_with(self, tokens: Tokens, clause: int) -> None:
        """A name that is not passed on is a new variable if it comes again."""
        items, before = _split(_bare(tokens), ","), self.aliases
        self.aliases = dict(before)
        if not any(_symbol(item[0]) == "*" for item in items):
            for number, name in enumerate(sorted({*self.variables, *before})):
                self.aliases[name] = f"{MADE}{clause}{number:03}"
        for item in items:
            value = _resolve(item[:-2] or item, before)
            marks = {_symbol(value[at]) or value[at].keyword for at in _outermost(value)}
            is_whole = not marks & {*"+-*/%^:", "AND", "OR", "XOR", "NOT", *_TESTS}
            self.aliases[item[-1].text] = _write(value) if is_whole else f"({_write(value)})"

    def fold_lists(self) -> None:
        """UNWIND list AS n, with one condition on n, asks that it hold for one of the list."""
        conditions = self.pattern.conditions
        for name, items in reversed(self.lists.items()):
            using = [one for one in conditions if _variables(tokenize(one.text), [name])]
            if len(using) != 1 or name in self.variables:
                raise NotPlainError
            subject, _, value = using[0].text.rpartition(" = ")
            text = f"any({quoted(name)} IN {items} WHERE {using[0].text})"
            if using[0].comparison and value == quoted(name):
                text = f"{subject} IN {items}"
            conditions[conditions.index(using[0])] = _read_condition(tokenize(text), self.variables)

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
    plain = Condition(_write(tokens), _variables(tokens, variables))
    outer = list(_outermost(tokens))
    marks = [_symbol(tokens[at]) or _keyword(tokens, at) for at in outer]
    if "OR" in marks:
        branches = (read_conditions(one, variables) for one in _split(tokens, "OR"))
        return replace(plain, is_broad=any(all(c.is_broad for c in own) for own in branches))
    if marks[0] == "NOT" or "XOR" in marks:
        return replace(plain, is_broad=True)
    found = [at for at, mark in zip(outer, marks, strict=True) if mark in _TESTS]
    if not found or _is_hop(tokens) or found[-1] - found[0] > 1:
        return plain
    test = "".join(tokens[at].text.upper() for at in found)
    left, right = tokens[: found[0]], tokens[found[-1] + 1 :]
    if _variables(left, variables) and _variables(right, variables):
        is_self = _key(left) in ("id", "name") or left[0].keyword in ("ID", "ELEMENTID")
        is_guard = test in ("<>", "<", ">") and (is_self or len(left) == 1)
        either_way = f"{_write(left)} <> {_write(right)}" * is_guard
        return replace(plain, is_guard=is_guard, is_broad=test[0] in "<>", either_way=either_way)
    sign = {">": 1, ">=": 1, "<": -1, "<=": -1}.get(test, 0)
    if not _variables(left, variables):
        left, right, sign = right, left, -sign
    key, is_exact = _key(left), test in ("=", "IN") and _symbol(right[0]) != "~"
    to_text = next((one.text for one in right if _symbol(one) != "["), " ")[0] in "'\""
    picks = key in _NAMES and test == "=" and len(right) == 1 and to_text
    is_compared = sign or is_exact or test == "IS"
    return replace(
        plain,
        comparison=Comparison(_write(left), sign, to_text) if is_compared else None,
        name=right[0].text[1:-1].replace("\\", "") if picks else "",
        is_guard=test == "IS" and key in ("copy_of", "near_copy_of", "origin", "start"),
        is_broad=bool(sign) or test in ("<>", "IS") or key in _SORTS,
    )


def _key(tokens: Tokens) -> str:
    return tokens[-1].text if len(tokens) > 2 and _symbol(tokens[-2]) == "." else ""


def _is_hop(tokens: Tokens) -> bool:
    marks = [_symbol(tokens[at]) for at in _outermost(tokens)]
    return marks[0] == "(" and any(a + b in ("->", "<-") for a, b in pairwise(marks))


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
    if _aggregates(key) or not _variables(key, known) or _variables(key, aliases.keys() - known):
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
        if token.text in known and _is_variable(tokens, at)
    )


def _is_variable(tokens: Tokens, at: int) -> bool:
    """Whether it is a name, and not that of a property, a key, a label or a function."""

    def mark(place: int) -> str:
        return _symbol(tokens[place]) if 0 <= place < len(tokens) else ""

    def is_key(place: int) -> bool:
        return mark(place + 1) == ":" and mark(place - 1) in ("{", ",")

    is_label = mark(at - 1) == ":" and not is_key(at - 2)
    is_other = is_label or is_key(at) or mark(at - 1) == "." or mark(at + 1) == "("
    return tokens[at].is_name and not is_other


def _resolve(tokens: Tokens, aliases: Mapping[str, str]) -> Tokens:
    """With what each alias stands for in its place."""
    own = [
        Token("word", aliases[token.text], token.start, token.end)
        if token.text in aliases
        and _is_variable(tokens, at)
        and not (at and tokens[at - 1].text.upper() == "AS")
        else token
        for at, token in enumerate(tokens)
    ]
    return tokenize(_write(own))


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
