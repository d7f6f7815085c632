"""One word of a name: in Latin letters, as it sounds, and how it may differ from another.

The spellings by sound take a word, or many words with a line for each, which is far quicker.
"""

import re
import unicodedata
from enum import Enum
from functools import cache, lru_cache

from anyascii import anyascii
from rapidfuzz.distance import OSA

from graph.model.english.people import nicknames
from graph.names.variants import TRADE_WORDS, VARIANTS

# Where the letters of a script, taken one by one, are not how its names are written in Latin.
_READINGS = {
    **{"ου": "ou", "αυ": "av", "ευ": "ev", "γγ": "ng", "μπ": "b"},
    **{"ا": "a", "أ": "a", "إ": "i", "آ": "a", "ة": "a", "ב": "b", "ו": "w", "ח": "kh"},
    **dict.fromkeys("・·", " "),
}
_READING = re.compile("|".join(_READINGS))
_ARTICLE = re.compile(r"(?<!\S)(عبد)?ال(?!له)(?=\S\S)")
_SYLLABLE = re.compile("([\u3400-\u9fff\uac00-\ud7a3])")
_KOREAN = {"김": "kim", "이": "lee", "박": "park", "최": "choi"}  # as the families spell them
_NOT_PLAIN = re.compile(r"[^a-z0-9 ]")

# What English, French, German, Polish and scholarly spellings write for one sound, in the order
# in which they are replaced. Capitals stand for sounds that have no letter.
_SOUNDS = [
    rule.split(">")
    for rule in """dzh>j dsch>j dj>j zh>j shch>S tsch>S sch>S tch>S chr>kr sh>S ch>S sz>S cz>S kh>h
    gh>g ck>k ce>se ci>si cy>sy c>k q>k ph>f th>t dh>d x>ks tz>z ts>z ou>u oo>u ee>i ue>u oe>o ae>a
    y>i""".split()  # noqa: SIM905
]
_SOFT_J = re.compile(r"j(?![aeiouyh])(?<!dj)")
_FINAL_FF = re.compile(r"ff$(?<=[oe]ff)", re.M)
_DOUBLE = re.compile(r"([a-zS])(?=\1)")
_BULK = 1_000  # letters, from which an array is quicker than a pattern
_ROUGH = str.maketrans("eioSzgvw", "aausskff")
_LATER_VOWELS = re.compile(r"[auh](?<=[au].)(?:(?<!h)|$)", re.M)
_PATRONYMIC = re.compile(r"\w{2,}(?:[oe][vw][iy](?:ch|tch|tsch|c|cz)|[oei][vw]na|ichna|[iy]ich)")
# Russian, Ukrainian and Belarusian write a father's name with other vowels, and h for g.
_FATHER = re.compile(r"(\w{4,})[aeo][uv](iS|na)")
_EAST_SLAVIC = [("dz", "d"), ("h", "g"), ("ulad", "vlad"), ("mikol", "nikol"), ("mikal", "nikol")]
_MISREAD = str.maketrans("0158", "oisb")
_DIGIT_IN_WORD = re.compile(r"[0158]?[a-z]++(?:[0158][a-z]++)*+")
_VOWELS = re.compile("[aeiou]+")
_LIKE_CONSONANTS = [set(pair) for pair in ("bp", "dt", "gk", "lr", "sz", "fv")]  # Pak, Bak
_UNWRITTEN = str.maketrans("pbl", "ffr")  # Arabic has no p, and Japanese no l
# A given name, then its pet forms and its forms in the neighbouring languages.
_OTHER_FORMS = """aleksandr sasha oleksandr; alexander sasha oleksandr alejandro; aleksey alyosha
oleksiy oleksii; dmitry dima dmytro; dmitriy dima dmytro; mikhail misha mykhailo mykhaylo; nikolai
kolya mykola; nikolay kolya mykola; vladimir volodya vova volodymyr; sergey serhiy serhii; sergei
serhiy serhii; yevgeny zhenya yevhen; evgeny zhenya yevhen; pavel pasha pavlo; pyotr petya petro;
ivan vanya; igor ihor; oleg oleh; elena lena olena; olga olha; natalia natasha; ekaterina katya
kateryna; maria masha; jose pepe; francisco paco pancho; ignacio nacho; guillermo memo; giuseppe
beppe; johannes hans; josef sepp; muhammad mehmet"""
_NO_VOWELS = str.maketrans("", "", "au")


class Change(Enum):
    """How one word differs from another."""

    NONE = 0
    SPELLING = 1  # Sergey, Sergej
    SOUND = 2  # Muhammad, Mohamed
    NICKNAME = 3
    SLIP = 4  # a letter added, dropped or swapped with the next, or another vowel
    LETTER = 5  # another consonant
    TWO_SLIPS = 6
    VOWELS = 7  # Dubaysi, Dabisi
    MISREAD = 8  # by a scanner
    TRADE_WORD = 9  # Bank, Banco, Bk


def romanise(folded: str) -> str:
    """Folded text in lower-case ASCII letters and digits. A Chinese or Korean sign is a word."""
    if not folded.isascii():
        folded = _ARTICLE.sub(lambda found: f"{'abdul' if found[1] else 'al'} ", folded)
        folded = _READING.sub(lambda found: _READINGS[found[0]], folded)
        folded = anyascii(_SYLLABLE.sub(_read_syllable, folded)).lower()
    return _NOT_PLAIN.sub("", folded)


def _read_syllable(found: re.Match[str]) -> str:
    if (sign := found[0]) < "\uac00":
        return f" {sign} "
    if found.start() == 0 and sign in _KOREAN:
        return f"{_KOREAN[sign]} "
    return f" {anyascii(sign).lower().replace('eo', 'o').replace('eu', 'u')} "


def name_script(text: str) -> str:
    """That of the first letter which is not Latin, such as "Cyrillic", or else "Latin"."""
    for letter in filter(str.isalpha, text):
        if (script := unicodedata.name(letter, "LATIN").partition(" ")[0]) != "LATIN":
            return "Chinese" if script == "CJK" else script.title()
    return "Latin"


@lru_cache(maxsize=200_000)
def sound(word: str) -> str:
    """One spelling for the usual transliterations of a romanised word. The vowels stay."""
    return _sound_with_w(word).replace("w", "v")


def _sound_with_w(word: str) -> str:
    word = _FINAL_FF.sub("v", _SOFT_J.sub("i", word))
    for written, spoken in _SOUNDS:
        if written in word:
            word = word.replace(written, spoken)
    return _single(word)


def _single(text: str) -> str:
    """Without doubled letters."""
    if len(text) < _BULK:
        return _DOUBLE.sub("", text)
    import numpy as np

    codes = np.frombuffer(text.encode(), np.uint8)
    is_letter = ((codes >= ord("a")) & (codes <= ord("z"))) | (codes == ord("S"))
    return codes[~(is_letter & np.r_[codes[:-1] == codes[1:], False])].tobytes().decode()


def rough_sounds(sounded: str) -> tuple[str, str]:
    """A `sound` with only front and back vowels, and like consonants as one.

    There are two readings: j as in Jurij, and as in Jamal.
    """
    rough = sounded.translate(_ROUGH)
    german = _LATER_VOWELS.sub("", rough.replace("j", "a"))
    return german, _LATER_VOWELS.sub("", rough.replace("j", "k")) if "j" in rough else german


def consonants(word: str) -> tuple[str, str]:
    """What a script without vowels keeps of a word. Its w is read as a vowel, and as a v."""
    sounded = _sound_with_w(word).translate(_UNWRITTEN)
    vowel, consonant = (
        _DOUBLE.sub("", rough_sounds(reading)[1].translate(_NO_VOWELS))
        for reading in (sounded.replace("w", "u"), sounded)
    )
    return vowel, consonant


def ends(word: str) -> str:
    """What two slips must leave of a long word."""
    return word[:3] + word[-1:]


def without_digits(word: str) -> str:
    """With letters for the digits that a scanner may have put in their place: Vladim1r."""
    is_misread = len(word) > 4 and not word.isalpha() and _DIGIT_IN_WORD.fullmatch(word)
    return word.translate(_MISREAD) if is_misread else word


def is_patronymic(word: str) -> bool:
    """Whether a romanised word ends as Viktorovich and Petrovna do. So do some surnames."""
    return _PATRONYMIC.fullmatch(word) is not None


@cache
def formal_names() -> dict[str, frozenset[str]]:
    """For each given name and nickname, the names that it may be short for."""
    formal: dict[str, set[str]] = {}
    others = [(name, rest) for name, *rest in map(str.split, _OTHER_FORMS.split(";"))]
    for name, short_ones in [*nicknames().items(), *others]:
        formal.setdefault(name, set())
        for short in short_ones:
            formal.setdefault(short, set()).add(name)
    return {name: frozenset(found) for name, found in formal.items()}


_rough_sounds = lru_cache(maxsize=200_000)(rough_sounds)


@lru_cache(maxsize=200_000)
def find_change(one: str, other: str, vowelless: bool = False) -> Change | None:
    """None for two different words. With `vowelless`, one is from a script without vowels."""
    if one == other:
        return Change.NONE
    size, longer = (len(one), len(other)) if len(one) < len(other) else (len(other), len(one))
    if size < 2:
        return None
    if not (one.isalpha() and other.isalpha()):
        read = {without_digits(word).replace("l", "i") for word in (one, other)}
        return Change.MISREAD if len(read) == 1 else None
    if one in VARIANTS and VARIANTS[one] == VARIANTS.get(other):
        if sound(one) == sound(other):
            return Change.SPELLING
        return Change.TRADE_WORD if one in TRADE_WORDS else Change.SOUND
    distance = OSA.distance(one, other)
    if distance > longer // 2 + 1 and not vowelless:
        return None
    a, b = sound(one), sound(other)
    if a == b:
        return Change.SPELLING
    if vowelless:
        both = [(x, y) for x in consonants(one) for y in consonants(other)]
        if any(x == y for x, y in both):
            return Change.SOUND
        if any(min(len(x), len(y)) > 2 and OSA.distance(x, y) == 1 for x, y in both):
            return Change.LETTER
    if a[1:] == b[1:] and {a[0], b[0]} == {"i", "j"}:  # Jan, Yan
        return Change.SOUND
    apart = OSA.distance(a, b)
    is_near = size > 3 and apart < 3 + size // 9 and {a[0], b[0]} != {"j", "k"}  # Jamal, Kamel
    for rough in _rough_sounds(a) if is_near else ():
        # Jurij and Yuri, but not Sajjad and Seyed.
        if rough in _rough_sounds(b) and (len(rough) > 3 or "j" in (a[0], b[0])):
            return Change.SOUND
    if distance == 1:
        a, b = one, other
    elif size < 5 or apart > 1:
        if size > 7 and (father := _father(a)) and father == _father(b):
            return Change.SOUND
        if size > 4 and distance == 2 and one.replace("rn", "m") == other.replace("rn", "m"):
            return Change.MISREAD
        if distance == 2 and size > 6 and ends(one) == ends(other):
            return Change.TWO_SLIPS
        return Change.VOWELS if size > 5 and _differ_in_vowels(a, b) else None
    changed = {letter for pair in zip(a, b, strict=False) if pair[0] != pair[1] for letter in pair}
    if len(a) != len(b) or sorted(a) == sorted(b) or changed <= set("aeiouy"):
        return Change.SLIP if longer > 3 or (size == longer and a[-1] == b[-1]) else None
    return Change.LETTER if size > 3 or changed in _LIKE_CONSONANTS else None


def _father(sounded: str) -> str:
    """The consonants of a patronymic, if they are enough to tell the father's name."""
    if not (found := _FATHER.fullmatch(sounded)):
        return ""
    name = found[1]
    for written, russian in _EAST_SLAVIC:
        name = name.replace(written, russian)
    name = _VOWELS.sub("", name)
    return name + found[2] if len(name) > 2 else ""


def _differ_in_vowels(a: str, b: str) -> bool:
    """Only in three syllables or more: Hassan is not Hussein, nor Mahmud Muhammad."""
    if a[0] != b[0] or a[-1] != b[-1]:
        return False
    between = _VOWELS.split(a)
    return len(between) > 3 and between == _VOWELS.split(b)
