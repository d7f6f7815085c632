"""Turns a step, which has ids and text, into interactions, which have rows and columns."""

import json
import re
from dataclasses import replace

from clew.core.corpus import Corpus, load_corpus
from clew.core.entity_lookup import named_in
from clew.core.lookup import find_name
from clew.core.scope import Scope
from clew.core.search import results
from clew.core.terms.phrase_ids import WORD
from clew.core.terms.words import split_words, stem_words
from clew.features.forage.analysis.index import Index
from clew.features.forage.analysis.meanings import Space
from clew.features.forage.analysis.passages import hit_ids
from clew.features.forage.analysis.steps import InquiryStep
from graph.model.errors import RefusedError
from graph.model.wording import count
from mining.forage import interactions as acts
from mining.forage.options import Options
from mining.forage.ranking import RANKERS, Description

_EXCLUDED = re.compile(r'(?:(?<!\S)-|\bNOT\s+)(?:"[^"]*"|\([^)]*\)|[^\W\d]\S*)')
_OPERATOR = re.compile(r"\b(?:AND|OR)\b")
# The index has no phrases, prefixes, near spellings, numbers or words of two capitals.
_BEYOND_TERMS = re.compile(r'["*~\d]|\b(?!OR\b)[A-Z]{2}\b')
_LITERAL = re.compile(r'["*~]')


def query_terms(index: Index, query: str, corpus: Corpus | None = None) -> list[int]:
    """As `find_terms`, but without operators, nor what the search excludes with NOT or a minus."""
    return find_terms(index, _wanted(query), corpus)


def _wanted(query: str) -> str:
    return _OPERATOR.sub(" ", _EXCLUDED.sub(" ", query))


def describe(index: Index, space: Space, query: str, terms: list[int]) -> Description | None:
    """None for a search of exact words, or of names alone: a name that is like it is another's.

    A word with a capital that no document has is taken for a name.
    """
    text = " ".join(_wanted(query).split())
    words = set(split_words(text)) - index.stopped
    capitalised = split_words(" ".join(word for word in text.split() if word[0].isupper()))
    words -= {word for word in capitalised if _column(index, word) is None}
    for name in index.names("terms", (term for term in terms if index.is_entity[term])):
        # "gold" is still a word if a firm is called so.
        words -= {word for word in split_words(name) if not _is_plain(index, word, terms)}
    return space.describe(text) if words and not _LITERAL.search(text) else None


def _is_plain(index: Index, word: str, terms: list[int]) -> bool:
    column = _column(index, word)
    return column is not None and not set(terms).intersection(index.meant(word, column))


def _column(index: Index, word: str) -> int | None:
    return index.place("terms", WORD + stem_words([word])[0])


def find_terms(index: Index, text: str, corpus: Corpus | None = None) -> list[int]:
    """The columns of the text's words, and of the entities that it names.

    An entity is named by any of its spellings, which need the `corpus`. One word of a name, such
    as a surname, is enough if the entity is in half of the documents that have the word.
    """
    words = [word for word in dict.fromkeys(split_words(text)) if word not in index.stopped]
    places = (index.place("terms", WORD + stem) for stem in stem_words(words))
    found = {word: at for word, at in zip(words, places, strict=True) if at is not None}
    entities = [entity for word, at in found.items() for entity in index.meant(word, at)]
    if corpus:
        capitalised = {word.lower() for word in re.findall(r"\w+", text) if not word.islower()}
        for spelling, id in named_in(corpus, text):
            # "gold" and "the" are words, even if some document has a firm that is called so.
            common = spelling in found or spelling in index.stopped or len(spelling) < 3
            at = index.place("terms", id)
            if at is not None and (not common or spelling in capitalised - index.stopped):
                entities.append(at)
    return list(dict.fromkeys([*entities, *found.values()]))


def interactions(
    step: InquiryStep, index: Index, options: Options, corpus: Corpus | None, space: Space | None
) -> list[acts.Interaction]:
    """Raises ValueError, with a sentence for the user, if the step cannot be taken."""
    kind, side, numbers = step.kind, step.side, step.numbers
    if kind == "search":
        return [_search(step.text, index, options, corpus, space)]
    if kind == "configure":
        return [acts.Configure(changed_options(options, step.text))]
    if kind == "more":
        return [acts.FetchMore(int(numbers[0]) if numbers else None)]
    if kind == "topic":
        topic, weight = numbers
        return [acts.SlideTopic(int(topic), weight)]
    places = [index.place(side, id) for id in step.ids]
    present = [place for place in dict.fromkeys(places) if place is not None]
    if kind in ("highlight", "note"):  # the words still count if their document has gone
        terms = dict.fromkeys(find_terms(index, step.text, corpus), 1.0)
        if kind == "highlight" and present:
            return [acts.Highlight(present[0], terms)]
        return [acts.Note(present[0] if present else None, terms)]
    if not present:
        raise ValueError(f"Its {side} are not in this scope.")
    if kind == "seed":
        return [
            acts.Seed(present) if side == "documents" else acts.Search(dict.fromkeys(present, 1))
        ]
    if kind == "drag":
        points = zip(places, numbers[::2], numbers[1::2], strict=False)
        moved = {place: (x, y) for place, x, y in points if place is not None}
        return [acts.Drag(side, moved, [place for place in present if place not in moved])]
    return [_on_one(step, place) for place in present]


def _on_one(step: InquiryStep, place: int) -> acts.Interaction:
    number = step.numbers[0] if step.numbers else None
    match step.kind:
        case "slide":
            return acts.Slide(step.side, place, number)
        case "pin" | "unpin":
            spot = (step.numbers[0], step.numbers[1]) if len(step.numbers) == 2 else None
            return acts.Pin(step.side, place, step.kind == "pin", spot)
        case "ban" | "allow":
            return acts.Ban(step.side, place, step.kind == "ban")
        case "remove":
            return acts.Remove(step.side, place)
        case "restore":
            return acts.Restore(step.side, place)
        case "mark" if step.side == "documents":
            return acts.Mark(place, None if number is None else number > 0)
        case "read" | "unread" if step.side == "documents":
            return acts.Read(place, step.kind == "read")
    raise ValueError(f'There is no step "{step.kind}" for {step.side}.')


def _search(
    query: str, index: Index, options: Options, corpus: Corpus | None, space: Space | None
) -> acts.Search:
    """What terms cannot say is left to the full-text search, whose best hits are named."""
    terms = query_terms(index, query, corpus)
    named = index.titled(query)[: options.amount]
    description = describe(index, space, query, terms) if space and not named else None
    if corpus and query and not named and (not terms or _BEYOND_TERMS.search(query)):
        try:
            rows = results.rank(corpus, results.find(corpus, results.Search(query)))
        except RefusedError:  # such as a stray quotation mark
            if not terms:
                raise
        else:
            ids = hit_ids(corpus, rows[: options.amount].tolist(), query)
            places = (index.place("documents", id) for id in ids)
            named = [at for at in dict.fromkeys(places) if at is not None][: options.amount]
    meanings = space.meanings if space and options.uses_meaning else None
    if not (terms or named or (meanings and description and meanings.near(description).any())):
        raise ValueError(_no_match(index, query, corpus))
    return acts.Search(dict.fromkeys(terms, 1.0), named, description)


def _no_match(index: Index, query: str, corpus: Corpus | None) -> str:
    said = f'No document in this scope has "{query}".'
    if corpus and corpus.scope != Scope():
        whole = load_corpus(corpus.store)
        if outside := len(results.rank(whole, results.find(whole, results.Search(query)))):
            return f"{said} The whole case has it in {count(outside, 'document')}: widen the scope."
    if alike := index.spelt_like(query):
        return f'{said} Did you mean "{alike}"?'
    return f"{said} Try another word or name."


def changed_options(options: Options, changes: str) -> Options:
    try:
        changed = replace(options, **json.loads(changes))
    except (TypeError, RecursionError, json.JSONDecodeError) as error:
        raise ValueError("Its options are not known.") from error
    if changed.ranker is None:
        return changed
    return replace(changed, ranker=find_name(str(changed.ranker), RANKERS, "ranker"))
