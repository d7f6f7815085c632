"""`Workspace`'s methods that look things up."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

from clew.core.scope import Scope, ScopeOptions, make_scope
from clew.defaults import listed
from clew.workspace.base import Base

if TYPE_CHECKING:
    from collections.abc import Iterable

    import pandas as pd

    from graph.read.documents import Stats


class Finding(Base):
    def stats(self, **scope: Unpack[ScopeOptions]) -> Stats:
        """How many documents, entities and mentions there are, and entities of each type."""
        from graph.read.documents import Stats, read_stats

        if make_scope(scope) == Scope():
            return read_stats(self._store())
        from clew.core.summary import summarise

        found = summarise(self._corpus(scope))
        return Stats(found.documents, found.entities, found.mentions, dict(found.types))

    def search(
        self, query: str, *, top: int = 20, own_words: bool = False, **scope: Unpack[ScopeOptions]
    ) -> pd.DataFrame:
        """id, title, score, snippet and date, best first. `.attrs["total"]` counts them all."""
        from clew.core.search.results import search_table

        return search_table(self._corpus(scope), query, top=top, own_words=own_words)

    def entities(
        self, *, type: str | None = None, top: int | None = None, **scope: Unpack[ScopeOptions]
    ) -> pd.DataFrame:
        """id, name, type and number of documents, for the entities in the most documents first."""
        from clew.core.tables import entity_table

        return entity_table(self._corpus(scope), type=type, top=top)

    def cypher(self, query: str, *, max_rows: int = 10_000, timeout: float = 30) -> pd.DataFrame:
        """Run a query that only reads, for at most `timeout` seconds. Nodes come as dicts."""
        from clew.features.query.analysis import ask, result_table

        return result_table(ask(self._store(), query, max_rows=max_rows, timeout_s=timeout))

    def connect(
        self, source: str, target: str, *, top: int = 3, **scope: Unpack[ScopeOptions]
    ) -> pd.DataFrame:
        """The best paths between two entities, each given by name, alias, `TYPE:NAME` or id."""
        from clew.features.network.analysis.paths import path_table

        return path_table(self._corpus(scope), source, target, top=top)

    def timeline(
        self,
        *names: str,
        kind: str | None = None,
        timed: bool = False,
        top: int | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Documents, rows and sentences that name a date, in time order; with names, theirs."""
        from clew.features.chronology.analysis.quotes import timeline_table

        return timeline_table(self._corpus(scope), names, kind=kind or "all", timed=timed, top=top)

    def forage(
        self,
        query: str | None = None,
        *,
        relevant: str | Iterable[str] = (),
        irrelevant: str | Iterable[str] = (),
        top: int = 20,
        ranker: str | None = None,
        inquiry: str | None = None,
        save: str | None = None,
        replace: bool = False,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Unread documents, best first: id, title, score, because (terms) and copies.

        `relevant` and `irrelevant` take ids or titles. `inquiry` names a saved one to go on from.
        """
        from clew.features.forage.analysis.results import forage_table

        return forage_table(
            self._store(),
            make_scope(scope),
            query,
            relevant=listed(relevant),
            irrelevant=listed(irrelevant),
            top=top,
            ranker=ranker,
            inquiry=inquiry,
            save=save,
            replace=replace,
        )
