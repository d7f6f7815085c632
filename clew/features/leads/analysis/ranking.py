"""Puts leads of all kinds into one list."""

from collections import deque

from clew.core.corpus import Corpus
from clew.features.leads.analysis.groups import best_groups, group_lead
from clew.features.leads.analysis.lead import KINDS, Lead, Leads
from clew.features.leads.analysis.shared import best_clues, clue_lead
from graph.model.errors import RefusedError

_SEARCHED = 30  # asking for fewer changes nothing about the first ones


def find_leads(
    corpus: Corpus,
    *,
    top: int = 10,
    kind: str | None = None,
    window: str | None = None,
    hubs: bool = False,
) -> Leads:
    """The best first. Shared details cannot be compared with groups, so they have places of
    their own: every third among significant groups, and every second after them."""
    if kind is not None and kind not in KINDS:
        raise RefusedError(f'A lead is a group, a chain or shared, not "{kind}".')

    def make() -> Leads:
        count = max(top, _SEARCHED)
        folded, notes = (
            corpus.remember(
                ("lead groups", window, count, hubs),
                lambda: best_groups(corpus, window, count, hubs=hubs),
            )
            if kind != "shared"
            else ([], [])
        )
        groups = deque(
            f for f in folded if kind is None or (len(f.group.blocks) > 1) == (kind == "chain")
        )
        wanted = kind in (None, "shared") and not corpus.result  # clues need places in a text
        found, warnings = (
            corpus.remember("clues", lambda: best_clues(corpus)) if wanted else ([], [])
        )
        clues = deque(found)
        leads: list[Lead] = []
        run = 0  # groups since the last clue
        while len(leads) < top and (groups or clues):
            if groups and (not clues or run < (2 if groups[0].group.surprise > 1 else 1)):
                group, lesser = groups.popleft()
                leads.append(group_lead(corpus, group, window, lesser, hubs=hubs))
                run += 1
            else:
                leads.append(clue_lead(corpus, clues.popleft()))
                run = 0
        return Leads(leads, tuple(dict.fromkeys((*notes, *warnings))))

    return corpus.remember(("leads", top, kind, window, hubs), make)
