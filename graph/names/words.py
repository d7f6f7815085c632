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
_FINAL_FF = re.compile(r"(?<=[oe])ff$", re.M)
_DOUBLE = re.compile(r"([a-zS])(?=\1)")
_ROUGH = str.maketrans("eioSzgvw", "aausskff")
_LATER_VOWELS = re.compile(r"(?<=[au])[au]+|(?<=[au])h$", re.M)
_PATRONYMIC = re.compile(r"\w{2,}(?:[oe][vw][iy](?:ch|tch|tsch|c|cz)|[oei][vw]na|ichna|[iy]ich)")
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


def sound(word: str) -> str:
    """One spelling for the usual transliterations of a romanised word. The vowels stay."""
    return _sound_with_w(word).replace("w", "v")


def _sound_with_w(word: str) -> str:
    word = _FINAL_FF.sub("v", _SOFT_J.sub("i", word))
    for written, spoken in _SOUNDS:
        word = word.replace(written, spoken)
    return _DOUBLE.sub("", word)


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


@lru_cache(maxsize=200_000)
def _spell(word: str) -> tuple[str, tuple[str, str]]:
    sounded = sound(word)
    return sounded, rough_sounds(sounded)


@lru_cache(maxsize=200_000)
def find_change(one: str, other: str, vowelless: bool = False) -> Change | None:
    """None for two different words. With `vowelless`, one is from a script without vowels."""
    if one == other:
        return Change.NONE
    size, longer = sorted((len(one), len(other)))
    if size < 2 or not (one.isalpha() and other.isalpha()):
        return None
    distance = OSA.distance(one, other)
    if distance > longer // 2 + 1 and not vowelless:
        return None
    (a, rough_a), (b, rough_b) = _spell(one), _spell(other)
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
    for rough in set(rough_a).intersection(rough_b) if size > 3 and apart < 3 + size // 9 else ():
        if len(rough) > 3 or "j" in (a[0], b[0]):  # Jurij and Yuri, but not Sajjad and Seyed
            return Change.SOUND
    if distance == 1:
        a, b = one, other
    elif size < 5 or apart > 1:
        is_near = distance == 2 and size > 6 and ends(one) == ends(other)
        return Change.TWO_SLIPS if is_near else None
    changed = {letter for pair in zip(a, b, strict=False) if pair[0] != pair[1] for letter in pair}
    if len(a) != len(b) or sorted(a) == sorted(b) or changed <= set("aeiouy"):
        return Change.SLIP if longer > 3 or (size == longer and a[-1] == b[-1]) else None
    return Change.LETTER if size > 3 or changed in _LIKE_CONSONANTS else None
