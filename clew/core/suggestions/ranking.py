"""Gathers every kind of candidate, and keeps the best reason for each pair."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

import pandas as pd
import pyarrow as pa

from clew.core.cache import remember
from clew.core.corpus import Corpus, admit
from clew.core.corrections import different_pairs
from clew.core.lookup import find_name
from clew.core.quotations import WHEREABOUTS
from clew.core.suggestions.acceptance import accept, naming
from clew.core.suggestions.addresses import is_personal, spelt_addresses
from clew.core.suggestions.directory import Directory, make_directory
from clew.core.suggestions.identifiers import claimed, named_beside
from clew.core.suggestions.short_forms import short_forms
from clew.core.suggestions.spellings import written_alike
from clew.core.suggestions.stated import stated_aliases
from clew.core.suggestions.suggestion import KINDS, Candidate, Likeness, Suggestion, Suggestions
from clew.core.suggestions.surnames import shared_surnames
from clew.core.suggestions.vocabulary import VALUES, Vocabulary, read_vocabulary
from graph.model.errors import RefusedError
from graph.model.gc import seldom_collecting
from graph.model.notes import Cap, Remedy, command_notes
from graph.model.wording import some

_MAX_FITS = 3  # a short form that fits more entities needs a document in common
_FEW = 3  # documents
_LEAST = 0.4
_MAX_QUOTES = 3
_PER_SIDE = 2  # documents, where no sentence states the reason
_MAX_MISSED = 5
_SURE = 0.85  # a header gives the address, or it spells the whole name and no other
_COLUMNS = "left right reason documents kind score lead sure quote left_id right_id"


def weigh(likenesses: Sequence[Likeness], directory: Directory) -> Iterator[Candidate]:
    rows, counts = directory.rows, directory.counts
    fits: dict[str, dict[int, Likeness]] = {}
    for one in likenesses:
        left, right = rows.get(one.left), rows.get(one.right)
        if left is None or right is None:
            continue
        if one.partial:
            fitting = fits.setdefault(one.right, {})
            if left not in fitting or fitting[left].score < one.score:
                fitting[left] = one
        elif left != right:
            # A slip is rare beside the right spelling: two common names are likelier two things.
            fewer, more = sorted((counts[left], counts[right]))
            common = one.kind == "spelling" and fewer > _FEW and fewer * 10 > more
            yield Candidate(left, right, one.kind, one.reason, one.score - 0.15 * common)
    for spelling, fitting in fits.items():
        if rows[spelling] not in fitting:  # else it has been joined to one, which settles it
            yield from _choose(rows[spelling], fitting, directory)


def _choose(short: int, fitting: dict[int, Likeness], directory: Directory) -> Iterator[Candidate]:
    """The entities that a short form may stand for. Each rival lowers the score."""
    types, counts = directory.types, directory.counts
    best = max(one.score for one in fitting.values())
    rivals = {full: one for full, one in fitting.items() if one.score > best - 0.12}
    strongest = sum(one.score == best for one in rivals.values())
    own = set(directory.documents(short))
    for full, one in rivals.items():
        mistyped = one.kind == "short" and types[full] != types[short]
        if mistyped and one.score < 0.6 and counts[short] > min(_FEW, 2 * counts[full]):
            continue  # a well-known place is not short for the firm that is named after it
        together = not own.isdisjoint(directory.documents(full))
        # A crowd of weaker fits, such as "POK Rally", must not hide what an acronym stands for.
        fits = strongest if one.score == best and len(rivals) > _MAX_FITS else len(rivals)
        if fits > _MAX_FITS and not (together and one.score > 0.5):
            continue
        score = one.score + 0.08 * together - 0.1 * mistyped - 0.07 * min(fits - 1, 3)
        reason = one.reason + " A document names both." * together
        if others := len(rivals) - 1:
            reason += f" It fits {others:,} other {'name' if others == 1 else 'names'} too."
        if score >= _LEAST:
            yield Candidate(full, short, one.kind, reason, score)


def suggest(corpus: Corpus) -> Suggestions:
    """The suggestions for the entities in the scope, without the pairs marked as different.

    A doubtful name may be offered for a merge, which confirms it, but is in no lead.
    """
    found = corpus.remember(
        "suggestions", lambda: _gather(admit(corpus), {*corpus.doubtful.tolist()})
    )
    if not (different := different_pairs(corpus)):
        return found
    marked = {id for pair in different for id in pair}
    kept = (s for s in found if s.left not in marked or {s.left, s.right} not in different)
    return Suggestions(tuple(kept), found.notes)


def suggestion_table(
    corpus: Corpus, *, kind: str | None, top: int | None, name: str | None, merge: str | None
) -> pd.DataFrame:
    """With `merge`, the sure suggestions or all of them are accepted, and those are listed."""
    if top is not None and top < 1:
        raise RefusedError(f"top must be 1 or more, not {top}.")
    kind = kind and find_name(kind, list(KINDS), "kind")
    merge = merge and find_name(merge, ["sure", "all"], "choice for --merge")
    if merge == "all" and not (kind or (name or "").strip()):
        raise RefusedError("Many suggestions are wrong. Narrow --merge all with --name or --kind.")
    found = suggest(corpus)
    chosen = [one for one in naming(found, name or "") if not kind or one.kind == kind]
    notes = [*corpus.notes, *found.notes]
    if merge:
        chosen = [one for one in chosen if one.sure or (merge == "all" and not one.lead)][:top]
        if made := accept(corpus, chosen):
            notes = [
                f"Merged {sum(len(one.spellings) for one in made):,} entities into {len(made):,}. "
                f"To take that back: clew decisions --undo {made[0].id.partition('.')[0]}"
            ]
    rows = [
        (
            *(one.left_name, one.right_name, one.reason, list(one.documents), one.kind, one.score),
            *(one.lead, one.sure, one.quotes[0].text if one.quotes else None),
            *(one.left, one.right),
            *(one.quotes[0].whereabouts.values() if one.quotes else [None] * len(WHEREABOUTS)),
        )
        for one in chosen[:top]
    ]
    table = pd.DataFrame(rows, columns=[*_COLUMNS.split(), *WHEREABOUTS])
    table = table.astype({"page": "Int64", "row": "Int64"})
    cut = Cap(len(rows), len(chosen), "suggestions", "best first", remedy=Remedy.TOP)
    table.attrs["notes"] = list(command_notes([*notes, cut]))
    return table


@seldom_collecting()
def _gather(corpus: Corpus, doubtful: set[int]) -> Suggestions:
    vocabulary, directory = read_vocabulary(corpus.store), make_directory(corpus)
    likenesses = remember(("likenesses", vocabulary.digest), lambda: _compare(vocabulary))
    stated, missed = stated_aliases(corpus, vocabulary, directory)
    candidates = chain(
        stated,
        claimed(vocabulary, directory),
        named_beside(corpus, directory),
        weigh(likenesses, directory),
        (
            one
            for one in shared_surnames(vocabulary, directory)
            if doubtful.isdisjoint((one.left, one.right))
        ),
    )
    notes = []
    if missed:
        notes.append(
            "These are given as other names but are not entities, so add them to see their "
            f"suggestions: {some(missed, _MAX_MISSED)}."
        )
    return Suggestions(_rank(candidates, directory, corpus.documents["id"]), tuple(notes))


def _compare(vocabulary: Vocabulary) -> list[Likeness]:
    names = vocabulary.names
    found = chain(
        written_alike(names), short_forms(names), spelt_addresses(names, vocabulary.addresses)
    )
    return sorted(found)


def _rank(
    candidates: Iterable[Candidate], directory: Directory, documents: pd.Series
) -> tuple[Suggestion, ...]:
    pairs: dict[tuple[int, int], list[Candidate]] = {}
    for one in candidates:
        if one.left != one.right:
            pair = (one.left, one.right) if one.left < one.right else (one.right, one.left)
            pairs.setdefault(pair, []).append(one)
    ranked, ids = [], pa.table({"id": documents.array})["id"]  # few are needed, so no list
    for (left, right), reasons in pairs.items():
        made = _suggestion(reasons, directory, ids)
        size = directory.counts[left] + directory.counts[right]
        ranked.append((made.lead, -made.score, -size, left, right, made))
    emails = {
        id for id, type in zip(directory.ids, directory.types, strict=True) if type == "Email"
    }
    return _mark_sure([row[-1] for row in sorted(ranked)], emails)


def _mark_sure(ranked: list[Suggestion], emails: set[str]) -> tuple[Suggestion, ...]:
    """An address has one sure owner at most, so accepting them all never joins two people."""

    def is_strong(one: Suggestion) -> bool:
        owned = one.kind == "address" and one.right in emails and one.left not in emails
        return owned and one.score >= _SURE

    owners = Counter(one.right for one in ranked if is_strong(one))
    return tuple(
        replace(one, sure=True)
        if is_strong(one) and owners[one.right] == 1 and is_personal(one.right_name, one.left_name)
        else one
        for one in ranked
    )


def _suggestion(reasons: list[Candidate], directory: Directory, ids: pa.ChunkedArray) -> Suggestion:
    reasons.sort(key=lambda one: (not one.quotes, -one.score))
    best = reasons[0]
    left, right = best.left, best.right
    if directory.types[left] in VALUES or best.kind not in ("alias", "address", "short"):
        left, right = sorted((left, right), key=lambda row: -directory.counts[row])
    quotes = tuple({q.text: q for one in reasons for q in one.quotes}.values())[:_MAX_QUOTES]
    documents = best.documents or [quote.document for quote in quotes]
    if not documents:
        both = directory.shared(left, right)[:_PER_SIDE] if best.kind == "address" else []
        each = directory.documents(left, _PER_SIDE) + directory.documents(right, _PER_SIDE)
        documents = [ids[row].as_py() for row in both or each]
    return Suggestion(
        directory.ids[left],
        directory.ids[right],
        directory.names[left],
        directory.names[right],
        best.kind,
        best.reason,
        round(best.score, 2),
        tuple(dict.fromkeys(documents)),
        quotes,
        lead=best.kind == "surname",
    )
