"""The English phrases by which a sentence gives someone another name."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from mining.blocking import group


class Phrasing(NamedTuple):
    pattern: str
    searches: str  # one of these, between commas, is in every text that the pattern matches
    score: float
    personal: bool = True  # else it may be said of an organisation or a place too
    unmasks: bool = False  # it gives the true name of someone who was met under another


class Cue(NamedTuple):
    start: int
    end: int
    phrasing: Phrasing


_PAPERS = r"passports?|licen[cs]es?|identi(?:ty|fication)(?: \w+)?|ID(?: cards?)?|visas?|papers"
_FALSE = r"(?:false|fake|assumed|fictitious|cover|stage|pen|code|maiden|birth|former|other) ?"
_SELF = r"(?:him|her|it|them)sel(?:f|ves)"
_NAMES = "the name,the names"
PHRASINGS = (
    Phrasing(
        r"alias(?:es)?|pseudonyms?|nom de (?:guerre|plume)|nicknamed?|code-? ?named|n[ée]e",
        "alias,aliases,pseudonym,pseudonyms,nom de,nickname,nicknamed,code named,codenamed,nee",
        0.97,
    ),
    Phrasing(r"a\.k\.a\.?|aka|[adf]/[kb]/a|dba", "a k a,aka,d b a,f k a,dba", 0.97, personal=False),
    Phrasing(
        r"(?:also|otherwise|better|formerly|previously|sometimes|commonly|now) "
        r"(?:known (?:\w+ ){0,3}?as|called|named|referred to as|spel(?:led|t))",
        "known,called,also named,formerly named,previously named,now named,otherwise named,"
        "referred to as,spelled,spelt",
        0.96,
        personal=False,
    ),
    Phrasing(r"known (?:(?:to|in|among) (?:\w+ ){1,3}?|\w+ly )?as", "known", 0.8, personal=False),
    Phrasing(
        r"(?:doing|does|did) business as|trading as|formerly(?! of\b)|"
        r"renamed(?: (?:itself|as|to))?|"
        r"chang(?:e|es|ed|ing) (?:his|her|its|their|the)(?: \S+)? name (?:to|from)",
        "business as,trading as,formerly,renamed,name to,name from",
        0.9,
        personal=False,
    ),
    Phrasing(
        rf"(?:{_PAPERS})(?: [^\s.;]+){{0,4}}? (?:in|under|bearing|with) the names?", _NAMES, 0.92
    ),
    Phrasing(
        rf"(?:us(?:e|es|ed|ing)|under|assum(?:es|ed|ing)|adopt(?:s|ed|ing)|took|gave|giving|"
        rf"known by) (?:the|an?) (?:{_FALSE})?(?:names?|identity)|(?:gave|gives|giving) "
        rf"(?:his|her) name as|(?:his|her|whose) {_FALSE}name",
        "name,names,identity,codename",
        0.9,
        personal=False,
    ),
    Phrasing(
        rf"(?:go(?:es|ing)?|went) by(?: the name)?|pos(?:es|ed|ing) as|masquerad\w+ as|"
        rf"call(?:s|ed|ing) {_SELF}|(?:introduc|sign|identif)\w+ {_SELF} as|pass\w+ {_SELF} off as",
        "go by,goes by,going by,went by,poses as,posed as,posing as,masquerades,masqueraded,"
        "masquerading,himself,herself,itself,themselves",
        0.88,
    ),
    Phrasing(
        r"(?:real|true|legal|actual) (?:name|identity)|(?:is|was) the same (?:person|man|woman) as|"
        r"(?:is|was) an? (?:alias|pseudonym|false name|cover name) (?:of|for|used by)",
        "real name,true name,legal name,actual name,identity,same person,same man,same woman,"
        "alias,pseudonym,false name,cover name",
        0.95,
    ),
    Phrasing(
        r"identified(?: (?:him|her|th(?:e|is) (?:man|woman|person|suspect))(?: \w+){0,4}?)? "
        r"(?:as|to be)|turn(?:s|ed) out to be|(?:is|was) (?:really|actually|in fact|in reality)|"
        r"(?:revealed|unmasked|exposed) (?:as|to be)",
        "identified,out to be,is really,was really,is actually,was actually,in fact,in reality,"
        "revealed as,revealed to be,unmasked,exposed as,exposed to be",
        0.86,
        unmasks=True,
    ),
)
SEARCHES = sorted({search for one in PHRASINGS for search in one.searches.split(",")})

_PATTERNS = [
    re.compile(rf"\b(?:{one.pattern})(?!\w)".replace(" ", r"\s+").replace(r"\s+?", r"\s*"), re.I)
    for one in PHRASINGS
]
# A pattern is tried only around the longest word of each search, which is far quicker.
_TRIED_AT = group(
    (max(search.split(), key=lambda word: (len(word), word)), index)
    for index, one in enumerate(PHRASINGS)
    for search in one.searches.split(",")
)
_TRIGGER = re.compile(rf"\b(?:{'|'.join(_TRIED_AT)})\b")
_AROUND = 90  # characters
_DENIED = re.compile(r"(?:\b(?:not|never|no|denie[sd]|nor)|n['’]t)(?:\s+\w+){0,3}\s+$", re.I)


def find_cues(text: str) -> Iterator[Cue]:
    """In order. Of two that overlap, the one that reaches further counts, or else the longer."""
    lower = text.replace("İ", "i").lower().replace("é", "e")  # of the same length
    found = {
        Cue(*match.span(), PHRASINGS[index])
        for word in _TRIGGER.finditer(lower)
        for index in set(_TRIED_AT[word[0]])
        for match in _PATTERNS[index].finditer(
            text, max(0, word.start() - _AROUND), word.end() + _AROUND
        )
        if match.start() <= word.start() < match.end()
    }
    kept: list[Cue] = []
    for cue in sorted(found, key=lambda cue: (-cue.end, cue.start, -cue.phrasing.score)):
        if not kept or cue.end <= kept[-1].start:
            kept.append(cue)
    for cue in reversed(kept):
        if not _DENIED.search(text[max(0, cue.start - 50) : cue.start]):
            yield cue
