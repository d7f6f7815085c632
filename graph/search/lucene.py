"""Writes words, phrases and lists of names as clauses of Lucene's classic syntax.

A clause holds only folded words, made of letters and digits, so nothing needs escaping.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from graph.search.folding import fold, words
from graph.search.numbers import join_numbers

MAX_TERMS = 1000  # Lucene refuses more than 1,024
_FUZZY_TERMS = 50  # the spellings into which Lucene may expand one fuzzy word
_MAX_PATTERN_LENGTH = 60  # Lucene's automata grow quickly with the length of a pattern
_PATTERN_PART = re.compile(r"[^\x00-\x29\x2b-\x2f\x3a-\x3e\x40-\x60\x7b-\x7f]+")


class Term(NamedTuple):
    """What a clause looks for, in folded words. Only a phrase has several."""

    kind: Literal["phrase", "pattern", "fuzzy"]
    words: tuple[str, ...]
    leeway: int = 0  # a phrase's slop, or a fuzzy word's edits


@dataclass(frozen=True)
class Clause:
    """A piece of a Lucene query, and how much of the limit on terms it uses."""

    text: str
    terms: int = 1
    negated: bool = False
    wanted: tuple[Term, ...] = ()  # what helps a document to match, given `negated`
    unwanted: tuple[Term, ...] = ()

    def negation(self) -> "Clause":
        return Clause(self.text, self.terms, not self.negated, self.unwanted, self.wanted)

    def standalone(self) -> "Clause":
        """Lucene can only subtract, so a negation on its own is taken from all documents."""
        return _group(f"*:* -{self.text}", [Clause("*:*"), self]) if self.negated else self


def _group(text: str, clauses: list[Clause]) -> Clause:
    return Clause(
        f"({text})",
        sum(clause.terms for clause in clauses),
        wanted=tuple(term for clause in clauses for term in clause.wanted),
        unwanted=tuple(term for clause in clauses for term in clause.unwanted),
    )


def _exact(form: str, slop: int = 0) -> Clause:
    near = f"~{slop}" if slop else ""
    return Clause(f'"{form}"{near}', wanted=(Term("phrase", tuple(form.split()), slop),))


def all_of(clauses: list[Clause]) -> Clause:
    if len(clauses) == 1:
        return clauses[0]
    if all(clause.negated for clause in clauses):
        clauses = [Clause("*:*"), *clauses]
    text = " ".join(("-" if clause.negated else "+") + clause.text for clause in clauses)
    return _group(text, clauses)


def any_of(clauses: list[Clause]) -> Clause:
    if len(clauses) == 1:
        return clauses[0]
    clauses = [clause.standalone() for clause in clauses]
    text = " ".join(clause.text for clause in clauses)
    return _group(text, clauses)


def phrase(text: str, *, slop: int = 0) -> Clause | None:
    """Match the text's words in order, with numbers grouped or not. None if it has no words."""
    folded = fold(text)
    forms = dict.fromkeys(" ".join(words(form)) for form in (folded, join_numbers(folded)))
    clauses = [_exact(form, slop) for form in forms if form]
    return any_of(clauses) if clauses else None


def pattern(text: str) -> Clause | None:
    """Match a word with wildcards. Lucene has none inside phrases, so parts match separately."""
    clauses: list[Clause | None] = []
    plain: list[str] = []
    for part in _PATTERN_PART.findall(fold(text)):
        if "*" not in part and "?" not in part:
            plain.append(part)
        elif part.strip("*?"):
            clauses += [phrase(" ".join(plain)), _wildcard(part)]
            plain = []
    clauses.append(phrase(" ".join(plain)))
    kept = [clause for clause in clauses if clause]
    return all_of(kept) if kept else None


def _wildcard(part: str) -> Clause:
    part = re.sub(r"\*+", "*", part)
    part = part if len(part) <= _MAX_PATTERN_LENGTH else part[:_MAX_PATTERN_LENGTH] + "*"
    return Clause(part, wanted=(Term("pattern", (part,)),))


def fuzzy(text: str, *, edits: int) -> Clause | None:
    """Match each word within some edits. Within two edits, a short word would match anything."""
    parts = words(fold(text))
    if all(len(part) <= 2 for part in parts):
        return phrase(text)
    return all_of(
        [
            Clause(f"{part}~{edits}", _FUZZY_TERMS, wanted=(Term("fuzzy", (part,), edits),))
            if 2 < len(part) <= _MAX_PATTERN_LENGTH
            else _exact(part)
            for part in parts
        ]
    )


def phrase_query(names: Iterable[str]) -> list[str]:
    """Return queries that together find the documents holding any of the names.

    Names are plain text, never syntax. One without a letter or digit cannot be found.
    """
    clauses = list(dict.fromkeys(filter(None, map(phrase, names))))
    size = MAX_TERMS // 2  # a name with a number has two forms
    return [any_of(clauses[start : start + size]).text for start in range(0, len(clauses), size)]
