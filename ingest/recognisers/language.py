"""Notices text in a language that the model was not made for."""

import runpy
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from graph.model.notes import Remedy

_SAMPLE = 2_000  # characters
_MIN_LETTERS = 60
_MARGIN = 15  # by how much, in log-likelihood, another language must lead
_USUAL_STOP_WORD_SHARE = 0.25


@cache
def stop_words(language: str) -> frozenset[str]:
    """spaCy's list, read from its file: importing spaCy takes longer than most documents."""
    package = find_spec("spacy")
    assert package and package.origin
    path = Path(package.origin).parent / "lang" / language / "stop_words.py"
    return frozenset(runpy.run_path(str(path))["STOP_WORDS"] if path.is_file() else ())


def misfit(text: str, language: str) -> str | None:
    """A warning, if the text is clearly not in `language`."""
    start = max(0, (len(text) - _SAMPLE) // 2)
    words = text[start : start + _SAMPLE].split()
    # Names and figures belong to no language.
    plain = [word for word in words if word[0].isalpha() and not word.istitle() and "@" not in word]
    sample = " ".join(plain).lower()
    if language == "xx" or len(sample) < _MIN_LETTERS:
        return None
    # The detector takes a second to load, so it is asked only when this cheap test fails.
    if sum(word in stop_words(language) for word in sample.split()) >= _USUAL_STOP_WORD_SHARE * len(
        plain
    ):
        return None
    import py3langid

    # Three-letter codes are creoles and dialects, which terse standard text is often taken for.
    scores = {code: score for code, score in py3langid.rank(sample) if len(code) == 2}
    found = max(scores, key=scores.__getitem__)
    if language not in scores or scores[found] - scores[language] < _MARGIN:
        return None
    return (
        f"Some text seems to be in the language '{found}', but the model reads '{language}', so "
        f"names may be missed or wrong. {Remedy.LANGUAGE_MODEL}"
    )
