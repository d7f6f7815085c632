"""The people of one document, and which of them each surname, given name or initial means."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from graph.model.documents import RawMention
from graph.model.english.people import (
    ABBREVIATED_TITLES,
    FEMALE_TITLES,
    MALE_TITLES,
    PARTICLES,
    TITLES_AND_POSTS,
    nicknames,
)
from graph.model.types import entity_key, person
from graph.model.types.person import Name
from ingest.extract.lexicon import Lexicon
from ingest.extract.spans import PERSON, SECTION, Span, find_gaps, in_one_sentence, word_before

_MAX_BEARERS = 12  # of one surname. More are a list, in which a bare surname means none.
_DOMINANCE, _MIN_DOMINANT = 3, 5  # a ratio of mentions, and a number of them


@dataclass(eq=False)
class Person:
    name: Name
    spellings: Counter[str] = field(default_factory=Counter)
    spans: list[Span] = field(default_factory=list)
    listed: str = ""  # as a mail's header has it
    role: str = ""
    is_female: bool | None = None
    titles: set[str] = field(default_factory=set)
    weight: int = 0  # mentions in full, and by surname so far
    spelling: str = ""  # what all its mentions are called
    confidence: float = 0.0


def parse(name: str) -> Name:
    return person.parse(entity_key(PERSON, name))


class People:
    """`text` is `written` in ordinary case. `spans` are the document's people, in order."""

    def __init__(
        self,
        text: str,
        written: str,
        spans: Sequence[Span],
        known: Iterable[RawMention],
        lexicon: Lexicon,
    ) -> None:
        self._text, self._lexicon = text, lexicon
        self._of: dict[Name, Person] = {}
        self._by_surname: dict[str, list[Person]] = defaultdict(list)
        self._by_given: dict[str, list[Person]] = defaultdict(list)
        self._holders: dict[str, tuple[Person, int, Person | None]] = {}
        for mention in known:
            if mention.type == PERSON and (one := self._add(mention.name)):
                one.listed, one.role = one.listed or mention.name, one.role or mention.role or ""
                one.confidence = 1.0
        self._surnames: set[str] = set()  # the single words that follow a title
        self._juniors: set[str] = set()  # surnames that stand alone with a generation
        for span in spans:
            name = span.read(written)
            if one := self._add(name):
                one.spans.append(span)
                one.confidence = max(one.confidence, span.confidence)
                if (title := word_before(text, span)) in TITLES_AND_POSTS:
                    one.titles.add(title)
            elif parse(name).generation:
                self._juniors.add(parse(name).surname)
            elif word_before(text, span) in ABBREVIATED_TITLES:
                self._surnames.add(parse(name).surname)
        for surname, bearers in self._by_surname.items():
            if 1 < len(bearers) <= _MAX_BEARERS:
                self._unite(bearers, keeps_generations=surname in self._juniors)
            for one in bearers:
                self._describe(one)

    @property
    def words(self) -> set[str]:
        """The surnames as they are written, and the given names of a mail's parties."""
        found = set()
        for one in set(self._of.values()):
            for spelling in one.spellings:
                for word in re.findall(r"[^\s,]+", spelling):
                    key = entity_key(PERSON, word)
                    if key == one.name.surname or (one.listed and key == one.name.given[0]):
                        found.add(word.title() if word.islower() or word.isupper() else word)
        return found

    def in_full(self, span: Span, name: str) -> Person | None:
        """The person of that full name. Call this and `for_short` in the order of the text."""
        if one := self._of.get(parse(name)):
            self._take_surname(one, span)
        return one

    def is_short(self, name: str) -> bool:
        parsed = parse(name)
        return parsed not in self._of and bool(self._bearers(parsed) or self._called(parsed))

    def for_short(self, span: Span, name: str) -> Person | None:
        parsed, title = parse(name), word_before(self._text, span)
        if not (bearers := self._bearers(parsed)):
            return self._by_given_name(span, self._called(parsed))
        if title in MALE_TITLES or title in FEMALE_TITLES:  # Mrs Smith is not John Smith.
            female = title in FEMALE_TITLES
            doubt = female and title != "mrs"  # A wife may be meant, unless we know better.
            bearers = [
                b for b in bearers if (doubt if b.is_female is None else b.is_female) == female
            ]
        bearers = [one for one in bearers if title in one.titles] or bearers
        chosen = self._nearest(span, bearers) if bearers else None
        if chosen and not parsed.generation:
            chosen.weight += 1
            self._holders[parsed.surname] = chosen, span.end, None
        return chosen

    def _add(self, name: str) -> Person | None:
        parsed = parse(name)
        is_full = parsed.is_full or (parsed.given[:1] in (("al",), ("ben",)) and name[0].isupper())
        if not is_full or len(name.replace(".", " ").split()) < 2 or re.match(r"Al[-\s]\w+ ", name):
            return None
        if parsed not in self._of:
            self._of[parsed] = Person(parsed)
            self._by_surname[parsed.surname].append(self._of[parsed])
        self._of[parsed].spellings[name] += 1
        return self._of[parsed]

    def _unite(self, bearers: list[Person], *, keeps_generations: bool) -> None:
        """Makes one person of "Paul Lee" and "Paul J. Lee", or of "Rick Lee" and "Richard Lee"."""
        for name, fullest in person.find_fullest([one.name for one in bearers]).items():
            self._absorb(self._of[fullest], self._of[name], bearers)
        alike = [
            (one, other)
            for one, other in combinations(bearers, 2)
            if _may_be_one(one.name, other.name, keeps_generations=keeps_generations)
            and not (one.listed and other.listed)
        ]
        rivals = Counter(one for pair in alike for one in pair)
        for one, other in alike:
            if rivals[one] == rivals[other] == 1 and not self._meet(one.spans, other.spans):
                usual, rare = sorted((one, other), key=lambda p: -p.spellings.total())
                self._absorb(usual, rare, bearers)

    def _absorb(self, kept: Person, gone: Person, bearers: list[Person]) -> None:
        if kept is not gone and not (kept.listed and gone.listed):
            kept.spellings += gone.spellings
            kept.spans += gone.spans
            kept.titles |= gone.titles
            kept.listed, kept.role = kept.listed or gone.listed, kept.role or gone.role
            kept.confidence = max(kept.confidence, gone.confidence)
            for name in map(parse, gone.spellings):
                self._of[name] = kept
            bearers.remove(gone)

    def _meet(self, some: Sequence[Span], others: Sequence[Span]) -> bool:
        """Whether one sentence has one of each."""
        return any(in_one_sentence(self._text, *gap) for gap in find_gaps(some, others))

    def _describe(self, one: Person) -> None:
        spellings = one.spellings
        usual = max(spellings, key=lambda s: (not parse(s).is_short, spellings[s], s.istitle()))
        key = entity_key(PERSON, usual)  # Its initials tell it from a namesake in other documents.
        fuller = [s for s in spellings if key in person.shorter(entity_key(PERSON, s))]
        one.spelling = one.listed or max(fuller, key=spellings.__getitem__, default=usual)
        one.weight = spellings.total()
        one.spans.sort()
        kind = self._lexicon.listed_kind(one.name.given[0])
        if one.titles & (MALE_TITLES | FEMALE_TITLES):
            one.is_female = bool(one.titles & FEMALE_TITLES)
        elif kind in ("male", "female"):
            one.is_female = kind == "female"
        initials = "".join(word[0] for word in (*one.name.given, one.name.surname))
        if one.listed and len(initials) > 2:
            self._by_given[initials].append(one)
        for given in {parse(spelling).given[0] for spelling in spellings} - PARTICLES:
            # "Jeff" for the Jeffrey who takes part in a mail
            shorter = {given[:n] for n in range(3, len(given) - 1)} | nicknames().get(given, set())
            for word in {given, *(shorter if one.listed else ())}:
                self._by_given[word].append(one)

    def _bearers(self, short: Name) -> list[Person]:
        bearers = self._by_surname.get(short.surname, [])
        if len(bearers) > _MAX_BEARERS:
            return []
        by_name = {parse(spelling): one for one in bearers for spelling in one.spellings}
        if short.surname in self._juniors and not short.generation:
            by_name = {name: one for name, one in by_name.items() if name.generation != "jr"}
        return list(dict.fromkeys(by_name[name] for name in person.meant_by(short, by_name)))

    def _called(self, short: Name) -> list[Person]:
        is_word = not (short.given or short.generation or short.surname in self._surnames)
        return self._by_given.get(short.surname, [])[: _MAX_BEARERS + 1] if is_word else []

    def _take_surname(self, one: Person, span: Span) -> None:
        """The last one named in full has it, unless its holder is the passage's main figure."""
        surname, rival = one.name.surname, None
        if one not in self._bearers(Name((), surname, "")):
            return
        holder, end, _ = self._holders.get(surname, (one, 0, None))
        if holder is not one and span.start - end < SECTION:
            if _dominates(holder, one):
                return
            is_same_sentence = in_one_sentence(self._text, end, span.start)
            rival = holder if is_same_sentence and not _dominates(one, holder) else None
        self._holders[surname] = one, span.end, rival

    def _nearest(self, span: Span, bearers: list[Person]) -> Person | None:
        if len(bearers) == 1:
            return bearers[0]
        first, second = sorted(bearers, key=lambda one: -one.weight)[:2]
        holder, end, rival = self._holders.get(first.name.surname, (None, 0, None))
        is_remembered = holder in bearers and span.start - end < SECTION
        if _dominates(first, second) and (not is_remembered or rival):
            return first
        if holder in bearers:
            return None if rival in bearers else holder
        return _last_named(span, bearers)

    def _by_given_name(self, span: Span, called: list[Person]) -> Person | None:
        if len(called) > 1 and any(one.listed for one in called):
            side = "sender" if is_sign_off(self._text, span) else "recipient"
            called = [one for one in called if one.role.startswith(side)] or called
        if len(called) == 1:
            return called[0]
        return None if any(one.listed for one in called) else _last_named(span, called)


def is_sign_off(text: str, span: Span) -> bool:
    """Whether the span has a line to itself, but for a dash. A comma makes it a greeting."""
    before = text[max(0, span.start - 12) : span.start].rstrip(" -~")
    return before.endswith("\n") and text[span.end : span.end + 12].lstrip(" .")[:1] in ("", "\n")


def _dominates(one: Person, other: Person) -> bool:
    return one.weight >= max(_MIN_DOMINANT, _DOMINANCE * other.weight)


def _last_named(span: Span, people: Sequence[Person]) -> Person | None:
    ends = {
        one.spans[index - 1].end: one for one in people if (index := bisect_left(one.spans, span))
    }
    return ends[max(ends)] if ends else None


def _may_be_one(one: Name, other: Name, *, keeps_generations: bool) -> bool:
    """A formal name may add a "Jr." that its bearer otherwise goes without."""
    plain, formal = sorted((one, other), key=lambda name: (name.generation, len(name.given)))
    if plain.generation != formal.generation:
        is_formal = len(formal.given) > 1 or formal.generation not in ("jr", "sr")
        if plain.generation or keeps_generations or not is_formal:
            return False
    middles = [[word[0] for word in name.given[1:]] for name in (one, other)]
    if all(middles) and middles[0] != middles[1]:
        return False
    first, second = one.given[0], other.given[0]
    if (
        first == second
        or second in nicknames().get(first, ())
        or first in nicknames().get(second, ())
    ):
        return True
    # Sergei and Sergey, but not Francesco and Francesca
    skeletons = {re.sub(r"(?<=.)[aeiouy](?!$)|[iy]$", "", word) for word in (first, second)}
    return len(skeletons) == 1 and min(len(first), len(second)) > 5
