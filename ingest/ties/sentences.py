"""A document's sentences as the readers of ties see them, and whom their phrases stand for."""

import re
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from graph.model.documents import Document, RawMention
from graph.model.english import relations
from graph.model.structure import Span, Zone
from ingest.ties import tokens as t
from ingest.ties.headers import Mentions, find_writers, is_mail
from ingest.ties.parser import Parse, parse
from ingest.ties.phrases import ORGANIZATION, PERSON, Clause, Phrase

ZONES = (Zone.BODY, Zone.QUOTED)
# The layout keeps a quotation of several sentences as one.
_FULL_STOP = re.compile(
    r"""(?:(?<=\b[a-z]{3})|(?<=[a-z]{4})|(?<=[A-Z]{2})|(?<=\d{4}))[.?!]["')]*+ +(?=["(]?[A-Z])"""
    r"""|\.["]? +(?="[A-Z]|(?:The|He|She|It|They|We|This) [a-z]|(?:On|In) [A-Z\d])"""
)
_AND = re.compile(r" *(?:\([^()]*\) *)?,? *(?:and|as well as) +")
_LONGEST_MESSAGE = 3_000  # characters
_MEMORY = 8  # sentences, after which a pronoun has lost its name
_SEXES = {"he": "m", "him": "m", "his": "m", "she": "f", "her": "f"}
_SEXES |= dict.fromkeys(("mr", "sir", "son", "father", "brother", "husband", "spokesman"), "m")
_SEXES |= dict.fromkeys(("mrs", "ms", "daughter", "mother", "sister", "wife", "spokeswoman"), "f")


class Name(NamedTuple):
    """A mention. `sureness` is under 1 where a pronoun or a short form was taken to mean it."""

    type: str
    text: str
    start: int
    sureness: float = 1.0

    @classmethod
    def of(cls, token: t.Token, sureness: float = 1.0) -> "Name":
        return cls(token.type, token.text, token.start, sureness)


class Sentence:
    """It is parsed when first asked. `earlier` holds those before it, while it is being read."""

    def __init__(
        self,
        text: str,
        pieces: Sequence[Span],
        mentions: Sequence[RawMention],
        earlier: "Sequence[Sentence]",
        writer: Name | None = None,
    ) -> None:
        self.text, self.pieces, self.mentions, self._earlier = text, pieces, mentions, earlier
        self.is_first = not earlier
        self.writer = writer if writer and '"' not in self.written else None  # whom "I" means

    def with_mentions(self, mentions: Sequence[RawMention]) -> "Sentence":
        """The same words, to be parsed around other mentions."""
        return Sentence(self.text, self.pieces, mentions, self._earlier, self.writer)

    @cached_property
    def written(self) -> str:
        return " ".join(self.text[start:end].strip() for start, end in self.pieces)

    @cached_property
    def tokens(self) -> list[t.Token]:
        return t.tokenize(self.text, self.pieces, self.mentions)

    @cached_property
    def _parse(self) -> Parse:
        return parse(self.tokens)

    @property
    def phrases(self) -> list[Phrase]:
        return self._parse.phrases

    @property
    def clauses(self) -> list[Clause]:
        return self._parse.clauses

    @cached_property
    def subject(self) -> Phrase | None:
        main = (one for one in self.clauses if one.is_finite and not one.is_relative)
        return next((one.subject for one in main if one.subject), None)

    def sole_body(self) -> list[Name]:
        """Near its start, the one organisation that a document has named so far."""
        sentences = (*self._earlier, self)
        bodies = {
            one.name: Name(one.type, one.name, one.start or 0)
            for sentence in sentences
            for one in sentence.mentions
            if one.type == ORGANIZATION
        }
        return [*bodies.values()] if len(bodies) == 1 and sentences[0].is_first else []

    def are_unpaired(self, one: Name, other: Name) -> bool:
        """Whether "respectively" keeps them apart, by their places in two lists."""
        if "respectively" not in self.written:
            return False
        places = {
            member.head.start: (first, place)
            for first in self.phrases
            if first.others
            for place, member in enumerate((first, *first.others))
        }
        if one.start not in places or other.start not in places:
            return False
        (first, place), (second, other_place) = places[one.start], places[other.start]
        return first is not second and place != other_place

    def quote(self, first: t.Token, last: t.Token) -> str:
        """The words from one to the other, as written."""
        spans = ((max(start, first.start), min(end, last.end)) for start, end in self.pieces)
        return " ".join(word for start, end in spans for word in self.text[start:end].split())

    def names(self, phrase: Phrase | None) -> list[Name]:
        """Whom a phrase stands for, with the rest of its list."""
        listed = (phrase, *phrase.others) if phrase else ()
        return [name for one in listed for name in self.own_names(one)]

    def own_names(self, phrase: Phrase, depth: int = 0) -> list[Name]:
        """Whom it stands for by itself: as a name, an apposition, a pronoun or a short form."""
        if phrase.is_alternative or depth > 3:
            return []
        if token := _name_in(phrase):
            # In "its Beta bargaining unit", Beta may be only what it deals with.
            is_close = (
                token in phrase.tokens[-2:] or phrase.head.lemma not in relations.SUBSIDIARIES
            )
            return [Name.of(token, 1 if is_close else 0.75)]
        if whom := phrase.described:
            listed = (whom, *whom.others) if phrase.is_plural else (whom,)
            return [name for one in listed for name in self.own_names(one, depth + 1)]
        if phrase.head.word in ("i", "me", "my"):
            return [self.writer] if self.writer else []
        if phrase.head.word in ("they", "their", "them"):
            return self._several(phrase)
        if _refers_back(phrase):
            names = self._within(phrase, depth)
            names = self._before(phrase) if names is None else names
            noun = phrase.head.word
            if phrase.is_description and noun not in relations.ANY_FIRM:  # "the bank" is no agency
                return [
                    one if noun in one.text.lower() else one._replace(sureness=one.sureness * 0.75)
                    for one in names
                ]
            return names
        return []

    def _within(self, phrase: Phrase, depth: int) -> list[Name] | None:
        """In its own sentence, a pronoun means a subject before it, or else the only candidate.

        None if the sentence has no candidate.
        """
        at, sex = phrase.head.start, _SEXES.get(phrase.head.word)
        is_possessive = phrase.head.tag == t.POSSESSIVE
        # In "Lee met him" it is someone else.
        is_object = not is_possessive and phrase.clause and not phrase.is_description
        barred = phrase.clause.subject if is_object and phrase.clause else None
        before = [
            one
            for one in self.phrases
            if one.is_name and one.type == phrase.type and one.head.start < at
            if one is not barred and not _differs(one, sex)
        ]
        if is_possessive and before and _AND.fullmatch(self.text, before[-1].head.end, at):
            return [Name.of(before[-1].head, 0.95)]  # "Lee and his wife"
        subjects = [one.subject for one in self.clauses if one.subject and one.verb.start < at]
        # A possessive means the nearest subject, and other pronouns the main one.
        for one in reversed(subjects) if is_possessive else subjects:
            if one is barred or one.head.start >= at or one.others or _differs(one, sex):
                continue
            names = self.own_names(one, depth + 1)
            if len(names) == 1 and names[0].type == phrase.type:
                since = one.clause.verb if is_possessive and one.clause else one.head
                rivals = {o.head.text for o in before if o.head.start > since.start}
                is_clear = not rivals - {names[0].text}
                sureness = 0.97 if is_clear else 0.85 if is_possessive else 0.65
                return [names[0]._replace(sureness=names[0].sureness * sureness)]
            if one.type == phrase.type and not one.is_plural:
                return []
        if phrase.is_description or not before:
            return None
        named = {one.text for one in self.tokens if one.type == phrase.type and one.start < at}
        is_alone = len(named) == 1
        is_plain = is_possessive or not before[-1].preposition
        return [Name.of(before[-1].head, 0.85 if is_alone and is_plain else 0.55)]

    def _before(self, phrase: Phrase) -> list[Name]:
        """The subject of the last sentence whose subject is of its type, or a lone candidate."""
        sex, sureness = _SEXES.get(phrase.head.word), 0.94
        lone: list[Name] = []
        for distance, sentence in enumerate(reversed(self._earlier)):
            subject = sentence.subject
            while (
                subject and subject.described and subject.described.head.start > subject.head.start
            ):
                subject = subject.described
            rivals = {one.name for one in sentence.mentions if one.type == phrase.type}
            fits = subject and subject.type == phrase.type and not subject.is_plural
            if subject and fits and not _differs(subject, sex):
                if subject.others:
                    return lone
                if token := _name_in(subject):
                    named = Name.of(token, sureness * (1 if len(rivals) == 1 else 0.9))
                    return [max((named, *lone), key=lambda one: one.sureness)]
                sureness *= (0.97 if rivals else 1) * (1 if _refers_back(subject) else 0.7)
                continue
            if not distance and rivals and phrase.head.word != "it":
                lone = sentence._candidate(phrase.type, sex)
            if phrase.head.word in ("it", "its"):
                break  # It is as likely a thing.
            sureness *= 0.7 if rivals else 0.95
        return lone

    def _candidate(self, type: str, sex: str | None) -> list[Name]:
        """The only name of the type, or the only one that is shown to be of that sex."""
        names = {one.head.text: one for one in self.phrases if one.is_name and one.type == type}
        shown = [
            one.described
            for one in self.phrases
            if one.described and one.described.is_name and sex and _SEXES.get(one.head.word) == sex
        ]
        if len(shown) == 1:
            return [Name.of(shown[0].head, 0.88)]
        fitting = [one for one in names.values() if not _differs(one, sex)]
        return [Name.of(fitting[0].head, 0.8)] if fitting and len(names) == 1 else []

    def _several(self, phrase: Phrase) -> list[Name]:
        for sentence in (self, *list(self._earlier)[-1:]):
            subject = sentence.subject
            if subject and subject.head.start < phrase.head.start and subject.others:
                tokens = [_name_in(one) for one in (subject, *subject.others)]
                return [Name.of(token, 0.85) for token in tokens if token]
        return []


def _name_in(phrase: Phrase) -> t.Token | None:
    """Its head, or the Beta of "its Beta unit" and "the Beta company"."""
    if phrase.is_name:
        return phrase.head
    if phrase.type == PERSON and phrase.link and not phrase.described:
        return _titled(phrase, *phrase.link)
    if phrase.described or phrase.type != ORGANIZATION or phrase.has_plural_head:
        return None
    names = [one for one in phrase.tokens if one.type == ORGANIZATION]
    if phrase.head.lemma in relations.SUBSIDIARIES:
        is_itself = phrase.possessor or (phrase.link and phrase.link[0] == "of")
    else:
        is_itself = phrase.possessor or phrase.tokens[0].word == "the"
    return names[-1] if names and is_itself else None


def _titled(post: Phrase, word: str, name: Phrase) -> t.Token | None:
    """The Lee of "Secretary of State Lee", where the title runs on into the name."""
    is_title = (
        post.head.text.istitle() and post.head.lemma in relations.POSTS and not post.possessor
    )
    if is_title and word in ("of", "to") and name.type == PERSON and (rest := name.title):
        is_realm = rest.head.text[0].isupper() and rest.type != PERSON and not rest.possessor
        return name.head if is_realm and post.tokens[0].word not in ("a", "an") else None
    return None


def _refers_back(phrase: Phrase) -> bool:
    """Whether it is "he", "its" or "the company"."""
    if not phrase.is_description:
        return phrase.head.word in ("he", "him", "his", "she", "her", "it", "its")
    words = [one.word for one in phrase.tokens]
    is_specified = phrase.link and phrase.link[0] == "of"
    return (
        len(words) == 2 and words[0] == "the" and words[1] in relations.FIRMS and not is_specified
    )


def _differs(phrase: Phrase, sex: str | None) -> bool:
    """Whether it shows the other sex."""
    return bool(sex) and _SEXES.get((phrase.title or phrase).head.word, sex) != sex


def read_sentences(document: Document, text: str) -> Iterator[Sentence]:
    """Those of the zones that count, each whole. `text` is that of the document's layout."""
    structure = document.structure
    # What the layout took for a tag is a stock's code here: "Acme <ACM> said".
    text = re.sub("\t", lambda tab: " " if document.text[tab.start()] == "<" else "\t", text)
    mentions = sorted(
        (one for one in document.mentions if one.start is not None),
        key=lambda one: (one.start, -(one.end or 0)),
    )
    starts = [one.start or 0 for one in mentions]
    rests = {rest for rest, _ in document.resumed}
    earlier: deque[Sentence] = deque(maxlen=_MEMORY)
    last_zone, writers = Zone.BODY, _writers(document)
    for start, end in pairwise([0, *document.sentences, len(text)]):
        if start in rests:
            continue
        whole = structure.sentence_pieces(start, len(text)) if rests else [(start, end)]
        pieces = [part for piece in whole for part in structure.spans_in(ZONES, *piece)]
        zone = structure.zone_at(start)
        if zone in (*ZONES, Zone.HEADER) and zone != last_zone:
            earlier.clear()  # another writer
            last_zone = zone
        if not (pieces := [(a, b) for a, b in pieces if text[a:b].strip()]):
            continue
        for own in _divided(text, pieces, mentions, starts):
            inside = (mentions[bisect_left(starts, a) : bisect_left(starts, b)] for a, b in own)
            named = [one for some in inside for one in some]
            sentence = Sentence(text, own, named, earlier, writers(own[0][0]))
            yield sentence
            earlier.append(sentence)


def _writers(document: Document) -> Callable[[int], Name | None]:
    """The sender of the message at an offset. A long one may be an article that was pasted in."""
    messages = list(find_writers(document, Mentions(document))) if is_mail(document) else []

    def writer(offset: int) -> Name | None:
        at = bisect_right(messages, offset, key=lambda one: one[0][1])
        for (start, end), sender in messages[at : at + 1]:
            if sender and start <= offset and end - start <= _LONGEST_MESSAGE:
                return Name(sender.type, sender.name, sender.start, 0.95)
        return None

    return writer


def _divided(
    text: str, pieces: list[Span], mentions: list[RawMention], starts: list[int]
) -> Iterator[list[Span]]:
    own: list[Span] = []
    for start, end in pieces:
        for stop in _FULL_STOP.finditer(text, start, end):
            last = bisect_left(starts, stop.end()) - 1
            if last < 0 or (mentions[last].end or 0) <= stop.end():
                yield [*own, (start, stop.end())]
                own, start = [], stop.end()
        own.append((start, end))
    yield own
