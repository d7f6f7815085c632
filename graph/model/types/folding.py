"""Removes the differences of case, accent and spacing that never tell two names apart."""

import re
import unicodedata

from anyascii import anyascii

_LOOKALIKES = (
    dict.fromkeys("‘’ʼ´′", "'")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("‐‑‒–—−", "-")
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff\u0307\u0640", "")
    | {"ё": "е"}
)


class _Folds(dict[int, str]):
    """A translation table that fills itself. No letter leaves its script."""

    def __missing__(self, code: int) -> str:
        folded = char = chr(code)
        name = unicodedata.name(char, "")
        if char in _LOOKALIKES:
            folded = _LOOKALIKES[char]
        elif name.startswith(("LATIN", "FULLWIDTH")):
            folded = anyascii(char).lower() or char
        elif name.startswith("GREEK"):
            folded = unicodedata.normalize("NFD", char)[0]
        elif name.startswith(("ARABIC", "HEBREW")) and unicodedata.combining(char):
            folded = ""  # Vowel points are optional there; in Indic scripts they are letters.
        self[code] = folded
        return folded


_FOLDS = _Folds()
_PUNCTUATION = re.compile(r'[.,;:!?"«»()\[\]{}<>/\\|_*-]+')


def fold(text: str) -> str:
    """The text in lower case, without accents, singly spaced. Digits and signs stay."""
    if text.isascii():
        return " ".join(text.lower().split())
    return " ".join(unicodedata.normalize("NFC", text.casefold()).translate(_FOLDS).split())


def words(folded: str) -> list[str]:
    """The words of folded text. Punctuation separates them, but an apostrophe does not."""
    return _PUNCTUATION.sub(" ", folded.replace("'", "")).split()


def join_initials(parts: list[str]) -> list[str]:
    """Runs of single letters as one word, so that "U.S." equals "US"."""
    joined: list[str] = []
    in_run = False
    for part in parts:
        is_letter = len(part) == 1 and part.isalpha()
        if is_letter and in_run:
            joined[-1] += part
        else:
            joined.append(part)
        in_run = is_letter
    return joined
