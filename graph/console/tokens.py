"""Splits Cypher into tokens, agreeing with Neo4j on where strings and comments begin and end."""

import re
from dataclasses import dataclass
from typing import Literal

from graph.model.errors import RefusedError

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


@dataclass(frozen=True)
class Token:
    kind: Literal["word", "quoted", "value", "symbol"]
    text: str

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
                tokens.append(Token(kind, match[kind]))
    return tokens


def _place(match: re.Match[str]) -> str:
    lines = match.string[: match.start()].split("\n")
    return f"at line {len(lines)}, column {len(lines[-1]) + 1}"
