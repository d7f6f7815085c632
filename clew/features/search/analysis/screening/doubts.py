"""Why words that are like a listed name may yet prove little. Each reason is a sentence."""

import re
from collections import Counter
from functools import cache
from typing import NamedTuple

from rapidfuzz.distance import OSA

from clew.features.search.analysis.screening.phrases import Found, telling_words
from graph.model.english.countries import COUNTRIES
from graph.model.english.examples import EXAMPLES
from graph.model.english.organizations import (
    GENERIC_BODIES,
    LEGAL_FORMS,
    ORGANIZATION_HEADS,
    TRADE_SUFFIXES,
)
from graph.model.english.people import PARTICLES, ROLES, WORD_NAMES
from graph.model.english.places import LOCATION_HEADS, PLACE_PREFIXES
from graph.model.english.words import FIELD_LABELS, SMALL_WORDS
from graph.model.types.folding import fold, words
from graph.model.wordlists import word_set
from graph.names import CLOSE, Match
from graph.names.parsing import Name, parse
from graph.names.rarity import Rarity
from graph.names.words import formal_names, sound
from ingest.recognisers.language import stop_words

COMMON = "It is a common name, and nothing else speaks for it."
_UNLIKE = "The names differ too much to go by."
_ORDINARY = "It is made of ordinary words, which many names share."
_SAME = 0.9  # from this score on, only a legal form or a spelling differs
_EXACT = 0.95  # and from this one on, hardly that
_RARE = 0.75  # as `Rarity` weighs a word
_LONG = 8  # letters, from which a word is seldom another's by chance
_SLIP = 0.06  # what a slip in so long a word may cost besides
_CRAFT = {
    "Vessel": r"vessel|ship|(?:super)?tanker|freighter|boat|yacht|trawler|ferry|carrier|m/?[vt]",
    "Airplane": r"aircraft|(?:air)?plane|jet|helicopter|tail number",
}
_AFTER_A_BODY = TRADE_SUFFIXES | LEGAL_FORMS | ROLES
_AT_A_PLACE = re.compile(r"\b(?:[Ii]n|near|outside|across|(?:city|town|port|state) of)\s+$")
_AT_A_START = re.compile(r"[.!?][\s|\"”]+$|^\s*$")
_NO_NAMES = word_set("Location Address Date Money")


class Variant(NamedTuple):
    """One of the names of a list's entry."""

    entry: int
    text: str
    type: str  # the entry's
    name: Name
    kind: str  # "name", "alias" or "weak alias"


@cache
def _ordinary() -> frozenset[str]:
    listed = word_set(EXAMPLES["common"]) | ORGANIZATION_HEADS | GENERIC_BODIES | LOCATION_HEADS
    return listed | ROLES | FIELD_LABELS | SMALL_WORDS | LEGAL_FORMS | stop_words("en")


@cache
def _geographic() -> frozenset[str]:
    return word_set(f"{EXAMPLES['place']} {EXAMPLES['people']}").union(map(fold, COUNTRIES))


class Sceptic:
    """Knows how the case uses each word, and how many of the listed names have it."""

    def __init__(self, usage: Counter[str], rarity: Rarity, places: set[str]) -> None:
        self._usage, self._rarity, self._places = usage, rarity, places

    def doubt(
        self, variant: Variant, written: str, match: Match, found: Found, type: str
    ) -> str | None:
        """Empty if there is none, and None if the words are not worth a look.

        `type` is that of the entity at these words, if there is one.
        """
        name = parse(written, variant.name.type)
        own, listed = telling_words(name), telling_words(variant.name)
        is_word = len(listed) < 2 or (len(own) < 2 and not (name.personal and match.partial))
        if variant.kind == "weak alias":
            doubt = "The list marks this alias as weak."
        elif variant.type in _CRAFT:
            doubt = _doubt_craft(variant.type, match, found, type)
        elif misfit := self._misfit(variant, name, match, type):
            doubt = misfit
        elif is_word:
            doubt = self._doubt_word(variant, name, written, match, found, type)
        elif variant.name.personal and (variant.type or not all(map(self.is_plain, own))):
            doubt = self._doubt_person(variant, own, match)
        else:
            doubt = self._doubt_body(variant, name, match)
        if is_word and not variant.type and not variant.name.suffix:
            return doubt  # whoever lists a bare word asks for every name that holds it
        if self._goes_on(variant, own, match, found):
            return None if doubt else "It is part of a longer name."
        return None if doubt and is_word and match.score < _EXACT else doubt

    def is_ordinary(self, word: str) -> bool:
        lower = self._usage[word]
        return word in _ordinary() or (lower > 1 and lower * 10 > self._usage[word.title()])

    def is_plain(self, word: str) -> bool:
        return self.is_ordinary(word) or self._is_place(word) or len(word) < 3

    def _is_place(self, word: str) -> bool:
        return word in _geographic() or word in self._places

    def _is_rare(self, word: str) -> bool:
        return self._rarity.weigh(word) >= _RARE and not self.is_plain(word)

    def _misfit(self, variant: Variant, name: Name, match: Match, type: str) -> str:
        """A model confuses types, so a rare name that is spelt the same outweighs it."""
        differs = {variant.type, type} == {"Person", "Organization"} or type in _NO_NAMES
        own = telling_words(name)
        if differs and (len(own) < 2 or match.score < _SAME or not any(map(self._is_rare, own))):
            return f"Here it is {'an' if type[0] in 'AO' else 'a'} {type.lower()}."
        return ""

    def _doubt_word(
        self, variant: Variant, name: Name, written: str, match: Match, found: Found, type: str
    ) -> str:
        """On one side at least. The other may write it as two."""
        own, listed = telling_words(name), telling_words(variant.name)
        word = "".join(own)
        slips = OSA.distance(sound(word), sound("".join(listed)))
        if word != "".join(listed) and (len(word) < _LONG - 2 * (not slips) or slips > 1):
            return "It is one word, and spelt otherwise."
        if _share_form(name, variant.name) and len(own) == len(listed):
            return ""
        is_named = variant.kind == "name" and word[2:] and type in ("Person", "Organization")
        is_short = name.script == "Latin" and (len(word) < 5 or _is_acronym(written, found))
        if is_short and not is_named:
            return "It is one short word or an acronym."
        is_adverb = not type and found.after[:1] == "," and _AT_A_START.search(found.before)
        if is_adverb or word in WORD_NAMES or any(map(self.is_ordinary, own + listed)):
            return "It is one ordinary word."
        if self._is_place(word) or (not type and _AT_A_PLACE.search(found.before)):
            return "It is one word, and a place."
        if not self._is_rare(word) or (variant.type == "Person" and variant.kind != "name"):
            return "It is one word, which many are called."
        if variant.type == "Person" and type != "Person":
            return "It is one word, and nothing says that it is a person."
        if variant.name.suffix and not type and not name.suffix and len(word) < _LONG:
            return "It is one word, and nothing says that it is a firm."
        return ""

    def _doubt_body(self, variant: Variant, name: Name, match: Match) -> str:
        own = telling_words(name)
        if match.score < CLOSE:
            return _UNLIKE
        if _share_form(name, variant.name):
            return ""
        is_place = own[0] in PLACE_PREFIXES or own[-1] in LOCATION_HEADS
        if is_place and len(own) < 3 and not name.suffix:
            return "It is the name of a place."
        if all(map(self.is_plain, own)):
            is_specific = len(own) > 2 + (not any(map(self._is_place, own)))
            if not is_specific or match.score < _SAME:
                return _ORDINARY
        return ""

    def _doubt_person(self, variant: Variant, own: list[str], match: Match) -> str:
        listed = telling_words(variant.name)
        if len(own) < 2:
            return "It has only initials beside one name."
        if len(own) == 2 and own[0] == "abdul":
            return "It is one given name, which many are called."
        sounds = set(map(sound, listed))
        changed = [word for word in own if sound(word) not in sounds]
        if match.nickname:
            if len(own[-1]) < 6 or not self._is_rare(own[-1]) or own[-1] in changed:
                return _UNLIKE
        elif match.score < CLOSE - _SLIP * all(len(word) >= _LONG for word in changed or [""]):
            return _UNLIKE
        elif len(own) == 2 and match.score < _SAME and len(listed) - len(changed) < 2:
            # Lizano is not Lozano, but Deripaksa is Deripaska.
            initials = {word[0] for word in sounds}
            if any(len(word) < 7 or sound(word)[0] not in initials for word in changed):
                return _UNLIKE
        surnames = telling_words(parse(variant.text.partition(",")[0], "Person"))
        is_cut = "," in variant.text and len(surnames) > 1 and not changed
        if is_cut and sound(surnames[0]) not in map(sound, own):
            return "It lacks the first of two surnames."
        if all(map(self.is_plain, own)):
            return _ORDINARY
        rare = [word for word in own if self._is_rare(word)]
        if variant.kind != "name" and len(rare) < 2:  # an alias is chosen to blend in
            rare = [word for word in rare if len(word) > 5]
        return COMMON if not rare and (len(own) < 3 or match.partial) else ""

    def _goes_on(self, variant: Variant, own: list[str], match: Match, found: Found) -> bool:
        """Whether a word beside it is more of the name. Titles and trades stand beside people."""
        left, right = words(fold(found.left))[-1:], words(fold(found.right))[:1]
        if re.search(r"\w-$", found.before) and found.left:
            return True
        if not variant.name.personal:
            if not all(map(self.is_plain, own)):  # the Egyptian General Petroleum Corp is another
                left = [word for word in left if word not in _geographic()]
            left = [word for word in left if word == "of" or word not in _openers()]
            right = [word for word in right if word not in _AFTER_A_BODY]
            return any(word != "and" for word in left + right)
        left = [] if re.search(r"(?:\n|\w\w\.)\s*$", found.before) else left
        right = [] if re.match(r"[ .]*\n|\W*\w+:|\. ", found.after) else right
        if any(word in PARTICLES - {"de"} for word in left + right):
            return True
        if match.score >= _SAME and own and self._is_rare(own[-1]) and found.after[:1] != "-":
            return any(word in formal_names() and not self.is_plain(word) for word in left)
        return not all(map(self.is_plain, left + right))


@cache
def _openers() -> frozenset[str]:
    return (stop_words("en") - {"first", "third"}) | ROLES


def _doubt_craft(listed: str, match: Match, found: Found, type: str) -> str:
    """Ships are named after anything, so the text must call it one."""
    called = _CRAFT[listed]
    before = re.search(rf"\b(?:{called})s?\b\W+(?:(?:the|named|called)\W+)?$", found.before, re.I)
    after = re.match(rf"\W?,\s+an?\s+(?:[\w,-]+\s+){{0,3}}(?:{called})\b", found.after, re.I)
    if type == listed or before or after:
        return _UNLIKE if match.score < CLOSE else ""
    return f"Nothing says that it is {'a vessel' if listed == 'Vessel' else 'an aircraft'}."


def _share_form(one: Name, other: Name) -> bool:
    """A bare "Company" agrees with any form, and so says nothing."""
    forms = {one.suffix, other.suffix}
    return not one.personal and "" not in forms and (len(forms) == 1 or "co" not in forms)


def _is_acronym(written: str, found: Found) -> bool:
    return written.isupper() and len(written) < 7 and not (found.before + found.after).isupper()
