"""After a retype or a hide, the entities that seem to need the same. Nothing changes unasked."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd

from clew.core import corrections
from clew.core.corpus import Corpus
from clew.core.corrections import Decision
from clew.core.quotations import Quote, quote_names
from clew.core.redirects import decided_rows
from clew.core.suggestions import telling_words, usage
from clew.core.suggestions.telling_words import Lesson, Name, Offer
from clew.core.suggestions.vocabulary import VALUES
from graph.model.notes import Cap
from graph.model.redaction import read_seal

MOST_CASES = 50
_MOST_LESSONS = 20
_LISTED_SHARE = 1 / 3  # of an entity's mentions, that must be in lists with the name
_LOCAL_SHARE = 0.5  # and that must be in the name's documents


@dataclass(frozen=True)
class LikeCase:
    id: str
    name: str
    type: str
    new_type: str | None  # None: it would be hidden
    reason: str
    mentions: int
    quote: Quote | None


@dataclass(frozen=True)
class LikeCases:
    items: tuple[LikeCase, ...]  # those with the plainest reason first
    cut: Cap


def teaches(decision: Decision) -> bool:
    return decision.kind in ("retype", "hide") and not read_seal(decision.spellings[0][1])


def find_alike(whole: Corpus, decisions: Sequence[Decision]) -> LikeCases:
    """The like cases of decisions in force. None is an entity that someone has decided on."""
    taught = tuple(one for one in decisions if teaches(one))[:_MOST_LESSONS]
    if not taught:
        return LikeCases((), Cap(0, 0, "like cases"))
    return whole.remember(("like cases", taught), lambda: _find(whole, taught))


def accept_alike(whole: Corpus, cases: Sequence[LikeCase]) -> list[Decision]:
    """As one step. Each decision keeps its reason."""
    return corrections.correct_many(
        whole.store,
        [
            (
                "retype" if one.new_type else "hide",
                [one.id],
                {"type": one.new_type, "reason": one.reason},
            )
            for one in cases
        ],
    )


def _find(whole: Corpus, taught: Sequence[Decision]) -> LikeCases:
    mentions = whole.snapshot.mentions
    entity, size = mentions["entity"].to_numpy(), len(whole.entities)
    entities = whole.entities.assign(
        mentions=np.bincount(entity, minlength=size),
        stated=np.bincount(entity[mentions["role"].notna().to_numpy()], minlength=size) > 0,
    )
    settled = set(decided_rows(whole).tolist())
    found: dict[int, tuple[int, str | None, str]] = {}
    shown: dict[int, int] = {}  # the mention to quote, where the reason lies in its sentence
    for decision in taught:
        type, name = decision.spellings[0]
        lesson = Lesson(Name.of(-1, name, type), decision.type)
        for rank, offers in enumerate(_offers(whole, entities, lesson, shown)):
            for row, reason in offers:
                if row not in settled and entities["type"].iat[row] != lesson.type:
                    found.setdefault(row, (rank, lesson.type, reason))
    counts, names = entities["mentions"].to_numpy(), entities["name"].array
    rows = sorted(found, key=lambda row: (found[row][0], -counts[row], names[row]))[:MOST_CASES]
    own = mentions[np.isin(entity, rows)]
    own = own[~own["entity"].isin(shown) | own.index.isin(shown.values())]
    described = entities.iloc[rows][["id", "name", "type"]].to_numpy().tolist()
    cases = (
        LikeCase(id, name, type, *found[row][1:], int(counts[row]), quote)
        for row, (id, name, type), quote in zip(
            rows, described, quote_names(whole, own, rows), strict=True
        )
    )
    return LikeCases(tuple(cases), Cap(len(rows), len(found), "like cases", "plainest first"))


def _offers(
    whole: Corpus, entities: pd.DataFrame, lesson: Lesson, shown: dict[int, int]
) -> list[Iterator[Offer]]:
    """By each rule, the plainest first. What a column or a header states needs the same words."""
    near = _sharing_a_word(entities, lesson.name)
    offers = [telling_words.same_words(lesson, near)]
    if lesson.name.type in VALUES:  # all dates and phone numbers are alike in form
        return offers
    near = [one for one in near if one.type not in VALUES]
    loose = entities[~entities["stated"] & ~entities["type"].isin(VALUES)]
    numbered = _names(loose[loose["name"].str.contains(r"\d")])
    return [
        *offers,
        telling_words.same_surname(lesson, [one for one in near if not one.is_stated]),
        chain(
            telling_words.same_word(lesson, near, partial(usage.is_ordinary, whole)),
            telling_words.same_form(lesson, numbered),
        ),
        _known_better(whole, entities, loose, lesson),
        _terms_beside(whole, loose, lesson),
        _listed_with(whole, loose, lesson, shown),
    ]


def _sharing_a_word(entities: pd.DataFrame, name: Name) -> list[Name]:
    """One pass over the names, so that only a few need be taken apart."""
    written = re.findall(r"\w+", name.text.lower())
    stems = {telling_words.stem(word) for word in (*written, *name.words)}
    if not (stems := {stem for stem in stems if len(stem) > 1} or stems):
        return []
    near = entities[entities["name"].str.contains("|".join(map(re.escape, stems)), case=False)]
    for word in written:  # of a table's many names, only the same one is of use
        near = near[
            ~near["stated"]
            | near["name"].str.contains(word, case=False, regex=False)
            | (word in ("the", "s"))
        ]
    return _names(near)


def _names(table: pd.DataFrame) -> list[Name]:
    columns = (table[column].tolist() for column in ("name", "type", "stated"))
    return list(map(Name.of, table.index.tolist(), *columns))


def _known_better(
    whole: Corpus, entities: pd.DataFrame, loose: pd.DataFrame, lesson: Lesson
) -> Iterator[Offer]:
    """The same mistake with other names: those of the wrong type that one of their own documents
    also has under the right one, more often or as a person's surname."""
    wrong = loose[loose["type"] == lesson.name.type]
    if not lesson.type or wrong.empty:
        return
    right = entities[entities["type"] == lesson.type].reset_index(names="known")
    keys = [right.assign(key=right["name"].str.lower(), is_part=False)]
    if lesson.type == "Person":
        surnames = right["name"].str.lower().str.replace(r"^.* ", "", regex=True)
        keys.append(right.assign(key=surnames, is_part=right["name"].str.contains(" ")))
    wrong = wrong.reset_index(names="row").assign(key=lambda table: table["name"].str.lower())
    pairs = wrong.merge(pd.concat(keys), on="key", suffixes=("", "_known"))
    pairs = pairs[pairs["is_part"] | (pairs["mentions_known"] >= pairs["mentions"])]
    mentions = whole.snapshot.mentions
    named = mentions[mentions["entity"].isin([*pairs["row"], *pairs["known"]])]
    documents = {row: set(own) for row, own in named.groupby("entity")["document"]}
    pairs = pairs.sort_values("mentions_known", ascending=False, kind="stable")
    for row, known, name, is_part in pairs[["row", "known", "name_known", "is_part"]].to_numpy():
        if not documents.get(row, set()).isdisjoint(documents.get(known, ())):
            how = f'is the surname of "{name}"' if is_part else f"is also listed as {lesson.type}"
            yield row, f"It {how}, and a document has both."


def _terms_beside(whole: Corpus, loose: pd.DataFrame, lesson: Lesson) -> Iterator[Offer]:
    own = lesson.name
    places = () if lesson.type else usage.find_places(whole, (own.type, own.text))
    ids = whole.documents["id"].iloc[sorted({row for row, _, _ in places})].tolist()
    if ids := usage.find_defining(whole, ids):
        wording, rows = usage.read_wording(whole, ids), whole.document_rows(ids)
        mentions = whole.snapshot.mentions
        beside = mentions["entity"][mentions["document"].isin(rows)].value_counts()
        local = loose[beside.reindex(loose.index) >= _LOCAL_SHARE * loose["mentions"]]
        yield from telling_words.same_kind_of_word(lesson, _names(local), wording.is_term)


def _listed_with(
    whole: Corpus, loose: pd.DataFrame, lesson: Lesson, shown: dict[int, int]
) -> Iterator[Offer]:
    """The items of a list are mostly of one kind. A name that is much used elsewhere is not."""
    own = lesson.name
    if not lesson.type and own.type != "Organization" and len(own.words) > 1:
        return  # a true name that was not wanted
    for row, places in usage.listed_with(whole, (own.type, own.text)).items():
        if row not in loose.index:
            continue
        name, type, mentions = loose.loc[row, ["name", "type", "mentions"]]
        one = Name.of(row, name, type)
        is_like = len(one.words) == len(own.words) and one.has_head == own.has_head
        is_like &= type == own.type or (lesson.type is None and "Person" not in (type, own.type))
        if is_like and len(places) >= _LISTED_SHARE * mentions:
            shown.setdefault(row, places[0])
            yield row, f'It stands in a list with "{own.text}".'
