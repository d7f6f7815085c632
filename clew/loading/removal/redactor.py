"""Takes what only one collection says out of strings that Clew filled in."""

import html
import json
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from clew.core.terms.phrase_ids import PREFIX as PHRASE
from clew.core.terms.phrase_ids import WORD, spellings
from graph.model.documents import make_id
from graph.model.redaction import REMOVED, REMOVED_QUOTE, REMOVED_WORD
from graph.saved.library import MAX_NAME, name_key
from graph.saved.sets import SET
from graph.search.folding import fold, words
from graph.write.loss import Loss

_ATTRIBUTE = "attribute:"
_ID = re.compile(r"(?:document:)?[0-9a-f]{20}(?:@\d+\.\d+)?")  # Forage names passages too
_WORD = re.compile(r"[^\W_]+")
_MARKS = "|".join(map(re.escape, (REMOVED, REMOVED_QUOTE, REMOVED_WORD)))
_TOKEN = re.compile(rf"{_MARKS}|\b(?:AND|OR|NOT)\b|(?P<word>[^\W_]+)(?P<cut>[*…])?")
_SHORT_NUMBER = re.compile(r"\d{1,4}")  # a year, a count or a setting
# Between quotation marks, or the value in a suggestion's reason.
_QUOTED = re.compile(r'“(.+?)”(?=[\s.,;]|$)|"(.+?)"|^Both are given the same (.+)\.$', re.DOTALL)
_LITERAL = re.compile(r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'""")
_DRAWN = re.compile(r'<style.*?</style>|>([^<]+)(?=<)|(?:label|data-[\w-]+)="([^"]*)"', re.DOTALL)
# Clew offers to name a set "A, B and 3 more", "A, B and C" or "Region (A, B)".
_PARTS = re.compile(r"(, | ?[()]| and [\d,]+ more$)")
_TAG = re.compile(r" #[0-9a-f]{6}$")
_SIDES = ("documents", "terms", "items", "attributes")
# Attributes whose values are Clew's words or the user's.
_OWN = ("type", "kind", "collection", "role")


class Redactor:
    def __init__(self, loss: Loss) -> None:
        self.loss = loss

    def names(self, text: str, also: Iterable[str] = ()) -> str:
        """For what people may have written themselves. `also` are known to be lost."""
        named = {name for word in _WORD.findall(text) for name in self._by_word.get(word, ())}
        lost = {name for name in named if name in text and self.loss.lost_name(name)}
        if not (lost := lost.union(also) - {""}):
            return text
        either = "|".join(map(re.escape, sorted(lost, key=len, reverse=True)))
        return re.sub(rf"{_MARKS}|(?<!\w)(?P<name>{either})(?!\w)", _blank_name, text)

    def prose(self, text: str, also: Iterable[str] = ()) -> str:
        """Names and quotations."""

        def blank(found: re.Match[str]) -> str:
            said = found[found.lastindex or 0]
            stays = self.loss.phrase_stays(said)
            # A quotation may have been cut or joined.
            if stays or (stays is None and not self.lost_words(said)):
                return found[0]
            return found[0].replace(said, REMOVED)

        return self.names(_QUOTED.sub(blank, text), also)

    def lost_words(self, text: str) -> set[str]:
        """As they are written in the text."""
        asked = {
            found["word"]: [word + "*" * bool(found["cut"]) for word in words(fold(found["word"]))]
            for found in _TOKEN.finditer(text)
            if found["word"] and not _SHORT_NUMBER.fullmatch(found["word"])
        }
        lost = self.loss.lost_words({word for own in asked.values() for word in own})
        return {written for written, own in asked.items() if lost.intersection(own)}

    def search(self, text: str) -> str:
        """Word by word, since a search is made of the documents' words."""
        lost = self.lost_words(text)
        return _TOKEN.sub(lambda found: REMOVED_WORD if found["word"] in lost else found[0], text)

    def cypher(self, text: str) -> str:
        redact = self.set_name if "NamedSet" in text else self.names
        return _LITERAL.sub(lambda found: found[0][0] + redact(found[0][1:-1]) + found[0][0], text)

    def set_name(self, name: str) -> str:
        """Any name loses names. A list, such as Clew offers, also loses values and phrases."""
        plain = _TAG.sub("", name)
        parts = _PARTS.split(self.names(plain))
        if len(parts) > 1:
            parts[::2] = map(self._listed, parts[::2])
        return name if (changed := "".join(parts)) == plain else tagged(changed, name)

    def _listed(self, part: str) -> str:
        if not _WORD.search(part) or _SHORT_NUMBER.fullmatch(part):
            return part
        if self.loss.lost_name(part):
            return REMOVED
        first, joined, last = part.rpartition(" and ")
        return self._listed(first) + joined + self._listed(last) if joined else self.search(part)

    def shows_loss(self, svg: str) -> bool:
        drawn = "\n".join(filter(None, map("".join, _DRAWN.findall(svg))))
        drawn = html.unescape(drawn)
        return bool(self.lost_words(drawn)) or self.names(drawn) != drawn

    def attribute(self, name: str) -> str:
        return REMOVED if self.loss.lost_attribute(name.removeprefix(_ATTRIBUTE)) else name

    def value(self, attribute: str, value: str) -> str:
        lost = attribute not in _OWN and self.loss.lost_value(attribute, value)
        return REMOVED if lost else value

    def member(self, id: str) -> str:
        """An id that spells out what is lost becomes one that stands for nothing."""
        if _ID.fullmatch(id):
            return id
        if id.startswith(_ATTRIBUTE):
            name, _, value = id.removeprefix(_ATTRIBUTE).partition("=")
            lost = (self.attribute(name), self.value(name, value)) != (name, value)
        elif id.startswith(PHRASE):
            stays = set(map(self.loss.phrase_stays, spellings(id)))
            lost = False in stays and True not in stays
        elif id.startswith(WORD):  # a stem, whose last letter may be the stemmer's
            stem = id.removeprefix(WORD)
            lost = bool(self.lost_words(f"{stem.removesuffix('i')}*"))
        else:
            lost = bool(self.lost_words(id))
        return make_id("removed", id) if lost else id

    def scope(self, scope: dict[str, Any]) -> dict[str, Any]:
        """A saved scope. It lets through what it did, less the documents that go."""
        changed = dict(scope)
        for key in scope.keys() & {"matching", "said"}:
            changed[key] = self.search(scope[key])
        for key in scope.keys() & {"entities", "documents", "mentioning"}:
            changed[key] = list(map(self.member, scope[key]))
        if "sets" in scope:
            changed["sets"] = list(map(self.set_name, scope["sets"]))
        if "cypher" in scope:
            changed["cypher"] = self.cypher(scope["cypher"])
        if "where" in scope:
            changed["where"] = [[self.attribute(a), self.value(a, v)] for a, v in scope["where"]]
        if "bounds" in scope:
            changed["bounds"] = [[self.attribute(a), *rest] for a, *rest in scope["bounds"]]
        return changed

    def step(self, step: list[Any]) -> list[Any]:
        """Of a map or an inquiry: its kind, side, ids and numbers, and an inquiry's text."""
        kind, side, ids, numbers, text, *rest = step
        document = ids[0].partition("@")[0] if ids else ""
        if kind == "highlight" and document and self.loss.quote_stays(document, text) is False:
            text = ""  # a mark's words would count as evidence
        elif kind == "search":
            text = self.search(text)
        elif kind == "query":
            text = self.cypher(text)
        elif kind == "seed":
            text = self.search(self.prose(text))
        return [kind, side, list(map(self.member, ids)), numbers, text, *rest]

    def address(self, fields: dict[str, list[str]]) -> dict[str, list[str]]:
        """A page's settings. A value that no longer fits its field is read as the default."""
        return {name: [self._setting(name, one) for one in texts] for name, texts in fields.items()}

    def _setting(self, name: str, text: str) -> str:
        if name == "scope.collections":  # the user's own words
            return text
        if name == "scope.sets":
            return self.set_name(text)
        if name == "network.group" and text.startswith(SET):
            return SET + self.set_name(text.removeprefix(SET))
        if name.endswith(".cypher"):
            return self.cypher(text)
        try:
            held = json.loads(text)
        except (ValueError, RecursionError):
            return self._walk(text)
        changed = self._walk(held) if isinstance(held, list | dict | str) else held
        return text if changed == held else json.dumps(changed, separators=(",", ":"))

    def _walk(self, value: Any) -> Any:
        match value:
            case [str(), str(side), list(), list(), _, *_] if side in _SIDES:
                return self.step(value)
            case list():
                return list(map(self._walk, value))
            case dict():
                return {key: self._walk(one) for key, one in value.items()}
            case str() if _ID.fullmatch(value) or value.startswith((PHRASE, WORD)):
                return self.member(value)
            case str() if value.startswith(_ATTRIBUTE):
                return self.member(value) if "=" in value else self.attribute(value)
            case str():
                return self.search(value)
        return value

    @cached_property
    def _by_word(self) -> dict[str, list[str]]:
        """The collection's names, each under its longest word."""
        names = defaultdict(list)
        for name in self.loss.names:
            names[max(_WORD.findall(name), key=len, default="")].append(name)
        return names


def tagged(name: str, was: str) -> str:
    """A set's new name ends in a hash of its old one, so that two sets do not come to share one."""
    return f"{_TAG.sub('', name)[: MAX_NAME - 8].rstrip()} #{make_id(name_key(was))[:6]}"


def _blank_name(found: re.Match[str]) -> str:
    return REMOVED if found["name"] else found[0]
