"""Finds the clause that a time belongs to, and judges whether that tells of an event."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise, takewhile
from typing import NamedTuple

from graph.model.documents import Document, RawMention
from graph.model.english import dealings, grammar, happenings
from graph.model.events import Nature, without_links
from graph.model.structure import Span, Zone
from ingest.events.parties import find_scene, noun_of, sure_names, verb_of
from ingest.recognisers.language import detect_language
from ingest.structure.layout import flatten
from ingest.ties import tokens as t
from ingest.ties.phrases import Clause, Phrase
from ingest.ties.sentences import ZONES, Sentence, read_sentences
from ingest.ties.stance import judge

_AT = ("on", "in", "at", "during", "around", "from", "between", "shortly after", "just after")
_ENDS = ("to", "until", "till", "through", "-", "–")
_ROUGH = r"""or\ (?:about|around)|approximately|about|around|roughly|early|late|mid|the
    |(?:(?:morning\ )?hours|morning|afternoon|evening|night
        |end|beginning|start|middle|spring|summer|fall|autumn)\ of"""
# The words that lead to a time: its preposition, if any, and those that only make it rough.
_LEAD = re.compile(
    rf"""(?:\b(?P<word>as\ of|prior\ to|shortly\ after|just\ after|on|in|at|during|around|from
        |between|since|until|till|through|by|before|after|for|to|of|than|dated|with|over|within)\s+)?
    (?:\b(?:{_ROUGH})[\s-]+)*$""",
    re.VERBOSE | re.IGNORECASE,
)
_OWN_LEAD = re.compile(rf"(?:(?:on|in|since|until|during)\s+(?:(?:{_ROUGH})[\s-]+)*)?", re.I | re.X)
_CITATION = re.compile(
    r"\W*(?:See(?! you)|Cf\.|Id\.|Ibid|Compare|Copyright|Sources?:)\W|.* v\. .*\bNo\. "
)
# After the date of a quoted mail, and around that of a dateline.
_INTRODUCTION = re.compile(r".{0,100}\b(?:wrote|writes):\s*(?P<quoted>\w*>)?", re.DOTALL)
_DATELINE = re.compile(r"\s*[A-Z][A-Z .]{2,30},(?: [A-Z][\w.]+,)? *")
_COMPARED = re.compile(
    r"\b(?:from|with|against|versus|vs|than)\s+(?:[a-z]+\s+){0,3}[$€£]?\d[\d.,]*\s*(?:%|\w+\s+){0,3}$"
)
# The parser may lose what a long clause depends on.
_DOUBTED = re.compile(
    r"\b(?:not|never|no|[Nn]or)\s+(?:\w+\s+){0,2}(?:recall|recollection|remember|establish|evidence|aware)"
    r"\b(?:(?!\b(?:but|although)\b)[^;]){0,400}$"
)
_WHEN = re.compile(r",\s*when\b")
_LISTED = re.compile(r"\s*[:–—-]\s*\w")
_SEQUENCE = ("after", "before", "following", "since", "prior-to")
_SUBORDINATING = ("after", "before", "since", "until", "when", "while")
_CLOSING = re.compile(r'[.,!?]*"')
_TOPICS = ("about", "regarding", "concerning")
_WRITING = ("date", "send", "submit", "issue", "write", "file", "publish", "post")
_CLOSE = 100  # characters before its verb, within which a shared subject is part of a headline
_INTENDING = grammar.PLANNING | happenings.WISHING
_OPENERS = (t.CONJUNCTION, t.SUBORDINATOR, t.RELATIVE, t.BREAK)
_FOREIGN = re.compile(r"\b(?:am|im|vom|le|el|en|il|op|em)\s+$", re.IGNORECASE)


class Reading(NamedTuple):
    """What a sentence says of one of its times. See `Report` for the fields from `status` on."""

    is_event: bool = False
    verb: int = -1  # the offset of the clause's
    tense: int = 0  # 1 if the time is yet to come, -1 if it is past, 0 if the verb does not say
    joint: str = ""  # "and" or "to", after another time
    is_cited: bool = False  # so that it is no part of the story
    is_opening: bool = False  # before any verb
    is_main: bool = False
    is_setting: bool = False  # "on" a past day, even if nothing is said to have happened
    is_aside: bool = False
    is_earlier: bool = False  # "had left"
    is_present: bool = False
    is_future: bool = False  # "will leave"
    may_look_back: bool = False  # "would leave", which nobody is said to have said
    is_past_around: bool = False
    is_state: bool = False
    is_stay: bool = False
    status: str = ""
    what: Span = (0, 0)
    action: str = ""
    nature: Nature = Nature.USUAL
    focus: int = -1
    who: tuple[int, ...] = ()
    where: tuple[int, ...] = ()
    present: tuple[int, ...] = ()


UNREAD = Reading()
_CITED = Reading(is_cited=True)


class Grammar:
    """Reads a document's times, which must be asked for in the order of their sentences."""

    def __init__(self, document: Document) -> None:
        self._document, self._structure = document, document.structure
        self._sentence: Sentence | None = None

    @cached_property
    def _text(self) -> str:
        return flatten(without_links(self._document.text), self._document.zones)

    @cached_property
    def _sentences(self) -> Iterator[Sentence]:
        return read_sentences(self._document, self._text)

    @cached_property
    def _is_foreign(self) -> bool:
        return detect_language(self._document.text) not in ("en", None)

    def read(self, spans: Sequence[Span]) -> dict[int, Reading]:
        """For the start of each."""
        found = dict.fromkeys((start for start, _ in spans), _CITED)
        left = sorted(one for one in spans if self._structure.zone_at(one[0]) in ZONES)
        while left and (sentence := self._reach(left[0][0])):
            own = list(takewhile(lambda span: span[0] < sentence.pieces[-1][1], left))
            found |= self._read(sentence, own)
            left = left[len(own) :]
        return found

    def _reach(self, at: int) -> Sentence | None:
        while not (self._sentence and at < self._sentence.pieces[-1][1]):
            self._sentence = next(self._sentences, None)
            if not self._sentence:
                return None
        return self._sentence

    def _read(self, sentence: Sentence, spans: list[Span]) -> dict[int, Reading]:
        text, times = self._text, {}
        names = [
            one for one in sentence.mentions if one.type != "Date" and text[one.start or 0] != " "
        ]
        for start, end in spans:
            lead = _OWN_LEAD.match(text, start, end)
            first = lead.end() if lead and lead.end() < end else start
            # A date may be part of a name, as in "the 11 September Commission".
            if not any((one.start or 0) < end and first < (one.end or 0) for one in names):
                times[start] = RawMention("Date", text[first:end], first, end)
        if not times or _CITATION.match(sentence.written):
            return {}
        sentence = sentence.with_mentions(
            sorted([*names, *times.values()], key=lambda m: m.start or 0)
        )
        tokens = {one.start: one for one in sentence.tokens if one.type == "Date"}
        found: dict[int, Reading] = {}
        last: tuple[t.Token, Reading] | None = None
        for start, mention in times.items():
            if token := tokens.get(mention.start or 0):
                shared = _following(sentence, token, *last) if last else None
                found[start] = shared or self._judge(sentence, token)
                last = token, found[start]
        return found

    def _judge(self, sentence: Sentence, time: t.Token) -> Reading:
        main, _ = t.split_asides(sentence.tokens)
        if time not in main or _DATELINE.fullmatch(
            sentence.text, sentence.pieces[0][0], time.start
        ):
            return _CITED
        said = _INTRODUCTION.match(self._document.text, time.end, sentence.pieces[-1][1])
        if said and (
            said["quoted"]
            or self._structure.zone_at(time.start) == Zone.QUOTED
            or self._document.kind == "mail"
        ):
            return _CITED
        first = max(sentence.pieces[0][0], time.start - 20)
        if (
            self._is_foreign
            or _FOREIGN.search(sentence.text, first, time.start)
            or "日" in time.text
        ):
            return Reading(is_event=True, verb=time.start, is_main=True)
        return _Time(sentence, main, time).read()


def _following(
    sentence: Sentence, time: t.Token, last: t.Token, reading: Reading
) -> Reading | None:
    """A time that is joined to the one before it shares its clause."""
    between = sentence.text[last.end : time.start].lower()
    lead = _LEAD.search(between)
    assert lead
    word, rest = lead["word"] or "", between[: lead.start()].strip()
    if not (word or rest.strip(",")):
        return reading._replace(joint="")
    if (word in _ENDS and not rest.strip(",")) or (rest in (*_ENDS, "or") and not word):
        return reading._replace(joint="to")
    if rest.strip(", ") == "and" and not word:
        first = _LEAD.search(sentence.text, max(0, last.start - 60), last.start)
        is_range = first and (first["word"] or "").lower() == "between"
        return reading._replace(joint="to" if is_range else "and")
    return None


class _Time:
    """One time in its sentence. `tokens` are those outside brackets."""

    def __init__(self, sentence: Sentence, tokens: list[t.Token], time: t.Token) -> None:
        self.sentence, self.tokens, self.time = sentence, tokens, time
        lead = _LEAD.search(sentence.text, max(sentence.pieces[0][0], time.start - 60), time.start)
        assert lead
        self.start, self.word = lead.start(), " ".join((lead["word"] or "").lower().split())
        self.earlier = [one for one in tokens if one.end <= self.start]
        self.before = next((one for one in reversed(self.earlier) if one.tag != t.ADVERB), t.EDGE)
        later = (one for one in tokens if one.start >= time.end and one.word not in grammar.TIMES)
        self.after = next(later, t.EDGE)
        self.clauses = [one for one in sentence.clauses if one.verb in tokens]
        self.phrase = next((one for one in sentence.phrases if time in one.tokens), None)
        self.is_opening = not any(
            one.is_finite and one.verb.start < time.start for one in self.clauses
        )

    def read(self) -> Reading:
        clause, sentence = self._clause(), self.sentence
        is_past = any(_own_tense(one) < 0 for one in self.clauses)
        reading = Reading(is_opening=self.is_opening, is_past_around=is_past)
        if sentence.written.rstrip("\"') ").endswith("?"):
            return reading._replace(tense=self._tense(clause) if clause else 0, is_opening=False)
        if mishap := self._mishap():
            return mishap
        if _DOUBTED.search(sentence.text, sentence.pieces[0][0], self.time.start):
            return reading
        if clause and self._is_cut_off(clause):
            return reading
        if not clause:
            is_told = self.word in _AT and len(self.earlier) > 1 and self._is_adverbial(None)
            is_told &= sentence.written.rstrip("\"') ").endswith(".")
            # A verb that the parser does not know, as in "The board convenes on Tuesday."
            is_ahead = is_told and self.word == "on" and self.before.word.endswith("s")
            is_event = is_told or self._is_listed()
            return reading._replace(is_event=is_event, tense=int(is_ahead), is_main=True)
        stance = judge(sentence, clause)
        if stance is None and clause.parent and verb_of(clause.parent) in happenings.GOING:
            clause = clause.parent  # "flew to Rome to speak on 3 May"
            stance = judge(sentence, clause)
        is_planned = self.word == "for" and verb_of(clause) in happenings.SCHEDULING
        is_adverbial, tense = self._is_adverbial(clause), self._tense(clause)
        is_event = stance is not None and (is_planned or is_adverbial)
        is_event &= (
            bool(clause.subject and clause.is_finite) or verb_of(clause) not in happenings.CITING
        )
        is_event &= not (clause.noun and clause.marker in ("of", "about", "for"))  # a topic
        helpers = set(clause.auxiliaries)
        may_look_back = stance == "planned" and self._is_foretold(clause)
        if may_look_back and self.is_opening:
            stance = ""  # "In May she would win"
        is_future = bool(helpers & {"will", "shall"})
        is_present = (
            clause.is_finite and not _own_tense(clause) and verb_of(clause) not in grammar.REPORTING
        )
        reading = reading._replace(
            verb=clause.verb.start,
            tense=tense,
            is_setting=self.word == "on" and is_adverbial and tense < 0 and stance is None,
            is_main=clause.is_finite and not (clause.is_relative or clause.parent),
            is_aside=clause.is_relative,
            is_earlier="had" in helpers,
            is_present=is_present,
            is_future=is_future,
            may_look_back=may_look_back,
        )
        if not is_event:
            return reading
        scene, what = find_scene(sentence, clause), self._what(clause)
        for other in [] if scene.where else self._concurrent(clause):
            if (there := find_scene(sentence, other)).present:
                scene = there._replace(who=tuple(dict.fromkeys(scene.who + there.who)))
                first, last = self._what(other)
                what = (
                    min(what[0], first) if first > self.time.start else what[0],
                    max(what[1], last),
                )
                break
        action = happenings.ACTIONS.get(verb_of(clause), verb_of(clause))
        is_undergone = verb_of(clause) in happenings.UNDERGONE or action in ("resign", "marry")
        nature = _nature(action)
        whose = (
            clause.patient if nature >= Nature.MILESTONE and not is_undergone else clause.subject
        )
        return reading._replace(
            is_event=True,
            is_state=verb_of(clause) in happenings.STATES and not (scene.present or scene.is_held),
            is_stay=self.word == "from" and verb_of(clause) in ("be", "stay", "remain", "visit"),
            status="planned" if is_planned else stance if stance in ("planned", "alleged") else "",
            what=what,
            action=action,
            nature=nature,
            focus=next((one.start for one in sure_names(sentence, whose)), -1),
            who=scene.who,
            where=scene.where,
            present=scene.present,
        )

    def _clause(self) -> Clause | None:
        at = self.time.start
        last = next((one for one in reversed(self.clauses) if one.verb.start < at), None)
        ahead = [one for one in self.clauses if one.verb.start > at and one.is_finite]
        ahead = [one for one in ahead if not self._is_remark(one)]
        coming = next((one for one in ahead if not one.is_relative), None)
        if self._opens_when:
            return next(iter(ahead), last)
        is_onset = last and verb_of(last) in ("start", "begin") and self.before is last.verb
        if last and is_onset and coming and not last.is_finite and self.after.tag == t.COMMA:
            last = None  # "said that beginning in May, she"
        if (self.is_opening and is_onset) or not last:
            is_fronted = self.before.tag in (t.BREAK, t.COMMA, t.VERB) and self.after.tag == t.COMMA
            main = (one for one in ahead if is_fronted and not self._is_subordinate(one))
            return next(main, coming or next(iter(self.clauses), None))
        if self.before.tag == t.RELATIVE:
            return next(iter(ahead), last)
        if self.before.word == "that" and not self.word and self.after.tag in (*_OPENERS, t.COMMA):
            return last  # "would speak that Saturday, and"
        if coming and self._leads_into(coming, last):
            return coming
        if self.before.tag in _OPENERS and coming:
            following = next(one for one in self.clauses if one.verb.start > at)
            return following if self.after.tag == t.VERB else coming
        if verb_of(last) in _WRITING and coming and self._is_in_writing(last):
            return coming
        if self.before.tag == t.COMMA and coming:
            is_done = any(
                one.is_finite and not (one.is_relative or one.marker) and one.verb.start < at
                for one in self.clauses
            )
            return last if is_done else coming
        return last

    def _is_subordinate(self, clause: Clause) -> bool:
        """The parser misses the "after" of "two months after she left"."""
        first = _opening(clause.subject) if clause.subject else None
        before = (one for one in reversed(self.tokens) if one.start < clause.verb.start)
        own = takewhile(lambda one: one.tag != t.COMMA, before)
        return bool(clause.is_relative or clause.marker) or any(
            one.word in _SUBORDINATING and (after is first or after.word in grammar.SUBJECTS)
            for after, one in pairwise(own)
        )

    def _leads_into(self, coming: Clause, last: Clause) -> bool:
        """As in "said that at a dinner in May she" and "asked, but in a letter of 3 May, she"."""
        since = [one for one in self.earlier if one.start > last.verb.start]
        if coming.marker == "that" and any(one.word == "that" for one in since):
            return True
        is_fronted = bool(coming.subject and coming.subject.head.start > self.time.start)
        return is_fronted and any(
            one.word == "but" and after.tag in (t.COMMA, t.PREPOSITION)
            for one, after in pairwise(since)
        )

    def _is_in_writing(self, clause: Clause) -> bool:
        """As in "In a letter sent on 3 May, she"."""
        is_participle = not (clause.auxiliaries or clause.objects)
        is_plain = all(one.tag not in (t.COMMA, t.PRONOUN) for one in self.earlier)
        doer = clause.subject
        is_named = doer and doer.is_name and not doer.preposition and verb_of(clause) != "date"
        return is_participle and is_plain and not is_named and self.tokens[0].word in ("in", "by")

    def _is_cut_off(self, clause: Clause) -> bool:
        """Whether its own verb was not found, so that the next is another clause's: "A banker in
        Rome in 1998, and later met"."""
        if not self.is_opening or clause.verb.start < self.time.start:
            return False
        between = [one for one in self.tokens if self.time.start < one.start < clause.verb.start]
        if clause.marker == "that" and clause.parent is None:
            return all(one.word != "that" for one in self.earlier)
        is_joined = any(
            one.tag == t.COMMA and after.tag == t.CONJUNCTION for one, after in pairwise(between)
        )
        is_parted = is_joined or any(one.word == ";" for one in between)
        is_fronted = self.tokens[0].tag == t.PREPOSITION or (
            self.after.tag == t.COMMA and all(one.tag != t.CONJUNCTION for one in between[:2])
        )
        return is_parted and bool(self._noun_before) and not is_fronted

    def _is_foretold(self, clause: Clause) -> bool:
        """As in "she would win" or "would go on to win", with no word of anyone's saying so."""
        while not clause.is_finite and clause.parent and clause.parent.lemma in grammar.ACHIEVING:
            clause = clause.parent
        is_said = any(one.lemma in grammar.REPORTING for one in self.clauses if one is not clause)
        is_quoted = self.sentence.text.count('"', self.tokens[0].start - 1, self.time.start) % 2
        return "would" in clause.auxiliaries and not (clause.parent or is_said or is_quoted)

    def _concurrent(self, clause: Clause) -> Iterator[Clause]:
        """The others that the time holds for: "while she was in Rome", "and flew to Rome"."""
        if any(one.start > self.time.start for one in self._other_times) or clause.parent:
            return
        is_fronted = self.time.start < clause.verb.start
        for other in self.clauses:
            if other is clause or not other.is_finite or other.is_relative or other.parent:
                continue
            is_during = other.marker == "while" and not self._other_times
            is_next = is_fronted and other.verb.start > clause.verb.start and not other.marker
            is_next &= other.subject is clause.subject and "had" not in other.auxiliaries
            is_later = {"later", "subsequently", "eventually"}.intersection(other.adverbs)
            if (is_during or is_next) and not is_later and judge(self.sentence, other) == "":
                yield other

    @property
    def _opens_when(self) -> bool:
        """As in "until 3 May, when she left"."""
        return self.word in ("until", "till") and bool(
            _WHEN.match(self.sentence.text, self.time.end)
        )

    def _is_remark(self, clause: Clause) -> bool:
        """As in "In May, we believe, she left"."""
        is_closed = self.sentence.text.startswith(",", clause.verb.end)
        return (
            is_closed
            and clause.lemma in grammar.REPORTING
            and clause is not self.clauses[-1]
            and bool(clause.subject and clause.subject.head.word in ("we", "i", "it"))
        )

    @cached_property
    def _thing(self) -> Phrase | None:
        """The noun that it describes: "the 3 May meeting" or "yesterday's attack"."""
        if self.after.tag == t.GENITIVE:
            return next(
                (one for one in self.sentence.phrases if one.possessor is self.phrase), None
            )
        phrase = self.phrase
        if not phrase or phrase.is_time or self.after not in phrase.tokens:
            return None
        if not re.search(r"\d", self.time.text):  # "at a meeting last year Lee said"
            return phrase if self.before.tag in (t.DETERMINER, t.POSSESSIVE, t.GENITIVE) else None
        is_opened = phrase.tokens[0].tag == t.DETERMINER or phrase.possessor
        is_bare = self.earlier and self.word not in ("on", "at")
        return phrase if is_opened or is_bare else None

    @cached_property
    def _noun_before(self) -> Phrase | None:
        return next((one for one in self.sentence.phrases if one.head is self.before), None)

    def _is_adverbial(self, clause: Clause | None) -> bool:
        """Whether it says when the clause happened, and is no bound, label or comparison."""
        text, time = self.sentence.text, self.time
        if thing := self._thing:
            if not clause:
                return False
            if thing in clause.objects:
                verbs = happenings.ATTENDING | {"send", "write"}
                return verb_of(clause) in verbs and noun_of(thing) in happenings.DATED_THINGS
            is_setting = thing.preposition in ("in", "at", "during", "on")
            ahead = [
                one for one in self.tokens if one.start < (thing.possessor or thing).tokens[0].start
            ]
            owner = ahead[-2] if len(ahead) > 1 else t.EDGE
            is_free = owner.tag in (*_OPENERS, t.COMMA, t.VERB, t.ADVERB)
            is_free |= thing.tokens[0].word in ("a", "an") and noun_of(thing) in dealings.MESSAGES
            is_free &= thing.preposition != "on" or thing.tokens[0].word != "the" or len(ahead) < 2
            return is_setting and is_free and (thing.tokens[0].word != "the" or self.is_opening)
        noun = self._noun_before
        if noun and self._is_of_noun(noun):
            return False
        if _COMPARED.search(text, max(0, self.start - 50), self.start):
            return False
        if self.word == "dated":
            return bool(clause and verb_of(clause) != "date")
        if self.word == "from":  # and not "a letter from May 2016"
            is_range = re.match(r"\s*(?:to|until|through|[-–])", text[time.end : time.end + 12])
            return bool(is_range or not noun or re.search(r"\d\s*(?:to|[-–])\s*\d", time.text))
        if self.word:
            return self.word in _AT or self._opens_when
        if self._is_listed():
            return True
        if self.before.tag in (t.PREPOSITION, t.DETERMINER) or (
            self.after.tag == t.AUXILIARY and self.before.tag in (t.COMMA, *_OPENERS)
        ):
            return False
        if re.match(r"\d\d?:\d\d", time.text) and self.earlier:
            return False  # a stamp
        has_year = re.search(r"\d{4}|\d/\d", time.text)
        return (
            not has_year
            or self.before.tag == t.VERB
            or (not self.earlier and self.after.tag == t.COMMA)
        )

    def _is_of_noun(self, noun: Phrase) -> bool:
        """As in "after the meeting on 3 May" and "lied about his calls to Lee in May"."""
        if noun.preposition == "of" and noun_of(noun) in happenings.DATED_THINGS:
            return True
        owners = {one.link[1]: one for one in self.sentence.phrases if one.link}
        chain = [noun]
        while chain[-1] in owners:
            chain.append(owners[chain[-1]])
        for one in chain:
            if one.preposition in _TOPICS and noun_of(one) in happenings.DATED_THINGS:
                return True
            if one.preposition in _SEQUENCE and one.is_description and not one.is_time:
                before = [token.word for token in self.tokens if token.start < _opening(one).start]
                is_soon = happenings.SOON.intersection(before[-2:])
                return not (is_soon or one.head.word in happenings.HOURS)
        return False

    def _is_listed(self) -> bool:
        """As in "3 May 1998: Arrival"."""
        return not self.earlier and bool(_LISTED.match(self.sentence.text, self.time.end))

    def _mishap(self) -> Reading | None:
        """As in "since Lee's death in 1998", whatever the clause around it says."""
        noun = self._noun_before
        if not (noun and self.word in ("on", "in") and noun_of(noun) in happenings.MISHAPS):
            return None
        if not noun.preposition or not (noun.possessor or noun.tokens[0].word == "the"):
            return None
        if any(one.word == "anniversary" for one in self.earlier):
            return None
        names = sure_names(self.sentence, noun.possessor)
        action = happenings.ACTIONS.get(noun_of(noun), noun_of(noun))
        return Reading(
            is_event=True,
            verb=noun.head.start,
            tense=-1,
            is_aside=True,
            what=((noun.possessor or noun).tokens[0].start, self.time.end),
            action=action,
            nature=_nature(action),
            focus=names[0].start if names and noun_of(noun) in ("death", "birth", "arrest") else -1,
            who=tuple(one.start for one in names),
        )

    def _tense(self, clause: Clause) -> int:
        if self.word == "for" or (clause.is_passive and verb_of(clause) in happenings.SCHEDULING):
            return 1
        while not clause.is_finite:
            parent = clause.parent
            if clause.marker == "to" and parent and verb_of(parent) in _INTENDING:
                return 1
            if not parent or (clause.marker != "to" and not _own_tense(parent)):
                return 0
            clause = parent
        if tense := _own_tense(clause):
            return 0 if tense < 0 and self.word in ("until", "by") else tense
        return int(
            verb_of(clause) not in grammar.REPORTING and self.word not in ("since", "of", "after")
        )

    def _widened(self, start: int) -> int:
        """Where a subject begins whose last phrase starts here: "the first advert praising Lee"."""
        finite = [one.verb for one in self.clauses if one.is_finite]
        for token in reversed([one for one in self.tokens if one.start < start]):
            is_edge = token.tag in (*_OPENERS, t.COMMA) or token.word in ("after", "before", "as")
            if is_edge or token.type == "Date" or token in finite:
                break
            start = token.start
        return start

    def _what(self, clause: Clause) -> Span:
        """From its subject to the end of what depends on its verb."""
        if not clause.is_finite and verb_of(clause) in ("start", "begin"):
            hosts = (one for one in self.clauses if one.is_finite and not one.is_relative)
            clause = next(hosts, clause)
        elif clause.is_relative and self.is_opening and self.time.start < clause.verb.start:
            return self.tokens[0].start, self.tokens[-1].end  # the main verb was not found
        start, end = self._start(clause), self._end(clause)
        text = self.sentence.text
        closing = text.count('"', start, end) % 2 and _CLOSING.match(text, end)
        return start, closing.end() if closing else end

    def _start(self, clause: Clause) -> int:
        verb, at = clause.verb.start, self.time.start
        while not clause.is_finite and clause.parent and verb - clause.parent.verb.start < _CLOSE:
            if any(clause.parent.verb.start < one.start < verb for one in self._other_times):
                break
            clause = clause.parent
        first = self.tokens.index(clause.verb) if clause.verb in self.tokens else 0
        while first and self.tokens[first - 1].tag in (t.AUXILIARY, t.ADVERB):
            first -= 1
        start = self.tokens[first].start
        if subject := clause.subject:
            opening = _opening(subject).start
            between = (one for one in self.clauses if opening < one.verb.start < start)
            is_own = not any(one.is_finite and not one.is_relative for one in between)
            is_shared = start - opening < _CLOSE and start < at
            is_shared &= not any(one.start < start for one in self._other_times)
            if opening < start and (is_own or is_shared):
                start = opening if clause.is_relative else self._widened(opening)
        if start < at < verb and self.after.tag == t.COMMA and not clause.is_relative:
            # What stands before a fronted time is no part of the subject: "b. On 3 May, Lee".
            following = self.tokens[self.tokens.index(self.after) + 1]
            start = following.start if following.tag in (t.NAME, t.DETERMINER) else start
        return start

    @cached_property
    def _other_times(self) -> list[t.Token]:
        return [one for one in self.tokens if one.type == "Date" and one is not self.time]

    def _end(self, clause: Clause) -> int:
        """Before the next clause that is not part of this one. A quotation is not cut."""
        text, verb = self.sentence.text, clause.verb
        later = [one for one in self.clauses if one.verb.start > verb.start]
        # A participle may pass for a past tense: "emails and files stolen from Acme".
        subjects = {
            _opening(subject)
            for one in later
            if one.is_finite and not (one.marker or one.parent or one.is_relative)
            if (subject := one.subject) and subject.head.start > verb.start
            if one.auxiliaries or one.objects or not subject.is_description or not one.links
        }
        subjects |= {
            first
            for first, time, after in zip(*(self.tokens[at:] for at in range(3)), strict=False)
            if first.tag == t.PREPOSITION and time in self._other_times and after.tag == t.COMMA
            if first is not self.after
            and self.tokens[self.tokens.index(first) - 2] is not self.time
        }
        tokens, end = [one for one in self.tokens if one.start > verb.start], verb.end
        if clause.subject and (clause.is_relative or clause.marker == "that"):
            # "A note that Lee wrote in May was lost": the outer clause goes on.
            outer = (one for one in later if one.is_finite and not one.is_relative and one.subject)
            first = clause.subject.head.start
            stop = next((o.verb for o in outer if o.subject and o.subject.head.start < first), None)
            tokens = tokens[: tokens.index(stop)] if stop in tokens else tokens
            while stop and tokens and tokens[-1].tag in (t.AUXILIARY, t.ADVERB):
                tokens.pop()
        for token, after in pairwise([*tokens, t.EDGE]):
            is_hyphen = token.text == "-" and after.start == token.end and token.start == end
            is_free = not is_hyphen and text.count('"', verb.start, token.start) % 2 == 0
            is_free &= '"' not in text[token.end + 1 : after.start]  # as one opens
            is_joint = token.tag in (t.COMMA, t.CONJUNCTION) and is_free
            if token.tag == t.BREAK and is_free:
                break
            if is_joint and after.tag in (t.VERB, t.AUXILIARY) and token is not tokens[0]:
                own = next((one.subject for one in later if one.verb.start > token.start), None)
                if not own or own.head.start < verb.start:
                    break
            is_next = after in subjects and (token.tag == t.COMMA or after.tag != t.WORD)
            if is_joint and is_next and token.start > self.time.start:
                break
            is_aside = after.tag in (t.RELATIVE, t.SUBORDINATOR, t.BREAK) or after.word == "but"
            if is_joint and token.tag == t.COMMA and is_aside and after.word != "that":
                break
            end = end if token.tag in (t.COMMA, t.CONJUNCTION) and not is_hyphen else token.end
        return end


def _opening(phrase: Phrase) -> t.Token:
    """Its first word, or that of its title or possessor, but no time before it."""
    while inner := phrase.title or phrase.possessor:
        phrase = inner
    return next((one for one in phrase.tokens if one.type != "Date"), phrase.head)


def _nature(action: str) -> Nature:
    if action in happenings.UNIQUE:
        return Nature.UNIQUE
    if action in happenings.MILESTONES:
        return Nature.MILESTONE
    return Nature.MEETING if action == "meet" else Nature.USUAL


def _own_tense(clause: Clause) -> int:
    """0 for the present."""
    words = [*clause.auxiliaries, clause.verb.word]
    if words[0] in grammar.MODALS:
        return -1 if "have" in clause.auxiliaries else 1
    if clause.auxiliaries or clause.verb.tag == t.AUXILIARY:
        is_perfect = clause.auxiliaries[:1] in (["has"], ["have"])
        return -int(is_perfect or words[0] in ("was", "were", "had", "did"))
    return -int(clause.verb.form == t.PAST)
