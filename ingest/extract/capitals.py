"""Gives text in capitals, and headlines, the case that they would have in ordinary prose."""

import re
from collections.abc import Iterable

from graph.model.english.calendar import CALENDAR
from graph.model.english.organizations import LEGAL_FORMS, SURE_LEGAL_FORMS
from graph.model.english.people import ABBREVIATED_TITLES
from graph.model.english.places import PLACE_PREFIXES
from graph.model.english.words import VERBS
from ingest.extract import cues
from ingest.extract.lexicon import Lexicon
from ingest.extract.spans import UPPER

_SHOUTED = re.compile(rf"(?<!\w)[{UPPER}]{{2,}}+(?!\w)(?:[ \d,.:;'\"()&/$%-]++[{UPPER}]++(?!\w))*+")
_LETTERS = re.compile(r"[^\W\d_]{2,}|(?<=\w')S\b|(?<= )A(?= )")
_MIXED_CASE = re.compile(rf"(?<=[a-z,] )[{UPPER}]+[^\W\d{UPPER}]\w*")
# The first line, or one whose label ("Subject:") is blanked, with five words or more.
_HEADLINE = re.compile(r"(?:\A\s*+|^ {6,12})(?:\S+ ){4,20}\S*[^\s.] *$", re.MULTILINE)
_CARELESS = re.compile(r" i(?:'[a-z]+)? |(?:[a-z]{3} ?\.|[!?]) [a-z]+ [a-z]")
_LOWER_WORD = re.compile(r"(?<![^ \n])[a-z]{3,20}(?=[,.!?]?(?:\s|$)|'s)")
_SHORTEST_WORD = 5  # Shorter words in a short run are taken for acronyms: "NATO HQ".


def recase(text: str, headings: Iterable[tuple[int, int]], lexicon: Lexicon) -> str:
    """A text of the same length, cased like careful prose. `headings` are in order."""
    mixed = {word.upper(): word for word in _MIXED_CASE.findall(_HEADLINE.sub("", text))}

    def rewrite(run: str) -> str:
        words = list(_LETTERS.finditer(run))
        cased = [_recase(word[0], mixed.get(word[0].upper()), lexicon) for word in words]
        _capitalise_heads(words, cased, run, lexicon)
        forms = iter(cased)
        return _LETTERS.sub(lambda word: _if_same_length(next(forms), word[0]), run)

    def shouted(run: re.Match[str]) -> str:
        words = _LETTERS.findall(run[0])
        if len(words) < 5 and max(map(len, words)) < _SHORTEST_WORD:
            return run[0]
        if len(words) < 3 and any(lexicon.kind(word) == "acronym" for word in words):
            return run[0]
        if len(words) == 1 and words[0] not in mixed and words[0].lower() not in lexicon.stop_words:
            return _if_same_length(run[0].title(), run[0])  # Often the place of a dateline.
        return rewrite(run[0])

    def headline(line: str) -> str:
        words = [word for word in line.split() if word.lower() not in lexicon.stop_words]
        ordinary = sum(word.istitle() and lexicon.kind(word) == "common" for word in words)
        is_title_case = ordinary >= 2 and not any(map(str.islower, words))
        is_list = ";" in line or line.count(",") > 1
        return rewrite(line) if is_title_case and not is_list else line

    pieces: list[str] = []
    at = 0
    for start, end in headings:
        pieces += (text[at:start], headline(text[start:end]))
        at = end
    text = _HEADLINE.sub(lambda line: headline(line[0]), "".join([*pieces, text[at:]]))
    if lexicon.is_english and len(_CARELESS.findall(text)) > len(text) / 2_000:
        text = _capitalise_names(text, lexicon)
    return _SHOUTED.sub(shouted, text)


def _capitalise_names(text: str, lexicon: Lexicon) -> str:
    """For a writer who does without capitals: "i met amy schumer in amsterdam"."""
    given_end = -2

    def cased(word: re.Match[str]) -> str:
        nonlocal given_end
        is_surname = word.start() == given_end + 1 and not lexicon.is_ordinary(word[0])
        if not is_surname and not lexicon.is_proper(word[0]):
            return word[0]
        if lexicon.kind(word[0]) in ("male", "female"):
            given_end = word.end()
        return word[0].title()

    return _LOWER_WORD.sub(cased, text)


def _if_same_length(new: str, old: str) -> str:
    return new if len(new) == len(old) else old


def _recase(word: str, elsewhere: str | None, lexicon: Lexicon) -> str:
    lower, kind = word.lower(), lexicon.kind(word)
    if word == "US":
        return word
    if len(word) == 1 or lower in lexicon.stop_words:
        return lower
    if elsewhere:
        return elsewhere
    if (
        lower in CALENDAR
        or lower in ABBREVIATED_TITLES
        or lower in LEGAL_FORMS - {"limited", "company"}
    ):
        return word.title()
    if (kind == "acronym" and len(word) <= 5) or (kind == "unknown" and len(word) <= 3):
        return word
    if kind == "common":
        return lower
    return word.title() if word.isupper() else word


def _capitalise_heads(
    words: list[re.Match[str]], cased: list[str], run: str, lexicon: Lexicon
) -> None:
    """Capitalises the ordinary words inside names, as in "Northgate Trading Ltd"."""

    def may_join(index: int) -> bool:
        """Whether the word can be in one name with the next."""
        lower = cased[index].lower()
        is_verb = lower in VERBS or (cased[index].islower() and lower.endswith("ed"))
        touches = run[words[index].end() : words[index + 1].start()] in (" ", " & ", "-")
        return touches and lower not in lexicon.stop_words and not (is_verb and lower != "united")

    for index, word in enumerate(cased):
        lower = word.lower()
        if index and lower not in lexicon.stop_words and may_join(index - 1):
            follows_given_name = lexicon.kind(cased[index - 1]) in ("male", "female")
            if cased[index - 1].lower() in ABBREVIATED_TITLES or (
                follows_given_name and lower not in VERBS and not lower.endswith(("ed", "s"))
            ):
                cased[index] = word.title()
        if lower in LEGAL_FORMS or lower in cues.HEADS:
            first = index
            while first > max(index - 3, 0) and may_join(first - 1):
                first -= 1
            has_name = any(not part.islower() for part in cased[first:index])
            if first < index and (has_name or lower in SURE_LEGAL_FORMS):
                cased[first : index + 1] = [p[0].upper() + p[1:] for p in cased[first : index + 1]]
        is_place = lower in ("states", "kingdom", "nations") or lexicon.kind(word) == "place"
        if is_place and index and cased[index - 1] in PLACE_PREFIXES and may_join(index - 1):
            cased[index - 1 : index + 1] = [cased[index - 1].title(), word.title()]
