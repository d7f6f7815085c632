"""`clew forage`: the unread documents and passages of an inquiry, best first."""

from collections.abc import Iterable, Sequence
from dataclasses import replace as changed

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus, load_corpus
from clew.core.lookup import find_name
from clew.core.meaning.readiness import prepare_meaning
from clew.core.redirects import current_ids
from clew.core.scope import Scope
from clew.core.tables import check_top, noted
from clew.features.forage.analysis.index import Index, load_index
from clew.features.forage.analysis.queries import Told, answer_query
from clew.features.forage.analysis.replay import Foraged, follow, forage, options_in_turn
from clew.features.forage.analysis.saved import SavedInquiry, open_inquiry, save_inquiry
from clew.features.forage.analysis.steps import MAX_TEXT, InquiryStep
from clew.storage.stores import Report
from graph.db.store import Store
from graph.model.errors import ClewError, RefusedError
from graph.model.notes import Cap, Message, Remedy
from graph.saved.annotations import read_ids
from mining.forage.evidence import closest, rank_all
from mining.forage.ranking import RANKERS, Ranking


def forage_table(
    store: Store,
    scope: Scope,
    query: str | None,
    *,
    from_query: str | None,
    near_misses: bool,
    relevant: Sequence[str],
    irrelevant: Sequence[str],
    top: int,
    ranker: str | None,
    meaning: bool | None,
    inquiry: str | None,
    save: str | None,
    replace: bool,
    report: Report,
) -> pd.DataFrame:
    """A saved inquiry keeps its own scope unless another is given, and its choice of meaning.

    It waits for the index of meanings, so that its result does not depend on when it is asked for.
    """
    check_top(top)
    if query is not None and not 0 < len(query.strip()) <= MAX_TEXT:
        raise RefusedError(f"A query has 1 to {MAX_TEXT:,} characters.")
    if query is None and from_query is None and not relevant and inquiry is None:
        if scope.cypher is None:
            raise RefusedError(
                "Give a word or name to start from, or --from-query, --relevant or --inquiry."
            )
        from_query, scope = scope.cypher, changed(scope, cypher=None)
    if replace and save is None:
        raise RefusedError("--replace needs --save NAME.")
    steps = (
        []
        if ranker is None
        else [InquiryStep.configure(ranker=find_name(ranker, RANKERS, "ranker"))]
    )
    saved = SavedInquiry("", scope, ()) if inquiry is None else open_inquiry(store, inquiry)
    corpus = load_corpus(store, saved.scope if scope == Scope() else scope)
    before = options_in_turn(saved.options, saved.steps)[-1].meaning
    if inquiry is None:
        saved = changed(saved, options=changed(saved.options, meaning=meaning is not False))
    elif meaning is not None and meaning != before:
        steps.append(InquiryStep.configure(meaning=meaning))
    options = options_in_turn(saved.options, (*saved.steps, *steps))
    if meaning and not options[-1].uses_meaning:
        raise RefusedError(f"--meaning goes with the ranker learning, not {options[-1].ranker}.")
    if from_query is not None:
        answer_query(corpus, load_index(corpus), from_query.strip())  # so that a failure is raised
        steps.append(InquiryStep.query(from_query))
    elif near_misses and not any(one.kind == "query" for one in saved.steps):
        raise RefusedError("--near-misses needs --from-query, or an inquiry that has a query.")
    steps += [] if query is None else [InquiryStep.search(query)]
    wanted, unwanted = _documents(corpus, relevant), _documents(corpus, irrelevant)
    if both := wanted.keys() & unwanted.keys():
        raise RefusedError(f'"{wanted[min(both)]}" is given as both relevant and irrelevant.')
    steps += [InquiryStep.mark(id, id in wanted) for id in (*wanted, *unwanted)]
    saved = changed(saved, scope=corpus.scope, steps=(*saved.steps, *steps))
    lacking = []
    try:
        if any(one.uses_meaning for one in (options[-1:] if inquiry is None else options)):
            prepare_meaning(corpus, report, asked=bool(meaning))
        elif inquiry is None and meaning is None:
            saved = changed(saved, options=changed(saved.options, meaning=None))
    except ClewError as error:
        if meaning:
            raise
        lacking.append(f"Ranked by words and names alone. {error}")
        if inquiry is None:  # so that it resumes as it ran
            saved = changed(saved, options=changed(saved.options, meaning=None))
    foraged = forage(corpus, saved.steps, saved.options, by_words=bool(lacking))
    if save is not None:
        save_inquiry(store, changed(saved, name=save), replace=replace)
    if near_misses:
        table = list_misses(foraged, top)
    else:
        table = unread(foraged, top, current_ids(corpus, read_ids(store)).values())
    return noted(table, [*lacking, *table.attrs["notes"]])


def unread(foraged: Foraged, top: int, read: Iterable[str] = ()) -> pd.DataFrame:
    """A query's rows and near misses in their order, and then the best. Near-copies are folded.

    Leaves out what is read, judged, removed or banned, and what nothing speaks for. A long
    document that was opened in the app is seldom read to its end, so its passages stay.
    """
    index, state = foraged.index, foraged.state
    ranked = rank_all(state)
    original = index.documents["original"].to_numpy()
    done = [at for id in read if (at := index.place("documents", id)) is not None]
    done += [*state.read, *state.judged, *state.documents.removed, *state.documents.banned]
    for id, stand_ins in foraged.stand_ins.items():
        done += index.divided[id] * (index.place("documents", stand_ins[0]) in done)
    asked = list(state.queue) * state.binding
    asked += [d for d in state.reading_list if state.why[d].route == "asked" and d not in asked]
    turn = np.full(len(original), np.inf)  # what was asked for by name ties, after the queue
    turn[asked] = np.minimum(np.arange(len(asked)), len(state.queue) * state.binding)
    wanted = ranked.documents > 0
    wanted[asked] = True
    rows = np.flatnonzero(wanted & ~np.isin(original, original[done]))
    rows = rows[np.lexsort((-ranked.documents[rows], turn[rows]))]
    rows = rows[np.sort(np.unique(original[rows], return_index=True)[1])]
    best, told = rows[:top], foraged.told
    table = _tabulate(foraged, ranked, best, [told.get(at) for at in best.tolist()])
    notes: list[Message] = [
        *foraged.notes,
        Cap(top, len(rows), f"{index.unit}s", "best first", remedy=Remedy.TOP),
    ]
    if foraged.answered and foraged.answered.misses:
        notes.insert(0, f"{foraged.answered.sentence} --near-misses lists those alone.")
    return noted(table, notes)


def list_misses(foraged: Foraged, top: int) -> pd.DataFrame:
    """A row for each near miss, read or not. Several may have one document."""
    misses = foraged.answered.misses if foraged.answered else ()
    places = np.array([one.place for one in misses[:top]], dtype=np.intp)
    table = _tabulate(foraged, rank_all(foraged.state), places, misses[:top])
    cut = Cap(top, len(misses), "near misses", "nearest first", remedy=Remedy.TOP)
    return noted(table, [*foraged.notes, cut])


def _tabulate(
    foraged: Foraged, ranked: Ranking, best: np.ndarray, told: Sequence[Told | None]
) -> pd.DataFrame:
    index, asked = foraged.index, foraged.state.query
    original = index.documents["original"].to_numpy()
    parts = [index.parts.get(at) for at in best.tolist()]
    table = index.documents.iloc[best][["id", "title"]].reset_index(drop=True)
    return table.assign(
        score=ranked.documents[best].round(4),
        because=[
            list(dict.fromkeys(index.names("terms", ranked.because(d, asked=asked)))) for d in best
        ],
        like=pd.Series(
            [_name_closest(foraged, d) if ranked.is_meant(d) else None for d in best.tolist()],
            dtype=object,
        ),
        copies=np.bincount(original)[original[best]] - 1,
        document=list(map(index.document_id, best)),
        **{
            key: pd.array([part and getattr(part, key) for part in parts], dtype="Int64")
            for key in ("page", "start", "end")
        },
        **{
            key: pd.Series([(one and getattr(one, key)) or None for one in told], dtype=object)
            for key in ("has", "misses", "part")
        },
    )


def _name_closest(foraged: Foraged, document: int) -> str | None:
    like = closest(foraged.state, document)
    return foraged.index.names("documents", [like])[0] if isinstance(like, int) else like


def _documents(corpus: Corpus, names: Sequence[str]) -> dict[str, str]:
    """Each document's id, with the id or title that named it."""
    index, found = load_index(corpus), {}
    for name in names:
        id = name
        if not _is_here(index, id):
            titled = list(dict.fromkeys(map(index.document_id, index.titled(name))))
            if len(titled) > 1:
                raise RefusedError(
                    f'{len(titled):,} documents have the title "{name}". Give an id, such as '
                    f"{titled[0]}."
                )
            id = titled[0] if titled else follow(corpus, index, "documents", name)
        if not _is_here(index, id):
            raise RefusedError(
                f'No document in this scope has the id or title "{name}". --json shows the ids.'
            )
        found[id] = name
    return found


def _is_here(index: Index, id: str) -> bool:
    return id in index.divided or index.place("documents", id) is not None
