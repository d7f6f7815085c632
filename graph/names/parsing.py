"""A name in its parts: the words that are compared, and what stands beside them."""

import re
from typing import NamedTuple

from graph.model.english.organizations import ORGANIZATION_HEADS, ORGANIZATION_SPELLINGS
from graph.model.english.people import GENERATION_SPELLINGS, GENERATIONS, PARTICLES, TITLES
from graph.model.english.words import SMALL_WORDS
from graph.model.types import person, places
from graph.model.types.folding import fold, words
from graph.model.types.legal_forms import split_form
from graph.model.wordlists import synonyms, word_set
from graph.names.words import name_script, romanise

MAX_WORDS = 16
_MAX_LETTERS = 300
# Names have these or go without them.
PERSONAL_FILLERS = (PARTICLES - {"abu"}) | word_set(
    """ul ur ud ad ar as ash at az binti bte ould ogly oglu kyzy sheikh shaikh shaykh sheik mullah
    mulla maulana maulavi mawlawi haji hajji imam ayatollah hajj alhaji datuk dato shri sri
    mawlana maulvi moulavi mufti hadji sheikha hojatoleslam"""
)
FILLERS = SMALL_WORDS | word_set("al el ul e y et und del di da do")
# A firm goes with or without these.
_FIRM = word_set("corporation corp societe sherkat sharikat kompaniya firma pjs psc")
GENERIC = _FIRM | word_set("group holding company co spa as liquidation liquidacion")
_BODIES = ORGANIZATION_HEADS | _FIRM
_SPELLINGS = ORGANIZATION_SPELLINGS | synonyms(
    """group=grp=gruppe=groupe=grupo=gruppo=gruppa holding=holdings management=mgmt services=svcs
    technology=technologies industry=industries=industrial
    1=1st=first 2=2nd=second=ii 3=3rd=third=iii
    4=4th=fourth=iv 5=5th=fifth 6=vi 7=vii 8=viii 9=ix 11=xi 12=xii"""
)
_ABBREVIATED = synonyms("mohammad=mohd=muhd=md william=wm charles=chas thomas=thos")
_LAST_NUMERALS = {"i": "1", "v": "5", "x": "10"}
_SPELT_OUT = {"us": ["united", "states"], "uk": ["united", "kingdom"]}
# Abd al-Rahman, Abdel Rahman and Abdurrahman. Abdullah is one name, and so is Abd Allah.
_ABD = re.compile(r"\babd(?: ?[aeiou]l(?!l?ah?\b) ?|[aeu]([rsnz]) ?(?=\1)| [aeu][rsnz] )(?=\w{3})")
_PLAIN_NAME = re.compile(r"[A-Za-z]{1,30}(?: [A-Za-z]{1,30}){0,4}")
# Cyrillic letters that look like Latin ones, in one case at least.
_LOOKALIKES = str.maketrans("авекмнорстухі", "abekmhopctyxi")
_SPECIAL = TITLES.union(GENERATIONS, GENERATION_SPELLINGS, _ABBREVIATED, ("phd", "esq"))
# These leave vowels out, or add their own, so only consonants are compared.
_VOWELLESS = word_set(
    """Arabic Hebrew Devanagari Bengali Gujarati Gurmukhi Tamil Telugu Kannada Malayalam Sinhala
    Myanmar Khmer Thai Lao Ethiopic Katakana"""
)


class Name(NamedTuple):
    type: str
    words: tuple[str, ...]  # romanised, in spoken order
    personal: bool  # it is, or may be, a person's
    suffix: str  # a person's generation, or the code of a legal form
    script: str

    @property
    def is_vowelless(self) -> bool:
        return self.script in _VOWELLESS

    @property
    def core(self) -> tuple[str, ...]:
        """The words without particles, honorifics and small words."""
        fillers = PERSONAL_FILLERS if self.personal else FILLERS
        kept = [word for word in self.words[:-1] if word not in fillers]
        return (*kept, *self.words[-1:])


def parse(text: str, type: str) -> Name:
    """A "Party" is read as a person unless a legal form or a word such as "Bank" says otherwise."""
    if type == "Person" and _PLAIN_NAME.fullmatch(text):  # most are, and need none of the rest
        lower = text.lower()
        if _SPECIAL.isdisjoint(parts := lower.split()) and "abd" not in lower:
            return Name(type, tuple(parts), True, "", "Latin")
    text, suffix, personal = text[:_MAX_LETTERS], "", type == "Person"
    if type in ("Organization", "Party"):
        parts, suffix = split_form(words(fold(text).replace("&", " and ")))
        personal = type == "Party" and not suffix and _BODIES.isdisjoint(parts)
    if personal:
        plain = person.key(text)
    elif type in ("Organization", "Party"):
        plain = " ".join(parts)
    else:
        plain = places.key(text) if type == "Location" else " ".join(words(fold(text)))
    if not plain.isascii():
        plain = " ".join(map(_in_one_script, plain.split()))
    script = "Latin" if plain.isascii() else name_script(plain)
    if script != "Latin" or not plain.replace(" ", "").isalnum() or not plain.isascii():
        plain = romanise(plain)
    parts = (_ABD.sub("abdul ", plain) if "abd" in plain else plain).split()
    if not personal:
        parts = _standardise(parts)
    elif len(parts) > 1 and parts[-1] in GENERATIONS:
        suffix = parts.pop()
    if personal and not _ABBREVIATED.keys().isdisjoint(parts[:-1]):
        parts[:-1] = [_ABBREVIATED.get(part, part) for part in parts[:-1]]
    return Name(type, tuple(parts[:MAX_WORDS]), personal, suffix, script)


def _in_one_script(word: str) -> str:
    """A Latin word may have been typed with a Cyrillic letter or two."""
    latin = word.translate(_LOOKALIKES)
    is_latin = latin.isascii() and 2 * sum("a" <= letter <= "z" for letter in word) > len(word)
    return latin if is_latin else word


def _standardise(parts: list[str]) -> list[str]:
    if len(parts) < 2:
        return parts
    parts[-1] = _LAST_NUMERALS.get(parts[-1], parts[-1])
    if parts[0] == "the":
        del parts[0]
    parts[:1] = _SPELT_OUT.get(parts[0], parts[:1])
    return [_SPELLINGS.get(part, part) for part in parts]
