"""Decides whether a user's Cypher only reads the graph, first from its text and then its plan.

Neither check is enough alone. A READ transaction still runs LOAD CSV, SHOW and procedures with
effects; the plan omits whatever sits in a subquery inside a list comprehension.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from graph.model.errors import RefusedError
from graph.model.notes import Remedy

# Characters that match nothing here are skipped like spaces, which can only bring two keywords
# closer together than Neo4j sees them.
_TOKEN = re.compile(
    r"""
      (?P<comment>//[^\r\n]*+|/\*.*?\*/)
    | (?P<value>'(?:[^'\\]++|\\.)*+'|"(?:[^"\\]++|\\.)*+"
        |0[xX][0-9a-fA-F_]++|0o[0-7_]++|[0-9][0-9_]*+(?:[eE][+-]?[0-9_]++)?)
    | `(?P<quoted>(?:[^`]++|``)*+)`
    | (?P<word>[^\W0-9]\w*+)
    | (?P<unclosed>/\*|['"`])
    | (?P<symbol>\.\.|[!-~])
    """,
    re.VERBOSE | re.DOTALL,
)
# Neo4j expands \uXXXX before it reads the query, so an escaped quote or line break can end a
# string or a comment. Refusing those is safer than imitating the expansion.
_ASCII_ESCAPE = re.compile(r"\\u+00(?:0[ad]|[2-7][0-9a-f])", re.IGNORECASE)
MAX_LENGTH = 100_000
MAX_DEPTH = 50  # Neo4j's parser is very slow on deep brackets, and no timeout interrupts it.

PROCEDURES = (
    "db.index.fulltext.queryNodes",
    "db.index.fulltext.queryRelationships",
    "db.labels",
    "db.propertyKeys",
    "db.relationshipTypes",
    "db.schema.nodeTypeProperties",
    "db.schema.relTypeProperties",
    "db.schema.visualization",
)
# Any function with a dot in its name but these is a plugin's, and might run Cypher or read a file.
_FUNCTION_NAMESPACES = frozenset(
    "date datetime duration localdatetime localtime point time vector.similarity".split()  # noqa: SIM905
)
# These are listed one by one, since on a server without them a plugin may use their namespaces.
_FUNCTIONS = frozenset(
    """coll.distinct coll.flatten coll.indexof coll.insert coll.max coll.min coll.remove coll.sort
    string.indexof string.join string.regexreplace
    uuid.leastsignificantbits uuid.mostsignificantbits""".split()  # noqa: SIM905
)
# Cypher reserves no words, so `call`, `show` and `use` may be variables. These can follow one.
_AFTER_A_VARIABLE = frozenset(
    """AND AS ASC ASCENDING CALL CONTAINS CREATE DELETE DESC DESCENDING DETACH ELSE END ENDS FINISH
    IN IS LIMIT MATCH MERGE OFFSET OPTIONAL OR ORDER REMOVE RETURN SET SKIP STARTS THEN UNION
    UNWIND WHEN WHERE WITH XOR""".split()  # noqa: SIM905
)


@dataclass(frozen=True)
class Token:
    kind: Literal["word", "quoted", "value", "symbol"]
    text: str
    start: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)

    @property
    def keyword(self) -> str:
        """The token as Neo4j would compare it with a keyword; empty if it cannot be one."""
        return self.text.upper() if self.kind == "word" else ""

    @property
    def is_name(self) -> bool:
        return self.kind in ("word", "quoted")


def tokenize(query: str) -> list[Token]:
    """Return the tokens without comments. Refuses text that could be read in two ways."""
    if escape := _ASCII_ESCAPE.search(query):
        raise RefusedError(
            f"The escape {escape[0]} is not allowed, because it can change how a query is read. "
            "Write the character itself, or \\n, \\r, \\' or \\\\ in a string."
        )
    tokens: list[Token] = []
    for match in _TOKEN.finditer(query):
        if match["unclosed"]:
            raise RefusedError(f"The {match[0]} {_place(match)} is never closed. Close it.")
        if match["symbol"] == "\\":
            raise RefusedError(
                f"The backslash {_place(match)} is outside a string. Remove it, "
                "or write the character itself if it starts an escape."
            )
        if "{" in (match["value"] or "") and tokens and tokens[-1].keyword == "S":
            raise RefusedError(
                f"The interpolated string {_place(match)} is not allowed, because Clew cannot "
                "check the expressions in it. Join the parts with +."
            )
        for kind in ("word", "quoted", "value", "symbol"):
            if match[kind] is not None:
                tokens.append(Token(kind, match[kind], *match.span()))
    return tokens


def _place(match: re.Match[str]) -> str:
    lines = match.string[: match.start()].split("\n")
    return f"at line {len(lines)}, column {len(lines[-1]) + 1}"


_DOT, _BRACKET, _SEMICOLON = (Token("symbol", symbol) for symbol in ".(;")

WRITES = (
    "The query would change the database, and queries here can only read. "
    "Use MATCH and RETURN, without CREATE, MERGE, SET, REMOVE or DELETE."
)
_LOADS = f"LOAD CSV is not allowed: a query cannot read files or addresses. {Remedy.INGEST}"
_ADMINISTERS = (
    "A query cannot inspect or administer the server, or use another database. "
    "For the graph's schema, use CALL db.schema.visualization()."
)


def check_text(query: str) -> None:
    """Refuse a query whose words ask for more than reading the graph."""
    if len(query) > MAX_LENGTH:
        raise RefusedError(
            f"The query has {len(query):,} characters and the limit is {MAX_LENGTH:,}. Shorten it."
        )
    tokens = tokenize(query)
    if tokens and tokens[-1] == _SEMICOLON:
        tokens.pop()
    if not tokens:
        raise RefusedError("The query is empty. Try: MATCH (e:Entity) RETURN e.name LIMIT 10")
    if _SEMICOLON in tokens:
        raise RefusedError("The text holds more than one statement. Run them one at a time.")
    if tokens[0].keyword in ("CYPHER", "EXPLAIN", "PROFILE"):
        raise RefusedError(f"A query cannot start with {tokens[0].keyword}. Leave it out.")
    _check_depth(tokens)
    for place, token in enumerate(tokens[:-1]):
        _check_clause(tokens, place)
        continues_a_name = place > 1 and tokens[place - 1] == _DOT and tokens[place - 2].is_name
        if token.is_name and not continues_a_name:
            _check_function(tokens, place)


def check_plan(query_type: str | None, plan: Mapping[str, Any] | None) -> None:
    """Refuse a query for which EXPLAIN reports more than reading the graph."""
    if query_type in ("w", "rw"):
        raise RefusedError(WRITES)
    if query_type != "r" or not plan:
        raise RefusedError(_ADMINISTERS)
    steps = [plan]
    while steps:
        step = steps.pop()
        steps += step.get("children", [])
        operator = step["operatorType"]
        if operator.startswith("LoadCSV"):
            raise RefusedError(_LOADS)
        if operator.startswith(("Show", "Terminate")):
            raise RefusedError(_ADMINISTERS)
        if operator.startswith("ProcedureCall"):
            _check_procedure(step.get("args", {}).get("Details", "").partition("(")[0])


def _check_depth(tokens: list[Token]) -> None:
    depth = 0
    for token in tokens:
        if token.kind == "symbol":
            depth += (token.text in "([{") - (token.text in ")]}")
        if depth > MAX_DEPTH:
            raise RefusedError(
                f"The query nests brackets over {MAX_DEPTH} deep. Split it into steps with WITH."
            )


def _check_clause(tokens: list[Token], place: int) -> None:
    keyword, following = tokens[place].keyword, tokens[place + 1]
    if keyword == "LOAD" and following.keyword == "CSV":
        raise RefusedError(_LOADS)
    if keyword not in ("CALL", "SHOW", "TERMINATE", "USE") or not following.is_name:
        return
    name, end = _dotted_name(tokens, place + 1)
    if end == place + 2 and following.keyword in _AFTER_A_VARIABLE:
        return
    if keyword != "CALL":
        raise RefusedError(_ADMINISTERS)
    _check_procedure(name)


def _check_procedure(name: str) -> None:
    if name not in PROCEDURES:
        raise RefusedError(
            f"The procedure {name} is not allowed. A query can call: {', '.join(PROCEDURES)}."
        )


def _check_function(tokens: list[Token], place: int) -> None:
    name, end = _dotted_name(tokens, place)
    namespace = name.rpartition(".")[0].lower()
    if tokens[end : end + 1] != [_BRACKET] or not namespace or name in PROCEDURES:
        return
    if namespace not in _FUNCTION_NAMESPACES and name.lower() not in _FUNCTIONS:
        raise RefusedError(f"The function {name} is not allowed. Use Cypher's built-in functions.")


def _dotted_name(tokens: list[Token], start: int) -> tuple[str, int]:
    """Read a name such as db.labels, and return it with the place of the token after it."""
    end = start + 1
    while end + 1 < len(tokens) and tokens[end] == _DOT and tokens[end + 1].is_name:
        end += 2
    return ".".join(token.text for token in tokens[start:end:2]), end
