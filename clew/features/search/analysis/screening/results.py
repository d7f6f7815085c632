"""The result of screening as a table, for the command, `Workspace.screen` and the download."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from clew.core.corpus import Corpus
from clew.core.quotations import WHEREABOUTS, Mark, Quote, Wanted, quote_each
from clew.defaults import AnyPath
from clew.features.search.analysis.screening.review import (
    Reviewed,
    Screening,
    judge,
    mark_seen,
    open_list,
    save_list,
    screen,
)
from graph.model.errors import RefusedError
from graph.model.name_lists import Listed, NameList
from graph.model.notes import Cap
from graph.model.types.folding import fold
from graph.model.wording import count, some
from graph.saved.screening import LISTS, Ruling
from ingest.name_lists import list_names, open_lists

COLUMNS = (
    *("listed", "match", "entity_id", "score", "reason", "quote", "document", *WHEREABOUTS),
    *("title", "documents", "status", "new", "reviewer", "reviewed", "reference", "id"),
)
NO_HIT = "no hit"


def screen_table(
    open_corpus: Callable[[], Corpus],
    lists: Sequence[AnyPath | Iterable[AnyPath]],
    *,
    column: Sequence[str],
    verdicts: Mapping[Ruling, Sequence[str]],
    weak: bool,
    all: bool,
    top: int | None,
    own_words: bool,
    save: str | None,
    replace: bool,
    seen: bool,
    delete: bool,
) -> pd.DataFrame:
    """`verdicts` has the hits to rule on, each by its id or its listed name."""
    if top is not None and top < 1:
        raise RefusedError("--top takes a number from 1 up.")
    names, saved = _find_list(open_corpus, lists, column)
    corpus, done = open_corpus(), []
    if (seen or delete) and not saved:
        raise RefusedError("--seen and --delete take the name of a saved list in place of a file.")
    if delete:
        LISTS.delete(corpus.store, saved)
        return _noted(pd.DataFrame(columns=COLUMNS), [f'Deleted "{saved}". Its verdicts stay.'])
    found = screen(corpus, names, saved=saved, own_words=own_words)
    chosen = {ruling: [_pick(found, one) for one in own] for ruling, own in verdicts.items() if own}
    if save is not None:
        save_list(corpus.store, saved := save, names, replace=replace)
        done.append(f'Saved as "{save}". It is checked again after each load.')
    for ruling, own in chosen.items():
        judge(corpus, (one.hit for one in own), ruling)
        done += [f"Now {ruling}: {one.hit.match} as {one.hit.listed.name}." for one in own]
    if seen:
        mark_seen(corpus.store, saved)
    if done or seen:
        found = screen(corpus, names, saved=saved, own_words=own_words)
    shown = [one for one in found.hits if all or one.stands or (weak and one.status == "weak")]
    table = hit_table(corpus, shown[:top], found.missed if all else ())
    notes = [*found.notes, *done, f"{found.summary}."]
    if cap := Cap(len(shown[:top]), len(shown), "hits", "best first"):
        notes.append(str(cap))
    left = Counter(one.status for one in found.hits)
    if left["weak"] and not (all or weak):
        notes.append(f"--weak adds {count(left['weak'], 'weak match', 'weak matches')}.")
    if not all and (left["dismissed"] or found.missed):
        dismissed = f"{count(left['dismissed'], 'dismissed hit')} and " * bool(left["dismissed"])
        notes.append(f"--all adds {dismissed}{count(len(found.missed), 'name')} with no hit.")
    return _noted(table, notes)


def quote_hits(corpus: Corpus, hits: Sequence[Reviewed]) -> list[Quote | None]:
    """The sentence in which each is best seen, with its words marked."""
    wanted = []
    for one in hits:
        row, start, end = one.places[0]
        marks = [Mark(start, end, one.hit.entity, one.hit.type)] if start >= 0 else []
        wanted.append(Wanted(row, marks))
    return quote_each(corpus, wanted)


def hit_table(corpus: Corpus, hits: Sequence[Reviewed], missed: Iterable[Listed]) -> pd.DataFrame:
    """A row for each hit, and then one for each name that has none."""
    ids = corpus.documents["id"].to_numpy()
    rows: list[dict[str, Any]] = []
    for one, quote in zip(hits, quote_hits(corpus, hits), strict=True):
        hit = one.hit
        row = _about(hit.listed) | {
            "match": hit.match,
            "entity_id": hit.entity or None,
            "score": round(hit.score, 2),
            "reason": hit.reason,
            "documents": [ids[place.document] for place in one.places],
            "status": one.status,
            "new": bool(one.new),
            "id": hit.id,
        }
        if quote:
            row |= {"quote": quote.text, "document": quote.document, "title": quote.title}
            row |= quote.whereabouts
        if one.verdict:
            row |= {"reviewer": one.verdict.author, "reviewed": one.verdict.at}
        rows.append(row)
    rows += [_about(one) | {"documents": [], "status": NO_HIT, "new": False} for one in missed]
    cells = [[row.get(key) for key in COLUMNS] for row in rows]
    return pd.DataFrame(cells, columns=COLUMNS, dtype=object).astype({"score": float, "new": bool})


def _about(listed: Listed) -> dict[str, Any]:
    return {"listed": listed.name, "reference": listed.reference or None}


def _noted(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    table.attrs["notes"] = notes
    return table


def _find_list(
    open_corpus: Callable[[], Corpus],
    lists: Sequence[AnyPath | Iterable[AnyPath]],
    column: Sequence[str],
) -> tuple[NameList, str]:
    """The list, and its name if it is a saved one."""
    alone = [isinstance(one, str | os.PathLike) for one in lists]
    given: list[Any] = []
    for one, is_alone in zip(lists, alone, strict=True):
        given += [one] if is_alone else list(one)  # type: ignore[arg-type]
    paths = [os.path.expanduser(str(one)) for one in given]  # noqa: PTH111
    missing = [path for path in paths if not os.path.exists(path)]  # noqa: PTH110
    if given and not missing:
        return open_lists(list(map(Path, paths)), column=column), ""
    if lists and not any(alone) and not any(isinstance(one, os.PathLike) for one in given):
        return list_names(one for one in given if isinstance(one, str)), ""
    store = open_corpus().store
    if len(given) == 1 and (saved := LISTS.read(store, str(given[0]))):
        return open_list(store, saved.name), saved.name
    known = LISTS.names(store)
    problem = (
        f'There is no file or saved list "{missing[0]}".' if given else "Give a list of names."
    )
    raise RefusedError(problem + f" Saved lists: {some(known, 20)}." * bool(known))


def _pick(found: Screening, given: str) -> Reviewed:
    own = [one for one in found.hits if one.hit.id == given]
    own = own or [one for one in found.hits if fold(one.hit.listed.name) == fold(given)]
    if len(own) == 1:
        return own[0]
    if not own:
        raise RefusedError(f'No hit has the id or the listed name "{given}". Nothing was changed.')
    choices = some([f"{one.hit.id} for {one.hit.match}" for one in own], 10)
    raise RefusedError(f'"{given}" has {len(own):,} hits. Give one by its id: {choices}.')
