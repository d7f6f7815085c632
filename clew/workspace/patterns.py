"""`Workspace`'s methods that find patterns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Unpack

from clew.core.executor import mining_on
from clew.core.scope import ScopeOptions, make_scope
from clew.defaults import AnyPath, listed
from clew.workspace.base import Base

if TYPE_CHECKING:
    import pandas as pd

    from clew.features.flows.analysis.results import Flows
    from clew.features.grid.analysis.results import Grid
    from clew.features.matrix.analysis.results import OrderedMatrix
    from clew.features.projection.analysis.results import Projection
    from mining.steering import Mode


class Patterns(Base):
    def biclusters(
        self,
        left: str,
        right: str,
        *,
        min_left: int = 2,
        min_right: int = 2,
        window: str | None = None,
        top: int | None = None,
        scheduler: str | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Groups in which each of `left` appears with each of `right`, most surprising first."""
        from clew.features.bundles.analysis import bicluster_table

        with mining_on(scheduler):
            return bicluster_table(
                self._corpus(scope),
                left,
                right,
                min_left=min_left,
                min_right=min_right,
                window=window,
                top=top,
            )

    def chains(
        self,
        *domains: str | Iterable[str],
        overlap: float = 0.3,
        min_size: int = 2,
        window: str | None = None,
        top: int = 10,
        scheduler: str | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Groups that share members from one pair of domains to the next, most surprising first."""
        from clew.features.leads.analysis.results import chain_table

        names = [name for one in domains for name in listed(one)]
        with mining_on(scheduler):
            return chain_table(
                self._corpus(scope),
                names,
                overlap=overlap,
                min_size=min_size,
                window=window,
                top=top,
            )

    def leads(
        self,
        *,
        top: int = 10,
        kind: str | None = None,
        window: str | None = None,
        scheduler: str | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Where to read first: the best groups, chains and shared details over all domains."""
        from clew.features.leads.analysis.results import lead_table

        with mining_on(scheduler):
            return lead_table(self._corpus(scope), top=top, kind=kind, window=window)

    def grid(self, substrate: AnyPath | None = None, **scope: Unpack[ScopeOptions]) -> Grid:
        """`.metanodes`, `.metalinks` and `.toml` of a substrate: a file, saved, or proposed."""
        from clew.features.grid.analysis.results import grid_tables

        return grid_tables(self._corpus(scope), substrate)

    def flows(
        self,
        left: str,
        right: str,
        *,
        k: int | None = None,
        weight: str | None = None,
        method: str = "links",
        open: int | str | Iterable[int | str] = (),
        seed: int = 0,
        window: str | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> Flows:
        """`.k`, `.modularity`, `.clusters` and `.members` of a weighted relation."""
        from clew.features.flows.analysis.levels import Clustering
        from clew.features.flows.analysis.results import flow_results
        from clew.features.flows.analysis.source import flow_table

        table = flow_table(self._corpus(scope), left, right, weight=weight, window=window)
        return flow_results(table, Clustering(method, k, seed), open)

    def matrix(
        self,
        domain: str,
        *,
        measure: str | None = None,
        min_support: int | None = None,
        top: int | None = None,
        through: str | None = None,
        votes: str | None = None,
        position: str | Iterable[str] = (),
        window: str | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> OrderedMatrix:
        """`.order`, `.merges` and `.values` of a domain's members, clustered by what they share."""
        from clew.features.matrix.analysis.builder import build_matrix
        from clew.features.matrix.analysis.model import MAX_ITEMS, Counting
        from clew.features.matrix.analysis.results import ordered

        counting = Counting(
            measure=measure or "auto",
            window=window,
            min_support=min_support,
            top=MAX_ITEMS if top is None else top,
            through=through,
            votes=votes,
            positions=tuple(map(str, listed(position))),
        )
        return ordered(build_matrix(self._corpus(scope), domain, counting))

    def project(
        self,
        table: AnyPath | None = None,
        *,
        of: str | None = None,
        by: str | int | None = None,
        sheet: str | None = None,
        ignore: str | Iterable[str] = (),
        mode: Mode | None = None,
        together: Iterable[str | Iterable[str]] = (),
        weight: str | Iterable[str] | Mapping[str, float] = (),
        clusters: int | None = None,
        save: str | None = None,
        replace: bool = False,
        **scope: Unpack[ScopeOptions],
    ) -> Projection:
        """`.items`, `.attributes` and `.fit` of a file, a saved map or a table of the graph."""
        from clew.features.projection.analysis.api import project

        return project(
            self._store,
            table,
            make_scope(scope),
            of=of,
            by=by,
            sheet=sheet,
            ignore=ignore,
            mode=mode,
            together=together,
            weight=weight,
            clusters=clusters,
            save=save,
            replace=replace,
        )
