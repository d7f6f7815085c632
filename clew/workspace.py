"""`Workspace`: Clew's commands as methods. Imports are late, so that `import clew` is quick."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Self, Unpack

from clew.analysis.scope import Scope, ScopeOptions, make_scope
from clew.defaults import DEFAULT_MODEL, AnyPath

if TYPE_CHECKING:
    import pandas as pd

    from clew.analysis.corpus import Corpus
    from clew.analysis.projection.results import Projection
    from clew.analysis.substrates.tables import Grid
    from clew.jobs.request import LoadResult
    from clew.jobs.upkeep import Removal
    from graph.documents import Stats
    from graph.sources import Failure
    from graph.store import Store
    from mining.steering import Mode

_PATHS = (str, os.PathLike)
_log = logging.getLogger("clew")


class Workspace:
    """A case: a folder, and the Neo4j database that belongs to it.

    Without a `path` it is `CLEW_WORKSPACE`, else `./clew-workspace`. The folder is made, and its
    server started, on first use. Leaving the `with` block leaves the server to other users of
    the workspace; it ends on `stop()`, or when idle.

    Methods that analyse take the scope options `collection`, `since`, `until`, `where`,
    `matching`, `cypher`, `set` and `follow_succession`. A table says what it left out in
    `.attrs["notes"]`.
    Expected failures raise `ClewError`. Progress goes to the logger "clew".
    """

    def __init__(self, path: AnyPath | None = None) -> None:
        from clew.stores import choose_folder

        self._path = choose_folder(path)

    @property
    def path(self) -> Path:
        return self._path

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        from clew.stores import close_store

        close_store(self._path)

    def __repr__(self) -> str:
        return f"Workspace({str(self._path)!r})"

    def ingest(
        self,
        *paths: AnyPath | Iterable[AnyPath],
        collection: str | None = None,
        model: AnyPath | None = DEFAULT_MODEL,
        workers: int | None = None,
        entity: str | Iterable[str] | Mapping[str, str] = (),
        split: str | None = None,
        id: str | None = None,
        title: str | None = None,
        text: str | None = None,
        date: str | None = None,
        date_format: str | None = None,
        weight: str | None = None,
        cites: str | None = None,
        table: str | None = None,
        records: str | None = None,
        map: AnyPath | None = None,
        watch: str | None = None,
        password: str | None = None,
        dry_run: bool = False,
    ) -> LoadResult | pd.DataFrame:
        """Load files and folders. A file that cannot be read is listed in `.failed`.

        A dry run starts no server, and returns a row for each document, with `.attrs["failed"]`.
        """
        from clew import loading

        request = loading.make_request(
            [path for one in paths for path in ([one] if isinstance(one, _PATHS) else one)],
            collection=collection,
            model=model,
            workers=workers,
            entity=entity,
            split=split,
            id=id,
            title=title,
            text=text,
            date=date,
            date_format=date_format,
            weight=weight,
            cites=cites,
            table=table,
            records=records,
            map=map,
            watch=watch,
            password=password,
        )
        host = loading.make_host(_log.info)
        if not dry_run:
            return loading.ingest(self._path, request, host)
        import pandas as pd

        from clew.jobs.preview import COLUMNS

        failed: list[Failure] = []
        rows = pd.DataFrame(loading.dry_run(request, host, failed), columns=COLUMNS)
        rows.attrs["failed"] = failed
        return rows

    def failures(self, *, retry: bool = False, password: str | None = None) -> pd.DataFrame:
        """source, reason: what could not be read. With `retry`, what still cannot."""
        import pandas as pd

        from clew import loading
        from clew.jobs.upkeep import list_failures

        if retry:
            failed = list(loading.retry(self._path, loading.make_host(_log.info), password).failed)
        else:
            failed = list_failures(self._store())
        return pd.DataFrame(failed, columns=["source", "reason"])

    def remove(self, collection: str) -> Removal:
        """Take a collection's files out of the workspace. The files themselves are not touched."""
        from clew import loading

        return loading.remove(self._path, collection, _log.info)

    def stats(self, **scope: Unpack[ScopeOptions]) -> Stats:
        """How many documents, entities and mentions there are, and entities of each type."""
        from graph.documents import Stats, read_stats

        if make_scope(scope) == Scope():
            return read_stats(self._store())
        from clew.analysis.overview import summarise

        found = summarise(self._corpus(scope))
        return Stats(found.documents, found.entities, found.mentions, dict(found.types))

    def search(
        self, query: str, *, top: int = 20, own_words: bool = False, **scope: Unpack[ScopeOptions]
    ) -> pd.DataFrame:
        """id, title, score, snippet and date, best first. `.attrs["total"]` counts them all."""
        from clew.analysis.search.results import search_table

        return search_table(self._corpus(scope), query, top=top, own_words=own_words)

    def entities(
        self, *, type: str | None = None, top: int | None = None, **scope: Unpack[ScopeOptions]
    ) -> pd.DataFrame:
        """id, name, type and number of documents, for the entities in the most documents first."""
        from clew.analysis.tables import entity_table

        return entity_table(self._corpus(scope), type=type, top=top)

    def biclusters(
        self,
        left: str,
        right: str,
        *,
        min_left: int = 2,
        min_right: int = 2,
        window: str | None = None,
        top: int | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Groups in which each of `left` appears with each of `right`, most surprising first."""
        from clew.analysis.tables import bicluster_table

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
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Groups that share members from one pair of domains to the next, most surprising first."""
        from clew.analysis.tables import chain_table

        names = [name for one in domains for name in ([one] if isinstance(one, str) else one)]
        return chain_table(
            self._corpus(scope), names, overlap=overlap, min_size=min_size, window=window, top=top
        )

    def leads(
        self,
        *,
        top: int = 10,
        kind: str | None = None,
        window: str | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Where to read first: the best groups, chains and shared details over all domains."""
        from clew.analysis.tables import lead_table

        return lead_table(self._corpus(scope), top=top, kind=kind, window=window)

    def cypher(self, query: str, *, max_rows: int = 10_000, timeout: float = 30) -> pd.DataFrame:
        """Run a query that only reads, for at most `timeout` seconds. Nodes come as dicts."""
        from clew.analysis.console import ask, result_table

        return result_table(ask(self._store(), query, max_rows=max_rows, timeout_s=timeout))

    def connect(
        self, source: str, target: str, *, top: int = 3, **scope: Unpack[ScopeOptions]
    ) -> pd.DataFrame:
        """The best paths between two entities, each given by name, alias, `TYPE:NAME` or id."""
        from clew.analysis.network.paths import path_table

        return path_table(self._corpus(scope), source, target, top=top)

    def timeline(
        self,
        *names: str,
        kind: str = "all",
        timed: bool = False,
        top: int | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Documents, rows and sentences that name a date, in time order; with names, theirs."""
        from clew.analysis.chronology.quoting import timeline_table

        return timeline_table(self._corpus(scope), names, kind=kind, timed=timed, top=top)

    def grid(self, substrate: AnyPath | None = None, **scope: Unpack[ScopeOptions]) -> Grid:
        """`.metanodes`, `.metalinks` and `.toml` of a substrate: a file, saved, or proposed."""
        from clew.analysis.substrates.tables import grid_tables

        return grid_tables(self._corpus(scope), substrate)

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
        from clew.projecting import project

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

    def links(
        self,
        *,
        add: tuple[str, str, str] | None = None,
        since: str | None = None,
        until: str | None = None,
        document: str | None = None,
        quote: str | None = None,
        delete: str | None = None,
        restore: str | None = None,
    ) -> pd.DataFrame:
        """The asserted links, or the one that is changed. `add` is a name, a kind and a name."""
        from clew.analysis.link_tables import link_table

        return link_table(
            self._corpus({}),
            add=add,
            since=str(since or ""),
            until=str(until or ""),
            document=document,
            quote=quote,
            delete=delete,
            restore=restore,
        )

    def correct(
        self,
        kind: str,
        *names: str,
        name: str | None = None,
        type: str | None = None,
        spelling: str | Iterable[str] = (),
        document: str | Iterable[str] = (),
        reason: str | None = None,
    ) -> pd.DataFrame:
        """merge, different, split, rename, retype, hide or add. Returns the new decisions."""
        from clew.correcting import correct

        texts = {"name": name, "type": type, "reason": reason}
        return correct(self._store(), kind, names, spelling=spelling, document=document, **texts)

    def decisions(
        self,
        *,
        undo: str | Iterable[str] = (),
        export: AnyPath | None = None,
        import_: AnyPath | None = None,
    ) -> pd.DataFrame:
        """The corrections in force, oldest first, after any undo or import."""
        from clew.correcting import manage

        return manage(self._store(), undo=undo, export=export, import_=import_)

    def suggestions(
        self,
        *,
        kind: str | None = None,
        name: str | None = None,
        merge: str | None = None,
        top: int | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Pairs of entities that may be one, best first, each with its reason and documents."""
        from clew.analysis.suggestions import suggestion_table

        return suggestion_table(self._corpus(scope), kind=kind, top=top, name=name, merge=merge)

    def stop(self) -> bool:
        """Stop the workspace's private server. False if it was not running."""
        from clew.stores import stop_server

        return stop_server(self._path)

    def _store(self) -> Store:
        from clew.stores import open_store

        return open_store(self._path, report=_log.info)

    def _corpus(self, options: ScopeOptions) -> Corpus:
        from clew.analysis.corpus import load_corpus

        scope = make_scope(options)
        return load_corpus(self._store(), scope)
