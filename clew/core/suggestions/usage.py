"""What the documents show of how a word or a name is used."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.quotations import mentions_in
from clew.core.suggestions.telling_words import Name
from graph.model.english.organizations import PARTY_ROLES
from graph.model.english.words import OTHER_HEADS, OTHER_OPENERS
from graph.read.documents import read_spans
from graph.search import documents_naming
from graph.write.properties import Spelling

_SAMPLE = 20  # documents
_READ = 300_000  # characters of each
_LOWER_SHARE = 0.05
_NOUNS = PARTY_ROLES | OTHER_HEADS | OTHER_OPENERS
_NOUN_ENDING = re.compile(r"\w{3}(?:ments?|[st]ions?|ity|ities|ness)$")
_WORD = re.compile(r"(?<![\w/@.-])[^\W\d]++(?![\w/@-]|\.\w)")  # and no piece of an address
# A term that is defined as a name, with a capital, is short for that name.
_DEFINED = re.compile(
    r'["“]\s?([A-Z][^"“”]{1,40}?)\s?["”]\s+(?:(?:shall )?means?|has the meaning|is|are)\W++[a-z]'
)
_DEFINITIONS = 2

_PLACES = 200  # of a name
_AROUND = 150  # characters
_ITEM = r"[A-Z][\w+#'’-]*(?: [A-Z][\w+#'’-]*){0,3}"
_JOINER = re.compile(r",?\s+(?:and|or)\s+|/")
_LIST = re.compile(rf"(?<![\w/]){_ITEM}(?:(?:{_JOINER.pattern}|,\s+){_ITEM})+")


@dataclass(frozen=True)
class Wording:
    """Of some documents, in lower case."""

    ordinary: frozenset[str]  # the words that they often write without a capital
    defined: frozenset[str]  # the terms whose meaning they lay down

    def is_ordinary(self, word: str) -> bool:
        return word in self.ordinary or _is_noun(word)

    def is_term(self, name: Name) -> bool:
        """Whether it is no name for all its capitals. Acronyms spell ordinary words by chance."""
        is_plain = all(map(self.is_ordinary, name.words))
        return name.text.istitle() and (is_plain or name.text.lower() in self.defined)


def read_wording(corpus: Corpus, ids: Sequence[str]) -> Wording:
    text = "\n".join(_sample(corpus, ids).values())
    uses = Counter(_WORD.findall(text))
    ordinary = (
        word
        for word, times in uses.items()
        if word.islower() and times > _LOWER_SHARE * (uses[word.title()] + uses[word.upper()])
    )
    defined = (" ".join(term.lower().split()) for term in _DEFINED.findall(text))
    return Wording(frozenset(ordinary), frozenset(defined))


def find_defining(corpus: Corpus, ids: Sequence[str]) -> list[str]:
    """Those of some documents that define terms, as contracts and laws do, if most of them do."""
    texts = _sample(corpus, ids)
    found = [id for id, text in texts.items() if len(_DEFINED.findall(text)) >= _DEFINITIONS]
    return found if 2 * len(found) >= len(texts) else []


def _sample(corpus: Corpus, ids: Sequence[str]) -> dict[str, str]:
    spans = dict.fromkeys(ids[:_SAMPLE], ((0, _READ),))
    return {id: text for id, (text,) in read_spans(corpus.store, spans).items()}


def is_ordinary(corpus: Corpus, word: str) -> bool:
    """Whether it is a word of the language and no name, by the documents that have it."""
    return _is_noun(word) or remember(
        (corpus.edition, "ordinary word", word),
        lambda: word in read_wording(corpus, documents_naming(corpus.store, [word])).ordinary,
    )


def _is_noun(word: str) -> bool:
    return word.removesuffix("s") in _NOUNS or bool(_NOUN_ENDING.search(word))


def listed_with(corpus: Corpus, spelling: Spelling) -> dict[int, list[int]]:
    """For each entity in a list with this spelling, as in "Perl, Ruby and Lisp": its mentions
    there, as rows of `snapshot.mentions`."""
    places = defaultdict(list)
    for row, start, end in find_places(corpus, spelling):
        places[row].append((max(start - _AROUND, 0), start, end))
    rows = dict(zip(corpus.documents["id"].iloc[list(places)], places, strict=True))
    spans = {id: [(at, end + _AROUND) for at, _, end in places[row]] for id, row in rows.items()}
    found: dict[int, list[int]] = defaultdict(list)
    for id, texts in read_spans(corpus.store, spans).items():
        named = mentions_in(corpus, rows[id])
        starts, ends, entities = (named[name].to_numpy() for name in ("start", "end", "entity"))
        for (at, start, end), text in zip(places[rows[id]], texts, strict=True):
            for one in _LIST.finditer(text):
                if not (one.start() <= start - at < one.end() and _JOINER.search(one[0])):
                    continue
                inside = (starts >= at + one.start()) & (ends <= at + one.end())
                for index in np.flatnonzero(inside & ((ends <= start) | (starts >= end))):
                    found[int(entities[index])].append(named.index[index])
    return found


def find_places(corpus: Corpus, spelling: Spelling) -> Iterator[tuple[int, int, int]]:
    """Some of its documents' rows, starts and ends, from the raw mentions, which lack nothing."""
    if corpus.layout is None:
        return
    raw = corpus.layout.mentions
    coded = raw["spelling"].combine_chunks()
    code = pc.index(coded.dictionary, "\x1f".join(spelling)).as_py()
    own = raw.take(np.flatnonzero(coded.indices.to_numpy() == code))
    own = own.filter(pc.and_(own["role"].is_null(), pc.greater_equal(own["start"], 0)))[:_PLACES]
    yield from zip(*(own[name].to_pylist() for name in ("document", "start", "end")), strict=True)
