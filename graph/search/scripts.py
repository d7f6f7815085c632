"""Regular expressions for a folded word as other alphabets write it.

Only alphabets that write their vowels are here: in Arabic or Hebrew letters, a Latin word would
fit too many others. The expressions mean the same to Lucene and to `re`.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from anyascii import anyascii

ANY_WORD = "[α-ჰ].*"  # in one of these alphabets, or a script that Unicode has between them
_SHORTEST = 4  # letters; "net", "god" and "ton" are everyday words in Russian or Greek
_LONGEST = 30
_DISTINCTIVE = 6  # letters, from which a rare spelling is unlikely to give another word
_MAX_SIZE = 4_000  # characters of an expression; only a run such as "yyyyyy" comes near

# Letters, then their Latin spellings in the usual standards and in English, German, French and
# Polish use. Rare ones follow a slash, and _ is no letter. Folding has made й и, ё е and š s.
_CYRILLIC = """
    а a, б b, в v w / ff, г g h gh / gu, ґ g, д d, е e ye ie je yo jo io, є e ye ie je,
    ж zh j / z, з z / s, и i y j, і i y yi ji, к k / c ck q, л l, м m, н n, о o, п p, р r,
    с s / ss, т t / th, у u ou / oo w, ф f ph, х kh h ch / x, ц ts tz c / z, ч ch tch tsch cz / c,
    ш sh sch sz / s ch, щ shch sch sht schtsch chtch szcz / sc, ъ _ / a u, ы y i, ь _, э e,
    ю yu iu ju / you iou u, я ya ia ja, ии y i, іи y i, ыи y i, ия ia ya, ія ia, ьи yi ji,
    ьо yo io, кс x, дж j dj, че / cho tcho tscho,
    ще / shcho, ндр nder, лл / l, нн / n, пп / p, сс / s,
    ј j y, љ lj, њ nj, ђ dj d, ћ c ch, џ dz dzh j, ѕ dz, ә a, ғ g gh, қ k q, ң n ng, ө o, ұ u,
    ү u, һ h, ҳ h, ҷ j
"""
_GREEK = """
    α a, β v b, γ g / gh y, δ d / dh, ε e, ζ z, η i e, θ th, ι i / y j, κ k c, λ l, μ m, ν n,
    ξ x ks, ο o, π p, ρ r / rh, σ s / ss, τ t, υ y i u, φ f ph, χ ch kh h, ψ ps, ω o, ου u,
    αυ av af, ευ ev ef, μπ b mb, ντ d nd, γκ g ng nk, γγ ng, γι y, τζ j, αι / e ae, ει / i,
    οι / i, λλ / l, νν / n, σσ / s
"""
# These two add to the one spelling that anyascii has for each letter.
_ARMENIAN = "ու u ou, ե e ye, ո o vo, յ y i j, ւ v, եւ ev, ղ gh, խ kh, ց ts, ծ ts, ռ r, ը e y"
_GEORGIAN = "ფ p f, ყ k q, ღ gh, ხ kh, ჯ j dzh"
# Cyrillic text mostly has a surname in one of its cases.
_SURNAME = re.compile(r".{3,}(ов|ев|ин|ич|ук|юк|[oe][vw]|[iy]n|i[ct]*h|uk)")
_CASES = "(а|у|е|ым|им|ом|ем)"

_Spellings = dict[str, list[str]]  # for some letters, what may stand for them


def in_other_scripts(word: str, *, prefix: bool = False) -> list[str]:
    """For a Latin word, its forms in other alphabets; for a word in one of those, in Latin.

    An expression is ASCII if, and only if, what it matches is.
    """
    if not (_SHORTEST <= len(word) <= _LONGEST and word.isalpha()):
        return []
    declined = not prefix and _SURNAME.fullmatch(word)
    found = []
    for script, spellings in _alphabets(word.isascii(), len(word) >= _DISTINCTIVE).items():
        if (spelt := _respell(word, spellings)) and len(spelt) <= _MAX_SIZE:
            cases = declined and script == "Cyrillic" and word.isascii()
            found.append(spelt + (".*" if prefix else f"{_CASES}?" if cases else ""))
    return ["|".join(found)] * bool(found) + [word + _CASES] * bool(declined and not word.isascii())


def _respell(word: str, spellings: _Spellings) -> str | None:
    """None if the word has a letter that these spellings lack."""
    longest = max(map(len, spellings))
    pieces = {
        (start, end): _either(spellings[word[start:end]])
        for start in range(len(word))
        for end in range(start + 1, min(start + longest, len(word)) + 1)
        if word[start:end] in spellings
    }

    @cache
    def spell(start: int, end: int) -> str | None:
        """Every reading has a piece that holds the middle letter, which keeps the result short."""
        if start == end:
            return ""
        readings = [
            before + piece + after
            for (first, last), piece in pieces.items()
            if start <= first <= (start + end) // 2 < last <= end
            and (before := spell(start, first)) is not None
            and (after := spell(last, end)) is not None
        ]
        return _either(readings) if readings else None

    return spell(0, len(word))


def _either(choices: list[str]) -> str:
    written = [choice for choice in choices if choice]
    if len(choices) == 1 or not written:
        return choices[0]
    return f"({'|'.join(written)})" + "?" * ("" in choices)


@cache
def _alphabets(from_latin: bool, with_rare: bool) -> dict[str, _Spellings]:
    tables = {
        "Cyrillic": _CYRILLIC,
        "Greek": _GREEK,
        "Armenian": f"{_romanised(range(0x561, 0x587))}, {_ARMENIAN}",
        "Georgian": f"{_romanised(range(0x10D0, 0x10F1))}, {_GEORGIAN}",
    }
    alphabets = {}
    for script, table in tables.items():
        spellings = defaultdict(list)
        for entry in table.split(","):
            usual, _, rare = entry.partition("/")
            own, *latin = (usual + rare * with_rare).split()
            for one in latin:
                if not from_latin:
                    spellings[own].append(one.strip("_"))
                elif one != "_":
                    takes_sign = script == "Cyrillic" and own[-1] in "бвджзлмнпрстфцчшщ"
                    spellings[one].append(own + "[ьъ]?" * takes_sign)
        alphabets[script] = {key: list(dict.fromkeys(own)) for key, own in spellings.items()}
    return alphabets


def _romanised(codes: Iterable[int]) -> str:
    return ", ".join(f"{chr(code)} {re.sub('[^a-z]', '', anyascii(chr(code)))}" for code in codes)
