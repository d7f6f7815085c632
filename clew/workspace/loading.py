"""`Workspace`'s methods that load and remove files."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from clew.defaults import DEFAULT_MODEL, AnyPath
from clew.workspace.base import Base, log

if TYPE_CHECKING:
    import pandas as pd

    from clew.loading.removal.steps import Removal
    from clew.loading.request import LoadResult
    from graph.read.sources import Failure

_PATHS = (str, os.PathLike)


class Loading(Base):
    def ingest(
        self,
        *paths: AnyPath | Iterable[AnyPath],
        collection: str | None = None,
        exclude: str | Iterable[str] = (),
        model: AnyPath | None = DEFAULT_MODEL,
        workers: int | None = None,
        scheduler: str | None = None,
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
        from clew.loading import api

        request = api.make_request(
            [path for one in paths for path in ([one] if isinstance(one, _PATHS) else one)],
            collection=collection,
            exclude=exclude,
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
        host = api.make_host(log.info, scheduler=scheduler)
        if not dry_run:
            return api.ingest(self._path, request, host)
        import pandas as pd

        from clew.loading.preview import COLUMNS

        failed: list[Failure] = []
        rows = pd.DataFrame(api.dry_run(request, host, failed), columns=COLUMNS)
        rows.attrs["failed"] = failed
        return rows

    def failures(
        self, *, retry: bool = False, password: str | None = None, scheduler: str | None = None
    ) -> pd.DataFrame:
        """source, reason: what could not be read. With `retry`, what still cannot."""
        import pandas as pd

        from clew.loading import api
        from clew.loading.maintenance import list_failures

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
