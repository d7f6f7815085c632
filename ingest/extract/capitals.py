"""Gives text in capitals the case that it would have in ordinary prose."""

import re

from graph.model.types.organization import LEGAL_FORMS
from ingest.extract import cues
from ingest.extract.lexicon import Lexicon
from ingest.extract.spans import UPPER

_SHOUTED = re.compile(
    rf"(?<!\w)[{UPPER}]{{2,}}+(?:[ \d,.:;'\"()&/$%-]++[{UPPER}]++(?!\w))++", re.UNICODE
)
_LETTERS = re.compile(r"[^\W\d_]{2,}|(?<=\w')S\b|(?<= )A(?= )")
_MIXED_CASE = re.compile(rf"(?<=[a-z,] )[{UPPER}][^\W\d{UPPER}]+")
_SHORTEST_WORD = 5  # Shorter words in a short run are taken for acronyms: "NATO HQ".


def recase(text: str, lexicon: Lexicon) -> str:
    """A text of the same length, in which only the names of a run in capitals keep a capital."""
    if not _SHOUTED.search(text):
        return text
    names = {word.upper() for word in _MIXED_CASE.findall(text)}

    def recase_run(run: re.Match[str]) -> str:
        words = list(_LETTERS.finditer(run[0]))
        if max(len(word[0]) for word in words) < _SHORTEST_WORD and len(words) < 5:
            return run[0]
        if len(words) < 3 and any(lexicon.kind(word[0]) == "acronym" for word in words):
            return run[0]
        cased = [_recase(word[0], word[0] in names, lexicon) for word in words]
        _capitalise_heads(words, cased, run[0], lexicon)
        forms = iter(cased)
        return _LETTERS.sub(lambda word: _if_same_length(next(forms), word[0]), run[0])

    return _SHOUTED.sub(recase_run, text)


def _if_same_length(new: str, old: str) -> str:
    return new if len(new) == len(old) else old


def _recase(word: str, is_name: bool, lexicon: Lexicon) -> str:
    lower, kind = word.lower(), lexicon.kind(word)
    if len(word) == 1 or (lower in lexicon.stop_words and word != "US"):
        return lower
    if is_name or lower in cues.CALENDAR or lower in cues.ABBREVIATED_TITLES:
        return word.title()
    if word == "US" or (kind == "acronym" and len(word) <= 5 and lower not in LEGAL_FORMS):
        return word
    if kind == "unknown" and len(word) <= 3:
        return word
    return lower if kind == "common" else word.title()


def _capitalise_heads(
    words: list[re.Match[str]], cased: list[str], run: str, lexicon: Lexicon
) -> None:
    """Capitalises the ordinary words inside names, as in "Northgate Trading Ltd"."""

    def may_join(index: int) -> bool:
        """Whether the word can be in one name with the next."""
        lower = cased[index].lower()
        is_verb = lower in cues.VERBS or (cased[index].islower() and lower.endswith("ed"))
        touches = run[words[index].end() : words[index + 1].start()] in (" ", " & ", "-")
        return touches and lower not in lexicon.stop_words and not (is_verb and lower != "united")

    for index, word in enumerate(cased):
        lower = word.lower()
        if index and lower not in lexicon.stop_words and may_join(index - 1):
            follows_given_name = lexicon.kind(cased[index - 1]) in ("male", "female")
            if cased[index - 1].lower() in cues.ABBREVIATED_TITLES or (
                follows_given_name and lower not in cues.VERBS and not lower.endswith(("ed", "s"))
            ):
                cased[index] = word.title()
        if lower in LEGAL_FORMS or lower in cues.HEADS:
            first = index
            while first > max(index - 3, 0) and may_join(first - 1):
                first -= 1
            has_name = any(not part.islower() for part in cased[first:index])
            if first < index and (has_name or lower in cues.SURE_LEGAL_FORMS):
                cased[first : index + 1] = [p[0].upper() + p[1:] for p in cased[first : index + 1]]
        elif lower in cues.PLACE_PREFIXES and index + 1 < len(cased) and may_join(index):
            if lexicon.kind(cased[index + 1]) == "place" or cased[index + 1] == "states":
                cased[index : index + 2] = [word.title(), cased[index + 1].title()]
