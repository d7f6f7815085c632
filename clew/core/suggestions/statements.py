"""Works out whom a phrase such as "also known as" is about, and which names it gives them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from clew.core.suggestions.phrases import Cue
from graph.model.wordlists import word_set


class Named(NamedTuple):
    start: int
    end: int
    entity: int
    type: str


class Passage(NamedTuple):
    """The sentence of a cue, after a few earlier ones. Offsets count from `offset`."""

    offset: int
    text: str
    sentences: tuple[int, ...]  # where each starts, the cue's own last
    cue: Cue


_MARKS = r"""[\s,:"'“”‘’(\[—–-]*"""
BEFORE_NAME = re.compile(
    rf"{_MARKS}(?:(?:of|is|was|as|being|includes?|are|were|simply|(?:is )?\w+ed to be)\b{_MARKS})?"
    rf"(?:an?\s+(?:[\w-]+\s+){{1,3}}(?:named|called)\s+|[Tt]he\s+|(?:Mr|Mrs|Ms|Dr|Fr)\.?\s+)?[<\"“]?"
)
_NEXT_NAME = re.compile(r"""["'”’]?(?:,|,?\s+(and|or))\s+["'“‘]?""")
_APPOSED = re.compile(
    rf"[.>]?{_MARKS}(?:(?:who|which|whose|is|was|were|has|had|been|also|later|now|then|will|be|"
    rf"widely|more|better|best)\s+)*{_MARKS}",
    re.I,
)
_ALSO_A_VERB = re.compile(r"\b(?:called|named)$", re.I)
_BEING = re.compile(r"(?:\b(?:is|was|are|were|be|been|being)|['’]s)(?:\s+\w+ly)?\s+$", re.I)
_ENDS_AN_ASIDE = re.compile(r"""["'”’]?(?:\s*(?:[,.;)\]—–]|$)|\s+or\s)""")
_POSSESSIVE = re.compile(r"['’]s\b")
_HE = re.compile(
    r"\b(?:he|she|his|her|him|th(?:e|is) (?:same )?(?:man|woman|person|suspect|subject|"
    r"defendant|detainee|individual))\b",
    re.I,
)
_IT = re.compile(r"\b(?:its?|the (?:company|firm|group|bank|organi[sz]ation))\b", re.I)
_STRANGER = re.compile(
    r"\b(?:an?|another|two|three) (?:\w+\s+){0,2}(?:man|men|woman|women|person|group)\b", re.I
)
_NAMING = re.compile(r"(?:\bname(?: of| as)?|self(?: as)?|known as|posing as)\W+$", re.I)
_INTRODUCED = re.compile(r"\b(?:man|woman|person|national|an?\s+[A-Z]\w+)\s+named\s+$")
_OBJECT = re.compile(r"\b(?:with|to|by|from|for|of|met|told|and)\s+$")
_THING = re.compile(r"\b(?:an?|its|their|his|her)\s", re.I)
_DESCRIBING = re.compile(r"(?!chang|go|went|us(?:e|ing)|do(?:es|ing)|did)", re.I)
_LINKING = word_set("which that is was will would be been has had to become then later since")
_BODIES = word_set("and it company firm bank organization organisation")
_OTHER_FIRM = word_set("holding new merged combined surviving acquired")
_FIRM = re.compile(r"\bthe (?:company|firm)\b", re.I)
_COURT = re.compile(r"\b(?:court|tribunal)$", re.I)
_WORDS = r"[^\W\d_][\w'’.-]*(?: [^\W\d_][\w'’.-]*)?"
_GIVEN = re.compile(r"(?<![\w'’-])([^\W\d_][\w'’-]*)\s+[(\[]\s*$")
_REST = re.compile(rf"{_MARKS}({_WORDS})[\"”]?[)\]]\s+((?:(?:al|el|bin|de|van|von)[ -])?[\w'’-]+)")
_NEAR = 40  # characters


def read_statement(passage: Passage, names: Sequence[Named]) -> tuple[Named | None, list[Named]]:
    """The subject, if it can be told, and their other names. `names` are in the text's order."""
    others = _names_after(passage, names)
    if not others:
        return None, []
    if passage.cue.phrasing.unmasks and others[0].type == "Location":
        return None, []  # "states, which Ann Lee identified as Ohio and Iowa"
    before = [name for name in names if name.end <= passage.cue.start]
    if passage.cue.phrasing.personal:  # whatever the model took "a Saudi named Riyad Said" for
        before = [
            name._replace(type="Person")
            if _INTRODUCED.search(passage.text, 0, name.start)
            else name
            for name in before
        ]
    return _subject(passage, before, others[0]), others


def read_inset(passage: Passage) -> tuple[tuple[str, int, int], tuple[str, int, int]] | None:
    """Both whole names in "Ann [alias Eva] Lee", each with the place of its given name."""
    text, cue = passage.text, passage.cue
    given, rest = _GIVEN.search(text, 0, cue.start), _REST.match(text, cue.end)
    if not (given and rest and given[1].istitle() and rest[1][0].isupper()):
        return None
    if not rest[2].replace("-", " ").split()[-1][0].isupper():
        return None
    return (f"{given[1]} {rest[2]}", *given.span(1)), (f"{rest[1]} {rest[2]}", *rest.span(1))


def _names_after(passage: Passage, names: Sequence[Named]) -> list[Named]:
    text, cue = passage.text, passage.cue
    after = [name for name in names if name.start >= cue.end]
    if not after or not BEFORE_NAME.fullmatch(text, cue.end, after[0].start):
        return []
    if _POSSESSIVE.match(text, after[0].end):  # "known as Acme's best salesman"
        return []
    if _is_active_verb(text, cue, after[0]):
        return []
    several = text[cue.start : cue.end].lower().endswith(("aliases", "names", "pseudonyms"))
    found = after[:1]
    for name in after[1:]:
        joint = _NEXT_NAME.fullmatch(text, found[-1].end, name.start)
        if not joint or not (several or joint[1] == "or"):
            break
        found.append(name)
    return found


def _is_active_verb(text: str, cue: Cue, name: Named) -> bool:
    """ "Ann also called Eva the next day" is no naming. "Ann is also called Eva" is."""
    if not _ALSO_A_VERB.search(text, cue.start, cue.end) or _BEING.search(text, 0, cue.start):
        return False
    is_set_off = text[: cue.start].rstrip().endswith(tuple(",([—–-"))
    # In "Ann, a nurse, also called Eva.", the comma closes the phrase before.
    closes = text[name.end :].lstrip("\"'”’ ")[:1] in ".;" and text.count(",", 0, cue.start) > 1
    return not (is_set_off and _ENDS_AN_ASIDE.match(text, name.end)) or closes


def _subject(passage: Passage, before: list[Named], other: Named) -> Named | None:
    text, cue, start = passage.text, passage.cue, passage.sentences[-1]
    own = [name for name in before if name.start >= start]
    personal = cue.phrasing.personal or other.type == "Person"
    if own and _APPOSED.fullmatch(text, own[-1].end, cue.start) and not _ends_clause(passage, own):
        # In "Ann Lee of Leeds, also known as", the nearest name is not the one meant.
        home = re.search(r"\b(?:of|from|in|at)\s+$", text[: own[-1].start])
        # Nor is it in "a French passport in the name of", where no comma sets the phrase off.
        is_set_off = not text[own[-1].end : cue.start].isspace()
        adjective = cue.phrasing.personal and not is_set_off
        # Nor in "a tower in Malta known as".
        adjective |= bool(home) and own[-1].type == "Location" and not is_set_off
        if own[-1].type == "Person" or not (adjective or (home and own[-1].type != other.type)):
            return own[-1]
    if cue.phrasing.unmasks:
        assumed = [name for name in before if _NAMING.search(text[: name.start][-30:])]
        if assumed and (assumed[-1] in own or _HE.search(text, start, cue.end)):
            return assumed[-1]
        return None
    # A pronoun says more than the type that the model gave to an unusual name.
    if _HE.search(text, max(start, cue.start - _NEAR), cue.end):
        personal = True
    elif text[cue.start : cue.end].lower().startswith("renamed") or (
        not cue.phrasing.personal and own and all(name.type != "Person" for name in own)
    ):
        personal = False
    if not personal and _of_a_thing(text[start : cue.start], text[cue.start : cue.end]):
        return None
    wanted = ("Person", "Party") if personal else ("Organization", "Party", other.type)
    fitting = [name for name in before if name.type in wanted]
    if not personal and any(_COURT.search(text, name.start, name.end) for name in fitting):
        return None  # a report of a lawsuit names its parties, and "the company" may be any
    if chosen := _topic(text, [name for name in fitting if name.start >= start], personal):
        between = text[chosen.end : cue.start]
        if personal:
            # "Ann Lee, a young woman, ..." is no stranger.
            strangers = [between[: found.start()].strip() for found in _STRANGER.finditer(between)]
            return chosen if set(strangers) <= {","} else None
        # "The firm" is seldom the one that the same sentence has just named in passing.
        passing = _OBJECT.search(text, 0, chosen.start) and _FIRM.search(between)
        return None if passing or _THING.search(between) else chosen
    if _STRANGER.search(text, start, cue.start):
        return None
    if (_HE if personal else _IT).search(text, start, cue.end):
        for first in reversed(passage.sentences[:-1]):
            if chosen := _topic(text, [name for name in fitting if name.start >= first], False):
                return chosen
    return None


def _ends_clause(passage: Passage, own: list[Named]) -> bool:
    """As Tom does in "Ann, who works with Tom, goes by"."""
    text, cue = passage.text, passage.cue
    if len(own) < 2 or text[own[-1].end : cue.start].strip() != ",":
        return False
    is_verb = re.match(r"(?:goes|went|uses|used|calls|poses|posed|gave|took)\b", text[cue.start :])
    return bool(is_verb and re.search(r",\s+wh(?:o|ich)\b", text[own[0].end : own[-1].start]))


def _of_a_thing(lead: str, phrase: str) -> bool:
    """Whether the phrase describes a noun before it, as in "the accord, known as"."""
    if not _DESCRIBING.match(phrase):
        return False
    words = re.findall(r"\w+", lead.lower())
    while words and words[-1] in _LINKING:
        words.pop()
    return bool(words) and (words[-1] not in _BODIES or not _OTHER_FIRM.isdisjoint(words[-2:-1]))


def _topic(text: str, names: list[Named], nearest: bool) -> Named | None:
    """The last or the first of a sentence's names, passing over objects and assumed names."""
    if not names:
        return None

    def is_aside(name: Named) -> bool:
        lead = text[max(0, name.start - 30) : name.start]
        relative = re.match(r",?\s+who", text[name.end : name.end + 8])
        return bool(re.search(r"alias\W+$", lead) or (_OBJECT.search(lead) and not relative))

    return ([name for name in names if not is_aside(name)] or names)[-1 if nearest else 0]
