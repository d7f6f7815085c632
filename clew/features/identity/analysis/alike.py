"""What `clew alike` does, and the hint that leads to it."""

from collections.abc import Iterable, Sequence

import pandas as pd

from clew.core import corrections
from clew.core.corpus import Corpus, load_corpus
from clew.core.corrections import Decision
from clew.core.quotations import with_quotes
from clew.core.suggestions.alike import LikeCase, accept_alike, find_alike, teaches
from clew.core.tables import noted
from clew.defaults import listed
from graph.db.store import Store
from graph.model.errors import RefusedError
from graph.model.notes import Message
from graph.model.people import current_person
from graph.model.types.folding import fold
from graph.model.wording import and_more, count

_COLUMNS = ["id", "name", "type", "new_type", "reason", "mentions"]
_HINTED = 5


def alike_table(store: Store, ids: Sequence[str], *, accept: str | Iterable[str]) -> pd.DataFrame:
    """The like cases of these decisions, or those of them that are accepted."""
    if not (wanted := listed(accept)):
        found = find_alike(load_corpus(store), _lessons(store, ids))
        return _table(found.items, [found.cut])
    with corrections.batch(store):
        whole = load_corpus(store)
        offered = find_alike(whole, _lessons(store, ids)).items
        chosen = list({one.id: one for name in wanted for one in _choose(offered, name)}.values())
        made = accept_alike(whole, chosen)
    if not made:
        return _table([], [])
    step = corrections.step_of(made[0].id)
    said = (
        f"Accepted {count(len(made), 'like case')}. To take that back: clew decisions --undo {step}"
    )
    return _table(chosen, [said])


def hint_at_alike(whole: Corpus, made: Sequence[Decision]) -> list[str]:
    found = find_alike(whole, made)
    if not found.items:
        return []
    command = " ".join(["clew alike", *(one.id for one in made)])
    return [
        f"{count(len(found.items), 'like case')} may need the same:",
        *(f"  {one.name} ({one.type}). {one.reason}" for one in found.items[:_HINTED]),
        *filter(None, [and_more(len(found.items) - _HINTED)]),
        f"To read their sentences: {command}",
        f"To accept them: {command} --accept all",
    ]


def _lessons(store: Store, ids: Sequence[str]) -> list[Decision]:
    """With no id, the current person's last retype or hide that was not itself a like case."""
    standing = [one for one in corrections.list_decisions(store) if teaches(one)]
    if not ids:
        own = (one for one in reversed(standing) if one.author in (current_person().name, ""))
        if last := next((one for one in own if corrections.step_of(one.id) == one.id), None):
            return [last]
        raise RefusedError("You have retyped and hidden nothing. Begin with `clew correct`.")
    found = {
        id: [one for one in standing if id in (one.id, corrections.step_of(one.id))] for id in ids
    }
    if missing := [id for id, named in found.items() if not named]:
        raise RefusedError(
            f'No retype or hide in force has the id "{missing[0][:60]}". `clew decisions` lists '
            "the ids."
        )
    return [one for named in found.values() for one in named]


def _choose(offered: Sequence[LikeCase], wanted: str) -> Sequence[LikeCase]:
    if wanted == "all":
        return offered
    found = [
        one
        for one in offered
        if fold(wanted) in (one.id, fold(one.name), fold(f"{one.type}:{one.name}"))
    ]
    if len(found) > 1:
        raise RefusedError(f'"{wanted}" names {len(found)} like cases. Give one as TYPE:NAME.')
    if not found:
        raise RefusedError(
            f'"{wanted[:80]}" is not among the like cases. Leave out --accept to list them.'
        )
    return found


def _table(cases: Sequence[LikeCase], notes: Iterable[Message]) -> pd.DataFrame:
    rows = [[getattr(one, column) for column in _COLUMNS] for one in cases]
    table = with_quotes(pd.DataFrame(rows, columns=_COLUMNS), [one.quote for one in cases])
    return noted(table, notes)
