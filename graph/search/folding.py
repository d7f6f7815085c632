"""The normal form in which both documents and queries reach the full-text index.

Changing what `searchable` returns changes the workspace format: stored documents keep the old form.
"""

import re
import unicodedata
from collections.abc import Sequence

from graph.model.quoting import ASIDES
from graph.model.structure import Stretch, Zone
from graph.search.numbers import joined_numbers

# Scripts written without spaces, and Korean, whose particles attach to names. Each character is
# indexed as a word, and a word is looked up as a phrase.
_UNSPACED = re.compile(
    "[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3100-\u31ff"
    "\u3400-\u9fff\uac00-\ud7af\uf900-\ufaff\U00020000-\U000323af]"
)
# Marks that writers use or omit at will. Indic and Thai vowel signs are spelling, and stay.
_OPTIONAL_MARK = re.compile(
    "[\u0300-\u036f\u0483-\u0489\u0591-\u05c7\u0610-\u06ed\u08d3-\u08ff\u1ab0-\u1aff"
    "\u1dc0-\u1dff\u20d0-\u20ff\ufe00-\ufe2f\U000e0100-\U000e01ef]"
)
_HALF_WIDTH_KANA = re.compile("[\uff66-\uff9f]+")
# Variants that Unicode does not decompose.
_VARIANTS = {
    "æ": "ae",
    "œ": "oe",
    "þ": "th",
    "\u0640": "",  # Arabic tatweel, which only stretches a word
    **dict(zip("øłđðħŧıə", "olddhtie", strict=True)),
    **dict(zip("\u0671\u0649\u06cc\u06a9\u0629", "\u0627\u064a\u064a\u0643\u0647", strict=True)),
    **dict.fromkeys("ʹʺʻʼʽʾʿˈ", "'"),
    "\u200b": " ",
    "\u2212": "-",
}
_PUNCTUATION_TO_SPACE = bytes(
    byte if byte > 127 or chr(byte).isalnum() else ord(" ") for byte in range(256)
)
# What stands inside a sentence, or even a word, and is no part of it.
INTERRUPTING = ASIDES | {Zone.MARK}


def searchable(text: str) -> str:
    """Return the text as the index holds it: lower-case words without accents, space-separated.

    Numbers written in groups, such as phone numbers, are repeated in one piece after a closing
    bar, where they cannot interrupt a phrase.
    """
    folded = fold(text)
    return " | ".join([" ".join(words(folded)), *joined_numbers(folded)])


def other_readings(text: str, zones: Sequence[Stretch]) -> list[str]:
    """The text without what interrupts it, and its notes alone. None, if nothing interrupts it.

    The rest is blanked, so offsets stay. A search looks in these as well as in the text itself.
    """
    body, notes, at = [], [], 0
    for start, end, zone in zones:
        if zone in INTERRUPTING:
            blank = " " * (end - start)
            body += [text[at:start], blank]
            notes += [" " * (start - at), text[start:end] if zone == Zone.NOTE else blank]
            at = end
    readings = ("".join([*body, text[at:]]), "".join(notes)) if body else ()
    return [reading for reading in readings if reading.strip()]


def fold(text: str) -> str:
    """Remove case and accents. Whatever punctuation is left is ASCII."""
    if text.isascii():
        return text.lower()
    text = _HALF_WIDTH_KANA.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text)
    return unicodedata.normalize("NFC", text).translate(_FOLDED)


def words(folded: str) -> list[str]:
    """Split the result of `fold` at spaces and punctuation."""
    return folded.encode().translate(_PUNCTUATION_TO_SPACE).decode().split()


def _fold_character(character: str) -> str:
    category = unicodedata.category(character)
    if category[0] == "S" and not character.isascii() and character not in _VARIANTS:
        return " "  # Decomposed, the sign in "Acme™" would become part of the name.
    plain = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", character).casefold())
    composed = unicodedata.normalize("NFC", plain)
    if category[0] in "LMN" and _UNSPACED.match(composed) and category != "Nd":
        return f" {' '.join(composed)} "
    folded = "".join(map(_fold_part, plain))
    return f" {folded} " if category == "No" else folded  # footnote marks and fractions


def _fold_part(part: str) -> str:
    if part.isascii():
        return part
    if part in _VARIANTS:
        return _VARIANTS[part]
    category = unicodedata.category(part)
    if category == "Nd":
        return str(unicodedata.decimal(part))
    if category == "Cf" or (category[0] == "M" and _OPTIONAL_MARK.match(part)):
        return ""
    if category == "Pd":
        return "-"
    return part if category[0] in "LMN" else " "


class _Folded(dict[int, str]):
    """A table for `str.translate` that works out each character when it first appears."""

    def __missing__(self, code: int) -> str:
        self[code] = folded = _fold_character(chr(code))
        return folded


_FOLDED = _Folded()
