"""Says why a document came, what the last step did, whether to read on, and what was asked."""

from collections.abc import Sequence

import numpy as np

from clew.core.terms.words import split_words
from clew.features.forage.analysis.index import Index
from clew.features.forage.analysis.replay import Foraged
from clew.features.forage.analysis.steps import InquiryStep
from graph.console.near_misses import NAME_LETTERS
from graph.model.wording import count, shorten, some
from mining.forage.state import Reason, State

_NAMED = 4
_RECENT = 10  # documents by which the curve counts as flat
_TITLE_LETTERS = 40
_STEM_LETTERS = 25  # by which a shortened name is known again
_QUERY_LETTERS = 400
_ROOM_LETTERS = 80  # a longer reason gets no more names


def explain(foraged: Foraged, places: Sequence[int]) -> list[str]:
    """Why each of these documents is here."""
    index, state, told = foraged.index, foraged.state, foraged.told
    reasons = []
    for at in places:
        reason, found = state.why.get(at), told.get(at)
        if found and found.misses:
            own = f"“{shorten(index.title(at), NAME_LETTERS)}”"
            has = "" if found.has == own else f" ({found.has})"
            reasons.append(f"Near miss. {found.misses}{has}".replace(own, "it"))
        elif found and (state.binding or (reason and reason.route == "seed")):
            reasons.append(found.has + _with_names(index, at, found.has, "; this one also names "))
        else:
            why = tell_why(index, reason)
            is_plain = reason and reason.route == "words" and not reason.documents
            reasons.append(why + (_with_names(index, at, why, ", with ") if is_plain else ""))
    return reasons


def _with_names(index: Index, document: int, said: str, opening: str) -> str:
    """Whom else it names most, which tells apart documents that came for one reason."""
    if index.stand_in_title(document):  # which has them all
        return ""
    terms, values = index.collection.row(document)
    is_actor = index.is_actor[terms]
    order = np.argsort(
        -values[is_actor] * (index.collection.frequency[terms[is_actor]] > 1), kind="stable"
    )
    names = index.names("terms", terms[is_actor][order[: 2 * _NAMED]].tolist())
    others = [shorten(name, _TITLE_LETTERS) for name in names if name[:_STEM_LETTERS] not in said]
    return opening + _join(others[:2]) if others and len(said) < _ROOM_LETTERS else ""


def tell_why(index: Index, reason: Reason | None) -> str:
    if reason is None:
        return ""
    terms = name_terms(index, reason.terms)
    titles = [f"“{shorten(t, _TITLE_LETTERS)}”" for t in index.names("documents", reason.documents)]
    match reason.route, terms, titles:
        case "entity" | "words", [_, *_], [title, *_]:
            why = f"Shares {_join(terms)} with {title}"
        case "chain", [first, second, *_], [start, middle, *_]:
            why = f"Shares {second} with {middle}, which shares {first} with {start}"
        case "meaning", _, _:
            like = titles[0] if titles else f"your search “{shorten(reason.said, _TITLE_LETTERS)}”"
            why = f"Close in meaning to {like}" + (f", and has {_join(terms)}" if terms else "")
        case "seed", _, _:
            why = "You started from it"
        case "asked", _, _:
            why = "You asked for it"
        case _:
            why = f"Has {_join(terms)}" if terms else "Next in the ranking"
    return f"Back on new evidence. {why}" if reason.returned else why


def tell_step(foraged: Foraged, last: InquiryStep) -> str:
    index, state = foraged.index, foraged.state
    if foraged.answered and last.kind in ("query", "survey") and not foraged.refusal:
        return foraged.answered.sentence
    new = len(state.documents.new & {*state.documents.shown})
    came = f"{count(new, f'new {index.unit}')}." if new else f"No new {index.unit}s."
    vague = index.collection.vague
    terms = name_terms(
        index, [t for t in state.terms.shown if t in state.query or not vague[t]][: 2 * _NAMED]
    )
    return f"{came} What counts most: {_join(terms).removesuffix('.')}." if terms else came


def tell_inquiry(steps: Sequence[InquiryStep], state: State) -> str:
    """For a report and a saved picture. Steps change the options, so these are the last ones."""
    searches = [f"“{shorten(one.text, _ROOM_LETTERS)}”" for one in steps if one.kind == "search"]
    queries = [" ".join(one.text.split()) for one in steps if one.kind == "query"]
    options, relevant, judged = state.options, sum(state.judged.values()), len(state.judged)
    said = {
        f"Searched for {some([*dict.fromkeys(searches)], 2 * _NAMED)}.": searches,
        f"Followed the query “{shorten(''.join(queries[-1:]), _QUERY_LETTERS)}”.": queries,
        f"Marked {relevant:,} as relevant and {judged - relevant:,} as not.": judged,
        f"Ranked by {options.ranker}.": options.ranker,
        "Meaning counts as well as words.": state.meanings_in_use is not None,
        "Documents come only when asked for.": not options.fetch_documents,
        "Terms come only when asked for.": not options.fetch_terms,
        "Shared names are not followed.": not options.through_graph,
        f"Arranged by {options.topics} topics.": options.topic_mode,
    }
    return " ".join(sentence for sentence, holds in said.items() if holds)


def advise(curve: Sequence[int]) -> str:
    if not curve:
        return ""
    found = f"{curve[-1]:,} relevant in {len(curve):,} read."
    if len(curve) < _RECENT or not curve[-1]:
        return found
    recent = curve[-1] - (0, *curve)[-_RECENT - 1]
    if recent:
        return f"{found} {recent} in the last {_RECENT}."
    return f"{found} None in the last {_RECENT}: stop, or try another search."


def name_terms(index: Index, columns: Sequence[int]) -> list[str]:
    """A word is left out if it is part of a name that is given, in any of its spellings."""
    named = list(zip(index.names("terms", columns), index.is_entity[list(columns)], strict=True))
    names = [name for name, entity in named if entity]
    if 0 < len(names) < len(named):
        names += index.spell(index.ids("terms", columns))
    parts = {word for name in names for word in split_words(name)}
    kept = (shorten(name) for name, entity in named if entity or name.lower() not in parts)
    return list(dict.fromkeys(kept))


def _join(names: Sequence[str]) -> str:
    *most, last = names[:_NAMED]
    return f"{', '.join(most)} and {last}" if most else last
