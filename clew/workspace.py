"""`Workspace`: Clew's commands as methods. Imports are late, so that `import clew` is quick."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Self, Unpack

from clew.core.executor import mining_on
from clew.core.scope import Scope, ScopeOptions, make_scope
from clew.defaults import DEFAULT_MODEL, AnyPath, listed
from clew.exports.formats import REPORTS, Exported, choose_format
from graph.model.errors import RefusedError

if TYPE_CHECKING:
    from collections.abc import Iterable

    import pandas as pd

    from clew.backup import Backup
    from clew.core.corpus import Corpus
    from clew.features.flows.analysis.results import Flows
    from clew.features.grid.analysis.results import Grid
    from clew.features.matrix.analysis.results import ClusterMatrix, OrderedMatrix
    from clew.features.projection.analysis.results import Projection
    from clew.loading.removal.steps import Removal
    from clew.loading.request import LoadResult
    from graph.db.store import Store
    from graph.read.documents import Stats
    from graph.read.sources import Failure
    from mining.steering import Mode
    from mining.trail import Rule

log = logging.getLogger("clew")


_PATHS = (str, os.PathLike)


class Workspace:
    """A case: a folder, and the Neo4j database that belongs to it.

    Without a `path` it is `CLEW_WORKSPACE`, else `./clew-workspace`; `.path` is the folder. It is
    made, and its server started, on first use. Leaving the `with` block leaves the server to other
    users of the workspace; it ends on `stop()`, or when idle.

    Methods that analyse take the scope options `collection`, `since`, `until`, `where`,
    `matching`, `cypher`, `set`, `within`, `follow_succession`, `all_zones`, `currency` and `rate`.
    A table says what it left out in `.attrs["notes"]`.

    Expected failures raise `ClewError`, and refusals its subclass `RefusedError`. Progress goes to
    the logger `clew`.
    """

    def __init__(self, path: AnyPath | None = None) -> None:
        from clew.storage.stores import choose_folder

        self._path = choose_folder(path)

    @property
    def path(self) -> Path:
        return self._path

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        from clew.storage.stores import close_store

        close_store(self._path)

    def __repr__(self) -> str:
        return f"Workspace({str(self._path)!r})"

    def stop(self) -> bool:
        """Stop the workspace's private server. False if it was not running."""
        from clew.storage.stores import stop_server

        return stop_server(self._path)

    def _store(self) -> Store:
        from clew.storage.stores import open_store

        return open_store(self._path, report=log.info)

    def _corpus(self, options: ScopeOptions) -> Corpus:
        from clew.core.corpus import load_corpus

        scope = make_scope(options)
        return load_corpus(self._store(), scope)

    def ingest(
        self,
        *paths: AnyPath | Iterable[AnyPath],
        collection: str | None = None,
        exclude: str | Iterable[str] = (),
        model: AnyPath | None = DEFAULT_MODEL,
        no_fetch: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
        entity: str | Iterable[str] | Mapping[str, str] = (),
        tie: str | Iterable[str] = (),
        holder: str | None = None,
        split: str | None = None,
        id: str | None = None,
        title: str | None = None,
        text: str | None = None,
        date: str | None = None,
        date_format: str | None = None,
        weight: str | None = None,
        debit: str | None = None,
        credit: str | None = None,
        currency: str | None = None,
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
        from clew.loading import api

        request = api.make_request(
            [path for one in paths for path in ([one] if isinstance(one, _PATHS) else one)],
            collection=collection,
            exclude=exclude,
            model=model,
            workers=workers,
            entity=entity,
            tie=tie,
            holder=holder,
            split=split,
            id=id,
            title=title,
            text=text,
            date=date,
            date_format=date_format,
            weight=weight,
            debit=debit,
            credit=credit,
            currency=currency,
            cites=cites,
            table=table,
            records=records,
            map=map,
            watch=watch,
            password=password,
        )
        host = api.make_host(log.info, scheduler=scheduler, fetch=not no_fetch)
        if not dry_run:
            return api.ingest(self._path, request, host)
        import pandas as pd

        from clew.loading.preview import COLUMNS

        failed: list[Failure] = []
        rows = pd.DataFrame(api.dry_run(request, host, failed), columns=COLUMNS)
        rows.attrs["failed"] = failed
        return rows

    def reread(
        self,
        *,
        collection: str | Iterable[str] = (),
        model: AnyPath | None = None,
        no_fetch: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
        password: str | None = None,
    ) -> LoadResult:
        """Read the kept originals again with today's readers and models. People's work follows.

        Without a `model`, a file that was loaded with another than the default keeps that one.
        "none" finds no names by model.
        """
        from clew.loading import api

        return api.reread(
            self._path,
            api.make_host(log.info, scheduler=scheduler, fetch=not no_fetch),
            collections=listed(collection),
            model=model,
            workers=workers,
            password=password,
        )

    def failures(
        self,
        *,
        retry: bool = False,
        password: str | None = None,
        scheduler: str | None = None,
        dismiss: bool | AnyPath | Iterable[AnyPath] = False,
    ) -> pd.DataFrame:
        """What could not be read. With `retry`, what still cannot.

        `dismiss` first takes these sources off the list, or with True all.
        """
        import pandas as pd

        from clew.loading import api
        from clew.loading.maintenance import list_failures

        if dismiss is True:
            api.dismiss(self._path, None, log.info)
        elif dismiss:
            names = [dismiss] if isinstance(dismiss, _PATHS) else dismiss
            api.dismiss(self._path, [os.fspath(one) for one in names], log.info)
        if retry:
            host = api.make_host(log.info, scheduler=scheduler)
            failed = list(api.retry(self._path, host, password).failed)
        else:
            failed = list_failures(self._store())
        return pd.DataFrame(failed, columns=["source", "reason"])

    def remove(
        self, collection: str, *, keep_quotes: bool | Iterable[str] = False, dry_run: bool = False
    ) -> Removal:
        """Take a collection and all of its text out of the workspace. Your files are not touched.

        `.quoting` lists the findings and links that have some of that text; a dry run only lists
        them. They lose it, unless `keep_quotes` is true or has their ids.
        """
        from clew.loading import api

        return api.remove(self._path, collection, log.info, keep=keep_quotes, dry_run=dry_run)

    def stats(self, **scope: Unpack[ScopeOptions]) -> Stats:
        """How many documents, entities and mentions there are, and entities of each type."""
        from graph.read.documents import Stats, read_stats

        if make_scope(scope) == Scope():
            return read_stats(self._store())
        from clew.core.summary import summarise

        found = summarise(self._corpus(scope))
        return Stats(found.documents, found.entities, found.mentions, dict(found.types))

    def collections(self, **scope: Unpack[ScopeOptions]) -> pd.DataFrame:
        """What each collection holds, with the columns of its tables."""
        from clew.features.overview.analysis import collection_table

        return collection_table(self._corpus(scope))

    def search(
        self, query: str, *, top: int = 20, own_words: bool = False, **scope: Unpack[ScopeOptions]
    ) -> pd.DataFrame:
        """The documents that a search finds, best first. `.attrs["total"]` counts them all."""
        from clew.core.search.results import search_table

        return search_table(self._corpus(scope), query, top=top, own_words=own_words)

    def ask(
        self, question: str, *, top: int = 10, wait: bool = True, **scope: Unpack[ScopeOptions]
    ) -> pd.DataFrame:
        """The ties and passages that answer. `.attrs["answered"]` is False if all only come close.

        Without `wait`, an index that is not whole is used as it is, and built in the background.
        """
        from clew.features.search.analysis.asking.results import answer_table

        return answer_table(self._corpus(scope), question, top=top, wait=wait, report=log.info)

    def similar(
        self,
        document: str,
        *,
        page: int | None = None,
        start: int | None = None,
        top: int = 10,
        wait: bool = True,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """The passages that are like a page or passage of the document with this id or title."""
        from clew.features.search.analysis.asking.results import similar_table

        corpus = self._corpus(scope)
        return similar_table(
            corpus, document, page=page, start=start, top=top, wait=wait, report=log.info
        )

    def page(
        self, document: str, number: int | None = None, *, start: int | None = None
    ) -> pd.DataFrame:
        """One row with the text of a page, of the document with this id or title."""
        from clew.features.reader.text import page_table

        return page_table(self._corpus({}), document, number, start)

    def notes(
        self,
        query: str = "",
        *,
        author: str | None = None,
        top: int | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """The highlights and notes that a search finds, or all of them, newest first."""
        from clew.features.search.analysis.notes import note_table

        return note_table(self._corpus(scope), query, author=author, top=top)

    def screen(
        self,
        *lists: AnyPath | Iterable[AnyPath],
        column: str | Iterable[str] = (),
        weak: bool = False,
        all: bool = False,
        top: int | None = None,
        own_words: bool = False,
        confirm: str | Iterable[str] = (),
        dismiss: str | Iterable[str] = (),
        reopen: str | Iterable[str] = (),
        save: str | None = None,
        replace: bool = False,
        seen: bool = False,
        delete: bool = False,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """The hits of a list: files, the name of a saved list, or the names as a list of strings.

        `confirm`, `dismiss` and `reopen` take a hit's id or its listed name.
        """
        from clew.features.search.analysis.screening.results import screen_table

        return screen_table(
            lambda: self._corpus(scope),
            lists,
            column=listed(column),
            verdicts={
                "confirmed": listed(confirm),
                "dismissed": listed(dismiss),
                "open": listed(reopen),
            },
            weak=weak,
            all=all,
            top=top,
            own_words=own_words,
            save=save,
            replace=replace,
            seen=seen,
            delete=delete,
        )

    def entities(
        self,
        *,
        type: str | None = None,
        top: int | None = None,
        doubtful: bool = False,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """The entities, those in the most passages first. With `doubtful`, the doubtful ones."""
        from clew.core.doubtful import doubtful_table
        from clew.core.tables import entity_table

        table = doubtful_table if doubtful else entity_table
        return table(self._corpus(scope), type=type, top=top)

    def cypher(self, query: str, *, max_rows: int = 10_000, timeout: float = 30) -> pd.DataFrame:
        """Run a query that only reads, for at most `timeout` seconds. Nodes come as dicts."""
        from clew.features.query.analysis import ask, result_table

        return result_table(ask(self._store(), query, max_rows=max_rows, timeout_s=timeout))

    def connect(
        self,
        source: str,
        target: str,
        *,
        top: int = 3,
        kind: str | Iterable[str] = (),
        hubs: bool = False,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """The best paths between two entities, each given by name, alias, `TYPE:NAME` or id."""
        from clew.features.network.analysis.paths import path_table

        return path_table(self._corpus(scope), source, target, top=top, hubs=hubs, kind=kind)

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

    def places(
        self,
        *names: str,
        unplaced: bool = False,
        lines: str | None = None,
        lookup: str | None = None,
        put: str | None = None,
        at: str | tuple[float, float] | None = None,
        document: str | Iterable[str] = (),
        geojson: AnyPath | None = None,
        top: int | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """The places that are named, with coordinates; with names, theirs in time order.

        `put` says that a name lies `at` a place, or at "none", everywhere or in each `document`.
        """
        from clew.features.places.analysis import results

        if lookup is not None:
            return results.search_table(lookup, top)
        if put is not None or at is not None or document:
            return results.put_name(self._corpus(scope), put, at, listed(document))
        return results.list_places(
            self._corpus(scope), names, unplaced=unplaced, lines=lines, file=geojson, top=top
        )

    def threads(
        self,
        *names: str,
        show: str = "threads",
        order: str = "size",
        subject: str | None = None,
        read: str | None = None,
        between: tuple[str, str] | None = None,
        top: int | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Threads of mail and chats, or who writes to whom; with names, those that they are in.

        `read` gives the messages of one thread in order, and `between` those of two people.
        """
        from clew.features.conversations.analysis.results import list_table, reading_table

        if read is None and not between:
            corpus = self._corpus(scope)
            return list_table(corpus, names, show=show, order=order, subject=subject, top=top)
        if names or subject or show != "threads" or (read is not None and between):
            raise RefusedError(
                "--read prints one thread, and --between one pair's messages. Give just one of "
                "them, without NAME, --show and --subject."
            )
        return reading_table(self._corpus(scope), read or "", between, top=top)

    def forage(
        self,
        query: str | None = None,
        *,
        from_query: str | None = None,
        near_misses: bool = False,
        relevant: str | Iterable[str] = (),
        irrelevant: str | Iterable[str] = (),
        top: int = 20,
        ranker: str | None = None,
        meaning: bool | None = None,
        inquiry: str | None = None,
        save: str | None = None,
        replace: bool = False,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Unread documents, best first.

        `relevant` and `irrelevant` take ids or titles. `inquiry` names a saved one to go on from.
        `from_query` is Cypher, whose rows come first. `near_misses` lists only its near misses.
        """
        from clew.features.forage.analysis.results import forage_table

        return forage_table(
            self._store(),
            make_scope(scope),
            query,
            from_query=from_query,
            near_misses=near_misses,
            relevant=listed(relevant),
            irrelevant=listed(irrelevant),
            top=top,
            ranker=ranker,
            meaning=meaning,
            inquiry=inquiry,
            save=save,
            replace=replace,
            report=log.info,
        )

    def biclusters(
        self,
        left: str,
        right: str,
        *,
        min_left: int = 2,
        min_right: int = 2,
        window: str | None = None,
        tie: str | Iterable[str] = (),
        direction: str | None = None,
        alleged: bool = False,
        top: int | None = None,
        scheduler: str | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Groups in which each of `left` appears with each of `right`, most surprising first."""
        from clew.core.tie_relations import choose_window
        from clew.features.bundles.analysis import bicluster_table

        corpus = self._corpus(scope)
        window = choose_window(corpus, window, listed(tie), direction, alleged)
        with mining_on(scheduler):
            return bicluster_table(
                corpus,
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
        hubs: bool = False,
        quotes: bool = False,
        scheduler: str | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Where to read first: the best groups, chains, shared details, money and conflicts."""
        from clew.features.leads.analysis.results import lead_table

        with mining_on(scheduler):
            return lead_table(
                self._corpus(scope), top=top, kind=kind, window=window, hubs=hubs, quotes=quotes
            )

    def grid(self, substrate: AnyPath | None = None, **scope: Unpack[ScopeOptions]) -> Grid:
        """Nodes and links counted in the cells of a substrate: a file, saved, or proposed."""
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
        tie: str | Iterable[str] = (),
        direction: str | None = None,
        alleged: bool = False,
        **scope: Unpack[ScopeOptions],
    ) -> Flows:
        """The clusters of a weighted relation."""
        from clew.core.domains import typed_key
        from clew.core.tables import with_doubtful_note
        from clew.core.tie_relations import choose_window
        from clew.features.flows.analysis.comparison import all_renamings
        from clew.features.flows.analysis.levels import Clustering
        from clew.features.flows.analysis.results import flow_results
        from clew.features.flows.analysis.source import flow_table, opening_window

        corpus = self._corpus(scope)
        left, right = typed_key(corpus, left), typed_key(corpus, right)
        window = choose_window(corpus, window, listed(tie), direction, alleged)
        window = window or opening_window(corpus, left, right)
        table = flow_table(corpus, left, right, weight=weight, window=window)
        found = flow_results(
            table, Clustering(method, k, seed), open, renamings=lambda: all_renamings(corpus, table)
        )
        return with_doubtful_note(found, corpus)

    def totals(
        self,
        by: str | Iterable[str],
        *more: str,
        weight: str | None = None,
        having: str | Iterable[str] = (),
        compare: tuple[str, str] | None = None,
        pivot: bool = False,
        top: int | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Sums and counts by one to three domains or periods, with each currency apart."""
        from clew.features.flows.analysis.pivot import total_table

        return total_table(
            self._corpus(scope),
            [*listed(by), *more],
            weight=weight,
            having=[str(member) for member in listed(having)],
            compare=compare,
            wide=pivot,
            top=top,
        )

    def trail(
        self,
        name: str,
        *,
        back: bool = False,
        steps: int = 4,
        rule: Rule = "pro-rata",
        strict: bool = False,
        rows: bool = False,
        top: int | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """The routes that money took from a party or a payment, or with `rows` its payments."""
        from clew.features.flows.analysis.trail.results import trail_table
        from clew.features.flows.analysis.trail.tracing import Tracing, find_origin

        corpus = self._corpus(scope)
        tracing = Tracing(back=back, steps=steps, rule=rule, strict=strict)
        return trail_table(corpus, find_origin(corpus, name), tracing, rows=rows, top=top)

    def matrix(
        self,
        domain: str,
        *,
        measure: str | None = None,
        min_support: int | None = None,
        min_shared: int | None = None,
        clusters: bool = False,
        top: int | None = None,
        through: str | None = None,
        votes: str | None = None,
        position: str | Iterable[str] = (),
        window: str | None = None,
        tie: str | Iterable[str] = (),
        direction: str | None = None,
        alleged: bool = False,
        **scope: Unpack[ScopeOptions],
    ) -> OrderedMatrix | ClusterMatrix:
        """A domain's members, clustered and ordered by what they share; or its `clusters`."""
        from clew.core.domains import typed_key
        from clew.core.tables import with_doubtful_note
        from clew.core.tie_relations import choose_window
        from clew.features.matrix.analysis.builder import build_matrix
        from clew.features.matrix.analysis.model import MAX_ITEMS, Counting
        from clew.features.matrix.analysis.results import clustered, ordered

        corpus = self._corpus(scope)
        domain = domain and typed_key(corpus, domain)
        window = choose_window(corpus, window, listed(tie), direction, alleged)
        counting = Counting(
            measure=measure or "auto",
            window=window,
            min_support=min_support,
            min_shared=min_shared,
            top=MAX_ITEMS if top is None else top,
            through=through and typed_key(corpus, through),
            votes=votes,
            positions=tuple(map(str, listed(position))),
        )
        found = build_matrix(corpus, domain, counting)
        if clusters:
            return with_doubtful_note(clustered(found), corpus)
        return with_doubtful_note(ordered(found), corpus)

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
        """Maps of the items and attributes of a file, a saved map or a table of the graph."""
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
            report=log.info,
        )

    def ties(
        self,
        name: str | None = None,
        *,
        kind: str | Iterable[str] = (),
        standing: str | None = None,
        confirm: tuple[str, str, str] | None = None,
        reject: tuple[str, str, str] | None = None,
        correct: tuple[str, str, str] | None = None,
        to: tuple[str, str, str] | None = None,
        restore: tuple[str, str, str] | None = None,
        reason: str | None = None,
        top: int | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> pd.DataFrame:
        """Who works for, owns, pays or is related to whom, each with its quotation.

        A verdict takes a tie as a name, a kind and a name, and gives the tie that it changed.
        """
        from clew.features.ties.analysis import judge, tie_table

        corpus = self._corpus(scope)
        given = {"confirm": confirm, "reject": reject, "correct": correct, "restore": restore}
        if all(one is None for one in (*given.values(), to, reason)):
            return tie_table(corpus, name, kind=kind, standing=standing, top=top)
        if name or kind or standing:
            raise RefusedError(
                "A verdict names its own tie. Leave out NAME, --kind and --standing."
            )
        return judge(corpus, given, to=to, reason=reason)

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
        from clew.features.links.analysis import link_table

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
        """Make a correction of a `kind`, such as "merge". The result is the new decisions."""
        from clew.features.identity.analysis.corrections import correct

        texts = {"name": name, "type": type, "reason": reason}
        return correct(self._store(), kind, names, spelling=spelling, document=document, **texts)

    def alike(self, *decisions: str, accept: str | Iterable[str] = ()) -> pd.DataFrame:
        """The like cases of retypes and hides, given by id, or else of your last.

        `accept` takes some of their names, or "all", and corrects those too.
        """
        from clew.features.identity.analysis.alike import alike_table

        return alike_table(self._store(), decisions, accept=accept)

    def undecided(
        self, name: str | None = None, *, top: int | None = None, **scope: Unpack[ScopeOptions]
    ) -> pd.DataFrame:
        """The documents that use a name without saying which of its bearers they mean."""
        from clew.features.identity.analysis.undecided import undecided_table

        return undecided_table(self._corpus(scope), name=name, top=top)

    def decisions(
        self,
        *,
        undo: str | Iterable[str] = (),
        export: AnyPath | None = None,
        import_: AnyPath | None = None,
    ) -> pd.DataFrame:
        """The corrections in force, oldest first, after any undo or import."""
        from clew.features.identity.analysis.corrections import manage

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
        from clew.core.suggestions import suggestion_table

        return suggestion_table(self._corpus(scope), kind=kind, top=top, name=name, merge=merge)

    def export(
        self,
        output: AnyPath,
        *,
        format: str | None = None,
        table: str | Iterable[str] = (),
        title: str | None = None,
        **scope: Unpack[ScopeOptions],
    ) -> Exported:
        """Write the findings as docx, html or md, or the data in the scope as csv, xlsx, graphml,
        gexf, ftm or neo4j. Without a `format`, the file's name gives it."""
        if not str(output).strip():
            raise RefusedError("--output is empty. Give the name of a file.")
        path = Path(output).expanduser()
        format = choose_format(format, path)
        tables = listed(table)
        if format in REPORTS:
            if tables or make_scope(scope) != Scope():
                raise RefusedError(
                    "A report holds the findings, each with its own scope. Leave out --table and "
                    "the scope options."
                )
            from clew.exports.report_file import export_report

            return export_report(self._store(), format, path, title=title)
        if title is not None:
            raise RefusedError("--title goes with the formats docx, html and md only.")
        from clew.exports.data import export_data

        return export_data(self._corpus(scope), format, path, tables=tables)

    def backup(self, file: AnyPath) -> Backup:
        """Write the whole workspace to one file, once any running load has ended."""
        from clew.backup import back_up

        return back_up(self._path, file, log.info, log.warning)

    def restore(self, file: AnyPath, *, replace: bool = False) -> Backup:
        """Rebuild the workspace from a backup. Without `replace`, it must hold no work."""
        from clew.backup import restore

        return restore(self._path, file, log.info, replace=replace)
