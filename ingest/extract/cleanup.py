"""Trims a guessed name to the name itself, corrects its type, and rejects what is no name."""

import re
from collections.abc import Iterator

from graph.model.english.calendar import CALENDAR
from graph.model.english.organizations import LEGAL_FORMS, SURE_LEGAL_FORMS
from graph.model.english.people import (
    ABBREVIATED_TITLES,
    PROSE_PARTICLES,
    ROLES,
    SURNAME_HEADS,
    WORD_NAMES,
)
from graph.model.english.words import NOT_NAMES
from ingest.extract import cues
from ingest.extract.lexicon import Lexicon
from ingest.extract.spans import (
    BY_RULE,
    LOCATION,
    ORGANIZATION,
    OTHER,
    PERSON,
    Span,
    opens_sentence,
)

_MAX_WORDS = 12
_WEAK = 0.7
_PART = re.compile(r"(?:(?! - | -- )[^\t\n<>\[\]()|;:=@\\/\"*_!?—])+")
NICKNAMED = re.compile(r"[\w. -]{2,40} \" ?[A-Z][\w -]{1,20}\" [\w -]{2,30}")
_WORD = re.compile(r"\S+")
_EDGES = re.compile(r"[\W_]*+(.*?)(?: ?'[sS]|(?<=\w)'(?:ll|d|ve))?[^\w\u0300-\u0dff]*", re.DOTALL)
_DOTTED = re.compile(r"(?:\b\w\.\w|\b(?:Inc|Corp|Co|Ltd|Bros|Jr|Sr))$")
_TITLE_BEFORE = re.compile(rf"\b(?i:{'|'.join(sorted(ABBREVIATED_TITLES))})\.? {{1,2}}$")
_JUNK = re.compile(
    r"\d{4}|[$%#{}~^]|\w\.(?:docx?|xlsx?|pdf|txt|pptx?|html?|jpg|gif|zip|vcf)\b", re.I
)
_CODE = re.compile(r"[A-Z]?\d[\d.,]*(?:bn|m|k|th)")
_LINE_END = re.compile(r" {0,40}(?:[\n:]|$)")
_NAMES = (PERSON, ORGANIZATION, LOCATION, OTHER)
_PLACE_PART = re.compile(r"(?:(?! [A-Z]{2}$|,)[^\t\n]|, ?(?=D\.?C\b)| (?=DC$))+")
_TWO_PEOPLE = re.compile(r"((?:\S+ ){1,3}\S+) (?:&|and) (\S+ .+)")
_AFFIX = re.compile(r"(?:pro|anti|non|ex|then|mid)-")


def bare(word: str) -> str:
    """The word as the lists of cues hold it."""
    return word.lower().replace(".", "").strip(",")


def is_legal_form(word: str) -> bool:
    """Whether the word surely ends a company's name. "CO" may be Colorado, and "Spa" a spa."""
    is_abbreviation = word.isupper() and (len(word) == 2 or "." in word) and word != "CO"
    return bare(word) in (LEGAL_FORMS if is_abbreviation else SURE_LEGAL_FORMS)


class Cleaner:
    def __init__(self, text: str, lexicon: Lexicon) -> None:
        self._text = text
        self._lexicon = lexicon
        self._has_case = not text.islower()

    def split(self, span: Span) -> Iterator[Span]:
        """The parts of a guess that runs across marks which no name holds."""
        if span.type not in _NAMES or NICKNAMED.fullmatch(self._text, span.start, span.end):
            yield span
            return
        for part in _PART.finditer(self._text, span.start, span.end):
            pieces = [part.span()]
            if span.type == LOCATION:
                pieces = [piece.span() for piece in _PLACE_PART.finditer(self._text, *pieces[0])]
            elif span.type == PERSON and (pair := _TWO_PEOPLE.fullmatch(self._text, *pieces[0])):
                pieces = [pair.span(1), pair.span(2)]
            for start, end in pieces:
                if trimmed := self.trim(span._replace(start=start, end=end)):
                    yield trimmed

    def clean(self, span: Span) -> Span | None:
        if span.type not in _NAMES:
            return span
        trimmed = self.trim(span)
        return trimmed if trimmed and self._is_name(trimmed) else None

    def trim(self, span: Span) -> Span | None:
        """The span without article, title, possessive and punctuation."""
        words = list(_WORD.finditer(self._text, span.start, span.end))
        if self._lexicon.is_english:
            if len(words) > 1 and words[0][0].lower() == "elect":  # of "President-Elect Lee"
                del words[0]
            if span.type == PERSON:
                titles = [i for i, word in enumerate(words[:-1]) if bare(word[0]) in ROLES]
                if titles and not (titles[-1] and words[titles[-1]][0].endswith(",")):
                    del words[: titles[-1] + 1]
                while len(words) > 2 and self._is_ordinary(words[0][0]):
                    del words[0]
            while words and self._is_stray(words[0][0], opens=True):
                del words[0]
            while words and self._is_stray(words[-1][0], opens=False):
                words.pop()
        edges = words and _EDGES.fullmatch(self._text, words[0].start(), words[-1].end())
        if not edges or not edges[1]:
            return None
        start, end = edges.span(1)
        if affix := _AFFIX.match(self._text, start, end - 1):
            start = affix.end()
        if self._text[end : end + 1] == "." and _DOTTED.search(edges[1]):
            end += 1
        return span._replace(start=start, end=end)

    def _is_ordinary(self, word: str) -> bool:
        lower = word.lower()
        is_word = len(word) > 3 and lower not in WORD_NAMES
        return is_word and self._lexicon.kind(word) == "common"

    def _is_stray(self, word: str, *, opens: bool) -> bool:
        lower = word.lower()
        if lower in ("the", "'s") or not any(map(str.isalnum, word)):
            return True
        if not self._has_case or not word.islower() or word[0].isdigit():
            return False
        return lower not in (PROSE_PARTICLES if opens else LEGAL_FORMS)

    def has_title(self, span: Span) -> bool:
        """Whether "Mr", "Dr" or the like comes right before."""
        return bool(_TITLE_BEFORE.search(self._text[max(0, span.start - 8) : span.start]))

    def head_type(self, span: Span) -> str | None:
        """What the head word says: "Bank" in "Pyramid Bank" and in "Bank of Cairo"."""
        words = [bare(word) for word in span.read(self._text).split()]
        if len(words) < 2:
            return None
        link = next((i for i, word in enumerate(words) if i and word in ("of", "for", "on")), 0)
        if is_legal_form(span.read(self._text).rpartition(" ")[2]):
            return ORGANIZATION
        head = words[link - 1]
        may_be_person = head in SURNAME_HEADS and len(words) == 2
        if may_be_person and self._lexicon.kind(words[0]) in ("male", "female"):
            return None
        return cues.ALL_HEADS.get(head) or cues.OPENERS.get(words[0])

    def _is_name(self, span: Span) -> bool:
        name = span.read(self._text)
        words = name.split()
        if len(words) > _MAX_WORDS or _JUNK.search(name) or sum(map(str.isalpha, name)) < 2:
            return False
        if self._has_case and name.islower():
            return False
        if not self._lexicon.is_english or span.type == OTHER:
            return True
        if name.upper() == name.lower():  # A script that the model cannot read.
            return False
        if any(map(str.isdigit, name)) and (span.type == PERSON or _CODE.fullmatch(name)):
            return False
        if name.lower().strip(".") in NOT_NAMES or all(bare(w) in ROLES for w in words):
            return span.type == PERSON and self.has_title(span)
        if span.type == PERSON and len(words) == 2 and len(bare(words[1])) == 1:
            return not self._lexicon.is_given_name(words[0])
        if bare(name) in CALENDAR or bare(name) in LEGAL_FORMS:
            return False
        if span.type == LOCATION and bare(name) in cues.ALL_HEADS:  # "Island", "Floor"
            return False
        is_plain = len(words) > 1 and all(map(self._lexicon.is_ordinary, words))
        if is_plain and span.confidence < _WEAK and not self.head_type(span):
            return False  # "Information Technology"
        if span.confidence > BY_RULE:  # The model is sure, so the whole document must judge.
            return True
        if all(self._lexicon.kind(word) == "common" for word in words) and not name.isupper():
            if span.type == PERSON:
                return self.has_title(span) or (len(words) > 1 and bare(words[0]) in WORD_NAMES)
            if len(words) == 1:
                return not opens_sentence(self._text, span)
            is_heading = opens_sentence(self._text, span) and _LINE_END.match(self._text, span.end)
            return not is_heading or self.head_type(span) is not None
        return True
