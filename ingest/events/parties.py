"""Who takes part in what a clause tells, where that happens, and whom its words put there."""

import re
from itertools import pairwise
from typing import NamedTuple

from graph.model.english import happenings
from ingest.ties.phrases import ORGANIZATION, PERSON, PLACES, Clause, Phrase
from ingest.ties.sentences import Name, Sentence
from ingest.ties.tokens import WORD

_SURE = 0.8  # of a pronoun
_LOCATIVE = ("in", "at", "near", "outside", "inside")
_TOPICS = ("about", "regarding", "concerning", "on-behalf-of")
_SETTINGS = happenings.VENUES | happenings.OCCASIONS
_REMOTELY = re.compile(r"\b(?:(?:tele)?phone|video|online|virtually|remotely|Skype|Zoom)", re.I)
_SAYING = ("say", "announce", "tell", "speak", "testify")


class Scene(NamedTuple):
    """Each name is the offset of a mention."""

    who: tuple[int, ...]
    where: tuple[int, ...]
    present: tuple[int, ...]
    is_held: bool  # whether its object is an occasion: "had dinner"


def verb_of(clause: Clause) -> str:
    """The parser only cuts the ending off a verb that it does not know."""
    stem = clause.lemma
    forms = (stem, f"{stem}e", re.sub(r"(\w)\1$", r"\1", stem), re.sub("i$", "y", stem))
    return next((form for form in forms if form in happenings.VERBS), stem)


def noun_of(phrase: Phrase) -> str:
    word = phrase.head.word
    return word if word in _SETTINGS else re.sub(r"(?<=ch)es$|s$", "", word)


def sure_names(sentence: Sentence, *phrases: Phrase | None) -> list[Name]:
    names = (name for phrase in phrases for name in sentence.names(phrase))
    return [one for one in names if one.sureness >= _SURE and one.type not in (*PLACES, "Date")]


def find_scene(sentence: Sentence, clause: Clause) -> Scene:
    own = [(word, one) for word, one in clause.links if one.head.start > clause.verb.start]
    own = own[: next((at for at, (word, _) in enumerate(own) if word in _TOPICS), len(own))]
    things = [clause.patient, _whole_of(clause.patient), clause.subject]
    occasion = next((one for one in things if _is_occasion(one)), None)
    is_held = bool(occasion) and verb_of(clause) in {*happenings.STAGING, "occur", "happen"}
    partners = [one for word, one in own if word == "with"][:1]
    if verb_of(clause) not in happenings.MEETING and not is_held:
        partners = [one for one in partners if _accompanies(sentence, one)]
    if occasion and is_held:
        partners += [one for word, one in occasion.links() if word in ("between", "with")][:1]
    partners += [one for word, one in own if word == "including" and partners]
    others = [one for word, one in own if word in ("to", "by", "from")]
    where = _after_verb(clause, own, is_held=is_held)
    if not where and is_held and occasion:
        where = _chain([(word, one) for word, one in occasion.links() if word != "between"])
    there = _there(clause, partners, is_held=is_held)
    if is_held and occasion and noun_of(occasion) in happenings.TRIPS:
        where = _chain([("in" if word == "to" else word, one) for word, one in own]) or where
        there = [clause.agent, *partners]
    if there and not where:
        fronted = [link for link in clause.links if link[1].head.start < clause.verb.start]
        where = _chain(fronted)
    if _REMOTELY.search(sentence.written):
        there = []
    if not where and (where := _meanwhile(sentence, clause)):
        there = [clause.subject]
    who = sure_names(sentence, clause.subject, *clause.objects, *partners, *others)
    present = [one for one in sure_names(sentence, *there) if one.type == PERSON and where]
    return Scene(
        tuple(dict.fromkeys(one.start for one in who if one.start not in where)),
        tuple(dict.fromkeys(where)),
        tuple(dict.fromkeys(one.start for one in present)),
        is_held,
    )


def _accompanies(sentence: Sentence, partner: Phrase) -> bool:
    """Unlike the Ek of "flew to Rome to confer with Ek", whose "with" is another word's."""
    earlier = [one for one in sentence.tokens if one.start < partner.head.start]
    before = [one for one, after in pairwise(earlier) if after.word == "with"]
    return bool(before) and before[-1].tag != WORD


def _meanwhile(sentence: Sentence, clause: Clause) -> list[int]:
    """The Rome of "While in Rome, Lee wrote"."""
    if clause.parent or clause.is_relative or not clause.subject:
        return []
    for token, word, place in zip(*(sentence.tokens[at:] for at in range(3)), strict=False):
        if token.word == "while" and word.word in ("in", "at") and place.type in PLACES:
            verbs = (one for one in sentence.clauses if one.verb.start > place.start)
            return [place.start] if next(verbs, None) is clause else []
    return []


def _whole_of(part: Phrase | None) -> Phrase | None:
    """The speeches of "the first of two speeches"."""
    is_part = part and part.head.word in ("one", "first", "second", "third", "last", "series")
    return part.link[1] if part and is_part and part.link and part.link[0] == "of" else None


def _is_occasion(phrase: Phrase | None) -> bool:
    return bool(phrase and noun_of(phrase) in happenings.OCCASIONS)


def _there(clause: Clause, partners: list[Phrase], *, is_held: bool) -> list[Phrase | None]:
    """Whom the verb puts at its place. Who orders an arrest or stages a rally may be far away."""
    verb = verb_of(clause)
    if verb in happenings.MEETING:
        return [clause.agent, clause.patient, *partners]
    if is_held:
        return [clause.agent if verb in happenings.ATTENDING else None, *partners]
    if verb in happenings.BEFALLING:
        return [clause.patient]
    if verb in _SAYING:  # Of "spoke with Lee in Rome", only one may be there.
        is_alone = not (partners or clause.linked("to") or clause.objects or clause.is_passive)
        return [clause.subject] if is_alone else []
    if verb in happenings.BEING_AT | happenings.GOING | happenings.REACHING:
        return [clause.subject, *partners] if not clause.is_passive or verb == "marry" else []
    return []


def _after_verb(clause: Clause, links: list[tuple[str, Phrase]], *, is_held: bool) -> list[int]:
    """A place counts if nothing stands between it and the verb that could claim it, as "a project
    in Rome" does."""
    verb = verb_of(clause)
    objects = [
        one for one in clause.objects if not (one.is_time or one.head.word in happenings.MANNERS)
    ]
    if verb in happenings.GOING and links:  # What follows is a purpose: "to Rome to watch a game".
        objects = [one for one in objects if one.head.start < links[0][1].head.start]
    if verb in happenings.REACHING and objects and (places := _places(objects[0], "in", verb)):
        return places + _chain(links)
    takes_people = verb in happenings.MEETING | happenings.BEFALLING
    is_clear = is_held or not objects
    is_clear |= takes_people and all(one.type == PERSON or one.is_plural for one in objects)
    if not is_clear or verb in happenings.ABSTRACT:
        return []
    is_joint = takes_people or is_held or verb in happenings.BEING_AT | happenings.GOING
    passed: tuple[str, ...] = ("with", "by") if is_joint else ()
    if verb in happenings.GOING:
        passed += ("from",)
        # How one goes claims no place: "by train", "in a personal capacity", "on a trip".
        goal = next((at for at, (word, _) in enumerate(links) if word in ("to", "into")), 0)
        is_direct = all(one.is_description and word != "for" for word, one in links[:goal])
        links = links[goal:] if is_direct else links
        links = [("in" if word in ("to", "into") else word, one) for word, one in links]
    return _chain([link for link in links if link[0] not in passed], verb)


def _chain(links: list[tuple[str, Phrase]], verb: str = "") -> list[int]:
    """As in "at a hotel in Rome": the places, up to the first link that is about something else."""
    found: list[int] = []
    for word, phrase in links:
        if (
            phrase.is_time
            or phrase.head.word == "person"
            or (word == "for" and _is_occasion(phrase))
        ):
            continue
        places = _places(phrase, word, verb) if word in _LOCATIVE else []
        if not (places or (word in _LOCATIVE and noun_of(phrase) in _SETTINGS)):
            break
        found += places
    return found


def _places(phrase: Phrase, word: str, verb: str) -> list[int]:
    head = phrase.head
    if phrase.is_alternative or any(one.is_alternative for one in phrase.others):
        return []
    if phrase.is_name:
        is_venue = not happenings.VENUES.isdisjoint(head.text.lower().split())
        is_venue = (
            word == "at" and verb != "work" and (is_venue or verb in ("meet", "dine", "stay"))
        )
        return (
            [head.start] if head.type in PLACES or (head.type == ORGANIZATION and is_venue) else []
        )
    if noun_of(phrase) not in _SETTINGS or noun_of(phrase) in ("embassy", "consulate", "talks"):
        return []
    named = [one for one in phrase.tokens if one.type in PLACES]
    if phrase.link and phrase.link[0] == "of" and noun_of(phrase) in happenings.VENUES:
        named += [phrase.link[1].head] if phrase.link[1].head.type in PLACES else []
    if not named and noun_of(phrase) == "headquarters":
        named = [one for one in phrase.tokens if one.type == ORGANIZATION]
    return [one.start for one in named[-1:]]
