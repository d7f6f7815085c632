"""Tells which language a text is in, and says nothing where it is in doubt."""

import re
import runpy
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from ingest.recognisers.catalogue import BY_LANGUAGE

_SLICES, _SLICE = 5, 400  # characters, taken evenly so that a cover or a footer cannot decide
_MIN_LETTERS = 35
_ENGLISH_SHARE = 0.25  # of stop words. English has about twice that, other languages under half.
_FOREIGN_SHARE = 0.15
_MARGIN = 15  # by how much, in log-likelihood, another language must lead English
_CLOSE = 10  # within which a kindred language is as good a guess
_SAME = {"no": "nb", "nn": "nb", "bs": "hr"}
_WORD = re.compile(r"(?<![^\s\"'(«„“¿¡])[^\W\d_][^\s\d_@/=<>]*+(?!\S)")
_MARKS = ".,;:!?\"')»“”"
_LATIN_END = "\u0250"
_CASED_END = "\u0590"  # Latin, Greek, Cyrillic and Armenian have capitals.


@cache
def stop_words(language: str) -> frozenset[str]:
    """spaCy's list, read from its file: importing spaCy takes longer than most documents."""
    package = find_spec("spacy")
    assert package and package.origin
    path = Path(package.origin).parent / "lang" / language / "stop_words.py"
    return frozenset(runpy.run_path(str(path))["STOP_WORDS"] if path.is_file() else ())


def detect_language(text: str) -> str | None:
    """An ISO 639-1 code. None for a list of names, a table, program code or a few words.

    A text that is about half English or more is English.
    """
    words = [word.rstrip(_MARKS) for word in _WORD.findall(_sample(text))]
    # Names belong to no language.
    plain = [word.lower() for word in words if not word.istitle()]
    letters = "".join(plain)
    if len(letters) < _MIN_LETTERS or len(plain) < 0.4 * len(words):
        return None
    is_latin = 2 * sum(letter < _LATIN_END for letter in letters) > len(letters)
    # The detector takes half a second to load, so it is asked only when this cheap test fails.
    if is_latin and sum(map(stop_words("en").__contains__, plain)) >= _ENGLISH_SHARE * len(plain):
        return "en"
    import py3langid

    # Three-letter codes are creoles and dialects, which terse standard text is often taken for.
    ranked = [(code, score) for code, score in py3langid.rank(" ".join(plain)) if len(code) == 2]
    best = ranked[0][1]
    if best - dict(ranked)["en"] < _MARGIN:
        return None
    close = [_SAME.get(code, code) for code, score in ranked if best - score <= _CLOSE]
    if 2 * sum(letter >= _CASED_END for letter in letters) > len(letters):
        return close[0]
    close.sort(key=lambda code: code not in BY_LANGUAGE)
    return next((code for code in close if _has_grammar(plain, code)), None)


def _sample(text: str) -> str:
    if len(text) <= _SLICES * _SLICE:
        return text
    starts = (len(text) * (2 * at + 1) // (2 * _SLICES) - _SLICE // 2 for at in range(_SLICES))
    return " ".join(text[start : start + _SLICE] for start in starts)


def _has_grammar(words: list[str], language: str) -> bool:
    """Whether it has a spread of the language's small words, and not just the "de la" of names."""
    found = [word for word in words if word in stop_words(language)]
    varied = len(set(found)) >= min(10, max(3, len(words) // 8))
    return varied and len(found) >= _FOREIGN_SHARE * len(words)
