"""Finds what a document defines for itself: acronyms, and terms such as "the Borrower"."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from graph.model.english.organizations import GENERIC_BODIES, PARTY_ROLES
from graph.model.english.words import SMALL_WORDS
from ingest.extract.spans import ORGANIZATION, PERSON, Span

_ACRONYM = re.compile(
    r" ?[(\[]\"?(?:the )?\"?([A-Z][A-Za-z&]{0,6}[A-Z])\"?(?:[)\]]|,? or [^()]{1,30}\))"
)
_TERM = r"\" ?(?:the )?(?P<term>[A-Z][\w&.-]{0,30}+(?: [\w&-]{1,30}+){0,4})[,.]? ?\""
_IN_BRACKETS = re.compile(
    r"\((?P<lead>[^()\"]{0,80})" + _TERM + r"|\(hereinafter,? (?:the )?(?P<bare>[A-Z]\w{1,30})\)"
)
_EXPLAINED = re.compile(_TERM + r" ?(?:shall )?(?:means?|ha(?:s|ve) the meanings?|refers to)\b")
_LEAD = re.compile(r"(?:.*\b(?:the|an?|as|called|here(?:in)?after|collectively|together),?)? ?")
_DESCRIPTION = re.compile(r"\.? ?,? (?:an?|as|whose|with|having|of|incorporated|organi[sz]ed) ")
_BETWEEN_PARTIES = re.compile(r"[()\n;]|[a-z]{3}\. [A-Z]")
_LONGEST_DESCRIPTION = 300
_LEGALESE = re.compile(r"\b(?:shall|here(?:by|in|of|to|under)|there(?:of|to|under)|pursuant)\b")
_LEGAL_WORDING = re.compile(r"\b(?:[Tt]his|THIS) (?:\w+ ){0,3}(?:Agreement|Contract|Lease|Deed)\b")


class Term(NamedTuple):
    start: int
    word: str
    party: Span | None  # whom it stands for, from here on


def find_acronyms(text: str) -> Iterator[tuple[Span, Span]]:
    """Each name that is followed by its initials in brackets, and those initials."""
    for found in _ACRONYM.finditer(text):
        letters = found[1].lower().replace("&", "")
        window = max(0, found.start() - 120)
        window = max(window, text.rfind("\n", window, found.start()) + 1)
        words = list(re.finditer(r"[^\s-]+", text[window : found.start()]))
        if words and re.fullmatch(r"LLC|Ltd\.?|Inc\.?", words[-1][0]) and letters[-1] not in "li":
            words.pop()
        every = capitals = ""
        for word in reversed(words):
            is_small = word[0].lower() in SMALL_WORDS
            if not is_small and not word[0][0].isupper():
                break
            every = word[0][0].lower() + every
            capitals = capitals if is_small else word[0][0].lower() + capitals
            if not is_small and letters in (every, capitals, every.replace("t", "", 1)):
                yield Span(window + word.start(), found.start(), ""), Span(*found.span(1), "")
                break


def find_terms(text: str, spans: Sequence[Span]) -> list[Term]:
    """In order. `spans` are the names so far, in order."""
    parties = [span for span in spans if span.type in (PERSON, ORGANIZATION)]
    terms = [Term(found.start(), found["term"], None) for found in _EXPLAINED.finditer(text)]
    for found in _IN_BRACKETS.finditer(text):
        if _LEAD.fullmatch(found["lead"] or ""):
            word, party = (
                found["term"] or found["bare"],
                _party_before(text, found.start(), parties),
            )
            is_party = party and _may_stand_for(word, party.read(text), party.type)
            terms.append(Term(found.start(), word, party if is_party else None))
    return sorted(terms, key=lambda term: term.start)


def is_contract(text: str) -> bool:
    """Whether it is worded like one. There, a capital marks a defined term as well as a name."""
    marks = len(_LEGALESE.findall(text)) + len(_LEGAL_WORDING.findall(text))
    return marks > 1 and marks > len(text) / 1_500


def _party_before(text: str, offset: int, parties: Sequence[Span]) -> Span | None:
    """In "Acme Ltd, a subsidiary of Beta Inc. (the ...)" it is Acme."""
    last = bisect_right(parties, offset, key=lambda span: span.end)
    found = None
    for span in reversed(parties[max(0, last - 6) : last]):
        gap = text[span.end : min(offset, span.end + _LONGEST_DESCRIPTION + 1)]
        if len(gap) > _LONGEST_DESCRIPTION or _BETWEEN_PARTIES.search(gap):
            break
        if not gap.strip(" .,") or _DESCRIPTION.match(gap):
            found = span
            if not re.search(
                r"\b(?:of|at|in) (?:the )?$", text[max(0, span.start - 8) : span.start]
            ):
                break
    return found


def _may_stand_for(term: str, name: str, type: str) -> bool:
    """ "Seller", "Acme" and "ATL" may; "Loan", "Closing Date" and "Sellers" may not."""
    words = term.lower().split()
    if words[-1] in PARTY_ROLES or (words[-1] in GENERIC_BODIES and type == ORGANIZATION):
        return True
    letters = iter(name.lower())
    is_abbreviation = term.isupper() and all(letter in letters for letter in words[0])
    return is_abbreviation or {*words} <= {*re.findall(r"[\w&-]+", name.lower())}
